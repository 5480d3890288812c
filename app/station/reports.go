package station

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/report"
	"keywright/store"
)

// ReportKind is a kind of report.
type ReportKind string

// The kinds. The first two are about a radio, and Custody about a key.
const (
	InventoryReport  ReportKind = "inventory"
	HandReceipt      ReportKind = "receipt"
	ComplianceReport ReportKind = "compliance"
	CustodyReport    ReportKind = "custody"
	LogReport        ReportKind = "log"
)

// ReportFormat is a report's file type, as its extension.
type ReportFormat string

// ReportFormats lists them.
func ReportFormats() []ReportFormat { return []ReportFormat{"pdf", "csv", "xlsx", "json"} }

// Report makes a report from the records, once the log verifies. It carries
// check values and never keys, and the log's head hash.
func (s *Station) Report(kind ReportKind, subject string, format ReportFormat) ([]byte, error) {
	build := map[ReportKind]func(string) (report.Report, error){
		InventoryReport: s.inventoryReport, HandReceipt: s.handReceipt, ComplianceReport: s.complianceReport,
		CustodyReport: s.custodyReport, LogReport: s.logReport,
	}[kind]
	render := map[ReportFormat]func(report.Report) ([]byte, error){
		"pdf": report.Report.PDF, "csv": report.Report.CSV, "xlsx": report.Report.XLSX, "json": report.Report.JSON,
	}[format]
	if build == nil || render == nil {
		return nil, fmt.Errorf("there is no %q report as %q; the formats are %v", string(kind), string(format), ReportFormats())
	}
	head, err := s.VerifyLog("")
	if err != nil {
		return nil, err
	}
	r, err := build(subject)
	if err != nil {
		return nil, err
	}
	r.Facts = append(r.Facts, facts("Made", stamp(now()), "Operator", s.Operator(), "Log entries", fmt.Sprint(head.Entries), "Log head", head.Hash)...)
	r.Footer = fmt.Sprintf("Keywright. Check values only; no key is in this report. Log head %s", head.Hash)
	return render(r)
}

func stamp(t time.Time) string {
	if t.IsZero() {
		return "never"
	}
	return t.UTC().Format("2006-01-02 15:04:05Z")
}

// facts takes labels and values in turn, and drops the empty.
func facts(pairs ...string) (list []report.Fact) {
	for pair := range slices.Chunk(pairs, 2) {
		if pair[1] != "" {
			list = append(list, report.Fact{Label: pair[0], Value: pair[1]})
		}
	}
	return list
}

// columns takes titles, each padded with spaces to its share of the width.
func columns(titles ...string) (list []report.Column) {
	for _, title := range titles {
		list = append(list, report.Column{Title: strings.TrimSpace(title), Width: float64(len(title)+2) / 7})
	}
	return list
}

func keyTable(title string, a Audit) report.Report {
	r := report.Report{
		Title: title,
		Facts: facts("Radio", a.Radio, "Serial", string(a.Serial), "Holder", a.Holder, "Status", string(a.Status),
			"Personality", a.Personality, "Firmware", string(a.Firmware), "Last checked", stamp(a.Checked)),
		Columns: columns("Key                         ", "Keyset", "SLN  ", "Key ID", "Algorithm ", "Check value", "Finding     ", "Checked           "),
	}
	for _, f := range a.Keys {
		r.Rows = append(r.Rows, []report.Cell{
			report.Text(f.Label()), report.Number(f.Keyset), report.Number(f.SLN), report.Number(f.KeyID),
			report.Text(f.Algorithm.String()), report.Text(f.CheckValue), report.Text(f.Verdict), report.Text(stamp(f.Checked)),
		})
	}
	return r
}

func (s *Station) inventoryReport(radio string) (report.Report, error) {
	a, err := s.AuditRecord(radio)
	r := keyTable("Radio inventory", a)
	r.Facts = append(r.Facts, facts("Differences", strings.Join(a.Differences, "; "), "Warnings", strings.Join(a.Warnings, "; "))...)
	return r, err
}

func (s *Station) handReceipt(radio string) (report.Report, error) {
	a, err := s.AuditRecord(radio)
	a.Keys = slices.DeleteFunc(a.Keys, func(f KeyFinding) bool { return f.Verdict == Missing })
	r := keyTable("Hand receipt", a)
	r.Facts = append(r.Facts, facts("Statement", "I have received this radio with the keys below, and will report its loss at once.")...)
	r.Signatures = []string{strings.TrimSpace("Received by " + a.Holder), "Issued by " + s.Operator()}
	return r, err
}

func (s *Station) complianceReport(string) (report.Report, error) {
	r := report.Report{Title: "Fleet compliance", Columns: columns(
		"Radio           ", "Holder          ", "Status   ", "Result    ", "Proven", "Listed", "Checked             ", "Differences                              ")}
	differing := 0
	warnings, err := s.AuditFleet(func(a Audit) {
		if !a.OK {
			differing++
		}
		r.Rows = append(r.Rows, []report.Cell{
			report.Text(a.Radio), report.Text(a.Holder), report.Text(a.Status), report.Text(a.Standing()), report.Number(a.Counts[Proven]),
			report.Number(a.Counts[Listed]), report.Text(stamp(a.Checked)), report.Text(strings.Join(a.Problems(), "; ")),
		})
	})
	r.Facts = facts("Radios", fmt.Sprint(len(r.Rows)), "Differing", fmt.Sprint(differing), "Warnings", strings.Join(warnings, "; "))
	return r, err
}

func (s *Station) custodyReport(name string) (report.Report, error) {
	key, keyErr := view(s, func(tx *store.Tx) (store.Key, error) { return tx.Key(name) })
	holders, err := s.Holders(name)
	r := report.Report{
		Title: "Key custody history",
		Facts: facts("Key", key.Name, "Place", key.Slot().String(), "Algorithm", key.Algorithm.String(), "Key ID", fmt.Sprint(key.KeyID),
			"Check value", string(key.CheckValue), "Status", string(key.Status), "Created", stamp(key.Created), "Period ends", dateOrNever(key.Expires)),
		Columns: columns("Radio               ", "Holder              ", "Status    ", "From              ", "Until             ", "Now               "),
	}
	for _, h := range holders {
		until := ""
		if !h.Until.IsZero() {
			until = stamp(h.Until)
		}
		r.Rows = append(r.Rows, []report.Cell{
			report.Text(h.Radio), report.Text(h.Holder), report.Text(h.Status), report.Text(stamp(h.From)), report.Text(until), report.Text(h.Standing()),
		})
	}
	return r, cmp.Or(keyErr, err)
}

func (s *Station) logReport(radio string) (report.Report, error) {
	entries, err := s.Log(LogFilter{Radio: radio})
	r := report.Report{Title: "Audit log", Facts: facts("Radio", radio), Columns: columns(
		"Entry", "Time                 ", "Operator    ", "Action          ", "Radio        ", "Outcome   ", "Detail                                            ")}
	for _, e := range entries {
		r.Rows = append(r.Rows, []report.Cell{
			report.Number(e.Seq), report.Text(stamp(e.Time)), report.Text(e.Operator), report.Text(e.Action),
			report.Text(e.Radio), report.Text(OutcomeWords(e)), report.Text(e.Detail),
		})
	}
	return r, err
}
