package remedy

// Remedies for a Keywright radio's module and firmware.
const (
	ListFirmware    Remedy = "see the firmware library"
	SignFirmware    Remedy = "make one by signing an image"
	VerifyFirmware  Remedy = "verify the package"
	GiveSeed        Remedy = "give it the signing key again"
	RollBack        Remedy = "roll it back to its last good firmware"
	RollBackTo      Remedy = "roll the radio back to this package, which keeps its keys"
	ConfigureModule Remedy = "configure its settings over the cable"
)
