package cli

import (
	"github.com/spf13/cobra"

	"keywright/app/station"
)

const loadHeaders = "KEY|KEYSET|SLN/CKR|KEY ID|RESULT|DETAIL"

func loadRow(r station.KeyResult) []any {
	return []any{r.Name, r.Keyset, r.SLN, r.KeyID, r.Result, loadDetail(r)}
}

// loadDetail is why a key was not loaded, or how well the load was checked.
func loadDetail(r station.KeyResult) string {
	switch {
	case r.Reason != "":
		return r.Reason
	case r.Checked == station.Acknowledged:
		return "acknowledged, and not checked afterwards"
	}
	return string(r.Checked)
}

const loadResults = `Each key gets a result:

  loaded     the radio took it
  unchanged  --changed skipped it
  refused    the radio would not take it, and the slot holds what it held
  unknown    it was sent, and no answer settles it; audit the radio, or load it again
  not-sent   the load ended before its turn

and, if it is in the radio, a word for how that is known:

  proven        the radio proved that it holds that exact key
  listed        the radio lists a key of this ID in this slot
  acknowledged  the radio said that it took the key, and did not list it afterwards`

func (a *app) loadKeys() *cobra.Command {
	var load station.Load
	var from string
	run := func(s *station.Station, t station.Target, _ []string) error {
		if from != "" {
			document, err := a.openPersonality(from, s)
			if err != nil {
				return err
			}
			load.Personality = document.Personality
		}
		results, err := s.LoadKeys(a.ctx, t, load)
		return showTable(&a.console, results, err, loadHeaders, loadRow)
	}
	c := a.radioCommand("load [NAME...]", "Load keys into a radio, and check them", run)
	c.Long = c.Short + ".\n\n" + loadResults
	addLoadFlags(c, &load)
	needSelection(c, &load.Selection)
	c.Flags().StringVar(&load.Bank, "bank", "",
		"the keys of a `KEYBANK`, by number or name, in the radio's personality")
	c.Flags().StringVar(&from, "personality", "", "take the keybank from this `FILE` or vault:NAME instead")
	c.Flags().StringVar(&load.WrapWith, "wrap-with", "", "wrap the keys under a `KEK` that the radio holds")
	c.Flags().BoolVar(&load.Changed, "changed", false, "skip keys that this vault loaded and the radio still has")
	return c
}

func addLoadFlags(c *cobra.Command, load *station.Load) {
	addSelection(c, &load.Selection)
	c.Flags().BoolVar(&load.AllowCompromised, "allow-compromised", false,
		"load a compromised key that is named; this is logged")
}
