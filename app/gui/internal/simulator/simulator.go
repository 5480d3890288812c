// Package simulator is the screen that draws two simulated radios' front
// panels, and what a listener with no key gets.
package simulator

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/devicefw"
	"keywright/devicefw/sim"
	"keywright/personality/model"
	"keywright/personality/profile"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *ui.Window
	Tasks   *task.Runner
	Records *snapshot.Records
	Desk    *station.Desk
}

// Screen is the Simulator screen.
type Screen struct {
	Needs
	body        *fyne.Container
	full        fyne.CanvasObject
	left, right *frontPanel
	listener    *ui.List[devicefw.Burst]
	// turn keeps each control with the reading that follows it.
	turn sync.Mutex
}

// New makes the screen.
func New(needs Needs) *Screen {
	s := &Screen{Needs: needs, body: container.NewStack()}
	s.listener = ui.NewList(s.Window, "Nothing has been sent yet.",
		ui.Col("Sent as", 1, sentAs),
		ui.Col("A listener with no key gets", 6, overheard),
	)
	s.left = newFrontPanel(s.Window, s.operate)
	s.right = newFrontPanel(s.Window, s.operate)
	pair := container.NewGridWithColumns(2, s.left.view(), s.right.view())
	body := ui.Sides{Bottom: ui.Card(ui.AtLeast(0, 100, s.listener))}.Around(pair)
	s.full = ui.Page("Simulator", body, s.Window.Button("Save recordings…", nil, s.saveRecordings), s.newRadioButton())
	return s
}

func sentAs(b devicefw.Burst) ui.Mark {
	words := ui.Sentence(b.Voice.Words())
	if b.Voice == model.Private {
		return ui.Good.Mark(words)
	}
	return ui.Doubtful.Mark(words)
}

func overheard(b devicefw.Burst) string {
	if b.Voice == model.Private {
		return fmt.Sprintf("% X …", b.Data[:min(len(b.Data), 28)])
	}
	return fmt.Sprintf("%q", strings.TrimRight(string(b.Data), "\x00"))
}

func (s *Screen) newRadioButton() fyne.CanvasObject {
	return s.Window.Button("New simulated radio", theme.ContentAddIcon(), s.newRadio)
}

func (s *Screen) newRadio() {
	name := s.Window.Entry(fmt.Sprint("radio-", len(s.Desk.Sims())+1), "")
	kind := ui.Choose("", profile.Names()...)
	items := ui.Items{ui.Item("Name", name), ui.Item("Profile", kind)}
	s.Tasks.Form("A new simulated radio", "Make", items, func() (task.Task, error) {
		chosenName := name.Trimmed()
		chosenKind := profile.Name(kind.Selected)
		return task.New("Making "+chosenName, func(j *task.Job) error {
			port := station.SimPrefix + chosenName
			j.Say(ui.Good, "Choose the port %s at the top of the window, then enroll it on One radio", port)
			_, err := j.Sim(chosenName, chosenKind)
			return err
		}), nil
	})
}

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

// Refresh shows the radios as they are now.
func (s *Screen) Refresh() {
	names := s.Desk.Sims()
	if len(names) == 0 {
		const advice = "Make two, and enroll, program and key them as you would real ones. " +
			"Here you can then hear what each makes of the other."
		empty := ui.Empty(ui.Glyph("waves"), "No simulated radios yet", advice, s.newRadioButton())
		ui.Replace(s.body, ui.Page("Simulator", empty))
		return
	}
	s.chooseRadios(names)
	ui.Replace(s.body, s.full)
	s.operate(s.left, nil)
}

// chooseRadios gives each panel a radio of its own, and prefers those that can already talk.
func (s *Screen) chooseRadios(names []string) {
	canTalk := func(r snapshot.Radio) bool { return r.Written != "" && slices.Contains(names, r.Name) }
	candidates := append(s.Records.RadioNames(canTalk), names...)
	left := s.left.radio
	right := s.right.radio
	if left.Selected == "" {
		left.Selected = candidates[0]
	}
	if right.Selected == "" || right.Selected == left.Selected {
		other := slices.IndexFunc(candidates, func(name string) bool { return name != left.Selected })
		right.Selected = candidates[max(0, other)]
	}
	left.SetOptions(names)
	right.SetOptions(names)
}

// control is something that a radio's user does. A refusal shows on the radio's display.
type control func(*sim.Radio) error

// operate works a control, which may be nil, and redraws both panels.
func (s *Screen) operate(on *frontPanel, do control) {
	panels := []*frontPanel{s.left, s.right}
	names := []string{s.left.radio.Selected, s.right.radio.Selected}
	acting := slices.Index(panels, on)
	s.Tasks.Go(func(context.Context, *station.Station) {
		s.turn.Lock()
		defer s.turn.Unlock()
		radios, err := s.switchOn(names)
		if err != nil {
			s.Tasks.Post(func() { s.Tasks.Bar.Say(wording.Failure(err)) })
			return
		}
		if do != nil {
			_ = do(radios[acting])
		}
		var readings []reading
		for _, radio := range radios {
			readings = append(readings, read(radio))
		}
		bursts := snapshot.NewestFirst(s.Desk.Air.Overheard())
		s.Tasks.Post(func() {
			s.listener.Set(bursts)
			for i, panel := range panels {
				panel.draw(readings[i])
			}
		})
	})
}

func (s *Screen) switchOn(names []string) ([]*sim.Radio, error) {
	var radios []*sim.Radio
	for _, name := range names {
		radio, err := s.Desk.Sim(name, "")
		if err != nil {
			return nil, err
		}
		radios = append(radios, radio)
	}
	return radios, nil
}
