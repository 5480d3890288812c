package cli

import "keywright/internal/remedy"

var fileWording = remedy.Wording{
	remedy.ImportAsKeys:       "give it to `kwctl key import`",
	remedy.ImportAsChannels:   "give it to `kwctl personality import`",
	remedy.ImportAsRoster:     "give it to `kwctl fleet import`",
	remedy.OpenAsPersonality:  "give it to `kwctl personality check`",
	remedy.PushAsFirmware:     "give it to `kwctl firmware push`",
	remedy.ForwardAsRekeyFile: "give it to `kwctl rekey forward`",
	remedy.StartPersonality:   "start one with `kwctl personality new`",

	remedy.DecideColumn:      "decide with --column 'HEADER=MEANING', or give the column's number for HEADER",
	remedy.DecideRow:         "decide with --row 'ROW=ANSWER', where ROW is the row's number or the words in quotes",
	remedy.DecideStatus:      "decide with --status 'STATUS=ANSWER'",
	remedy.ReadRow:           "if it is an entry, add --row %[1]s=read",
	remedy.ChooseSheets:      "choose with --sheet NAME or --all-sheets",
	remedy.ListMappings:      "see `kwctl mapping list`",
	remedy.ReadAsHex:         "if it is hex, add --column '%[1]s=%[2]s'",
	remedy.GiveSLNs:          "give each with --sln KEY_ID=SLN, or number them with --first-sln",
	remedy.GiveAlgorithm:     "give it with --algorithm",
	remedy.ChooseKeyset:      "name another with --keyset if that is not the radios' active one",
	remedy.ChooseOtherKeyset: "name another keyset with --keyset, for the keys that have none",
}
