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
		a.auditRadio(), a.auditFleet(), a.auditTalk(), a.auditHistory(), a.auditLog())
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

const findingHeaders = "KEY|KEYSET|SLN/CKR|KEY ID|ALGORITHM|CHECK|FINDING|CHECKED"

func findingRow(f station.KeyFinding) []any {
	name := f.Label()
	return []any{name, f.Keyset, f.SLN, f.KeyID, f.Algorithm, f.CheckValue, f.Words(), text.Age(f.Checked)}
}

func (a *app) printAudit(audit station.Audit) {
	for _, words := range slices.Concat(audit.Cannot, audit.CannotHear) {
		a.field("Attention", words)
	}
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
	a.printHeardOf(audit)
	isSaid := func(warning string) bool { return slices.Contains(audit.CannotHear, warning) }
	a.bullets("warning", slices.DeleteFunc(slices.Clone(audit.Warnings), isSaid))
	a.say("Result: %s (%s).", audit.Standing(), audit.Summary())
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
	c.Flags().BoolVar(&verify, "verify", false, "check the log's chain, and everything else in the vault")
	c.Flags().StringVar(&head, "head", "", "also check an earlier report's log head, "+
		"the `HASH` that is its fingerprint of the log")
	c.Flags().StringVar(&filter.Radio, "radio", "", "only the entries of the radio of this `NAME`")
	c.Flags().StringVar(&filter.Text, "match", "", "only entries that hold this `TEXT`")
	dateFlag.flag(c, &filter.Since, "since", "only entries from this day on")
	return c
}

type verifiedLog struct {
	store.Head
	Gaps []store.Gap `json:"gaps,omitempty"`
}

func (a *app) verifyLog(s *station.Station, head string) error {
	if head != "" && !isHash(head) {
		return usage("--head takes the 64 hex digits from a report")
	}
	reached, err := s.VerifyLog(head)
	if err != nil {
		return err
	}
	gaps, err := s.LogGaps()
	if err != nil {
		return err
	}
	return a.show(verifiedLog{Head: reached, Gaps: gaps}, func() {
		a.say("The log verifies: %s, head %s.", text.Count(int(reached.Entries), "entry"), reached.Hash)
		a.printGaps(gaps)
	})
}

func isHash(digits string) bool {
	hash, err := hex.DecodeString(digits)
	return err == nil && len(hash) == sha256.Size
}
