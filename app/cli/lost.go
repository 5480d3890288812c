package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/store"
)

func (a *app) missing() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		radio, err := s.ReportMissing(args[0])
		if err != nil {
			return err
		}
		defer a.note("end this with `kwctl fleet found` or `kwctl fleet lost`")
		return a.showLine(radio, "Radio %q is missing, and gets no secrets. No key is compromised yet.", radio.Name)
	}
	return a.vaultCommand("missing RADIO", "Mark a radio as missing, which can be undone", run)
}

func (a *app) found() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		radio, err := s.ReportFound(args[0])
		if err != nil {
			return err
		}
		return a.showLine(radio, "Radio %q is back in service. Key it, to check its keys.", radio.Name)
	}
	return a.vaultCommand("found RADIO", "Put a missing or lost radio back in service", run)
}

func (a *app) lost() *cobra.Command {
	report := station.LossReport{Plan: &station.LossPlan{}}
	run := func(s *station.Station, args []string) error {
		report.Radio = args[0]
		loss, err := s.ReportLoss(a.officer(), report)
		switch {
		case err != nil:
			return err
		case report.DryRun:
			defer a.forecast(loss.Forecast, nil)
		case report.Plan.Method == store.ByDate:
			defer a.adviseOnJob(loss.Job, store.ByDate)
		}
		return a.show(loss, func() { a.printLoss(loss, report.DryRun) })
	}
	const short = "Mark a radio lost, replace the keys that it exposes, and list the radios to visit"
	c := a.vaultCommand("lost RADIO", short, run)
	c.Long = c.Short + ".\n\n" + methodsHelp
	c.Flags().BoolVar(&report.DryRun, "dry-run", false, "say what it exposes, and change nothing")
	c.Flags().StringVar(&report.Case, "case", "", "your agency's case `NUMBER` for the loss")
	dateFlag.flag(c, &report.Since, "since",
		"the day that it was last in safe hands (default: its last visit to the cable)")
	addStaging(c, &report.Plan.Staging, store.AtOnce)
	c.Flags().StringArrayVar(&report.Plan.Keep, "keep", nil, "an exposed `KEY` that stays in use; may be repeated")
	c.Flags().StringVar(&report.Plan.Reason, "reason", "", "why that risk is accepted, in `TEXT` for an auditor to read")
	return c
}

func (a *app) printLoss(loss station.Loss, dryRun bool) {
	a.field("Exposed keys", listOrNone(loss.ExposedLabels))
	a.field("Kept in use", strings.Join(loss.Kept, ", "))
	if !dryRun && len(loss.Replacements) > 0 {
		printTable(&a.console, successionHeaders, loss.Replacements, successionRow)
	}
	a.field("Radios to visit", listOrNone(loss.Visit))
	if len(loss.Urgent) > 0 && len(loss.Urgent) < len(loss.Visit) {
		a.field("Urgent", listOrNone(loss.Urgent))
	}
	if !dryRun {
		a.field("Job", loss.Job)
	}
	a.bullets("note", loss.Notes)
}

func listOrNone(names []string) string {
	if len(names) == 0 {
		return "none"
	}
	return strings.Join(names, ", ")
}
