package gui

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

type auditScreen struct {
	holder
	log             *list[store.Entry]
	period, outcome *widget.Select
	verdict         *badge
}

var periods = []struct {
	label string
	span  time.Duration
}{{"All time", 0}, {"Last 24 hours", 24 * time.Hour}, {"Last 7 days", 7 * 24 * time.Hour}, {"Last 30 days", 30 * 24 * time.Hour}}

func newestFirst[T any](items []T) []T {
	items = slices.Clone(items)
	slices.Reverse(items)
	return items
}

// logList shows an entry whole when it is clicked.
func (u *ui) logList(withRadio bool) *list[store.Entry] {
	type entry = store.Entry
	fields := []field[entry]{
		col("Time", 1.55, func(e entry) string { return when(e.Time) }), col("Action", 1.7, func(e entry) string { return sentence(e.Action) }),
		col("Outcome", 1.2, func(e entry) mark { return status(e.Outcome) }), col("Detail", 3.2, func(e entry) string { return text.Shorten(e.Detail, 200) }),
	}
	if withRadio {
		fields = slices.Insert(fields, 1, col("Operator", 1.1, func(e entry) string { return e.Operator }), col("Radio", 1.1, func(e entry) string { return e.Radio }))
	}
	l := newList(u, "No entry matches.", fields...)
	l.onSelected = func(e entry) {
		l.rows.UnselectAll()
		u.tell(fmt.Sprint("Entry ", e.Seq), atLeast(0, 300, container.NewVScroll(factSheet(fact("Time", e.Time.Local().Format(time.DateTime)), fact("Operator", e.Operator),
			fact("Action", e.Action), fact("Radio", e.Radio), fact("Outcome", station.OutcomeWords(e)), fact("Detail", e.Detail)))))
	}
	return l
}

func newAuditScreen(u *ui) *auditScreen {
	s := &auditScreen{holder: newHolder(u), log: u.logList(true), verdict: newBadge(), period: widget.NewSelect(nil, nil)}
	for _, p := range periods {
		s.period.Options = append(s.period.Options, p.label)
	}
	s.period.Selected, s.outcome = periods[0].label, choose("", "Outcomes", "Failed or unknown", "With intents")
	s.period.OnChanged, s.outcome.OnChanged = func(string) { s.refresh() }, func(string) { s.refresh() }
	filters := container.NewBorder(nil, nil, nil, row(atLeast(150, 0, s.period), atLeast(170, 0, s.outcome)), s.log.searchBox(u, "Search by radio, key, operator or action"))
	reports := container.NewGridWithColumns(3)
	for _, r := range reportKinds {
		reports.Add(card(container.NewBorder(subheading(r.title), row(u.button("Make it…", theme.DocumentSaveIcon(), func() { u.report(r.kind, "") })),
			nil, nil, atLeast(0, 80, quiet(paragraph(r.about))))))
	}
	replace(s.body, page("Audit", container.NewAppTabs(
		container.NewTabItem("Log", card(container.NewBorder(filters, s.verdict.Container, nil, nil, s.log.content))),
		container.NewTabItem("Reports", column(reports, quiet(paragraph("Reports carry check values and never keys. Each also carries the log's head, by which a vault swapped for an older copy can be noticed."))))),
		u.button("Check a report's head", glyph("shield"), s.checkHead)))
	return s
}

func (s *auditScreen) refresh() {
	var filter station.LogFilter
	if span := periods[s.period.SelectedIndex()].span; span != 0 {
		filter.Since = time.Now().Add(-span)
	}
	hidden := [][]store.Outcome{{store.Started}, {store.Started, store.Done}, nil}[s.outcome.SelectedIndex()]
	s.fetch(func(st *station.Station) func() {
		entries, readErr := st.Log(filter)
		head, err := st.VerifyLog("")
		verdict := mark{fmt.Sprintf("The log verifies: %s, head %s", text.Count(int(head.Entries), "entry"), head.Hash), good}
		if err = cmp.Or(err, readErr); err != nil {
			verdict = mark{sentence(err.Error()), bad}
		}
		entries = slices.DeleteFunc(newestFirst(entries), func(e store.Entry) bool { return slices.Contains(hidden, e.Outcome) })
		return func() {
			s.log.set(entries)
			s.verdict.set(verdict)
		}
	})
}

func (s *auditScreen) checkHead() {
	head := s.entry("", "the 64 digits at the foot of a report")
	s.form("Check that the log still holds a report's head", "Check", func() (task, error) {
		hash := head.trimmed()
		if hash == "" {
			return task{}, errors.New("type the head that the report gives")
		}
		return task{name: "Verifying", work: func(j *job) error {
			j.say(good, "The log verifies, and passes through that head")
			_, err := j.VerifyLog(hash)
			return err
		}}, nil
	}, item("Log head", head))
}

var reportKinds = []struct {
	kind                  station.ReportKind
	title, subject, about string
}{
	{station.ComplianceReport, "Fleet compliance", "", "Every radio against its plan, with the time of its last check."},
	{station.InventoryReport, "Radio inventory", "Radio", "One radio's keys, each as proven, listed, missing or stale."},
	{station.HandReceipt, "Hand receipt", "Radio", "The keys in a radio, with lines for its holder and you to sign."},
	{station.CustodyReport, "Key custody", "Key", "Each radio that ever held a key, from when and until when."},
	{station.LogReport, "Audit log", "", "All that was done with this vault, by whom, and with what outcome."},
}

func (u *ui) report(kind station.ReportKind, subject string) {
	for _, r := range reportKinds {
		if r.kind != kind {
			continue
		}
		format := choose("", station.ReportFormats()...)
		path, pathItem := u.saveAs(strings.TrimSpace(string(kind)+" "+subject) + ".pdf")
		format.OnChanged = func(ending string) {
			path.SetText(strings.TrimSuffix(path.Text, filepath.Ext(path.Text)) + "." + ending)
		}
		names := u.records.radioNames(func(fleetRadio) bool { return true })
		if r.subject == "Key" {
			names = u.records.keyNames(func(store.Key) bool { return true })
		}
		const most = 200 // the rest can be typed
		about := widget.NewSelectEntry(names[:min(len(names), most)])
		items := []*widget.FormItem{item("Format", format), pathItem}
		if r.subject != "" {
			about.Text, items = cmp.Or(subject, append(names, "")[0]), slices.Insert(items, 0, item(r.subject, about))
		}
		u.form(r.title, "Save", func() (task, error) {
			of, as := strings.TrimSpace(about.Text), station.ReportFormat(format.Selected)
			return saving("Making the report", path, func(j *job) ([]byte, error) { return j.Report(kind, of, as) }), nil
		}, items...)
	}
}
