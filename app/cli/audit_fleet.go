package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
)

func (a *app) auditFleet() *cobra.Command {
	var allKeys, onlySummary bool
	run := func(s *station.Station, _ []string) error {
		switch {
		case onlySummary:
			return a.showFleetSummary(s)
		case a.json:
			return a.printFleetJSON(s, allKeys)
		}
		return a.printFleet(s)
	}
	c := a.vaultCommand("fleet", "Check every radio from the records, with the age of each finding", run)
	c.Flags().BoolVar(&allKeys, "all-keys", false, "in JSON, also list the keys that are as planned")
	c.Flags().BoolVar(&onlySummary, "summary", false, "give only the totals, and the radios by cause")
	return c
}

func (a *app) showFleetSummary(s *station.Station) error {
	summary, err := s.SummarizeFleet(nil)
	if err != nil {
		return err
	}
	err = a.show(summary, func() {
		a.printFleetSummary(summary)
		a.bullets("warning", summary.Warnings)
	})
	if err != nil {
		return err
	}
	return difference(summary.OK())
}

const causeHeaders = "CAUSE|RADIOS|WHAT TO DO|WHICH"

func causeRow(c station.Cause) []any {
	const named = 3
	which := strings.Join(c.Radios[:min(named, len(c.Radios))], ", ")
	if len(c.Radios) > named {
		which += fmt.Sprintf(" and %d more", len(c.Radios)-named)
	}
	return []any{c.Kind.Title(), len(c.Radios), c.Kind.ToDo(), which}
}

func (a *app) printFleetSummary(summary station.FleetSummary) {
	a.say("%s.", summary.Totals())
	if len(summary.Causes) > 0 {
		a.say("")
		printTable(&a.console, causeHeaders, summary.Causes, causeRow)
	}
}

const fleetHeaders = "RADIO|HOLDER|RESULT|CHECKED|FOUND"

func fleetRow(audit station.Audit) []any {
	const mostNamed = 3
	found := []string{audit.Summary()}
	for i := 0; i < len(audit.Keys) && len(found) <= mostNamed; i++ {
		if f := &audit.Keys[i]; !f.Verdict.OK() {
			found = append(found, f.Describe())
		}
	}
	return []any{audit.Radio, audit.Holder, audit.Standing(), text.Age(audit.Checked), strings.Join(found, "; ")}
}

func (a *app) printFleet(s *station.Station) error {
	list := newListing(fleetHeaders)
	defer list.close()
	summary, err := s.SummarizeFleet(func(audit station.Audit) { list.add(fleetRow(audit)) })
	if err != nil {
		return err
	}
	a.printFleetSummary(summary)
	if summary.Radios > 0 {
		a.say("")
		list.print(&a.console)
	}
	a.bullets("warning", summary.Warnings)
	return difference(summary.OK())
}

type fleetAudit struct {
	OK       bool            `json:"ok"`
	Radios   []station.Audit `json:"radios"`
	Warnings []string        `json:"warnings"`
}

// printFleetJSON prints nothing until every radio is judged, so a failure leaves no half of a value.
func (a *app) printFleetJSON(s *station.Station, allKeys bool) error {
	radios := newAuditList(allKeys)
	defer radios.rows.Close()
	summary, err := s.SummarizeFleet(radios.add)
	if err != nil {
		return err
	}
	fleet := fleetAudit{OK: summary.OK(), Radios: []station.Audit{}, Warnings: summary.Warnings}
	if err := radios.print(&a.console, fleet); err != nil {
		return err
	}
	return difference(fleet.OK)
}
