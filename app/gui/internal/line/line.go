// Package line is Key radios, the main screen: the officer starts it on a
// cable, and plugs radios in one after another.
package line

import (
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/sound"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
	"keywright/internal/table"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *ui.Window
	Tasks   *task.Runner
	Records *snapshot.Records
	// Target is the chosen cable.
	Target *station.Target
	// Offer is what the screen starts on until a cable is chosen. It may be empty.
	Offer Cables
	// ScanHint shows in the empty box for scans, in place of the usual hint.
	ScanHint string
	// Adjust, if set, may change a bench before it starts.
	Adjust func(*station.Bench)
	// Play makes a sound, off the UI thread.
	Play func(context.Context, sound.Sound) error
	// IsOpen reports whether this screen is the one in view.
	IsOpen func() bool
	// ChooseCable asks for one, and calls then once it is chosen.
	ChooseCable func(then func())
	// Starting is called as radios begin to come and go on the cable.
	Starting  func()
	GoToRadio func(name string)
	GoToJob   func(id string)
	// These leave the line, to work on one of its radios by hand.
	Inspect, Enrol, LogIn, Zeroize func(station.Target)
}

// Cables says where radios are plugged in.
type Cables struct {
	// Ports are names or patterns, with commas between them.
	Ports string
	Link  station.Link
	// Once keys the radios that are attached at the start, and then stops.
	Once bool
}

// Screen is the Key radios screen.
type Screen struct {
	Needs
	body    *fyne.Container
	buttons *fyne.Container
	panel   *panel
	side    *side

	// several is set while the screen has cables other than the chosen one.
	several Cables
	// run is the latest, and nil before the first.
	run *run
	// scope is the part of the fleet that is being keyed.
	scope station.Scope
	// answers has what the officer last said to each line of the start's question.
	answers map[string]bool
	// isToAsk is set where the question is to come again, though it has nothing new.
	isToAsk bool
	// counting is set while the count is being read, and isCountOld if it must then be read again.
	counting, isCountOld bool
}

// New makes the screen.
func New(needs Needs) *Screen {
	s := &Screen{Needs: needs, several: needs.Offer, buttons: ui.Row(), answers: map[string]bool{}}
	s.panel = newPanel(s)
	s.side = newSide(s)
	work := ui.Sides{Right: ui.AtLeast(340, 0, s.side.content)}.Around(s.panel.content)
	s.body = container.NewStack(ui.Page("Key radios", work, s.buttons))
	s.redraw()
	return s
}

// actions are those beside the title. The remedies for one radio are in remedies.go.
func (s *Screen) actions() (buttons, more []ui.Action) {
	buttons = []ui.Action{
		{Label: s.scopeLabel(), Icon: theme.SearchIcon(), Do: s.askScope},
		{Label: "Stop keying", Icon: theme.MediaStopIcon(), Do: s.Stop, Hidden: !s.Running()},
	}
	more = []ui.Action{
		{Label: "Check the cable", Do: s.checkCable},
		{Label: "Use several cables…", Do: s.askCables},
		{Label: "Change what is allowed…", Do: s.askAgain, Hidden: len(s.answers) == 0},
	}
	return buttons, more
}

func (s *Screen) redraw() {
	buttons, more := s.actions()
	ui.Replace(s.buttons, append(s.Window.Buttons(buttons...), s.Window.ActionMenu("More", more...))...)
	s.panel.draw()
	s.side.drawSetbacks()
	s.body.Refresh()
}

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

// Refresh counts the radios again, since a plan, a key or a job may have changed.
func (s *Screen) Refresh() {
	s.panel.draw()
	s.side.drawJobs()
	if s.isLineCounting() {
		s.run.recount()
	} else {
		s.count()
	}
}

func (s *Screen) isLineCounting() bool { return s.Running() && s.run.isCounting }

func (s *Screen) count() {
	if s.counting {
		s.isCountOld = true
		return
	}
	s.counting = true
	bench := station.Bench{Scope: s.scope, UnknownKeys: station.KeepUnknown}
	s.Tasks.Fetch(func(st *station.Station) func() {
		tally, err := st.TallyOf(bench)
		return func() {
			s.counting = false
			if s.isCountOld {
				s.isCountOld = false
				s.Refresh()
			}
			if err == nil && !s.isLineCounting() { // the shell reports a vault that cannot be read
				s.side.setTally(tally)
			}
		}
	})
}

// Running reports whether radios are being keyed, or waited for.
func (s *Screen) Running() bool { return s.run != nil && !s.run.hasEnded }

