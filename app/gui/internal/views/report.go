package views

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/store"
)

// Report is a kind of report, as the window offers it.
type Report struct {
	Title, About string

	kind station.ReportKind
	// subject is nil for a report on the whole vault.
	subject *subject
}

// subject is what a report can be about.
type subject struct {
	label string
	names func(*snapshot.Records) []string
}

var aRadio = &subject{
	label: "Radio",
	names: func(r *snapshot.Records) []string { return r.RadioNames(func(snapshot.Radio) bool { return true }) },
}

var aLostRadio = &subject{
	label: "Radio",
	names: func(r *snapshot.Records) []string {
		return r.RadioNames(func(radio snapshot.Radio) bool { return len(radio.Losses) > 0 })
	},
}

// issuers names the agencies whose keys radios may hold.
func issuers(r *snapshot.Records) (names []string) {
	for _, key := range r.Keys {
		names = append(names, key.Issuer)
	}
	for _, mark := range r.Marks {
		names = append(names, mark.Owner)
	}
	return snapshot.Distinct(slices.DeleteFunc(names, func(name string) bool { return name == "" }))
}

var aKey = &subject{
	label: "Key",
	names: func(r *snapshot.Records) []string { return r.KeyNames(func(store.Key) bool { return true }) },
}

// The reports.
var (
	ComplianceReport = Report{
		Title: "Fleet compliance",
		About: "Every radio against its plan, with the time of its last check.",
		kind:  station.ComplianceReport,
	}
	InventoryReport = Report{
		Title:   "Radio inventory",
		About:   "One radio's keys, and how well each is known to be there.",
		kind:    station.InventoryReport,
		subject: aRadio,
	}
	HandReceipt = Report{
		Title:   "Hand receipt",
		About:   "The keys in a radio, with lines for its holder and you to sign.",
		kind:    station.HandReceipt,
		subject: aRadio,
	}
	CustodyReport = Report{
		Title:   "Key custody",
		About:   "Each radio that ever held a key, from when and until when.",
		kind:    station.CustodyReport,
		subject: aKey,
	}
	KeyRegister = Report{
		Title: "Register of keys",
		About: "Every key's IDs, check value, issuer, period and status, and who holds it.",
		kind:  station.KeyRegister,
	}
	DestructionCertificate = Report{
		Title: "Certificate of destruction",
		About: "The keys that were destroyed, by whom and when, with lines to sign.",
		kind:  station.DestructionCertificate,
	}
	LossNotice = Report{
		Title:   "Loss report",
		About:   "A lost radio and the keys that it had, to send to an agency that issued some.",
		kind:    station.LossNotice,
		subject: aLostRadio,
	}
	// VisitReport is asked for from its job, and so is not among Reports.
	VisitReport = Report{Title: "The list of radios to visit", kind: station.VisitReport}
	LogReport   = Report{
		Title: "Audit log",
		About: "All that was done with this vault, by whom, and with what outcome.",
		kind:  station.LogReport,
	}
)

// Reports lists them all.
var Reports = []Report{
	ComplianceReport, InventoryReport, HandReceipt, CustodyReport, KeyRegister, DestructionCertificate, LossNotice,
	LogReport,
}

// Ask shows the form that saves the report. name is the radio or key to offer first, if any.
func (r Report) Ask(tasks *task.Runner, known *snapshot.Records, name string) {
	path, pathItem := tasks.Window.SaveAs(strings.TrimSpace(string(r.kind)+" "+name) + ".pdf")
	format := FormatPicker(path, station.ReportFormats()...)

	var items ui.Items
	about := ui.NewSelectEntry(nil)
	about.Text = name
	if r.subject != nil {
		names := r.subject.names(known)
		if name == "" && len(names) > 0 {
			name = names[0]
		}
		about.SetOptions(ui.Suggestions(names))
		about.Text = name
		items = append(items, ui.Item(r.subject.label, about))
	}
	issuerChoice, issuer := ui.Optional("", issuers(known)...)
	if r.kind == station.LossNotice {
		items = append(items, ui.Item("Only the keys of", issuerChoice))
	}
	items = append(items, ui.Item("Format", format), pathItem)
	wasAgency := known.Agency
	agency := tasks.Window.Entry(wasAgency, "its name, to head this and every later report")
	if tasks.Window.Allows(station.MayPlanFleet) {
		items = append(items, ui.Item("Agency", agency))
	}

	tasks.Form(r.Title, "Save", items, func() (task.Task, error) {
		order := station.ReportOrder{Kind: r.kind, Subject: strings.TrimSpace(about.Text), Issuer: issuer()}
		order.Format = station.ReportFormat(format.Selected)
		chosenAgency := agency.Trimmed()
		contents := func(j *task.Job) ([]byte, error) {
			if chosenAgency != wasAgency {
				if err := j.SetAgency(chosenAgency); err != nil {
					return nil, err
				}
			}
			var out bytes.Buffer
			err := j.WriteOrdered(&out, order)
			return out.Bytes(), err
		}
		return task.Saving("Making the report", path.Trimmed(), contents), nil
	})
}

// FormatPicker is a pick list that keeps a path's ending equal to its choice.
func FormatPicker(path *ui.Entry, formats ...station.ReportFormat) *ui.Select {
	format := ui.Choose("", formats...)
	format.OnChanged = func(ending string) {
		path.SetText(strings.TrimSuffix(path.Text, filepath.Ext(path.Text)) + "." + ending)
	}
	return format
}
