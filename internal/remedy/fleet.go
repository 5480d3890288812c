package remedy

// Remedies for the vault and its lists.
const (
	CreateVault        Remedy = "create one, or choose another"
	ListPorts          Remedy = "see the list of ports"
	ListKeys           Remedy = "see the list of keys"
	ListRadios         Remedy = "see the list of radios"
	ListPersonalities  Remedy = "see the list of personalities"
	ShowPersonality    Remedy = "see the personality's keybanks"
	ShowUnnamedLoads   Remedy = "see the log's entries for the unnamed radio"
	GetRecipient       Remedy = "get it from that vault"
	TransferToThisOne  Remedy = "have it made again for this one's address"
	ChoosePersonality  Remedy = "choose one"
	ServeUDP           Remedy = "run the simulator on its own for UDP"
	MoveKey            Remedy = "move it to another keyset"
	AllowCompromised   Remedy = "override that"
	FixParity          Remedy = "have its parity fixed"
	StoreRekeyMessages Remedy = "make one by storing a radio's messages"
)

// Remedies for a radio and its record.
const (
	Enroll         Remedy = "enroll it first"
	NameRadio      Remedy = "choose its record"
	RenameRadio    Remedy = "rename its record"
	SetUpRekey     Remedy = "set up its rekeying"
	GiveRSI        Remedy = "give one"
	ShowConfig     Remedy = "see its settings"
	ReplaceSeed    Remedy = "replace the signing key"
	EnrollAgain    Remedy = "enroll it again"
	CorrectRSI     Remedy = "correct the RSI or Radio ID on one of them"
	ChangeRSI      Remedy = "change it by cable, or correct its record"
	SetKeyIDRange  Remedy = "widen the vault's range of key IDs"
	NameExceptions Remedy = "name each as an exception"
	ReportLoss     Remedy = "report its loss, to replace them"
	SetAbilities   Remedy = "leave the key out for this radio, or correct what the radio can do"
	PlanRadio      Remedy = "give it key groups"
	DecideKeys     Remedy = "decide once for the fleet whether each is kept or erased"
	ReturnRadio    Remedy = "return it to service first"
	MarkOwner      Remedy = "mark it as another owner's"
	ListJobs       Remedy = "see the list of jobs"
	ListMarks      Remedy = "see the list of marks"
	UnlockVault    Remedy = "unlock that vault"

	GiveUserPassword    Remedy = "log in with the user password"
	GiveZonePassword    Remedy = "log in with the zone password"
	GiveModulePassword  Remedy = "log in with the module password"
	RetryModulePassword Remedy = "log in with the right one"
	ChangeOverCable     Remedy = "with the radio attached"
	// ShowPassword has two subjects: the radio's name, and the kind of password.
	ShowPassword Remedy = "it can be revealed from the radio's record"
)
