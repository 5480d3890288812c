package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

func (a *app) fleetCommands() *cobra.Command {
	return group("fleet", "Keep the roster of radios and their plans",
		a.importRoster(), a.exportRoster(), a.listRadios(), a.showRadio(),
		a.addRadio(), a.editRadio(), a.removeRadio(),
		a.missing(), a.found(), a.lost(), a.abilities(), a.plannedPassword(),
		a.mark(), a.listMarks(), a.unmark(), a.listUnknown(), a.decideKey(),
		a.adopt(), a.signOff(), a.repairRadio(), a.replaceRadio(), a.returnRadio(),
	)
}

const radioHeaders = "RADIO|SERIAL|RADIO ID|PROFILE|HOLDER|STATUS|KEY GROUPS|PERSONALITY|FIRMWARE"

func radioRow(r store.Radio) []any {
	return []any{
		r.Name, r.Serial, text.NonZero(r.ID), r.Profile, r.Holder, r.Status,
		strings.Join(r.Plan.Groups, ", "), r.Plan.Personality, r.Plan.Firmware,
	}
}

func (a *app) showRadio() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		audit, err := s.AuditRecord(args[0])
		if err != nil {
			return err
		}
		return a.show(audit, func() { a.printAudit(audit) })
	}
	return a.vaultCommand("show RADIO", "Show a radio against its plan, from the records", run)
}

func (a *app) addRadio() *cobra.Command {
	var edit station.RadioEdit
	run := func(s *station.Station, args []string) error {
		radio, err := s.EditRadio(args[0], true, edit)
		if err != nil {
			return err
		}
		return a.showEdited(s, radio, statusNote(edit, false))
	}
	c := a.vaultCommand("add RADIO", "Add a radio to the roster", run)
	addRecordFlags(c, &edit, "name")
	return c
}

func (a *app) editRadio() *cobra.Command {
	var edit station.RadioEdit
	var resetOn string
	run := func(s *station.Station, args []string) error {
		reset := resetOn != ""
		if reset {
			t := station.Target{Port: resetOn, Radio: args[0], Officer: a.officer()}
			if err := s.Reset(a.ctx, t); err != nil {
				return err
			}
		}
		radio, err := s.EditRadio(args[0], false, edit)
		if err != nil {
			return err
		}
		return a.showEdited(s, radio, statusNote(edit, reset))
	}
	c := a.vaultCommand("edit RADIO", "Change a radio's record or plan", run)
	c.Flags().StringVar(&resetOn, "reset-on", "", "also reset it to blank on this `PORT`, as before a repair")
	addRecordFlags(c, &edit)
	return c
}

// statusNote says what a new status leaves undone, if anything.
func statusNote(edit station.RadioEdit, wasReset bool) string {
	switch {
	case edit.Status == nil:
		return ""
	case *edit.Status == store.InRepair && !wasReset:
		return "it leaves your hands with its keys; " +
			"to empty it first, attach it and run `kwctl fleet repair` with --port"
	}
	return ""
}

func (a *app) showEdited(s *station.Station, radio store.Radio, note string) error {
	warnings, err := s.PlanWarnings(radio)
	for _, warning := range warnings {
		a.note(warning)
	}
	if err != nil {
		return err
	}
	a.note(note)
	return a.show(radio, func() { printTable(&a.console, radioHeaders, []store.Radio{radio}, radioRow) })
}

func (a *app) removeRadio() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		return a.done(s.RemoveRadio(a.officer(), args[0]), "Removed %q from the roster.", args[0])
	}
	return a.vaultCommand("remove RADIO", "Remove a radio that was added by mistake, and has no history", run)
}
