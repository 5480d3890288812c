package gui

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
	"keywright/serialproto/port"
)

// The choices that follow the ports.
const (
	apxOverUSB = "Motorola APX over USB"
	otherPort  = "Network address or other port…"
)

// attachment is the top bar's choice of cable, and what is known of the radio on it.
type attachment struct {
	window *ui.Window
	tasks  *task.Runner
	target *station.Target
	viewer radioViewer
	// changed is called with each new cable.
	changed func()
	// mayIdentify reports whether the open screen wants the radio asked who it is, as a cable is chosen.
	mayIdentify func() bool
	// apxAddress is what apxOverUSB fills in.
	apxAddress string

	content fyne.CanvasObject
	choice  *ui.Select
	state   *ui.Badge
	ports   []port.Info
	polling bool
}

// radioViewer shows more of the attached radio than the bar has room for.
type radioViewer interface {
	Forget(scanned string)
	SetInfo(station.Info)
	ShowStatus(station.Info)
	ShowSilence(error)
}

func newAttachment(s *session) *attachment {
	w := s.window
	a := &attachment{
		window:      w,
		tasks:       s.tasks,
		target:      &s.target,
		viewer:      s.radio,
		changed:     s.cableChanged,
		mayIdentify: s.worksOnOneRadio,
		apxAddress:  station.APXAddress,
		state:       ui.NewBadge(ui.Mark{}),
	}
	a.choice = ui.NewSelect(portChoices(nil), a.chosen)
	a.choice.PlaceHolder = "Choose the cable"
	settings := ui.Flat(w.Button("", theme.SettingsIcon(), a.askToUse))
	a.content = ui.Sides{Left: ui.Row(ui.Quiet("Cable"), ui.AtLeast(270, 0, a.choice), settings)}.Around(a.state)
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

// portOf is empty for otherPort.
func (a *attachment) portOf(label string) string {
	if label == apxOverUSB {
		return a.apxAddress
	}
	if i := slices.IndexFunc(a.ports, func(p port.Info) bool { return portLabel(p) == label }); i >= 0 {
		return a.ports[i].Name
	}
	return ""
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
	wasThere := slices.ContainsFunc(a.ports, inUse)
	isThere := slices.ContainsFunc(ports, inUse)
	if wasThere && !isThere {
		a.state.Set(ui.Doubtful.Mark("The cable was unplugged"))
	} else if isThere && !wasThere {
		a.state.Set(ui.Mark{})
	}
	a.ports = ports
	a.choice.SetOptions(portChoices(ports))
}

func (a *attachment) chosen(label string) {
	a.window.Touch()
	name := a.portOf(label)
	if name == "" {
		a.showPort()
		a.askToUse()
		return
	}
	a.setCable(name, station.Auto)
	if label == apxOverUSB {
		// The officer has not seen the address yet, so nothing goes to it before an operation.
		a.state.Set(ui.Neutral.Mark(apxOverUSB + ", not contacted yet"))
		return
	}
	a.meetRadio()
}

func (a *attachment) meetRadio() {
	if a.mayIdentify() {
		a.identify(func() {})
	}
}

func (a *attachment) askToUse() { a.askCable(a.meetRadio) }

// askCable calls then once one is chosen.
func (a *attachment) askCable(then func()) {
	name := a.window.Entry(a.target.Port, "such as COM3, /dev/ttyUSB0, 192.0.2.1 or 192.0.2.1:49644")
	labels := slices.DeleteFunc(portChoices(a.ports), func(label string) bool { return label == otherPort })
	found := ui.NewSelect(labels, func(label string) { name.SetText(a.portOf(label)) })
	found.PlaceHolder = "Choose one, or type its port below"
	isOnUSB := func(p port.Info) bool { return p.USBID != "" }
	if i := slices.IndexFunc(a.ports, isOnUSB); i >= 0 && a.target.Port == "" {
		found.SetSelectedIndex(i)
	}
	kind, link := views.LinkChoice(a.target.Link)
	items := ui.Items{ui.Item("Cable", found), ui.Item("Port", name), ui.Item("Kind of cable", kind)}
	a.window.Form("Choose the cable", "Use", items, func(form *ui.Form) {
		if name.Trimmed() == "" {
			form.Complain(errors.New("choose a cable, or type its port"))
			return
		}
		form.Close()
		a.setCable(name.Trimmed(), link())
		then()
	})
}

func (a *attachment) showPort() {
	a.choice.Selected = a.target.Port
	a.choice.Refresh()
}

func (a *attachment) setCable(name string, link station.Link) {
	if link == station.Auto && a.standsInForOtherMakers(name) {
		link = station.KFDshield
	}
	*a.target = station.Target{Port: name, Link: link}
	a.showPort()
	a.forget("")
	a.changed()
}

// standsInForOtherMakers spots a simulated radio that is to be reached by its fill port.
func (a *attachment) standsInForOtherMakers(port string) bool {
	name, isSimulated := strings.CutPrefix(port, station.SimPrefix)
	radio, _ := a.tasks.Records.RadioCalled(name)
	return isSimulated && radio.Model != "" && radio.Profile == ""
}

// forget drops what was known of the last radio, which must not pass for the next.
func (a *attachment) forget(scanned string) {
	a.state.Set(ui.Mark{})
	a.viewer.Forget(scanned)
}

// identify asks the radio who it is, and calls then if it answers.
func (a *attachment) identify(then func()) {
	a.state.Set(ui.Mark{})
	port := a.target.Port
	// Another cable may have been chosen meanwhile.
	isStillChosen := func() bool { return port == a.target.Port }
	identifying := task.OnRadio("Identifying the radio", func(j *task.Job) error {
		info, err := j.Info(j.Ctx, j.Target)
		j.Then = func() {
			if isStillChosen() {
				a.state.Set(describe(info))
				a.viewer.ShowStatus(info)
				then()
			}
		}
		return err
	})
	a.tasks.Run(identifying.OnFailure(func(err error) {
		if isStillChosen() {
			a.state.Set(ui.Bad.Mark("No radio was identified"))
			a.viewer.ShowSilence(err)
		}
	}))
}

func (a *attachment) recognised(info station.Info) {
	a.state.Set(describe(info))
	a.viewer.SetInfo(info)
}

func describe(info station.Info) ui.Mark {
	switch {
	case info.KeyFill && info.Name == "":
		return ui.Doubtful.Mark("A radio that is not recognized")
	case info.KeyFill:
		return ui.Good.Mark("Last identified: " + info.Name)
	case !info.Owned:
		return ui.Doubtful.Mark(fmt.Sprintf("%s, not enrolled in this vault", info.Serial))
	}
	return ui.Good.Mark(fmt.Sprintf("%s, %s, firmware %s", info.Name, info.State, info.Version))
}
