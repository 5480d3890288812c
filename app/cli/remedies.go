package cli

import (
	"maps"

	"keywright/internal/remedy"
)

// wording says each remedy as a command or a flag.
var wording = joinWordings(fleetWording, fileWording, moduleWording, authWording, officerWording)

func joinWordings(parts ...remedy.Wording) remedy.Wording {
	all := remedy.Wording{}
	for _, part := range parts {
		maps.Copy(all, part)
	}
	return all
}

var fleetWording = remedy.Wording{
	remedy.CreateVault:        "make one with `kwctl init`, or name another with --vault",
	remedy.ListPorts:          "see `kwctl ports` for the names",
	remedy.ListKeys:           "see `kwctl key list`",
	remedy.ListRadios:         "see `kwctl fleet list`",
	remedy.ProgramInCPS:       "print it with `kwctl personality sheet`, and enter that in the maker's software",
	remedy.ListPersonalities:  "see `kwctl personality list`",
	remedy.ShowPersonality:    "see `kwctl personality show`",
	remedy.ShowUnnamedLoads:   "see `kwctl audit log --radio 'unnamed radio'`",
	remedy.GetRecipient:       "get it there with `kwctl vault recipient`",
	remedy.TransferToThisOne:  "have it made again for this one's `kwctl vault recipient`",
	remedy.ChoosePersonality:  "name one with --personality",
	remedy.ServeUDP:           "run `kwradio sim` for UDP",
	remedy.MoveKey:            "move it with `kwctl key edit --keyset`",
	remedy.AllowCompromised:   "override with --allow-compromised",
	remedy.FixParity:          "use --fix-parity",
	remedy.StoreRekeyMessages: "make one with `kwctl rekey send --out`",

	remedy.SetKeyIDRange:  "widen the range with `kwctl key id-range`",
	remedy.NameExceptions: "name each with --except",
	remedy.ReportLoss:     "`kwctl fleet lost` replaces them",
	remedy.SetAbilities:   "to leave it out, or correct that, see `kwctl fleet abilities`",

	remedy.Enroll:      "enroll it first, with `kwctl radio enroll`",
	remedy.NameRadio:   "name it with --radio",
	remedy.RenameRadio: "rename it with `kwctl fleet edit`",
	remedy.SetUpRekey:  "run `kwctl rekey setup`",
	remedy.GiveRSI:     "give one with --rsi",
	remedy.ShowConfig:  "see `kwctl radio config`",
	remedy.ReplaceSeed: "replace that with `kwctl firmware new-seed`",
	remedy.EnrollAgain: "enroll it again with `kwctl radio enroll`",
	remedy.CorrectRSI:  "correct one with `kwctl fleet edit --rsi` or --unit-id",
	remedy.ChangeRSI:   "change it with `kwctl radio rsi`, or its record with `kwctl fleet edit --rsi`",
	remedy.PlanRadio:   "give it key groups with `kwctl fleet edit --groups`",
	remedy.DecideKeys:  "see `kwctl fleet unknown`, and decide once for the fleet with `kwctl fleet decide`",
	remedy.ReturnRadio: "return it to service first, with `kwctl fleet return`",
	remedy.MarkOwner:   "mark it as another owner's with `kwctl fleet mark`",
	remedy.ListJobs:    "see `kwctl job list`",
	remedy.ListMarks:   "see `kwctl fleet marks`",
	remedy.UnlockVault: "name that vault with --vault",

	remedy.GiveUserPassword:    "give it with `kwctl radio login --kind user`",
	remedy.GiveZonePassword:    "give it with `kwctl radio login --kind zone`",
	remedy.GiveModulePassword:  "give it with `kwctl radio login --kind module`",
	remedy.RetryModulePassword: "give the right one with `kwctl radio login --kind module`",
	remedy.ChangeOverCable:     "with `kwctl radio password`",
	remedy.ShowPassword:        "see it with `kwctl fleet password %[1]q --kind %[2]s --show`",
}
