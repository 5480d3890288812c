package gui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/devicefw"
	"keywright/devicefw/sim"
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
)

// simulatorScreen draws two front panels, and what a listener with no key gets.
type simulatorScreen struct {
	holder
	full     fyne.CanvasObject
	panels   [2]*frontPanel
	listener *list[devicefw.Burst]
	// turn keeps each control with the reading that follows it.
	turn sync.Mutex
}

type frontPanel struct {
	which, entry           *widget.Select
	zone, channel, message *widget.Label
	padlock, light         *badge
	words                  *entry
	power                  *widget.Button
	heard                  *list[mark]
	off                    bool
}

func newSimulatorScreen(u *ui) *simulatorScreen {
	s := &simulatorScreen{holder: newHolder(u)}
	type burst = devicefw.Burst
	s.listener = newList(u, "Nothing has been sent yet.", col("Sent as", 1, func(b burst) mark {
		return mark{sentence(string(b.Voice)), map[bool]mood{true: good, false: doubtful}[b.Voice == model.Private]}
	}), col("A listener with no key gets", 6, func(b burst) string {
		if b.Voice == model.Private {
			return fmt.Sprintf("% X …", b.Data[:min(len(b.Data), 28)])
		}
		return fmt.Sprintf("%q", strings.TrimRight(string(b.Data), "\x00"))
	}))
	pair := container.NewGridWithColumns(2)
	for i := range s.panels {
		s.panels[i] = &frontPanel{}
		pair.Add(s.build(s.panels[i]))
	}
	s.full = page("Simulator", container.NewBorder(nil, card(atLeast(0, 100, s.listener.content)), nil, nil, pair), s.newRadioButton())
	return s
}

func (s *simulatorScreen) newRadioButton() fyne.CanvasObject {
	return s.button("New simulated radio", theme.ContentAddIcon(), func() {
		name, kind := s.entry(fmt.Sprint("radio-", len(s.station.Sims())+1), ""), choose("", profile.Names()...)
		s.form("A new simulated radio", "Make", func() (task, error) {
			as, of := name.trimmed(), profile.Name(kind.Selected)
			return task{name: "Making " + as, work: func(j *job) error {
				j.say(good, "Choose the port %s%s at the top of the window, then enrol it on the Radio screen", station.SimPrefix, as)
				_, err := j.Sim(as, of)
				return err
			}}, nil
		}, item("Name", name), item("Profile", kind))
	})
}

func (s *simulatorScreen) build(p *frontPanel) fyne.CanvasObject {
	press := func(label string, icon fyne.Resource, control func(*sim.Radio) error) *widget.Button {
		return s.button(label, icon, func() { s.operate(p, control) })
	}
	send := func(kind devicefw.Kind) func() {
		return func() {
			words := cmp.Or(p.words.Text, p.words.PlaceHolder)
			s.operate(p, func(r *sim.Radio) error { return r.Panel.Transmit(kind, words) })
		}
	}
	p.which = widget.NewSelect(nil, func(string) { p.heard.set(nil); s.operate(p, nil) })
	p.entry = widget.NewSelect(nil, func(ref string) { s.operate(p, func(r *sim.Radio) error { return r.Panel.Select(model.Ref(ref)) }) })
	p.entry.PlaceHolder = "No personality"
	p.zone, p.channel, p.message = clipped(widget.NewLabel("")), clipped(styled("", theme.SizeNameHeadingText)), styled("", theme.SizeNameSubHeadingText)
	p.channel.TextStyle.Monospace, p.message.TextStyle.Monospace = true, true
	p.padlock, p.light, p.words = newBadge(), newBadge(), s.holder.entry("", "Radio check")
	p.words.OnSubmitted = func(string) { send(devicefw.Voice)() }
	p.power = s.button("Cut the power", nil, func() {
		on := p.off
		s.operate(p, func(r *sim.Radio) error { return r.Panel.Power(on) })
	})
	p.heard = newList(s.ui, "Nothing yet.", col("Its user hears", 1, func(m mark) mark { return m }))
	display := container.NewStack(newSurface(colorScreen, 6), container.New(layout.NewCustomPaddedVBoxLayout(-6),
		container.New(shares{2, 1.5, 1.3}, p.zone, p.padlock.Container, p.light.Container), container.NewBorder(nil, nil, nil, p.message, p.channel)))
	return card(above(column(
		container.New(shares{1, 0.02, 1.4}, p.which, layout.NewSpacer(), p.entry), display,
		container.NewBorder(nil, nil, nil, row(s.button("Send a message", nil, send(devicefw.ShortMessage)), primary(s.button("Press to talk", glyph("waves"), send(devicefw.Voice)))), p.words),
		row(press("Private", glyph("lock"), func(r *sim.Radio) error { return r.Panel.PressPrivate() }), s.button("Keypad", nil, func() { s.keypad(p) }), layout.NewSpacer(),
			s.button("Zeroize", nil, func() {
				s.destroy(p, "Zeroize", func(r *sim.Radio) error {
					return r.Panel.HoldWithClear(r.Module.Profile().ZeroizeButton, 2*time.Second)
				})
			}),
			s.button("Tamper", nil, func() { s.destroy(p, "Tamper with", func(r *sim.Radio) error { return r.Panel.Tamper() }) }), p.power),
	), p.heard.content))
}

