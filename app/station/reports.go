package station

import (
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
	builders := map[ReportKind]func(subject string) (report.Report, error){
		InventoryReport:  s.inventoryReport,
		HandReceipt:      s.handReceipt,
		ComplianceReport: s.complianceReport,
		CustodyReport:    s.custodyReport,
		LogReport:        s.logReport,
	}
	build := builders[kind]
	render := renderers[format]
	if build == nil || render == nil {
		return nil, fmt.Errorf("there is no %q report as %q; the formats are %v",
			string(kind), string(format), ReportFormats())
	}
	head, err := s.VerifyLog("")
	if err != nil {
		return nil, err
	}
	r, err := build(subject)
	if err != nil {
		return nil, err
	}
	r.AddFact("Made", stamp(now()))
	r.AddFact("Operator", s.Operator())
	r.AddFact("Log entries", fmt.Sprint(head.Entries))
	r.AddFact("Log head", head.Hash)
	r.Footer = fmt.Sprintf("Keywright. Check values only; no key is in this report. Log head %s", head.Hash)
	return render(r)
}

var renderers = map[ReportFormat]func(report.Report) ([]byte, error){
	"pdf":  report.Report.PDF,
	"csv":  report.Report.CSV,
	"xlsx": report.Report.XLSX,
	"json": report.Report.JSON,
}

func stamp(t time.Time) string {
	if t.IsZero() {
		return "never"
	}
	return t.UTC().Format("2006-01-02 15:04:05Z")
}

var keyColumns = []report.Column{
	{Title: "Key", Width: 4.29},
	{Title: "Keyset", Width: 1.14},
	{Title: "SLN", Width: 1},
	{Title: "Key ID", Width: 1.14},
	{Title: "Algorithm", Width: 1.71},
	{Title: "Check value", Width: 1.86},
	{Title: "Finding", Width: 2},
	{Title: "Checked", Width: 2.86},
}

func keyTable(title string, a Audit) report.Report {
	r := report.Report{Title: title, Columns: keyColumns}
	r.AddFact("Radio", a.Radio)
	r.AddFact("Serial", string(a.Serial))
	r.AddFact("Holder", a.Holder)
	r.AddFact("Status", string(a.Status))
	r.AddFact("Personality", a.Personality)
	r.AddFact("Firmware", string(a.Firmware))
	r.AddFact("Last checked", stamp(a.Checked))
	for _, f := range a.Keys {
		r.AddRow(
			report.Text(f.Label()),
			report.Number(f.Keyset),
			report.Number(f.SLN),
			report.Number(f.KeyID),
			report.Text(f.Algorithm.String()),
			report.Text(f.CheckValue),
			report.Text(f.Verdict),
			report.Text(stamp(f.Checked)),
		)
	}
	return r
}

func (s *Station) inventoryReport(radio string) (report.Report, error) {
	a, err := s.AuditRecord(radio)
	if err != nil {
		return report.Report{}, err
	}
	r := keyTable("Radio inventory", a)
	r.AddFact("Differences", strings.Join(a.Differences, "; "))
	r.AddFact("Warnings", strings.Join(a.Warnings, "; "))
	return r, nil
}

func (s *Station) handReceipt(radio string) (report.Report, error) {
	a, err := s.AuditRecord(radio)
	if err != nil {
		return report.Report{}, err
	}
	a.Keys = slices.DeleteFunc(a.Keys, func(f KeyFinding) bool { return f.Verdict == Missing })
	r := keyTable("Hand receipt", a)
	r.AddFact("Statement", "I have received this radio with the keys below, and will report its loss at once.")
	r.Signatures = []string{strings.TrimSpace("Received by " + a.Holder), "Issued by " + s.Operator()}
	return r, nil
}

var complianceColumns = []report.Column{
	{Title: "Radio", Width: 2.57},
	{Title: "Holder", Width: 2.57},
	{Title: "Status", Width: 1.57},
	{Title: "Result", Width: 1.71},
	{Title: "Proven", Width: 1.14},
	{Title: "Listed", Width: 1.14},
	{Title: "Checked", Width: 3.14},
	{Title: "Differences", Width: 6.14},
}

func (s *Station) complianceReport(string) (report.Report, error) {
	r := report.Report{Title: "Fleet compliance", Columns: complianceColumns}
	differing := 0
	warnings, err := s.AuditFleet(func(a Audit) {
		if !a.OK {
			differing++
		}
		r.AddRow(
			report.Text(a.Radio),
			report.Text(a.Holder),
			report.Text(a.Status),
			report.Text(a.Standing()),
			report.Number(a.Counts[Proven]),
			report.Number(a.Counts[Listed]),
			report.Text(stamp(a.Checked)),
			report.Text(strings.Join(a.Problems(), "; ")),
		)
	})
	r.AddFact("Radios", fmt.Sprint(len(r.Rows)))
	r.AddFact("Differing", fmt.Sprint(differing))
	r.AddFact("Warnings", strings.Join(warnings, "; "))
	return r, err
}

var custodyColumns = []report.Column{
	{Title: "Radio", Width: 3.14},
	{Title: "Holder", Width: 3.14},
	{Title: "Status", Width: 1.71},
	{Title: "From", Width: 2.86},
	{Title: "Until", Width: 2.86},
	{Title: "Now", Width: 2.86},
}

func (s *Station) custodyReport(name string) (report.Report, error) {
	key, err := view(s, func(tx *store.Tx) (store.Key, error) { return tx.Key(name) })
	if err != nil {
		return report.Report{}, err
	}
	holders, err := s.Holders(name)
	if err != nil {
		return report.Report{}, err
	}
	r := report.Report{Title: "Key custody history", Columns: custodyColumns}
	r.AddFact("Key", key.Name)
	r.AddFact("Place", key.Slot().String())
	r.AddFact("Algorithm", key.Algorithm.String())
	r.AddFact("Key ID", fmt.Sprint(key.KeyID))
	r.AddFact("Check value", string(key.CheckValue))
	r.AddFact("Status", string(key.Status))
	r.AddFact("Created", stamp(key.Created))
	r.AddFact("Period ends", dateOrNever(key.Expires))
	for _, h := range holders {
		until := ""
		if !h.Until.IsZero() {
			until = stamp(h.Until)
		}
		r.AddRow(
			report.Text(h.Radio),
			report.Text(h.Holder),
			report.Text(h.Status),
			report.Text(stamp(h.From)),
			report.Text(until),
			report.Text(h.Standing()),
		)
	}
	return r, nil
}

var logColumns = []report.Column{
	{Title: "Entry", Width: 1},
	{Title: "Time", Width: 3.29},
	{Title: "Operator", Width: 2},
	{Title: "Action", Width: 2.57},
	{Title: "Radio", Width: 2.14},
	{Title: "Outcome", Width: 1.71},
	{Title: "Detail", Width: 7.43},
}

func (s *Station) logReport(radio string) (report.Report, error) {
	entries, err := s.Log(LogFilter{Radio: radio})
	if err != nil {
		return report.Report{}, err
	}
	r := report.Report{Title: "Audit log", Columns: logColumns}
	r.AddFact("Radio", radio)
	for _, e := range entries {
		r.AddRow(
			report.Number(e.Seq),
			report.Text(stamp(e.Time)),
			report.Text(e.Operator),
			report.Text(e.Action),
			report.Text(e.Radio),
			report.Text(OutcomeWords(e)),
			report.Text(e.Detail),
		)
	}
	return r, nil
}
