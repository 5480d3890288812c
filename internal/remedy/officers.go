package remedy

// Remedies for officers and kits.
const (
	SignIn         Remedy = "sign in under your own name"
	ListOfficers   Remedy = "see the list of officers"
	GiveSecond     Remedy = "have a second officer give their passphrase"
	ListKits       Remedy = "see the list of kits"
	ReturnKit      Remedy = "return that kit first"
	OpenKit        Remedy = "open it as a kit, on the laptop that it is for"
	MergeKit       Remedy = "merge it, in the vault that issued the kit"
	GiveFactor     Remedy = "give the officer's identity file, with its drive or token plugged in"
	RepairVault    Remedy = "check and repair the vault"
	RestoreBackup  Remedy = "restore a backup"
	ChooseOfficers Remedy = "choose whose officers to keep"
	SetUpBackups   Remedy = "choose a folder for automatic backups"
)
