// Package audit is the screen of the audit log and the reports.
package audit

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/records"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *kit.Window
	Tasks   *task.Runner
	Records *records.Records
}

// Screen is the Audit screen.
type Screen struct {
	Needs
	body            *fyne.Container
	log             *kit.List[store.Entry]
	period, outcome *kit.Select
	verdict         *kit.Badge
}

const day = 24 * time.Hour

var periods = []struct {
	label string
	span  time.Duration
}{
	{label: "All time"},
	{label: "Last 24 hours", span: day},
	{label: "Last 7 days", span: 7 * day},
	{label: "Last 30 days", span: 30 * day},
}

var outcomes = []struct {
	label  string
	hidden []store.Outcome
}{
	{label: "Outcomes", hidden: []store.Outcome{store.Started}},
	{label: "Failed or unknown", hidden: []store.Outcome{store.Started, store.Done}},
	{label: "Starts and outcomes"},
}

// New makes the screen.
func New(needs Needs) *Screen {
	s := &Screen{Needs: needs, verdict: kit.NewBadge(kit.Mark{})}
	tabs := container.NewAppTabs(
		container.NewTabItem("Log", s.logTab()),
		container.NewTabItem("Reports", s.reportsTab()),
	)
	checkHead := s.Window.Button("Check a report", kit.Glyph("shield"), s.checkHead)
	s.body = container.NewStack(kit.Page("Audit", tabs, checkHead))
	return s
}

func (s *Screen) logTab() fyne.CanvasObject {
	s.log = views.Log(s.Window,
		kit.Col("Operator", 1.1, func(e store.Entry) string { return e.Operator }),
		kit.Col("Radio", 1.1, func(e store.Entry) string { return e.Radio }),
	)
	var periodLabels, outcomeLabels []string
	for _, period := range periods {
		periodLabels = append(periodLabels, period.label)
	}
	for _, outcome := range outcomes {
		outcomeLabels = append(outcomeLabels, outcome.label)
	}
	s.period = kit.Choose("", periodLabels...)
	s.period.OnChanged = func(string) { s.Refresh() }
	s.outcome = kit.Choose("", outcomeLabels...)
	s.outcome.OnChanged = func(string) { s.Refresh() }

	pickLists := kit.Row(kit.AtLeast(150, 0, s.period), kit.AtLeast(170, 0, s.outcome))
	filters := kit.Sides{Right: pickLists}.Around(s.log.SearchBox("Search by radio, key, operator or action"))
	return kit.Card(kit.Sides{Top: filters, Bottom: s.verdict}.Around(s.log))
}

func (s *Screen) reportsTab() fyne.CanvasObject {
	cards := container.NewGridWithColumns(3)
	for _, report := range views.Reports {
		button := s.Window.Button("Make it…", theme.DocumentSaveIcon(), func() { report.Ask(s.Tasks, s.Records, "") })
		sides := kit.Sides{Top: kit.Subheading(report.Title), Bottom: kit.Row(button)}
		cards.Add(kit.Card(sides.Around(kit.AtLeast(0, 80, kit.Aside(report.About)))))
	}
	return kit.Column(cards, kit.Aside("Reports carry check values and never keys. "+
		"Each also carries the log's head, by which a vault swapped for an older copy can be noticed."))
}

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

// Refresh reads the log again, and verifies it.
func (s *Screen) Refresh() {
	var filter station.LogFilter
	if span := periods[s.period.SelectedIndex()].span; span != 0 {
		filter.Since = time.Now().Add(-span)
	}
	hidden := outcomes[s.outcome.SelectedIndex()].hidden
	isHidden := func(e store.Entry) bool { return slices.Contains(hidden, e.Outcome) }
	s.Tasks.Fetch(func(st *station.Station) func() {
		entries, verdict := readLog(st, filter)
		entries = slices.DeleteFunc(records.NewestFirst(records.WithIntents(entries)), isHidden)
		return func() {
			s.log.Set(entries)
			s.verdict.Set(verdict)
		}
	})
}

// readLog returns the entries even where they do not verify.
func readLog(st *station.Station, filter station.LogFilter) ([]store.Entry, kit.Mark) {
	entries, readErr := st.Log(filter)
	head, err := st.VerifyLog("")
	if err != nil {
		return entries, wording.Failure(err)
	}
	if readErr != nil {
		return entries, wording.Failure(readErr)
	}
	count := text.Count(int(head.Entries), "entry")
	return entries, kit.Good.Mark(fmt.Sprintf("The log verifies: %s, head %s", count, head.Hash))
}

func (s *Screen) checkHead() {
	head := s.Window.Entry("", "the 64 digits at the foot of a report")
	items := kit.Items{kit.Item("Log head", head)}
	s.Tasks.Form("Check that the log still holds a report's head", "Check", items, func() (task.Task, error) {
		hash := head.Trimmed()
		if hash == "" {
			return task.Task{}, errors.New("type the head that the report gives")
		}
		return task.New("Verifying", func(j *task.Job) error {
			j.Say(kit.Good, "The log verifies, and passes through that head")
			_, err := j.VerifyLog(hash)
			return err
		}), nil
	})
}
