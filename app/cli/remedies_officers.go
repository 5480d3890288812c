package cli

import "keywright/internal/remedy"

var officerWording = remedy.Wording{
	remedy.SignIn:       "give your name with --operator",
	remedy.ListOfficers: "see `kwctl officer list`",
	remedy.GiveSecond:   "name another with --second-operator and --second-passphrase-file",
	remedy.ListKits:     "see `kwctl kit list`",
	remedy.ReturnKit:    "return it first, with `kwctl kit return`",
	remedy.OpenKit:      "open it with `kwctl kit open`, on the laptop that it is for",
	remedy.MergeKit:     "merge it with `kwctl kit merge`, in the vault that issued the kit",
	remedy.GiveFactor: "plug in its drive or token, and name its file with --identity-file, " +
		"or a second officer's with --second-identity-file",
	remedy.RepairVault:    "run `kwctl vault check`, and then `kwctl vault repair`",
	remedy.RestoreBackup:  "restore a backup with `kwctl vault restore`",
	remedy.ChooseOfficers: "say whose to keep, with --officers-from backup or --officers-from vault",
	remedy.SetUpBackups:   "choose a folder for automatic ones with `kwctl vault backups FOLDER`",
}
