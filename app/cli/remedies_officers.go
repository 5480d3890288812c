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
}
