package cli

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

func (a *app) airCommands() *cobra.Command {
	return group("air", "Check radios by their own calls, as a monitoring program recorded them",
		a.importAir(), a.listAir(), a.dismissAir())
}

const airHeaders = "FINDING|RADIO|TALKGROUP|CALLS|LAST|HEARD"

func airRow(f station.AirFinding) []any {
	kind := string(f.Kind)
	if f.Note {
		kind = "note"
	}
	words := f.Words()
	if standing := f.Standing(); standing != "" {
		words += " (" + standing + ")"
	}
	return []any{kind, f.Radio, text.NonZero(f.Talkgroup), f.Calls, when(f.Time), words}
}

func (a *app) importAir() *cobra.Command {
	var order station.AirImport
	var zone string
	run := func(s *station.Station, paths []string) (err error) {
		order.Zone, err = text.ParseZone(zone)
		if err != nil {
			return usage("--time-zone: %v", err)
		}
		order.Paths = paths
		imported, err := s.ImportAir(a.ctx, order)
		if err != nil {
			return err
		}
		if err := a.show(imported, func() { a.printAir(imported) }); err != nil {
			return err
		}
		for _, remark := range imported.Remarks() {
			a.note(remark)
		}
		if imported.Differences() > 0 {
			return errDifference
		}
		return imported.Shortfall()
	}
	c := a.vaultCommand("import PATH...", "Read recordings and logs of SDRTrunk, DSD-FME, dsd-neo or DSDPlus", run)
	c.Long = c.Short + ".\n\nA PATH is a file or a folder. The exit status is 3 if these files show a difference,\n" +
		"and otherwise 1 if a file or a line could not be read."
	c.Example = "  kwctl air import SDRTrunk/recordings SDRTrunk/event_logs --wacn BEE00 --system 123"
	c.Flags().StringVar(&zone, "time-zone", "", "the logs' `ZONE`, as America/Chicago or -06:00 (default: local)")
	c.Flags().StringVar(&order.WACN, "wacn", "", "our WACN, in `HEX` (default: as last given)")
	c.Flags().StringVar(&order.System, "system", "", "our system ID, in `HEX` (default: as last given)")
	c.MarkFlagsRequiredTogether("wacn", "system")
	return c
}

func (a *app) printAir(imported station.AirImported) {
	notes := slices.DeleteFunc(slices.Clone(imported.Notes), station.AirFinding.IsRoutine)
	if shown := slices.Concat(imported.Findings, notes); len(shown) > 0 {
		printTable(&a.console, airHeaders, shown, airRow)
	}
	a.say("%s.", imported.Summary())
	a.say("%d encrypted, %d clear, %d unknown.", imported.Encrypted, imported.Clear, imported.Unknown)
	if !imported.Changed {
		a.say("The vault is unchanged.")
	}
}

func (a *app) listAir() *cobra.Command {
	var all bool
	run := func(s *station.Station, radios []string) error {
		findings, err := s.AirFindings()
		findings = slices.DeleteFunc(findings, func(f station.AirFinding) bool {
			isNamed := slices.ContainsFunc(radios, func(name string) bool { return strings.EqualFold(name, f.Radio) })
			return len(radios) > 0 && !isNamed || !all && !f.Stands()
		})
		return showTable(&a.console, findings, err, airHeaders, airRow)
	}
	c := a.vaultCommand("list [RADIO...]", "List what was heard of each radio, the most urgent first", run)
	c.Flags().BoolVar(&all, "all", false, "list what is outdated or dismissed too")
	return c
}

func (a *app) dismissAir() *cobra.Command {
	var order station.AirDismissal
	run := func(s *station.Station, args []string) error {
		order.Radio = args[0]
		dismissed, err := s.DismissAir(order)
		if err != nil {
			return err
		}
		return showTable(&a.console, dismissed, nil, airHeaders, airRow)
	}
	c := a.vaultCommand("dismiss RADIO", "Set a radio's findings aside, or a stranger's, until a later call", run)
	choice(station.AirKinds()...).flag(c, &order.Kind, "kind", "only findings of this kind (default: every difference)")
	c.Flags().StringVar(&order.Reason, "reason", "", "the `TEXT` for the log and the report")
	return require(c, "reason")
}

// printHeard charts how many of a job's radios had been heard on its new keys by each day.
func (a *app) printHeard(j station.Job) {
	const width = 20
	for _, day := range j.Heard {
		filled := (width*day.Total + j.Radios - 1) / j.Radios
		a.field("Heard on new keys", fmt.Sprintf("%s %s%s %d of %d: %s", day.Day.Format(time.DateOnly),
			strings.Repeat("#", filled), strings.Repeat(".", width-filled), day.Total, j.Radios, text.Some(day.Radios)))
	}
}

// printHeardOf lists the calls that are in order. The audit's result words the others.
func (a *app) printHeardOf(audit station.Audit) {
	for _, f := range audit.Heard {
		if f.Stands() && (f.Kind == store.AirConfirmed || f.Kind == store.AirKeyID) {
			a.field("On the air", f.Describe())
		}
	}
}
