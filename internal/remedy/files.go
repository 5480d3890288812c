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

// Remedies for a table's rows and sheets.
const (
	DecideRow    Remedy = "choose what the row means, or correct the file"
	DecideStatus Remedy = "choose what that status means, or correct the file"
	ChooseSheets Remedy = "choose which sheets to read"
	ListMappings Remedy = "see the list of saved mappings"
	// ReadRow has the row's number as its subject.
	ReadRow Remedy = "if it is an entry, choose to read it"
)

// Remedies for a table's columns, for what a key file lacks, and for what one needs.
const (
	DecideColumn Remedy = "choose what the column means, or rename or remove it"
	// ReadAsHex has two subjects: the column, and its meaning in hex.
	ReadAsHex     Remedy = "if it is hex, put (hex) in its header"
	GiveSLNs      Remedy = "add an SLN column, or give each key its SLN"
	GiveAlgorithm Remedy = "add an Algorithm column, or give the algorithm"

	ChooseKeyset      Remedy = "choose another if that is not the radios' active one"
	ChooseOtherKeyset Remedy = "choose another keyset for the keys that have none"
)
