package simulator

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/views"
	"keywright/devicefw"
	"keywright/devicefw/sim"
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/serialproto/native"
)

// frontPanel is one radio's display and controls.
type frontPanel struct {
	window  *kit.Window
	operate func(control)

	radio, entry           *kit.Select
	zone, channel, message *widget.Label
	padlock, light         *kit.Badge
	words                  *kit.Entry
	power                  *kit.Button
	heardList              *kit.List[kit.Mark]

	heard []kit.Mark
	off   bool
}

func newFrontPanel(w *kit.Window, operate func(*frontPanel, control)) *frontPanel {
	p := &frontPanel{
		window:    w,
		zone:      kit.Clipped(widget.NewLabel("")),
		channel:   kit.Clipped(kit.Heading("")),
		message:   kit.Subheading(""),
		padlock:   kit.NewBadge(kit.Mark{}),
		light:     kit.NewBadge(kit.Mark{}),
		words:     w.Entry("", "Radio check"),
		heardList: kit.NewList(w, "Nothing yet.", kit.Col("Its user hears", 1, func(m kit.Mark) kit.Mark { return m })),
	}
	p.operate = func(do control) { operate(p, do) }
	p.radio = kit.NewSelect(nil, p.changeRadio)
	p.entry = kit.NewSelect(nil, p.selectEntry)
	p.entry.PlaceHolder = "No personality"
	p.channel.TextStyle.Monospace = true
	p.message.TextStyle.Monospace = true
	p.words.OnSubmitted = func(string) { p.send(devicefw.Voice) }
	p.power = w.Button("Cut the power", nil, p.togglePower)
	return p
}

func (p *frontPanel) view() fyne.CanvasObject {
	w := p.window
	selectors := container.New(kit.Shares{1, 0.02, 1.4}, p.radio, layout.NewSpacer(), p.entry)
	display := kit.OnSurface(kit.ColorScreen, 6, container.New(layout.NewCustomPaddedVBoxLayout(-6),
		container.New(kit.Shares{2, 1.5, 1.3}, p.zone, p.padlock, p.light),
		kit.Sides{Right: p.message}.Around(p.channel),
	))
	senders := kit.Row(
		w.Button("Send a message", nil, func() { p.send(devicefw.ShortMessage) }),
		kit.Primary(w.Button("Press to talk", kit.Glyph("waves"), func() { p.send(devicefw.Voice) })),
	)
	buttons := kit.Row(
		w.Button("Private", kit.Glyph("lock"), func() { p.operate(pressPrivate) }),
		w.Button("Keypad", nil, p.keypad),
		w.ActionMenu("More", p.rarerControls()...),
		layout.NewSpacer(),
		w.Button("Zeroize", nil, func() { p.destroy("Zeroize", zeroize) }),
		w.Button("Tamper", nil, func() { p.destroy("Tamper with", tamper) }),
		p.power,
	)
	controls := kit.Column(selectors, display, kit.Sides{Right: senders}.Around(p.words), buttons)
	return kit.Card(kit.Above(controls, p.heardList))
}

func pressPrivate(r *sim.Radio) error { return r.Panel.PressPrivate() }

func tamper(r *sim.Radio) error { return r.Panel.Tamper() }

func zeroize(r *sim.Radio) error {
	return r.Panel.HoldWithClear(r.Module.Profile().ZeroizeButton, 2*time.Second)
}

func (p *frontPanel) changeRadio(string) {
	p.heard = nil
	p.heardList.Set(nil)
	p.operate(nil)
}

func (p *frontPanel) selectEntry(ref string) {
	p.operate(func(r *sim.Radio) error { return r.Panel.Select(model.Ref(ref)) })
}

func (p *frontPanel) send(kind devicefw.Kind) {
	words := cmp.Or(p.words.Text, p.words.PlaceHolder)
	p.operate(func(r *sim.Radio) error { return r.Panel.Transmit(kind, words) })
}

func (p *frontPanel) togglePower() {
	on := p.off
	p.operate(func(r *sim.Radio) error { return r.Panel.Power(on) })
}

func (p *frontPanel) destroy(verb string, do control) {
	action := fmt.Sprintf("%s simulated radio %s, erasing all its keys", verb, p.radio.Selected)
	p.window.Confirm(kit.Question{Action: action, Dangerous: true}, func(yes bool) {
		if yes {
			p.operate(do)
		}
	})
}

func (p *frontPanel) keypad() {
	kind := views.PasswordKind()
	digits := p.window.Masked("")
	items := kit.Items{kit.Item("Kind", kind), kit.Item("Password", digits)}
	p.window.Ask("The keypad of "+p.radio.Selected, "Enter", items, func() error {
		which := native.Password(kind.Selected)
		value := digits.Secret()
		p.operate(func(r *sim.Radio) error {
			defer value.Wipe()
			return r.Panel.Enter(which, value)
		})
		return nil
	})
}

// reading is one panel as it was read off the UI thread.
type reading struct {
	sim.Display
	events  []sim.Event
	entries []string
}

func read(radio *sim.Radio) reading {
	r := reading{Display: radio.Panel.Display(), events: radio.Panel.Events()}
	if p := radio.Module.Personality(); p != nil {
		for entry := range p.Entries() {
			r.entries = append(r.entries, string(entry.Ref()))
		}
	}
	return r
}

var lights = map[sim.Light]kit.Mark{
	sim.Transmitting: kit.Neutral.Mark("Sent"),
	sim.Receiving:    kit.Neutral.Mark("Received"),
}

func (p *frontPanel) draw(r reading) {
	const mostHeard = 100
	p.off = r.State == native.Off
	p.entry.Selected = string(r.Entry)
	p.entry.SetOptions(r.entries)
	system, name := r.Entry.Split()
	p.zone.SetText(system)
	if p.off {
		p.channel.SetText("(off)")
		p.power.SetText("Switch on")
	} else {
		p.channel.SetText(text.Printable(name))
		p.power.SetText("Cut the power")
	}
	p.message.SetText(r.Message)
	p.light.Set(lights[r.Light])
	p.padlock.Set(padlock(r.Display))

	for _, event := range r.events {
		p.heard = slices.Insert(p.heard, 0, toneMood(event.Tone).Mark(kit.Sentence(event.String())))
	}
	p.heard = p.heard[:min(len(p.heard), mostHeard)]
	p.heardList.Set(p.heard)
}

var padlocks = map[string]kit.Mark{
	"A": kit.Good.Mark("Padlock A: AES"),
	"D": kit.Good.Mark("Padlock D: DES"),
	"":  kit.Bad.Mark("No key"),
}

func padlock(d sim.Display) kit.Mark {
	switch {
	case d.Entry == "":
		return kit.Mark{}
	case !d.Private:
		return kit.Doubtful.Mark("Not private")
	}
	return padlocks[d.Padlock]
}

func toneMood(tone sim.Tone) kit.Mood {
	switch tone {
	case "":
		return kit.Good
	case sim.WarningTone:
		return kit.Doubtful
	case sim.ErrorTone:
		return kit.Bad
	}
	return kit.Neutral
}
