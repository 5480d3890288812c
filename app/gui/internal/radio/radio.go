// Package radio is the screen for work by hand on one radio. It offers only
// what that radio can do, and shows the last result.
package radio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/personality"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *ui.Window
	Tasks   *task.Runner
	Records *snapshot.Records
	// Target is the chosen cable.
	Target *station.Target
	// ChooseCable asks for one, and calls then once it is chosen.
	ChooseCable func(then func())
	// Recognised tells the shell what a radio has said of itself in the course of other work.
	Recognised func(station.Info)
	// Swapped tells it that another radio has answered since.
	Swapped func()
	// EditPersonality opens one that was read from a radio.
	EditPersonality    func(*personality.Document)
	GoToAuthentication func()
}

// Screen is the One radio screen.
type Screen struct {
	Needs
	body, buttons, result *fyne.Container
	// info is what the radio last said of itself, and nil until it has answered.
	info *station.Info
	// chosen is the record that the officer last gave a radio that is not
	// recognised. It is only offered again, since the next may be another radio.
	chosen string
}

// New makes the screen.
func New(needs Needs) *Screen {
	s := &Screen{Needs: needs, body: container.NewStack(), buttons: ui.Column(), result: container.NewStack()}
	s.Forget("")
	return s
}

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

// Refresh has nothing to do, since the screen shows the radio and not the records.
func (s *Screen) Refresh() {}

// TakeEnter asks the radio who it is.
func (s *Screen) TakeEnter() { s.Identify() }

// Identify reads the radio's status, and asks for the cable if none is chosen.
func (s *Screen) Identify() {
	if s.Target.Port == "" {
		s.ChooseCable(s.Identify)
		return
	}
	s.Tasks.Identify(func() {})
}

// Forget drops all that was about the last radio. scanned is the next one's record, if that is known.
func (s *Screen) Forget(scanned string) {
	s.info = nil
	s.chosen = scanned
	advice := "Use this screen to load selected keys, erase keys, or service one radio. " +
		"Plug the radio in, and identify it to see all that it can do."
	identify := ui.Primary(s.Window.Button("Identify the radio", theme.InfoIcon(), s.Identify))
	ui.Replace(s.result, ui.Empty(ui.Glyph("radio"), "Work on one radio by hand", advice, identify))
	s.redraw()
}

func (s *Screen) redraw() {
	s.drawActions()
	title := "One radio"
	if s.info != nil {
		title += ": " + cmp.Or(s.info.Name, string(s.info.Serial), "not recognized")
	}
	side := ui.AtLeast(230, 0, ui.Card(container.NewVScroll(s.buttons)))
	ui.Replace(s.body, ui.Page(text.Printable(title), ui.Sides{Left: side}.Around(s.result)))
}

// Info is what the radio last said of itself, or nil.
func (s *Screen) Info() *station.Info { return s.info }

// SetInfo takes what a radio says of itself, which decides what is offered.
func (s *Screen) SetInfo(info station.Info) {
	s.info = &info
	s.redraw()
}

// ShowStatus shows it too.
func (s *Screen) ShowStatus(info station.Info) {
	s.SetInfo(info)
	var facts []ui.Fact
	for _, fact := range info.Facts() {
		facts = append(facts, ui.Fact{Label: fact.Label, Value: fact.Value})
	}
	if radio, ok := s.Records.RadioCalled(info.Name); ok && info.KeyFill {
		plan := cmp.Or(strings.Join(radio.Plan.Groups, ", "), "none")
		facts = append(facts, ui.FactOf(wording.RadioIDLabel, text.NonZero(radio.ID)), ui.FactOf("Key groups", plan))
	}
	body := ui.Column(ui.FactSheet(facts...))
	if info.KeyFill {
		body.Add(ui.Aside("The RSI (Radio Set Identifier) is the number that identifies a radio to a key loader."))
	}
	if info.KeyFill && info.Name == "" {
		body.Add(ui.Note(ui.Neutral, "Assign it an RSI, and it is recognized from then on. "+
			"Until then you are asked which radio it is."))
	}
	s.show("Status", container.NewVScroll(body))
}

