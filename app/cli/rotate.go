package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
)

const successionHeaders = "KEY|FOLLOWED BY|KEYSET|SLN|KEY ID|CHECK"

func successionRow(s station.Succession) []any {
	return []any{s.Old.Name, s.New.Name, s.New.KeysetIn(p25.ActiveKeyset), s.New.SLN, s.New.KeyID, s.New.CheckValue}
}

func (a *app) rotateKeys() *cobra.Command {
	var sel station.Selection
	var to p25.Keyset
	run := func(s *station.Station, _ []string) error {
		rotated, err := s.Rotate(a.officer(), sel, to)
		if err == nil {
			defer a.note("sync the radios; `kwctl job list` shows how far that has got, and what comes next")
		}
		return showTable(&a.console, rotated, err, successionHeaders, successionRow)
	}
	c := a.vaultCommand("rotate [NAME...]", "Start a rotation: generate the next keys, for the inactive keyset", run)
	addSelection(c, &sel)
	needSelection(c, &sel)
	keysetFlag.flag(c, &to, "to", "the keyset for the next keys (default: whichever of 1 and 2 each key is not in)")
	return c
}

const rolloutHeaders = "KEY|FOLLOWED BY|HAVE IT|TALK WITH IT|STILL TO VISIT"

func rolloutRow(r station.Rollout) []any {
	return []any{r.Old.Name, r.New.Name, len(r.Have), len(r.Using), text.Some(r.Lack)}
}

func (a *app) rollout() *cobra.Command {
	run := func(s *station.Station, _ []string) error {
		rollouts, err := s.Rollouts()
		return showTable(&a.console, rollouts, err, rolloutHeaders, rolloutRow)
	}
	return a.vaultCommand("rollout", "Show which radios have the next keys", run)
}

const holderHeaders = "RADIO|HOLDER|STATUS|FROM|UNTIL|NOW"

func holderRow(h station.Holder) []any {
	return []any{h.Radio, h.Holder, h.Status, when(h.From), when(h.Until), h.Standing()}
}

func (a *app) holders() *cobra.Command {
	var ever bool
	run := func(s *station.Station, args []string) error {
		holders, err := s.Holders(args[0])
		if !ever {
			holders = slices.DeleteFunc(holders, func(h station.Holder) bool { return h.Now == "" })
		}
		return showTable(&a.console, holders, err, holderHeaders, holderRow)
	}
	c := a.vaultCommand("holders NAME", "List the radios that hold a key", run)
	c.Flags().BoolVar(&ever, "ever", false, "list those that ever did, too")
	return c
}