func (s *Screen) cables() Cables {
	if s.several.Ports != "" {
		return s.several
	}
	return Cables{Ports: s.Target.Port, Link: s.Target.Link}
}

// CableChanged stops the work on the last one.
func (s *Screen) CableChanged() {
	s.several = Cables{}
	s.Stop()
	s.panel.draw()
}

// KeepingCables runs a change of the chosen cable that is not meant for the line.
func (s *Screen) KeepingCables(change func()) {
	kept := s.cables()
	change()
	s.several = kept
}

// Start begins to key radios, and asks for the cable if none is chosen.
func (s *Screen) Start() {
	cables := s.cables()
	switch {
	case s.Running():
	case s.Tasks.Running():
		s.Window.Tell("Other work is under way", ui.Paragraph("Wait for it, or stop it at the bottom of the window."))
	case cables.Ports == "":
		s.ChooseCable(s.Start)
	case cables.Once && len(s.Tasks.Station.MatchPorts(table.SplitList(cables.Ports))) == 0:
		s.Window.Tell("No port matches", ui.Paragraph("Nothing is plugged in at "+cables.Ports+"."))
	default:
		s.Starting()
		s.run = startRun(s, cables)
		s.redraw()
	}
}

// Stop ends the keying. A radio that is cut short is resumed at its next turn.
func (s *Screen) Stop() { s.stopThen(func() {}) }

func (s *Screen) stopThen(then func()) {
	if !s.Running() {
		then()
		return
	}
	s.run.afterwards = then
	s.run.isStopping = true
	s.run.stop()
}

// FreeCable calls then once the line has let go of its cables, and asks before it stops.
func (s *Screen) FreeCable(then func()) {
	if !s.Running() || s.run.isStopping {
		s.stopThen(then)
		return
	}
	why := ui.Neutral.Mark("Key radios has the cable. What it has done is kept, and you can start it again afterwards.")
	s.Window.Confirm(ui.Question{Action: "Stop keying radios", Details: []ui.Mark{why}}, func(yes bool) {
		if yes {
			s.stopThen(then)
		}
	})
}

// TakeEnter starts the line, or takes a result's first remedy.
func (s *Screen) TakeEnter() {
	if s.Running() {
		ui.PressPrimary(s.panel.detail)
	} else {
		s.Start()
	}
}

// TakeTyping gets what is typed while no box has the focus, which on a keying line is a scan.
func (s *Screen) TakeTyping(letter rune) {
	if s.focusScan() {
		s.panel.scan.TypedRune(letter)
	}
}

// focusScan reports whether typing now goes to the box for scans.
func (s *Screen) focusScan() bool {
	if !s.takesScans() || !s.IsOpen() || s.Window.InDialog() {
		return false
	}
	s.Window.Canvas().Focus(s.panel.scan)
	return true
}

func (s *Screen) takesScans() bool { return s.Running() && s.run.isLine }

// checkCable checks the one that is shown large, or else the first.
func (s *Screen) checkCable() {
	cables := s.cables()
	if cables.Ports == "" {
		s.ChooseCable(s.checkCable)
		return
	}
	at := station.Target{Port: cables.Ports, Link: cables.Link}
	if s.Running() && s.run.shown != nil {
		at.Port = s.run.shown.port
	} else if ports := s.Tasks.Station.MatchPorts(table.SplitList(cables.Ports)); len(ports) > 0 {
		at.Port = ports[0]
	}
	s.stopThen(func() { s.Tasks.Run(views.CheckingCable(s.Tasks, at, func(station.Checkup) {})) })
}

func (s *Screen) askCables() {
	present := s.cables()
	ports := s.Window.Entry(present.Ports, "such as COM3, COM4 or /dev/ttyUSB*")
	linkChoice, link := views.LinkChoice(present.Link)
	once := ui.NewCheck("Key only the radios that are attached now, and then stop", nil)
	once.Checked = present.Once
	items := ui.Items{
		ui.Item("Ports", ports),
		ui.Item("Kind of cable", linkChoice),
		ui.Item("", once),
		ui.Item("", ui.Aside("Put commas between the ports. A * stands for any letters, and takes in adapters as "+
			"they are plugged in.")),
	}
	s.Window.Form("Use several cables", "Start keying", items, func(form *ui.Form) {
		form.Close()
		s.stopThen(func() {
			s.several = Cables{Ports: ports.Trimmed(), Link: link(), Once: once.Checked}
			s.Start()
		})
	})
}
