// Package fleet is the screen of all radios: what needs attention, the roster,
// radios against keys, and each radio's own page.
package fleet

import (
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/records"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/native"
	"keywright/store"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *kit.Window
	Tasks   *task.Runner
	Records *records.Records
	// GoToKeys opens the screen where a warning about a key is dealt with.
	GoToKeys func()
	// GoToJob shows an open job.
	GoToJob func(id string)
}

// Screen is the Fleet screen.
type Screen struct {
	Needs
	body     *fyne.Container
	overview fyne.CanvasObject
	tiles    *fyne.Container
	concerns *kit.List[concern]
	radios   *kit.List[records.Radio]
	matrix   *matrix
	marks    *kit.List[station.Mark]
	// opened names the radio whose page is shown.
	opened string
}

// concern is something that needs attention. One with no radio and no job is about a key.
type concern struct {
	radio, job string
	what       kit.Mark
}

// New makes the screen.
func New(needs Needs) *Screen {
	s := &Screen{Needs: needs, body: container.NewStack(), tiles: container.NewGridWithColumns(4)}
	s.concerns = s.newConcernList()
	s.radios = s.newRadioList()
	s.matrix = newMatrix(s.OpenRadio)
	s.marks = s.newMarkList()
	tabs := container.NewAppTabs(
		container.NewTabItem("Needs attention", kit.Card(s.concerns)),
		container.NewTabItem("All radios", kit.Card(kit.Above(s.radios.SearchBox("Search the fleet"), s.radios))),
		container.NewTabItem("Radios × keys", kit.Card(s.matrix.content)),
		container.NewTabItem("Other owners' keys", s.marksTab()),
	)
	s.overview = kit.Page("Fleet", kit.Above(s.tiles, tabs), s.starters()...)
	return s
}

func (s *Screen) newConcernList() *kit.List[concern] {
	list := kit.NewList(s.Window, "Nothing needs attention.",
		kit.Col("Radio", 1, func(c concern) string { return c.radio }),
		kit.Col("What needs attention", 6, func(c concern) kit.Mark { return c.what }),
	)
	list.OnSelected = func(c concern) {
		switch {
		case c.job != "":
			s.GoToJob(c.job)
		case c.radio != "":
			s.OpenRadio(c.radio)
		default:
			s.GoToKeys()
		}
	}
	return list
}

func (s *Screen) newRadioList() *kit.List[records.Radio] {
	type radio = records.Radio
	checked := kit.Col("Checked", 1.1, func(r radio) string { return text.Age(r.Audit.Checked) })
	checked.Order = func(a, b radio) int { return b.Audit.Checked.Compare(a.Audit.Checked) }
	list := kit.NewList(s.Window, "No radio matches.",
		kit.Col("Radio", 1.3, func(r radio) string { return r.Name }),
		kit.Col("Result", 1.2, func(r radio) kit.Mark { return wording.Status(r.Audit.Standing()) }),
		kit.Col("Holder", 1.4, func(r radio) string { return r.Holder }),
		kit.Col("Status", 1, func(r radio) string { return wording.Status(r.Status).Words }),
		kit.Col("Unit ID", 0.8, func(r radio) string { return text.NonZero(r.ID) }),
		kit.Col("Serial", 1.5, func(r radio) native.Serial { return r.Serial }),
		kit.Col("Key groups", 1.6, func(r radio) string { return strings.Join(r.Plan.Groups, ", ") }),
		checked,
	)
	list.OnSelected = func(r radio) { s.OpenRadio(r.Name) }
	return list
}

func (s *Screen) starters() []fyne.CanvasObject {
	askRoster := func() { s.Tasks.AskFile("Import a roster", "CSV or xlsx", s.ImportRoster) }
	return []fyne.CanvasObject{
		s.Window.Button("Import a roster", theme.DownloadIcon(), askRoster),
		kit.Primary(s.Window.Button("Add a radio", theme.ContentAddIcon(), func() { s.edit(store.Radio{}) })),
	}
}

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

// Refresh shows the present records.
func (s *Screen) Refresh() {
	switch {
	case !s.Records.Read:
		kit.Replace(s.body, kit.Page("Fleet", container.NewCenter(kit.Quiet("Reading the vault…"))))
	case len(s.Records.Radios) == 0:
		const advice = "Import your roster, or add a radio by hand. " +
			"To enrol a Keywright radio, plug it in and choose its port above."
		kit.Replace(s.body, kit.Page("Fleet", kit.Empty(kit.Glyph("fleet"), "No radios yet", advice, s.starters()...)))
	case s.opened != "":
		s.OpenRadio(s.opened)
	default:
		s.showOverview()
	}
}

func (s *Screen) showOverview() {
	standings := map[string]int{}
	for _, radio := range s.Records.Radios {
		standings[radio.Audit.Standing()]++
	}
	kit.Replace(s.tiles,
		tile(len(s.Records.Radios), kit.Plain.Mark("in the fleet")),
		tile(standings["as planned"], kit.Good.Mark("as planned")),
		tile(standings["differs"], kit.Bad.Mark("not as planned")),
		tile(len(s.Records.Warnings), kit.Doubtful.Mark("due for key rotation")),
	)
	s.opened = ""
	s.concerns.Set(concernsIn(s.Records))
	s.radios.Set(s.Records.Radios)
	s.matrix.set(*s.Records)
	s.marks.Set(s.Records.Marks)
	kit.Replace(s.body, s.overview)
}

func tile(count int, what kit.Mark) fyne.CanvasObject {
	if count == 0 && what.Mood != kit.Plain {
		what.Mood = kit.Neutral
	}
	words := kit.Column(layout.NewSpacer(), kit.NewBadge(what), layout.NewSpacer())
	return kit.Card(kit.Sides{Left: kit.Heading(strconv.Itoa(count))}.Around(words))
}

func concernsIn(r *records.Records) []concern {
	const mostProblems = 8
	var concerns []concern
	add := func(radio string, mood kit.Mood, parts ...string) {
		words := kit.Sentence(strings.Join(parts, "; "))
		concerns = append(concerns, concern{radio: radio, what: mood.Mark(words)})
	}
	for _, job := range r.Jobs {
		words := wording.JobName(job) + ": " + job.Next()
		concerns = append(concerns, concern{job: job.ID, what: kit.Doubtful.Mark(words)})
	}
	for _, radio := range r.Radios {
		problems := radio.Audit.Problems()
		switch {
		case len(problems) > 0:
			add(radio.Name, kit.Bad, problems[:min(len(problems), mostProblems)]...)
		case len(radio.Audit.Warnings) > 0:
			add(radio.Name, kit.Doubtful, radio.Audit.Warnings...)
		}
	}
	for _, warning := range r.Warnings {
		add("", kit.Doubtful, warning)
	}
	return concerns
}

// ImportRoster previews a roster's file, and imports it once the officer agrees.
func (s *Screen) ImportRoster(path string, data []byte) {
	s.Tasks.Run(task.Importing("radio", path, func(j *task.Job, dryRun bool) (station.Imported, error) {
		return j.ImportRoster(data, dryRun)
	}))
}
