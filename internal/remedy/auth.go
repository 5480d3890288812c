package remedy

// Remedies for authentication keys.
const (
	GiveSUID       Remedy = "choose a trunked channel on it, or give the SUID"
	ListAuthKeys   Remedy = "see the list of authentication keys"
	LoadAuthKey    Remedy = "load its authentication key"
	ExportAuthKeys Remedy = "export it for the authentication center"
	ForgetSUID     Remedy = "have the vault forget that SUID"
	CorrectUnitID  Remedy = "correct the Radio ID on that record"
)
