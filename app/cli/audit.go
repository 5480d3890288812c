package cli

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

func (a *app) auditCommands() *cobra.Command {
	radio := a.radioCommand("radio", "Check the attached radio against its plan", func(s *station.Station, t station.Target, _ []string) error {
		return a.showAudit(s.AuditRadio(a.ctx, t))
	})
	history := a.vaultCommand("history RADIO", "List a radio's past audits", func(s *station.Station, args []string) error {
		audits, err := s.AuditHistory(args[0])
		return showTable(&a.console, audits, err, "CHECKED|RESULT|FOUND", func(r station.Audit) []any { return []any{when(r.Checked), r.Standing(), r.Summary()} })
	})
	return group("audit", "Check radios, the fleet and the log", radio, a.auditFleet(), history, a.auditLog())
}

func difference(ok bool) error {
	if ok {
		return nil
	}
	return errDifference
}

func (a *app) showAudit(r station.Audit, err error) error {
	if err != nil {
		return err
	}
	return cmp.Or(a.show(r, func() { a.printAudit(r) }), difference(r.OK))
}

func (a *app) printAudit(r station.Audit) {
	a.fields("Radio", r.Radio, "Serial", r.Serial, "Holder", r.Holder, "Status", r.Status, "State", r.State, "Personality", r.Personality, "Firmware", r.Firmware)
	if r.ActiveKeyset != 0 {
		a.fields("Active keyset", r.ActiveKeyset)
	}
	if len(r.Keys) > 0 {
		printTable(&a.console, "KEY|KEYSET|SLN|KEY ID|ALGORITHM|CHECK|FINDING|CHECKED", r.Keys, func(f station.KeyFinding) []any {
			return []any{cmp.Or(f.Name, "(not this vault's)"), f.Keyset, f.SLN, f.KeyID, f.Algorithm, f.CheckValue, f.Verdict, text.Age(f.Checked)}
		})
	}
	a.bullets("warning", r.Warnings)
	a.say("Result: %s (%s).", r.Standing(), r.Summary())
}

func (a *app) auditFleet() *cobra.Command {
	var allKeys bool
	c := a.vaultCommand("fleet", "Check every radio from the records, with the age of each finding", func(s *station.Station, _ []string) (err error) {
		fleet := struct {
			OK       bool            `json:"ok"`
			Radios   []station.Audit `json:"radios"`
			Warnings []string        `json:"warnings"`
		}{OK: true, Radios: []station.Audit{}}
		fleet.Warnings, err = s.AuditFleet(func(r station.Audit) {
			if !allKeys {
				r = r.Gaps()
			}
			if !a.json { // the table needs only the first few
				r.Keys = slices.Clone(r.Keys[:min(len(r.Keys), 3)])
			}
			fleet.OK, fleet.Radios = fleet.OK && r.OK, append(fleet.Radios, r)
		})
		if err != nil {
			return err
		}
		return cmp.Or(a.show(fleet, func() {
			printTable(&a.console, "RADIO|HOLDER|RESULT|CHECKED|FOUND", fleet.Radios, func(r station.Audit) []any {
				found := r.Summary()
				for _, f := range r.Gaps().Keys {
					found += "; " + f.Describe()
				}
				return []any{r.Radio, r.Holder, r.Standing(), text.Age(r.Checked), found}
			})
			a.bullets("warning", fleet.Warnings)
		}), difference(fleet.OK))
	})
	c.Flags().BoolVar(&allKeys, "all-keys", false, "in JSON, also list the keys that are as planned")
	return c
}

func (a *app) auditLog() *cobra.Command {
	var filter station.LogFilter
	var verify bool
	var head string
	c := a.vaultCommand("log", "Print the audit log, or verify it", func(s *station.Station, _ []string) error {
		if hash, err := hex.DecodeString(head); head != "" && (err != nil || len(hash) != sha256.Size) {
			return usage("--head takes the 64 hex digits from a report")
		}
		if verify || head != "" {
			reached, err := s.VerifyLog(head)
			if err != nil {
				return err
			}
			return a.show(reached, func() {
				a.say("The log verifies: %s, head %s.", text.Count(int(reached.Entries), "entry"), reached.Hash)
			})
		}
		entries, err := s.Log(filter)
		return showTable(&a.console, entries, err, "NO.|TIME|OPERATOR|ACTION|RADIO|OUTCOME|DETAIL", func(e store.Entry) []any {
			return []any{e.Seq, when(e.Time), e.Operator, e.Action, e.Radio, station.OutcomeWords(e), e.Detail}
		})
	})
	c.Flags().BoolVar(&verify, "verify", false, "check the log's chain, and the vault's signed rows")
	c.Flags().StringVar(&head, "head", "", "also check that the log passes through this `HASH` from an earlier report")
	c.Flags().StringVar(&filter.Radio, "radio", "", "only the entries of the radio of this `NAME`")
	c.Flags().StringVar(&filter.Text, "match", "", "only entries that hold this `TEXT`")
	parser[time.Time]{"YYYY-MM-DD", func(date string) (time.Time, error) { return time.ParseInLocation(time.DateOnly, date, time.Local) }}.
		flag(c, &filter.Since, "since", "only entries from this day on")
	return c
}

func (a *app) reportCommands() *cobra.Command {
	report := func(kind station.ReportKind, argument, short string) *cobra.Command {
		var out string
		var format station.ReportFormat
		c := a.vaultCommand(string(kind)+argument, short, func(s *station.Station, args []string) error {
			contents, err := s.Report(kind, strings.Join(args, ""), format)
			if err == nil && out == "" {
				_, err = a.Write(contents)
				return err
			} else if err == nil {
				err = a.save(out, contents)
			}
			return a.done(err, "Wrote %s.", out)
		})
		c.PreRunE = func(*cobra.Command, []string) error {
			if out == "" && a.json {
				format = "json"
			}
			format = cmp.Or(format, station.ReportFormat(strings.ToLower(strings.TrimPrefix(filepath.Ext(out), "."))))
			if !slices.Contains(station.ReportFormats(), format) || out == "" && format != "json" && format != "csv" {
				return usage("give --out a file that ends in one of %v", station.ReportFormats())
			}
			return nil
		}
		c.Flags().StringVar(&out, "out", "", "the `FILE` to write, whose ending gives the format")
		choice(station.ReportFormats()...).flag(c, &format, "format", "the format; csv and json can go to standard output")
		return c
	}
	return group("report", "Write reports for an auditor, as PDF, CSV, xlsx or JSON",
		report(station.InventoryReport, " RADIO", "A radio's keys"), report(station.HandReceipt, " RADIO", "A hand receipt to sign"),
		report(station.ComplianceReport, "", "Every radio against its plan"), report(station.CustodyReport, " KEY", "The radios that ever held a key"),
		report(station.LogReport, " [RADIO]", "The audit log"))
}
