package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

func (a *app) erase() *cobra.Command {
	var slns []p25.SLN
	var keyset p25.Keyset
	run := func(s *station.Station, t station.Target, _ []string) error {
		erasures, err := s.EraseKeys(a.ctx, t, slotsIn(keyset, slns)...)
		if len(erasures) == 0 {
			return err
		}
		return a.showErasures(erasures, err)
	}
	c := a.radioCommand("erase", "Erase keys from a radio", run)
	slnFlag.repeated(c, &slns, "sln", "a key's storage location number; may be repeated")
	keysetFlag.flag(c, &keyset, "keyset", "their keyset (default: the active one, or 255 for a KEK)")
	return require(c, "sln")
}

func slotsIn(keyset p25.Keyset, slns []p25.SLN) []p25.Slot {
	var slots []p25.Slot
	for _, sln := range slns {
		slots = append(slots, p25.Slot{Keyset: keyset, SLN: sln})
	}
	return slots
}

type erasureReport struct {
	// Done is left out after a failure, as it is by every other command.
	Done  string              `json:"done,omitempty"`
	Slots []keyloader.Erasure `json:"slots"`
}

func (a *app) showErasures(erasures []keyloader.Erasure, failure error) error {
	var sentences []string
	for _, e := range erasures {
		sentences = append(sentences, describeErasure(e))
	}
	report := erasureReport{Slots: erasures}
	if failure == nil {
		report.Done = strings.Join(sentences, " ")
	}
	err := a.showLine(report, "%s", strings.Join(sentences, "\n"))
	if failure != nil {
		return failure
	}
	return err
}

func describeErasure(e keyloader.Erasure) string {
	switch e.Result {
	case keyloader.Erased:
		return fmt.Sprintf("Erased %v.", e.Slot)
	case keyloader.Empty:
		return fmt.Sprintf("The radio had no key in %v.", e.Slot)
	case keyloader.Refused:
		return fmt.Sprintf("The radio refused to erase %v: %s.", e.Slot, e.Reason)
	case keyloader.NotSent:
		return fmt.Sprintf("Did not erase %v: %s.", e.Slot, e.Reason)
	}
	return fmt.Sprintf("The key in %v may still be there: %s.", e.Slot, e.Reason)
}

func (a *app) zeroize() *cobra.Command {
	var full bool
	run := func(s *station.Station, t station.Target, _ []string) error {
		if full {
			return a.done(s.ZeroizeFully(a.ctx, t), "Erased all keys, the rekey settings and the module password.")
		}
		return a.done(s.Zeroize(a.ctx, t), "Erased all keys.")
	}
	c := a.radioCommand("zeroize", "Erase all keys in a radio", run)
	c.Flags().BoolVar(&full, "full", false, "also erase the rekey settings and the module password")
	return c
}
