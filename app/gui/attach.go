package gui

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/serialproto/port"
)

const otherPort = "Network address or other port…"

// attachment is the top bar's choice of port, and what is known of the radio there.
type attachment struct {
	*ui
	content fyne.CanvasObject
	choice  *widget.Select
	state   *badge
	ports   []port.Info
	polling bool
}

func newAttachment(u *ui) *attachment {
	a := &attachment{ui: u, state: newBadge().set(mark{"No radio attached", neutral})}
	a.choice = widget.NewSelect([]string{otherPort}, a.chosen)
	a.choice.PlaceHolder = "Choose a port"
	identify := flat(u.button("", theme.ViewRefreshIcon(), a.identify))
	a.content = container.NewBorder(nil, nil, row(widget.NewIcon(glyph("radio")), atLeast(270, 0, a.choice), identify), nil, a.state.Container)
	return a
}

func portLabel(p port.Info) string { return strings.TrimSuffix(p.Name+"  ·  "+p.Product, "  ·  ") }

// poll lists the ports, and opens none.
func (a *attachment) poll() {
	if a.polling {
		return
	}
	a.polling = true
	a.fetch(func(s *station.Station) func() {
		ports, _ := s.Ports() // a port can still be typed
		return func() {
			if a.polling = false; slices.Equal(ports, a.ports) {
				return
			}
			here := func(p port.Info) bool { return p.Name == a.target.Port }
			if slices.ContainsFunc(a.ports, here) && !slices.ContainsFunc(ports, here) {
				a.state.set(mark{"The cable was unplugged", doubtful})
			}
			var labels []string
			for _, p := range ports {
				labels = append(labels, portLabel(p))
			}
			a.ports = ports
			a.choice.SetOptions(append(labels, otherPort))
		}
	})
}

func (a *attachment) chosen(label string) {
	a.touch()
	if i := slices.IndexFunc(a.ports, func(p port.Info) bool { return portLabel(p) == label }); i >= 0 {
		a.use(a.ports[i].Name)
		return
	}
	a.choice.Selected = a.target.Port
	a.choice.Refresh()
	name := a.entry("", "such as 192.0.2.1:49644, or /dev/ttyUSB0")
	a.form("Use another port", "Use", func() (task, error) {
		a.use(name.trimmed())
		return task{}, nil
	}, item("Port", name))
}

// use forgets the last radio's link and record, which must not pass to another.
func (a *attachment) use(name string) {
	a.target = station.Target{Port: name}
	a.choice.Selected = name
	a.choice.Refresh()
	a.shell.radio.portChanged()
	a.identify()
}

func (a *attachment) identify() { a.identifyThen(func() {}) }

func (a *attachment) identifyThen(then func()) {
	a.state.set(mark{"Not identified", neutral})
	a.run(onRadio("Identifying the radio", func(j *job) error {
		info, err := j.Info(j.ctx, j.radio)
		shown := mark{fmt.Sprintf("%s, %s, firmware %s", info.Name, info.State, info.Version), good}
		switch {
		case errors.Is(err, station.ErrKeyFillLink):
			shown, err = mark{"A radio on a key fill link", good}, nil
			info.Stranger = "This radio takes keys only. Name its record above, so that the vault knows which radio it is."
		case err != nil:
			shown = mark{"No answer", bad}
		case !info.Owned:
			shown = mark{fmt.Sprintf("%s, not enrolled in this vault", info.Serial), doubtful}
		}
		// Another port may have been chosen meanwhile.
		j.always = func() {
			if j.radio.Port == a.target.Port {
				a.state.set(shown)
			}
		}
		j.then = func() {
			if j.radio.Port == a.target.Port {
				a.shell.radio.showInfo(info)
				then()
			}
		}
		return err
	}))
}
