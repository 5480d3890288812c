// Package air is the screen of what recorded calls show of each radio.
package air

import (
	"errors"
	"slices"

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
	"keywright/serialproto/p25"
	"keywright/store"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window    *ui.Window
	Tasks     *task.Runner
	Records   *snapshot.Records
	GoToRadio func(name string)
}

// Screen is the On the air screen.
type Screen struct {
	Needs
	body, buttons, head *fyne.Container
	list                *ui.List[station.AirFinding]
	all                 *ui.Check
	// zone is as last typed.
	zone string
	// reading numbers the fetches, so that a slow one cannot overwrite a later.
	reading int
}

// New makes the screen.
func New(needs Needs) *Screen {
	s := &Screen{Needs: needs, buttons: ui.Row(), head: ui.Column()}
	s.list = views.Heard(s.Window, whenNoneShown(0, 0),
		ui.Col("Radio", 1.2, func(f station.AirFinding) string { return f.Radio }),
		ui.Col(wording.RadioIDLabel, 0.9, func(f station.AirFinding) p25.UnitID { return f.RadioID }),
	)
	s.list.OnSelected = s.showFinding
	s.all = ui.NewCheck("Show outdated and dismissed too", func(bool) { s.Refresh() })
	filters := ui.Sides{Right: s.all}.Around(s.list.SearchBox("Search by radio, key or talkgroup"))
	body := ui.Above(s.head, ui.Card(ui.Above(filters, s.list)))
	s.body = container.NewStack(ui.Page("On the air", body, s.buttons))
	return s
}

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

const about = "Record your own system with SDRTrunk, DSD-FME or DSDPlus, and drop the folder on this window. " +
	"A call that decrypts under your key confirms that key. No audio is made or kept. " +
	"A Radio ID can be forged, so each finding is about a transmitter that used it."

// Refresh reads the findings, and charts the latest job that has been heard.
func (s *Screen) Refresh() {
	top := fyne.CanvasObject(ui.Paragraph(about))
	for _, job := range s.Records.Jobs {
		if len(job.Heard) > 0 {
			top = container.NewGridWithColumns(2, ui.Paragraph(about),
				ui.Column(ui.Clipped(ui.Quiet(text.Printable(wording.JobName(job)))), views.HeardChart(job)))
		}
	}
	ui.Replace(s.head, ui.Card(top))
	importing := ui.Action{Label: "Import recordings…", Icon: theme.DownloadIcon(), Do: func() { s.AskImport() }}
	ui.Replace(s.buttons, ui.Emphasize(s.Window.Buttons(importing))...)
	s.body.Refresh()

	s.reading++
	reading := s.reading
	showsAll := s.all.Checked
	s.Tasks.Fetch(func(st *station.Station) func() {
		findings, err := st.AirFindings()
		all := len(findings)
		findings = slices.DeleteFunc(findings, func(f station.AirFinding) bool { return !showsAll && !f.Stands() })
		return func() {
			if err != nil {
				s.Tasks.Bar.Say(wording.Failure(err))
			} else if reading == s.reading {
				s.list.SetWhenEmpty(whenNoneShown(all, len(findings)))
				s.list.Set(findings)
			}
		}
	})
}

// whenNoneShown says why the list is empty, given how many findings there are, and how many it was given.
func whenNoneShown(all, listed int) string {
	switch {
	case all == 0:
		return "Nothing has been heard yet."
	case listed == 0:
		return "Every finding was dismissed, or outdated by a later visit to its radio. Select the box above to see them."
	}
	return "No finding matches."
}

// AskImport asks what to import, and how to read it. Any paths are those that were dropped.
func (s *Screen) AskImport(paths ...string) {
	s.Tasks.Fetch(func(st *station.Station) func() {
		wacn, system, _ := st.AirNetwork() // the import names any fault
		return func() { s.askImport(station.AirImport{Paths: paths, WACN: wacn, System: system}) }
	})
}

func (s *Screen) askImport(order station.AirImport) {
	w := s.Window
	path := w.Entry("", "a folder, or one file")
	what := w.BrowseToFolder(path)
	if len(order.Paths) > 1 {
		what = ui.Paragraph(text.Count(len(order.Paths), "dropped item"))
	} else if len(order.Paths) == 1 {
		path.SetText(order.Paths[0])
	}
	zone := w.Entry(s.zone, "this computer's, or as America/Chicago")
	wacn := w.Entry(order.WACN, "in hex, as BEE00")
	system := w.Entry(order.System, "in hex, as 123")
	items := ui.Items{
		ui.Item("From", what),
		ui.Item("Logs' time zone", zone),
		ui.Item("Our WACN", wacn),
		ui.Item("Our system", system),
		ui.Item("", ui.Aside("The last two are optional. They tell your radios from other systems'.")),
	}
	s.Tasks.Form("Import recordings and logs", "Import", items, func() (_ task.Task, err error) {
		if len(order.Paths) <= 1 {
			order.Paths = []string{path.Trimmed()}
		}
		if order.Paths[0] == "" {
			return task.Task{}, errors.New("choose a folder, or type a file's path")
		}
		s.zone = zone.Trimmed()
		order.WACN = wacn.Trimmed()
		order.System = system.Trimmed()
		order.Zone, err = text.ParseZone(s.zone)
		return s.importing(order), err
	})
}

func (s *Screen) importing(order station.AirImport) task.Task {
	return task.New("Importing recordings", func(j *task.Job) error {
		imported, err := j.ImportAir(j.Ctx, order)
		if err != nil {
			return err
		}
		mood := ui.Good
		remarks := imported.Remarks()
		if err := imported.Shortfall(); err != nil {
			mood = ui.Doubtful
			remarks = slices.Insert(remarks, 0, err.Error())
		}
		if imported.Differences() > 0 {
			mood = ui.Bad
		}
		j.Say(mood, "%s", imported.Summary())
		if len(remarks) > 0 {
			notes := ui.Notes(ui.Doubtful.Marks(remarks))
			j.Then = func() { s.Window.Tell("What was not checked", notes) }
		}
		return nil
	})
}

func (s *Screen) showFinding(f station.AirFinding) {
	open := ui.Action{Label: "Open the radio", Do: func() { s.GoToRadio(f.Radio) }, Hidden: f.Kind == store.AirStranger}
	views.ShowHeard(s.Tasks, s.list, f, open)
}
