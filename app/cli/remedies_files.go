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
}
