package reporting

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/keys"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/report"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/text"
	"keywright/serialproto/p25"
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

// reportOrder is what a report is to be about, and its format.
type reportOrder struct {
	subject string
	format  ReportFormat
	issuer  string
}

// ReportOrder says which report to make.
type ReportOrder struct {
	Kind    ReportKind
	Subject string
	Format  ReportFormat
	// Issuer keeps a loss report to that agency's keys.
	Issuer string
}

// nameOf gives programs the name that finds a key, and people its label.
func (o reportOrder) nameOf(f audit.KeyFinding) string {
	if o.format == "json" || o.format == "csv" {
		f.Generation = 0
	}
	return f.Label()
}

// WriteReport makes a report from the records, once the log verifies. It
// carries check values and never keys, and the log's head hash. Nothing is
// written until all the records have been read, as they were at that head.
func WriteReport(env base.Env, w io.Writer, order ReportOrder) error {
	kind, format := order.Kind, order.Format
	builders := map[ReportKind]func(base.Env, *store.Tx, *report.Report, reportOrder) error{
		InventoryReport:        inventoryReport,
		HandReceipt:            handReceipt,
		ComplianceReport:       complianceReport,
		CustodyReport:          custodyReport,
		LogReport:              logReport,
		KeyRegister:            keyRegister,
		DestructionCertificate: destructionCertificate,
		LossNotice:             lossNotice,
		VisitReport:            visitReport,
	}
	build := builders[kind]
	render := renderers[format]
	if build == nil || render == nil {
		return fmt.Errorf("there is no %q report as %q; the formats are %v", string(kind), string(format), ReportFormats())
	}
	r := &report.Report{Watch: func(done, total int) error { return env.Watch.Note("Writing the report", done, total) }}
	defer r.Close()
	message.Step(env.Watch.Officer, "Verifying the log and the records")
	head, err := records.View(env.Book, func(tx *store.Tx) (store.Head, error) {
		head, err := tx.Verify("")
		if err != nil {
			return head, err
		}
		agency, err := tx.Agency()
		if err != nil {
			return head, err
		}
		r.AddFact("Agency", agency)
		gaps, err := tx.Gaps()
		if err != nil {
			return head, err
		}
		r.AddFact("Log entries lost to damage", store.GapNumbers(gaps))
		return head, build(env, tx, r, reportOrder{subject: order.Subject, format: format, issuer: order.Issuer})
	})
	if err != nil {
		return err
	}
	// Programs read the other formats, and keep the order that they have always had.
	if slices.Contains(listsOfRadios, kind) && (format == "pdf" || format == "xlsx") {
		if err := r.SortByName(); err != nil {
			return err
		}
	}
	r.AddFact("Made", message.Stamp(records.Now()))
	r.AddFact("Operator", env.Vault.Operator())
	r.AddFact("Log entries", fmt.Sprint(head.Entries))
	r.AddFact("Log head", head.Hash)
	r.Footer = fmt.Sprintf("Keywright. Check values only; no key is in this report. "+
		"Log head (audit log fingerprint) %s", head.Hash)
	return render(r, w)
}

var listsOfRadios = []ReportKind{ComplianceReport, CustodyReport}

var renderers = map[ReportFormat]func(*report.Report, io.Writer) error{
	"pdf":  (*report.Report).PDF,
	"csv":  (*report.Report).CSV,
	"xlsx": (*report.Report).XLSX,
	"json": (*report.Report).JSON,
}

// slnTitle has the standard's name for a key's place in a radio, and Motorola's.
const slnTitle = "SLN/CKR"

func keyIDInHex(id p25.KeyID) string { return fmt.Sprintf("0x%04X", uint16(id)) }

func keyIDWords(id p25.KeyID) string { return fmt.Sprintf("%d (%s)", id, keyIDInHex(id)) }

var keyColumns = []report.Column{
	{Title: "Key", Width: 3.8},
	{Title: "Keyset", Width: 1},
	{Title: slnTitle, Width: 1.25, Field: "sln"},
	{Title: "Key ID", Width: 1},
	{Title: "In hex", Width: 1.1, Field: "key_id_hex"},
	{Title: "Algorithm", Width: 1.5},
	{Title: "Check value", Width: 1.6},
	{Title: "Finding", Width: 2.6},
	{Title: "Checked", Width: 2.6},
}

