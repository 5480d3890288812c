package gui

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/task"
	"keywright/app/station"
	"keywright/serialproto/port"
)

// The choices that follow the ports.
const (
	apxOverUSB = "Motorola APX over USB"
	otherPort  = "Network address or other port…"
)

// attachment is the top bar's choice of port, and what is known of the radio there.
type attachment struct {
	window *kit.Window
	tasks  *task.Runner
	target *station.Target
	viewer radioViewer
	// apxAddress is what apxOverUSB fills in.
	apxAddress string

	content fyne.CanvasObject
	choice  *kit.Select
	state   *kit.Badge
	ports   []port.Info
	polling bool
}

// radioViewer shows more of the attached radio than the bar has room for.
type radioViewer interface {
	PortChanged()
	ShowStatus(station.Info)
}

func newAttachment(w *kit.Window, tasks *task.Runner, target *station.Target, viewer radioViewer) *attachment {
	a := &attachment{window: w, tasks: tasks, target: target, viewer: viewer, apxAddress: station.APXAddress}
	a.state = kit.NewBadge(kit.Neutral.Mark("No radio attached"))
	a.choice = kit.NewSelect(portChoices(nil), a.chosen)
	a.choice.PlaceHolder = "Choose a port"
	again := kit.Flat(w.Button("", theme.ViewRefreshIcon(), func() { a.identify(func() {}) }))
	chooser := kit.Row(widget.NewIcon(kit.Glyph("radio")), kit.AtLeast(270, 0, a.choice), again)
	a.content = kit.Sides{Left: chooser}.Around(a.state)
	return a
}

func portLabel(p port.Info) string {
	if p.Product == "" {
		return p.Name
	}
	return p.Name + "  ·  " + p.Product
}

func portChoices(ports []port.Info) []string {
	var labels []string
	for _, p := range ports {
		labels = append(labels, portLabel(p))
	}
	return append(labels, apxOverUSB, otherPort)
}

// poll lists the ports, and opens none.
func (a *attachment) poll() {
	if a.polling {
		return
	}
	a.polling = true
	a.tasks.Fetch(func(s *station.Station) func() {
		ports, _ := s.Ports() // a port can still be typed
		return func() {
			a.polling = false
			a.setPorts(ports)
		}
	})
}

func (a *attachment) setPorts(ports []port.Info) {
	if slices.Equal(ports, a.ports) {
		return
	}
	inUse := func(p port.Info) bool { return p.Name == a.target.Port }
	if slices.ContainsFunc(a.ports, inUse) && !slices.ContainsFunc(ports, inUse) {
		a.state.Set(kit.Doubtful.Mark("The cable was unplugged"))
	}
	a.ports = ports
	a.choice.SetOptions(portChoices(ports))
}

func (a *attachment) chosen(label string) {
	a.window.Touch()
	if label == apxOverUSB {
		// The officer has not seen the address yet, so nothing goes to it before an operation.
		a.setPort(a.apxAddress)
		a.state.Set(kit.Neutral.Mark(apxOverUSB + ", not contacted yet"))
		return
	}
	for _, p := range a.ports {
		if portLabel(p) == label {
			a.use(p.Name)
			return
		}
	}
	a.askPort()
}

func (a *attachment) askPort() {
	a.showPort()
	name := a.window.Entry("", "such as 192.0.2.1, 192.0.2.1:49644 or /dev/ttyUSB0")
	a.window.Ask("Use another port", "Use", kit.Items{kit.Item("Port", name)}, func() error {
		a.use(name.Trimmed())
		return nil
	})
}

func (a *attachment) showPort() {
	a.choice.Selected = a.target.Port
	a.choice.Refresh()
}

// setPort forgets the last radio's link and record, which must not pass to another.
func (a *attachment) setPort(name string) {
	*a.target = station.Target{Port: name}
	a.showPort()
	a.viewer.PortChanged()
}

func (a *attachment) use(name string) {
	a.setPort(name)
	a.identify(func() {})
}

// identify asks the radio who it is, and calls then if it answers.
func (a *attachment) identify(then func()) {
	a.state.Set(kit.Neutral.Mark("Not identified"))
	a.tasks.Run(task.OnRadio("Identifying the radio", func(j *task.Job) error {
		info, err := j.Info(j.Ctx, j.Target)
		state := describe(info, err)
		// Another port may have been chosen meanwhile.
		stillAttached := func() bool { return j.Target.Port == a.target.Port }
		j.Always = func() {
			if stillAttached() {
				a.state.Set(state)
			}
		}
		j.Then = func() {
			if stillAttached() {
				a.viewer.ShowStatus(info)
				then()
			}
		}
		return err
	}))
}

func describe(info station.Info, err error) kit.Mark {
	switch {
	case err != nil:
		return kit.Bad.Mark("No answer")
	case info.KeyFill && info.Name == "":
		return kit.Doubtful.Mark("A radio on a key fill link, not recognised")
	case info.KeyFill:
		return kit.Good.Mark(info.Name + " on a key fill link")
	case !info.Owned:
		return kit.Doubtful.Mark(fmt.Sprintf("%s, not enrolled in this vault", info.Serial))
	}
	return kit.Good.Mark(fmt.Sprintf("%s, %s, firmware %s", info.Name, info.State, info.Version))
}
