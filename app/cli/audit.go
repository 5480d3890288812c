package cli

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

func (a *app) auditCommands() *cobra.Command {
	return group("audit", "Check radios, the fleet and the log",
		a.auditRadio(), a.auditFleet(), a.auditHistory(), a.auditLog())
}

// difference turns an audit's result into the exit status.
func difference(ok bool) error {
	if ok {
		return nil
	}
	return errDifference
}

func (a *app) auditRadio() *cobra.Command {
	run := func(s *station.Station, t station.Target, _ []string) error {
		audit, err := s.AuditRadio(a.ctx, t)
		if err != nil {
			return err
		}
		if err := a.show(audit, func() { a.printAudit(audit) }); err != nil {
			return err
		}
		return difference(audit.OK)
	}
	return a.radioCommand("radio", "Check the attached radio against its plan", run)
}

const findingHeaders = "KEY|KEYSET|SLN|KEY ID|ALGORITHM|CHECK|FINDING|CHECKED"

func findingRow(f station.KeyFinding) []any {
	name := f.Label()
	return []any{name, f.Keyset, f.SLN, f.KeyID, f.Algorithm, f.CheckValue, f.Verdict, text.Age(f.Checked)}
}

func (a *app) printAudit(audit station.Audit) {
	a.field("Radio", audit.Radio)
	a.field("Serial", audit.Serial)
	a.field("Holder", audit.Holder)
	a.field("Status", audit.Status)
	a.field("State", audit.State)
	a.field("Personality", audit.Personality)
	a.field("Firmware", audit.Firmware)
	if audit.ActiveKeyset != 0 {
		a.field("Active keyset", audit.ActiveKeyset)
	}
	for _, key := range audit.AuthKeys {
		a.field("Authentication", fmt.Sprintf("SUID %v, check value %s, %s", key.SUID, key.CheckValue, authState(key)))
	}
	if len(audit.Keys) > 0 {
		printTable(&a.console, findingHeaders, audit.Keys, findingRow)
	}
	a.bullets("warning", audit.Warnings)
	a.say("Result: %s (%s).", audit.Standing(), audit.Summary())
}

type fleetAudit struct {
	OK       bool            `json:"ok"`
	Radios   []station.Audit `json:"radios"`
	Warnings []string        `json:"warnings"`
}

// gapsInARow is how many of a radio's keys the fleet's table names.
const gapsInARow = 3

const fleetHeaders = "RADIO|HOLDER|RESULT|CHECKED|FOUND"

func fleetRow(audit station.Audit) []any {
	found := audit.Summary()
	for _, f := range audit.Gaps().Keys {
		found += "; " + f.Describe()
	}
	return []any{audit.Radio, audit.Holder, audit.Standing(), text.Age(audit.Checked), found}
}

func (a *app) auditFleet() *cobra.Command {
	var allKeys bool
	run := func(s *station.Station, _ []string) error {
		fleet, err := a.gatherAudits(s, allKeys)
		if err != nil {
			return err
		}
		err = a.show(fleet, func() {
			printTable(&a.console, fleetHeaders, fleet.Radios, fleetRow)
			a.bullets("warning", fleet.Warnings)
		})
		if err != nil {
			return err
		}
		return difference(fleet.OK)
	}
	c := a.vaultCommand("fleet", "Check every radio from the records, with the age of each finding", run)
	c.Flags().BoolVar(&allKeys, "all-keys", false, "in JSON, also list the keys that are as planned")
	return c
}

// gatherAudits keeps only what will be printed, since a fleet may be large.
func (a *app) gatherAudits(s *station.Station, allKeys bool) (fleetAudit, error) {
	fleet := fleetAudit{OK: true, Radios: []station.Audit{}}
	warnings, err := s.AuditFleet(func(audit station.Audit) {
		if !allKeys {
			audit = audit.Gaps()
		}
		if !a.json {
			shown := min(len(audit.Keys), gapsInARow)
			audit.Keys = slices.Clone(audit.Keys[:shown])
		}
		if !audit.OK {
			fleet.OK = false
		}
		fleet.Radios = append(fleet.Radios, audit)
	})
	fleet.Warnings = warnings
	return fleet, err
}

const historyHeaders = "CHECKED|RESULT|FOUND"

func historyRow(audit station.Audit) []any {
	return []any{when(audit.Checked), audit.Standing(), audit.Summary()}
}

func (a *app) auditHistory() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		audits, err := s.AuditHistory(args[0])
		return showTable(&a.console, audits, err, historyHeaders, historyRow)
	}
	return a.vaultCommand("history RADIO", "List a radio's past audits", run)
}

const logHeaders = "NO.|TIME|OPERATOR|ACTION|RADIO|OUTCOME|DETAIL"

func logRow(e store.Entry) []any {
	return []any{e.Seq, when(e.Time), e.Operator, e.Action, e.Radio, station.OutcomeWords(e), e.Detail}
}

func (a *app) auditLog() *cobra.Command {
	var filter station.LogFilter
	var verify bool
	var head string
	run := func(s *station.Station, _ []string) error {
		if verify || head != "" {
			return a.verifyLog(s, head)
		}
		entries, err := s.Log(filter)
		return showTable(&a.console, entries, err, logHeaders, logRow)
	}
	c := a.vaultCommand("log", "Print the audit log, or verify it", run)
	c.Flags().BoolVar(&verify, "verify", false, "check the log's chain, and the vault's signed rows")
	c.Flags().StringVar(&head, "head", "", "also check that the log passes through this `HASH` from an earlier report")
	c.Flags().StringVar(&filter.Radio, "radio", "", "only the entries of the radio of this `NAME`")
	c.Flags().StringVar(&filter.Text, "match", "", "only entries that hold this `TEXT`")
	dateFlag.flag(c, &filter.Since, "since", "only entries from this day on")
	return c
}

func (a *app) verifyLog(s *station.Station, head string) error {
	if head != "" && !isHash(head) {
		return usage("--head takes the 64 hex digits from a report")
	}
	reached, err := s.VerifyLog(head)
	if err != nil {
		return err
	}
	entries := text.Count(int(reached.Entries), "entry")
	return a.showLine(reached, "The log verifies: %s, head %s.", entries, reached.Hash)
}

func isHash(digits string) bool {
	hash, err := hex.DecodeString(digits)
	return err == nil && len(hash) == sha256.Size
}
