package personalities

import (
	"cmp"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
	"keywright/personality"
	"keywright/store"
)

// radiosPage has what can be done with the attached radio, over the radios that are to have the personality.
func (s *Screen) radiosPage() fyne.CanvasObject {
	state, actions := s.attachedRadio()
	attached := ui.Column(ui.Note(state.Mood, state.Words), ui.Row(ui.Emphasize(s.Window.Buttons(actions...))...))
	ui.ShowIf(s.Window.Allows(station.MayKeyRadios), attached)
	return ui.Above(attached, s.plannedRadios())
}

// hasKeyFillCable needs no answer from the radio.
func (s *Screen) hasKeyFillCable() bool {
	t := s.Tasks.Target
	return station.IsNetworkPort(t.Port) || t.Link != "" && t.Link != station.Auto && t.Link != station.Native
}

// attachedRadio says what is on the cable, and offers what it can do.
func (s *Screen) attachedRadio() (ui.Mark, []ui.Action) {
	identify := ui.Action{Label: "Identify the radio", Icon: theme.InfoIcon(), Do: func() { s.identify(func() {}) }}
	switch info := s.Attached(); {
	case s.hasKeyFillCable() || info != nil && info.KeyFill:
		const words = "This radio cannot be written: it is on a key fill cable, as another maker's always is. " +
			"Enter the personality in the maker's software from a sheet, and load its keys here."
		return ui.Doubtful.Mark(words), []ui.Action{
			{Label: "Print a programming sheet…", Icon: theme.DocumentPrintIcon(), Do: s.printSheet},
			{Label: "Check an export from CPS…", Do: s.askCodeplug},
			{Label: "Go to Key radios", Do: s.GoToKeying},
		}
	case info == nil:
		return ui.Neutral.Mark("Plug a radio in, and identify it to write, read or compare it."), []ui.Action{identify}
	case !info.Owned && info.Owner == "":
		enroll := ui.Action{Label: "Enroll it…", Icon: theme.ContentAddIcon(), Do: s.Enroll, Needs: station.MayProgramRadios}
		words := fmt.Sprintf("Radio %s is blank. Enroll it in this vault, and then write it.", info.Serial)
		return ui.Doubtful.Mark(words), []ui.Action{enroll, identify}
	case !info.Owned:
		return ui.Bad.Mark("This radio cannot be written: " + info.Stranger), []ui.Action{identify}
	default:
		words := fmt.Sprintf("Radio %s is attached. Its personality: %s.", info.Name, cmp.Or(info.Revision, "none"))
		return ui.Good.Mark(words), s.ownRadioActions(info.Name)
	}
}

func (s *Screen) ownRadioActions(name string) []ui.Action {
	radio, _ := s.Records.RadioCalled(name)
	_, isKept := s.latest()
	return []ui.Action{
		{Label: "Write", Icon: theme.UploadIcon(), Do: s.write, Needs: station.MayProgramRadios},
		{Label: "Compare", Do: s.compare},
		{Label: "Read", Icon: theme.DownloadIcon(), Do: s.read},
		{Label: "Passwords…", Do: func() { views.AskPasswords(s.Tasks, name) }},
		{
			Label:  "Put this in its plan",
			Do:     func() { s.plan(name) },
			Hidden: !isKept || strings.EqualFold(radio.Plan.Personality, s.draft.Name),
			Needs:  station.MayPlanFleet,
		},
	}
}

func (s *Screen) plannedRadios() fyne.CanvasObject {
	var planned []snapshot.Radio
	for _, radio := range s.Records.Radios {
		if strings.EqualFold(radio.Plan.Personality, s.draft.Name) {
			planned = append(planned, radio)
		}
	}
	latest, _ := s.latest()
	radios := ui.NewList(s.Window, "No radio has this personality in its plan yet.",
		ui.Col("Planned for (click one for its passwords)", 2, func(r snapshot.Radio) string { return r.Name }),
		ui.Col("Holder", 1.3, func(r snapshot.Radio) string { return r.Holder }),
		ui.Col("When last seen", 1.5, func(r snapshot.Radio) ui.Mark { return programmed(r.Radio, latest) }),
	)
	radios.Set(planned)
	radios.OnSelected = func(r snapshot.Radio) {
		radios.Unselect()
		views.AskPasswords(s.Tasks, r.Name)
	}
	return radios
}

func programmed(radio store.Radio, latest store.Revision) ui.Mark {
	switch {
	case radio.Status == store.Lost || radio.Status == store.RetiredRadio:
		return ui.Neutral.Mark(ui.Sentence(string(radio.Status)))
	case radio.Identity == "" && radio.Profile == "":
		return ui.Neutral.Mark("Not written from here")
	case latest.Digest != "" && station.HasRevision(radio, latest):
		return ui.Good.Mark("Up to date")
	}
	return ui.Doubtful.Mark("Needs writing")
}

// identify asks for the cable if none is chosen, and calls then if the radio answers.
func (s *Screen) identify(then func()) {
	if s.Tasks.Target.Port == "" {
		s.ChooseCable(func() { s.identify(then) })
		return
	}
	s.Tasks.Identify(then)
}

// write sends the draft to the attached radio, which also keeps it in the vault. It first asks the
// radio who it is, and the page then says why one cannot be written.
func (s *Screen) write() {
	s.show(radiosNode)
	if s.hasKeyFillCable() {
		return
	}
	if faults := s.draft.Personality.Check().Err(); faults != nil {
		s.Window.Fail("Fix the errors first", faults)
		return
	}
	d := s.draft.snapshot()
	writing := task.OnRadio("Writing "+d.Name, func(j *task.Job) error { return task.WritePersonality(j, d) })
	writing = s.storing(d, writing)
	s.identify(func() {
		if info := s.Attached(); info != nil && info.Owned {
			s.Tasks.Run(writing)
		}
	})
}

func (s *Screen) read() {
	s.Tasks.Run(task.OnRadio("Reading its personality", func(j *task.Job) error {
		p, err := j.ReadPersonality(j.Ctx, j.Target)
		j.Then = func() { s.Edit(personality.NewDocument(p)) }
		return err
	}))
}

func (s *Screen) compare() {
	d := s.draft.snapshot()
	s.Tasks.Run(task.OnRadio("Comparing", func(j *task.Job) error {
		c, err := j.ComparePersonality(j.Ctx, j.Target, d)
		j.Then = func() {
			marks := append(changeMarks(c.Changes), ui.Doubtful.Marks(c.Omitted)...)
			switch {
			case c.Blank:
				marks = append(marks, ui.Neutral.Mark("The radio has no personality yet"))
			case len(c.Changes) == 0:
				marks = append(marks, ui.Good.Mark("A write would change nothing in its personality"))
			}
			s.Window.Tell(fmt.Sprintf("From radio %s to %s", c.Radio, d.Name), ui.Notes(marks))
		}
		return err
	}))
}

// changeMarks puts what weakens privacy first.
func changeMarks(changes []personality.Change) []ui.Mark {
	var weakening, rest []ui.Mark
	for _, change := range changes {
		if change.Weakens {
			weakening = append(weakening, changeMark(change))
		} else {
			rest = append(rest, changeMark(change))
		}
	}
	return append(weakening, rest...)
}

func (s *Screen) plan(radio string) {
	name := s.draft.Name
	s.Tasks.Run(task.New("Planning "+name, func(j *task.Job) error {
		_, err := j.EditRadios(j.Officer, []string{radio}, station.SharedEdit{Personality: &name})
		j.Say(ui.Good, "Radio %s has %s in its plan", radio, name)
		return err
	}))
}
