package cli

import (
	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/store"
)

func (a *app) repairRadio() *cobra.Command {
	return a.takeOutOfService("repair RADIO", "Zeroize a radio, record its ticket, and have a spare stand in")
}

func (a *app) replaceRadio() *cobra.Command {
	const short = "Give a spare the plan and the holder of a radio that is in repair, lost or retired"
	return require(a.takeOutOfService("replace RADIO", short), "with")
}

func (a *app) takeOutOfService(use, short string) *cobra.Command {
	var order station.Replacement
	var flags targetFlags
	run := func(s *station.Station, args []string) error {
		order.Radio = args[0]
		if flags.Port != "" {
			t, err := a.target(flags)
			if err != nil {
				return err
			}
			order.Zeroize = &t
		}
		return a.showReplaced(s.ReplaceRadio(a.ctx, order))
	}
	c := a.vaultCommand(use, short, run)
	c.Flags().StringVar(&flags.Port, "port", "", "first zeroize the radio on this `PORT`; a Keywright radio is reset")
	flags.addLink(c, false)
	c.Flags().StringVar(&order.Ticket, "ticket", "", "the repair shop's ticket `NUMBER`")
	c.Flags().StringVar(&order.Spare, "with", "", "the `SPARE` that stands in")
	c.Flags().BoolVar(&order.MovesID, "radio-id", false, "give the spare the Radio ID too")
	return c
}

func (a *app) returnRadio() *cobra.Command {
	run := func(s *station.Station, args []string) error { return a.showReplaced(s.ReturnRadio(args[0])) }
	return a.vaultCommand("return RADIO", "Put a repaired radio back in service, and its spare back on the shelf", run)
}

func (a *app) showReplaced(replaced station.Replaced, err error) error {
	if err != nil {
		return err
	}
	radios := []store.Radio{replaced.Radio}
	if replaced.Spare != nil {
		radios = append(radios, *replaced.Spare)
	}
	for _, note := range replaced.Notes {
		a.note(note)
	}
	return a.show(replaced, func() { printTable(&a.console, radioHeaders, radios, radioRow) })
}