// keyTable lists those of a radio's keys that match.
func keyTable(env base.Env, tx *store.Tx, r *report.Report, order reportOrder, match func(audit.KeyFinding) bool,
) (audit.Audit, error) {
	result, err := env.Audit(tx, order.subject)
	if err != nil {
		return audit.Audit{}, err
	}
	a := result.Audit
	r.Columns = keyColumns
	r.AddFact("Radio", a.Radio)
	r.AddFact("Radio ID", text.NonZero(result.Radio.ID))
	r.AddFact("Serial", string(a.Serial))
	r.AddFact("Asset tag", result.Radio.AssetTag)
	r.AddFact("Holder", a.Holder)
	r.AddFact("Department", result.Radio.Department)
	r.AddFact("Status", string(a.Status))
	r.AddFact("Personality", a.Personality)
	r.AddFact("Firmware", string(a.Firmware))
	r.AddFact("Last checked", message.Stamp(a.Checked))
	compromised := map[string]int{}
	for _, f := range a.Keys {
		if !match(f) {
			continue
		}
		finding := report.Text(f.Verdict)
		if f.Compromised {
			compromised[f.Words()]++
		}
		// Scripts read the verdict.
		if f.Compromised && order.format != "json" {
			finding = report.Alarm(f.Words())
		}
		r.AddRow(
			report.Text(order.nameOf(f)),
			report.Number(f.Keyset),
			report.Number(f.SLN),
			report.Number(f.KeyID),
			report.Text(keyIDInHex(f.KeyID)),
			report.Text(f.Algorithm.String()),
			report.Text(f.CheckValue),
			finding,
			report.Text(message.Stamp(f.Checked)),
		)
	}
	var counts []string
	for _, words := range slices.Sorted(maps.Keys(compromised)) {
		counts = append(counts, text.Count(compromised[words], "key")+" "+words)
	}
	r.AddFact("Compromise", strings.Join(counts, ", "))
	return a, nil
}

func inventoryReport(env base.Env, tx *store.Tx, r *report.Report, order reportOrder) error {
	r.Title = "Radio inventory"
	a, err := keyTable(env, tx, r, order, func(audit.KeyFinding) bool { return true })
	r.AddFact("Differences", strings.Join(slices.Concat(a.Cannot, a.Differences), "; "))
	r.AddFact("Warnings", strings.Join(a.Warnings, "; "))
	return err
}

func handReceipt(env base.Env, tx *store.Tx, r *report.Report, order reportOrder) error {
	r.Title = "Hand receipt"
	a, err := keyTable(env, tx, r, order, func(f audit.KeyFinding) bool { return f.Verdict != audit.Missing })
	r.AddFact("Statement", "I have received this radio with the keys below, and will report its loss at once.")
	r.Signatures = []string{strings.TrimSpace("Received by " + a.Holder), "Issued by " + env.Vault.Operator()}
	return err
}

var custodyColumns = []report.Column{
	{Title: "Radio", Width: 3.14},
	{Title: "Holder", Width: 3.14},
	{Title: "Status", Width: 1.71},
	{Title: "From", Width: 2.86},
	{Title: "Until", Width: 2.86},
	{Title: "Now", Width: 2.86},
}

func custodyReport(env base.Env, tx *store.Tx, r *report.Report, order reportOrder) error {
	key, err := tx.Key(order.subject)
	if err != nil {
		return err
	}
	r.Title = "Key custody history"
	r.Columns = custodyColumns
	r.AddFact("Key", key.Label())
	r.AddFact("Place", key.Slot().String())
	r.AddFact("CKR", fmt.Sprint(key.SLN))
	r.AddFact("Algorithm", key.Algorithm.String())
	r.AddFact("Key ID", fmt.Sprint(key.KeyID))
	r.AddFact("Key ID in hex", keyIDInHex(key.KeyID))
	r.AddFact("Check value", string(key.CheckValue))
	r.AddFact("Status", string(key.Status))
	if key.Exposed && key.Status != store.Compromised {
		r.AddFact("Compromised", "yes")
	}
	r.AddFact("Created", message.Stamp(key.Created))
	r.AddFact("Period ends", message.Day(key.Expires))
	kits, err := tx.Kits()
	if err != nil {
		return err
	}
	r.AddFact("Also went to", strings.Join(copiesOf(key, kits), "; "))
	return keys.EachHolder(env, tx, key.Ref, func(h keys.Holder) {
		until := ""
		if !h.Until.IsZero() {
			until = message.Stamp(h.Until)
		}
		r.AddRow(
			report.Text(h.Radio),
			report.Text(h.Holder),
			report.Text(h.Status),
			report.Text(message.Stamp(h.From)),
			report.Text(until),
			report.Text(h.Standing()),
		)
	})
}

// copiesOf says where a key went that no radio's record shows.
func copiesOf(key store.Key, kits []store.Kit) (copies []string) {
	for _, handout := range key.Handouts {
		copies = append(copies, fmt.Sprintf("%s, on %s", handout.To, message.Day(handout.At)))
	}
	for _, kit := range kits {
		if key.Loan == nil && kit.State != store.KitWithdrawn && slices.Contains(keyring.Lent(kit), key.Ref) {
			whose := strings.TrimSuffix(fmt.Sprintf("%s, %s", kit.State, kit.Holder), ", ")
			copies = append(copies, fmt.Sprintf("kit %s (%s), on %s", kit.ID, whose, message.Day(kit.Issued)))
		}
	}
	return copies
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

func logReport(_ base.Env, tx *store.Tx, r *report.Report, order reportOrder) error {
	entries, err := records.ReadLog(tx, records.LogFilter{Radio: order.subject})
	if err != nil {
		return err
	}
	r.Title = "Audit log"
	r.Columns = logColumns
	r.AddFact("Radio", order.subject)
	for _, e := range entries {
		r.AddRow(
			report.Number(e.Seq),
			report.Text(message.Stamp(e.Time)),
			report.Text(e.Operator),
			report.Text(e.Action),
			report.Text(e.Radio),
			report.Text(records.OutcomeWords(e)),
			report.Text(e.Detail),
		)
	}
	return nil
}
