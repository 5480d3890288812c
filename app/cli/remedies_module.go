package cli

import "keywright/internal/remedy"

var moduleWording = remedy.Wording{
	remedy.ListFirmware:    "see `kwctl firmware list`",
	remedy.SignFirmware:    "make one from an image with `kwctl firmware sign`",
	remedy.VerifyFirmware:  "check the package with `kwctl firmware verify`",
	remedy.GiveSeed:        "give it the signing key again with `kwctl radio seed`",
	remedy.RollBack:        "go back to its last good firmware, with the keys kept, with `kwctl firmware rollback`",
	remedy.RollBackTo:      "install this one all the same, with the keys kept, with `kwctl firmware rollback --to`",
	remedy.ConfigureModule: "use `kwctl radio config` for its settings",
}
