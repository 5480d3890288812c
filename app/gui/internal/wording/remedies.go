// Package wording is how the window says what the station tells it: remedies,
// results and progress.
package wording

import "keywright/internal/remedy"

// Remedies says each remedy as a place in the window. One that is left out
// reads well enough in its own words.
var Remedies = remedy.Wording{
	remedy.ListPorts:          "choose it at the top of the window",
	remedy.ListKeys:           "see the Keys screen",
	remedy.ListRadios:         "see the Fleet screen",
	remedy.ProgramInCPS:       "print its sheet on Personalities, and enter that in the maker's software",
	remedy.ListPersonalities:  "see the Personalities screen",
	remedy.ShowPersonality:    "see its keybanks on the Personalities screen",
	remedy.ShowUnnamedLoads:   "see the Audit screen",
	remedy.GetRecipient:       "get it there from the Vault menu",
	remedy.TransferToThisOne:  "have it made again for this one's address, which the Vault menu shows",
	remedy.ChoosePersonality:  "give its plan one on the Fleet screen",
	remedy.MoveKey:            "move it with Edit on the Keys screen",
	remedy.AllowCompromised:   "override by ticking that box",
	remedy.FixParity:          "tick Fix parity",
	remedy.StoreRekeyMessages: "make one with Store in a file, under Rekeying on One radio",

	remedy.SetKeyIDRange:  "widen the range under Key IDs, on the Keys screen",
	remedy.NameExceptions: "tick each as an exception",
	remedy.ReportLoss:     "choose Report it lost, on its page in Fleet",
	remedy.SetAbilities:   "to leave it out, or correct that, choose What it can do, on its page in Fleet",

	remedy.Enroll:      "enrol it first, on One radio",
	remedy.NameRadio:   "scan its serial number, or choose it from the roster, when you are asked",
	remedy.RenameRadio: "rename it on the Fleet screen",
	remedy.SetUpRekey:  "choose Set up rekeying",
	remedy.GiveRSI:     "give one in the form",
	remedy.ShowConfig:  "see Settings, under Passwords and service on One radio",
	remedy.ReplaceSeed: "replace that on the Firmware screen",
	remedy.EnrollAgain: "enrol it under that name",
	remedy.CorrectRSI:  "correct the RSI or Radio ID of one with Edit, on its page in Fleet",
	remedy.ChangeRSI:   "change it under Rekeying on One radio, or edit its record in Fleet",
	remedy.PlanRadio:   "give it key groups with Edit, on its page in Fleet",
	remedy.MarkOwner:   "mark it under Other owners' keys on the Fleet screen",
	remedy.ListJobs:    "see the Rotation and loss screen",
	remedy.ListMarks:   "see Other owners' keys on the Fleet screen",
	remedy.UnlockVault: "lock this vault, and unlock that one",

	remedy.SignIn:       "unlock it under your own name",
	remedy.ListOfficers: "see Officers and kits",
	remedy.ListKits:     "see Kits, under Officers and kits",
	remedy.ReturnKit:    "first choose Return the kit, under Officers and kits",
	remedy.OpenKit:      "choose Open a kit, under Officers and kits, on the laptop that it is for",
	remedy.MergeKit:     "choose Merge a return, under Officers and kits, in the vault that issued the kit",

	remedy.GiveFactor:    "plug in its drive or token, and name its identity file as the second factor",
	remedy.RepairVault:   "choose Check or repair, in the Vault menu",
	remedy.RestoreBackup: "choose Restore a backup, in the Vault menu",
	remedy.SetUpBackups:  "choose Automatic backups, in the Vault menu",

	remedy.GiveUserPassword:    "give it with Log in",
	remedy.GiveZonePassword:    "give it with Log in",
	remedy.GiveModulePassword:  "give it with Log in",
	remedy.RetryModulePassword: "give the right one with Log in",
	remedy.ChangeOverCable:     "with Change a password on One radio",
	remedy.ShowPassword:        "see it under Passwords, on the radio's page in Fleet",

	remedy.ImportAsKeys:       "import it on the Keys screen",
	remedy.ImportAsChannels:   "import it on the Personalities screen",
	remedy.ImportAsRoster:     "import it on the Fleet screen",
	remedy.OpenAsPersonality:  "open it on the Personalities screen",
	remedy.PushAsFirmware:     "add it on the Firmware screen",
	remedy.ForwardAsRekeyFile: "forward it under Rekeying on One radio",
	remedy.StartPersonality:   "start one on the Personalities screen",

	remedy.DecideColumn:  "choose what it means in the list above the column",
	remedy.DecideRow:     "choose an answer in the list beside this",
	remedy.DecideStatus:  "choose what it means in the list beside this",
	remedy.ReadRow:       "if it is an entry, choose that in the list beside this",
	remedy.ChooseSheets:  "choose a sheet, or all, in the list beside this",
	remedy.GiveSLNs:      "give the first SLN/CKR below, or each key's",
	remedy.ReadAsHex:     "if it is hex, choose that in the list above the column",
	remedy.GiveAlgorithm: "choose the algorithm below",

	remedy.ListAuthKeys:   "see the Authentication screen",
	remedy.LoadAuthKey:    "load its key on the Authentication screen",
	remedy.ExportAuthKeys: "send it with Export for the centre",
	remedy.ForgetSUID:     "choose Forget a SUID, under More on the Authentication screen",

	remedy.ListFirmware:    "see the Firmware screen",
	remedy.SignFirmware:    "make one from an image with Sign an image",
	remedy.VerifyFirmware:  "check the package with Verify on the Firmware screen",
	remedy.GiveSeed:        "give it the seed again under Passwords and service on One radio",
	remedy.RollBack:        "go back to its last good firmware, with the keys kept, with Roll back firmware",
	remedy.RollBackTo:      "roll the radio back to this package, with the keys kept, under More on the Firmware screen",
	remedy.ConfigureModule: "use Settings on One radio for its settings",
}