func (s *simulatorScreen) destroy(p *frontPanel, verb string, control func(*sim.Radio) error) {
	s.confirm(station.Question{Action: fmt.Sprintf("%s simulated radio %s, erasing all its keys", verb, p.which.Selected)}, func(yes bool) {
		if yes {
			s.operate(p, control)
		}
	})
}

func (s *simulatorScreen) keypad(p *frontPanel) {
	kind, digits := passwordKind(), s.masked("")
	s.form("The keypad of "+p.which.Selected, "Enter", func() (task, error) {
		which, value := native.Password(kind.Selected), digits.secret()
		s.operate(p, func(r *sim.Radio) error {
			defer value.Wipe()
			return r.Panel.Enter(which, value)
		})
		return task{}, nil
	}, item("Kind", kind), item("Password", digits))
}

func (s *simulatorScreen) refresh() {
	names := s.station.Sims()
	if len(names) == 0 {
		replace(s.body, page("Simulator", empty(glyph("waves"), "No simulated radios yet",
			"Make two, and enrol, program and key them as you would real ones. Here you can then hear what each makes of the other.", s.newRadioButton())))
		return
	}
	// Radios that can already talk come first.
	ready := append(s.records.radioNames(func(r fleetRadio) bool { return r.Written != "" && slices.Contains(names, r.Name) }), names...)
	for i, p := range s.panels {
		if p.which.Options = names; p.which.Selected == "" || i == 1 && p.which.Selected == s.panels[0].which.Selected {
			p.which.Selected = ready[max(0, slices.IndexFunc(ready, func(name string) bool { return i == 0 || name != s.panels[0].which.Selected }))]
		}
		p.which.Refresh()
	}
	replace(s.body, s.full)
	s.operate(s.panels[0], nil)
}

// reading is one panel as it was read off the UI thread.
type reading struct {
	sim.Display
	events  []sim.Event
	entries []string
}

// operate works a control, which may be nil, and redraws both panels.
func (s *simulatorScreen) operate(on *frontPanel, control func(*sim.Radio) error) {
	names, acting := [2]string{s.panels[0].which.Selected, s.panels[1].which.Selected}, slices.Index(s.panels[:], on)
	post, st := s.poster(), s.station
	s.workers.Go(func() {
		s.turn.Lock()
		defer s.turn.Unlock()
		var radios [2]*sim.Radio
		var err error
		for i, name := range names {
			if radios[i], err = st.Sim(name, ""); err != nil {
				post(func() { s.shell.tasks.message.set(mark{sentence(err.Error()), bad}) })
				return
			}
		}
		if control != nil {
			_ = control(radios[acting]) // a refusal shows on the radio's display
		}
		var readings [2]reading
		for i, r := range radios {
			readings[i] = reading{Display: r.Panel.Display(), events: r.Panel.Events()}
			if p := r.Module.Personality(); p != nil {
				for e := range p.Entries() {
					readings[i].entries = append(readings[i].entries, string(e.Ref()))
				}
			}
		}
		overheard := newestFirst(st.Air.Overheard())
		post(func() {
			s.listener.set(overheard)
			for i, p := range s.panels {
				p.draw(readings[i])
			}
		})
	})
}

func (p *frontPanel) draw(r reading) {
	system, name := r.Entry.Split()
	p.off, p.entry.Selected = r.State == native.Off, string(r.Entry)
	p.entry.SetOptions(r.entries)
	p.zone.SetText(system)
	p.channel.SetText(map[bool]string{true: "(off)", false: text.Printable(name)}[p.off])
	p.message.SetText(r.Message)
	p.power.SetText(map[bool]string{true: "Switch on", false: "Cut the power"}[p.off])
	p.light.set(map[sim.Light]mark{sim.Transmitting: {"Sent", neutral}, sim.Receiving: {"Received", neutral}}[r.Light])
	switch {
	case r.Entry == "":
		p.padlock.set(mark{})
	case !r.Private:
		p.padlock.set(mark{"Not private", doubtful})
	default:
		p.padlock.set(map[string]mark{"A": {"Padlock A: AES", good}, "D": {"Padlock D: DES", good}, "": {"No key", bad}}[r.Padlock])
	}
	heard := p.heard.all
	for _, e := range r.events {
		m := map[sim.Tone]mood{"": good, sim.WarningTone: doubtful, sim.ErrorTone: bad}
		heard = slices.Insert(heard, 0, mark{sentence(e.String()), cmp.Or(m[e.Tone], neutral)})
	}
	p.heard.set(heard[:min(len(heard), 100)])
}