// ShowSilence says why a radio could not be identified.
func (s *Screen) ShowSilence(err error) {
	s.info = nil
	s.redraw()
	buttons := ui.Row(
		ui.Primary(s.Window.Button("Check the cable", theme.SearchIcon(), s.checkCable)),
		s.Window.Button("Try again", theme.ViewRefreshIcon(), s.Identify),
	)
	s.show("The radio was not identified", ui.Column(ui.Note(ui.Bad, wording.Explain(err)), buttons))
}

func (s *Screen) show(title string, body fyne.CanvasObject) {
	heading := ui.Clipped(ui.Subheading(text.Printable(title)))
	ui.Replace(s.result, ui.Card(ui.Above(heading, body)))
}

// showVerdict puts how it went over the details, so that no failure is out of view.
func (s *Screen) showVerdict(verdict ui.Mark, body fyne.CanvasObject) {
	ui.Replace(s.result, ui.Card(ui.Above(ui.Banner(verdict), body)))
}

// onRadio is a task that first takes the last result away, which may have been another radio's.
func (s *Screen) onRadio(name string, work func(*task.Job) error) task.Task {
	return task.OnRadio(name, func(j *task.Job) error {
		s.Tasks.Post(func() { ui.Replace(s.result, ui.Card(ui.Column(ui.Quiet("No result yet.")))) })
		return work(j)
	})
}

// changing is a task that changes a radio's keys or settings, so the radio is first tied to its record.
func (s *Screen) changing(name string, work func(*task.Job) error) task.Task {
	return s.afterRecognising(name, false, work)
}

func isStopped(err error) bool {
	return errors.Is(err, station.ErrDeclined) || errors.Is(err, context.Canceled)
}

func (s *Screen) afterRecognising(name string, evenIfUnidentified bool, work func(*task.Job) error) task.Task {
	offered := s.chosen
	isOwn := s.isKeywrights()
	return s.onRadio(name, func(j *task.Job) error {
		if isOwn {
			return work(j)
		}
		_, err := s.recognise(j, offered)
		if err != nil && (isStopped(err) || !evenIfUnidentified) {
			return err
		}
		return work(j)
	})
}

// recognise returns the name of the radio's record, and asks if the radio
// cannot tell. It is empty where the officer goes on without one.
func (s *Screen) recognise(j *task.Job, offered string) (string, error) {
	quiet := j.Target
	quiet.Notice = nil // the work itself gives the same notices
	info, err := j.Info(j.Ctx, quiet)
	if err != nil {
		return "", err
	}
	s.Tasks.Post(func() { s.Recognised(info) })
	if !info.KeyFill || info.Name != "" {
		return info.Name, nil
	}
	type choice struct {
		name string
		goOn bool
	}
	given := task.Await(j.Ctx, s.Tasks, func(answer func(choice)) *ui.Popup {
		without := ui.Action{Label: "Continue without a record", Do: func() { answer(choice{goOn: true}) }}
		return s.Tasks.AskWhichRadio(offered, func(name string) {
			s.chosen = name
			answer(choice{name: name, goOn: name != ""})
		}, without)
	})
	if !given.goOn {
		return "", station.ErrDeclined
	}
	j.Target.Radio = given.name
	return given.name, nil
}

// showList has a job end by showing what an operation returned, even where it failed in part.
func showList[T any](s *Screen, j *task.Job, title string, items []T, err error, fields []ui.Field[T]) {
	if err != nil && len(items) == 0 {
		return
	}
	j.Always = func() {
		list := ui.NewList(s.Window, "None.", fields...)
		list.Set(items)
		if err != nil {
			s.showVerdict(ui.Bad.Mark(fmt.Sprint(title, ": ", wording.Explain(err))), list)
			return
		}
		s.show(title, list)
	}
}

// sayResults reports a failure in the status bar where there are results to
// read, so that no dialog covers them.
func sayResults(j *task.Job, results int, noun string, err error) error {
	if err == nil {
		j.Say(ui.Good, "The radio has acknowledged %s", text.Count(results, noun))
		return nil
	}
	if results == 0 {
		return err
	}
	words := wording.Explain(err)
	j.Say(ui.Bad, "%s", words)
	j.Officer.Notice(words)
	return nil
}
