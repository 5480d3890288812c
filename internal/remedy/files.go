package remedy

// Remedies for the files that an officer brings.
const (
	ImportAsKeys       Remedy = "import it as keys"
	ImportAsChannels   Remedy = "import it into a personality"
	ImportAsRoster     Remedy = "import it as the roster"
	OpenAsPersonality  Remedy = "open it as a personality"
	PushAsFirmware     Remedy = "push it as firmware"
	ForwardAsRekeyFile Remedy = "forward it to its radio"
	StartPersonality   Remedy = "start a new personality"
)
