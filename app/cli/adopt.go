package cli

import (
	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
)

func (a *app) adopt() *cobra.Command {
	var adoption station.Adoption
	run := func(s *station.Station, _ []string) error {
		adopted, err := s.Adopt(adoption)
		if err != nil {
			return err
		}
		radios := text.Count(len(adopted.Radios), "radio")
		unchanged := "these have no planned key, or their keys are on record already: "
		line := "Adopted " + radios + ". Their keys are declared, until each has been keyed."
		if adoption.Undo {
			unchanged = "these were not adopted, or have been on the cable since: "
			line = "Took back the adoption of " + radios + "."
		}
		if len(adopted.Unchanged) > 0 {
			a.note(unchanged + text.Some(adopted.Unchanged))
		}
		return a.showLine(adopted, "%s", line)
	}
	c := a.vaultCommand("adopt [RADIO...]", "Record that radios hold their planned keys already, from another loader", run)
	c.Flags().BoolVar(&adoption.All, "all", false, "every radio that is not lost, retired or in repair")
	c.Flags().BoolVar(&adoption.Undo, "undo", false, "take that back, for radios that have not been on the cable since")
	c.PreRunE = func(_ *cobra.Command, args []string) error {
		adoption.Radios = args
		if adoption.All == (len(args) > 0) {
			return usage("choose radios: --all, or their names")
		}
		return nil
	}
	return c
}

func (a *app) signOff() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		audit, err := s.SignOff(a.officer(), args[0])
		if err != nil {
			return err
		}
		return a.showLine(audit, "Signed off %q: %s.", audit.Radio, audit.Summary())
	}
	const short = "Declare that a console, a recorder or a key loader has the keys that it should have now"
	return a.vaultCommand("sign-off DEVICE", short, run)
}
