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

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *ui.Window
	Tasks   *task.Runner
	Records *snapshot.Records
}

// Screen is the Audit screen.
type Screen struct {
	Needs
	body            *fyne.Container
	log             *ui.List[store.Entry]
	period, outcome *ui.Select
	verdict         *ui.Badge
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
	s := &Screen{Needs: needs, verdict: ui.NewBadge(ui.Mark{})}
	tabs := container.NewAppTabs(
		container.NewTabItem("Log", s.logTab()),
		container.NewTabItem("Reports", s.reportsTab()),
	)
	checkHead := s.Window.Button("Check a report", ui.Glyph("shield"), s.checkHead)
	s.body = container.NewStack(ui.Page("Audit", tabs, checkHead))
	return s
}

func (s *Screen) logTab() fyne.CanvasObject {
	s.log = views.Log(s.Window,
		ui.Col("Operator", 1.1, func(e store.Entry) string { return e.Operator }),
		ui.Col("Radio", 1.1, func(e store.Entry) string { return e.Radio }),
	)
	var periodLabels, outcomeLabels []string
	for _, period := range periods {
		periodLabels = append(periodLabels, period.label)
	}
	for _, outcome := range outcomes {
		outcomeLabels = append(outcomeLabels, outcome.label)
	}
	s.period = ui.Choose("", periodLabels...)
	s.period.OnChanged = func(string) { s.Refresh() }
	s.outcome = ui.Choose("", outcomeLabels...)
	s.outcome.OnChanged = func(string) { s.Refresh() }

	pickLists := ui.Row(ui.AtLeast(150, 0, s.period), ui.AtLeast(170, 0, s.outcome))
	filters := ui.Sides{Right: pickLists}.Around(s.log.SearchBox("Search by radio, key, operator or action"))
	return ui.Card(ui.Sides{Top: filters, Bottom: s.verdict}.Around(s.log))
}

func (s *Screen) reportsTab() fyne.CanvasObject {
	cards := container.NewGridWithColumns(4)
	for _, report := range views.Reports {
		ask := func() { report.Ask(s.Tasks, s.Records, "") }
		button := s.Window.Button("Create the report…", theme.DocumentSaveIcon(), ask)
		sides := ui.Sides{Top: ui.Clipped(ui.Bold(report.Title)), Bottom: ui.Row(button)}
		cards.Add(ui.Card(sides.Around(ui.AtLeast(0, 80, ui.Aside(report.About)))))
	}
	return ui.Column(cards, ui.Aside("Reports show check values, never keys. "+
		"Each also has the log head, a fingerprint of the audit log. "+
		"Check a report uses it to show that the vault was not swapped for an older copy."))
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
		entries = slices.DeleteFunc(snapshot.NewestFirst(snapshot.WithIntents(entries)), isHidden)
		return func() {
			s.log.Set(entries)
			s.verdict.Set(verdict)
		}
	})
}

// readLog returns the entries even where they do not verify.
func readLog(st *station.Station, filter station.LogFilter) ([]store.Entry, ui.Mark) {
	entries, readErr := st.Log(filter)
	head, err := st.VerifyLog("")
	if err != nil {
		return entries, wording.Failure(err)
	}
	if readErr != nil {
		return entries, wording.Failure(readErr)
	}
	count := text.Count(int(head.Entries), "entry")
	if gaps, _ := st.LogGaps(); len(gaps) > 0 {
		const words = "The log verifies, but for a marked gap at entry %s: %s. Log head (fingerprint): %s"
		return entries, ui.Doubtful.Mark(fmt.Sprintf(words, store.GapNumbers(gaps), count, head.Hash))
	}
	return entries, ui.Good.Mark(fmt.Sprintf("The log verifies: %s. Log head (fingerprint): %s", count, head.Hash))
}

func (s *Screen) checkHead() {
	head := s.Window.Entry("", "the 64 digits at the bottom of the report")
	items := ui.Items{ui.Item("Log head", head)}
	s.Tasks.Form("Check a report against the audit log", "Check", items, func() (task.Task, error) {
		hash := head.Trimmed()
		if hash == "" {
			return task.Task{}, errors.New("type the log head that is printed on the report")
		}
		return task.New("Verifying", func(j *task.Job) error {
			j.Say(ui.Good, "The log verifies, and that report was made from it")
			_, err := j.VerifyLog(hash)
			return err
		}), nil
	})
}
