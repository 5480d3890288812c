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

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/devicefw"
	"keywright/devicefw/sim"
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/serialproto/native"
)

// frontPanel is one radio's display and controls.
type frontPanel struct {
	window  *ui.Window
	operate func(control)

	radio, entry           *ui.Select
	zone, channel, message *widget.Label
	padlock, light         *ui.Badge
	words                  *ui.Entry
	power                  *ui.Button
	heardList              *ui.List[ui.Mark]

	heard []ui.Mark
	off   bool
}

func newFrontPanel(w *ui.Window, operate func(*frontPanel, control)) *frontPanel {
	p := &frontPanel{
		window:    w,
		zone:      ui.Clipped(widget.NewLabel("")),
		channel:   ui.Clipped(ui.Heading("")),
		message:   ui.Subheading(""),
		padlock:   ui.NewBadge(ui.Mark{}),
		light:     ui.NewBadge(ui.Mark{}),
		words:     w.Entry("", "Radio check"),
		heardList: ui.NewList(w, "Nothing yet.", ui.Col("Its user hears", 1, func(m ui.Mark) ui.Mark { return m })),
	}
	p.operate = func(do control) { operate(p, do) }
	p.radio = ui.NewSelect(nil, p.changeRadio)
	p.entry = ui.NewSelect(nil, p.selectEntry)
	p.entry.PlaceHolder = "No personality"
	p.channel.TextStyle.Monospace = true
	p.message.TextStyle.Monospace = true
	p.words.OnSubmitted = func(string) { p.send(devicefw.Voice) }
	p.power = w.Button("Cut the power", nil, p.togglePower)
	return p
}

func (p *frontPanel) view() fyne.CanvasObject {
	w := p.window
	selectors := container.New(ui.Shares{1, 0.02, 1.4}, p.radio, layout.NewSpacer(), p.entry)
	display := ui.OnSurface(ui.ColorScreen, 6, container.New(layout.NewCustomPaddedVBoxLayout(-6),
		container.New(ui.Shares{2, 1.5, 1.3}, p.zone, p.padlock, p.light),
		ui.Sides{Right: p.message}.Around(p.channel),
	))
	senders := ui.Row(
		w.Button("Send a message", nil, func() { p.send(devicefw.ShortMessage) }),
		ui.Primary(w.Button("Press to talk", ui.Glyph("waves"), func() { p.send(devicefw.Voice) })),
	)
	buttons := ui.Row(
		w.Button("Private", ui.Glyph("lock"), func() { p.operate(pressPrivate) }),
		w.Button("Keypad", nil, p.keypad),
		w.ActionMenu("More", p.rarerControls()...),
		layout.NewSpacer(),
		w.Button("Zeroize", nil, func() { p.destroy("Zeroize", zeroize) }),
		w.Button("Tamper", nil, func() { p.destroy("Tamper with", tamper) }),
		p.power,
	)
	controls := ui.Column(selectors, display, ui.Sides{Right: senders}.Around(p.words), buttons)
	return ui.Card(ui.Above(controls, p.heardList))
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
	p.window.Confirm(ui.Question{Action: action, Dangerous: true}, func(yes bool) {
		if yes {
			p.operate(do)
		}
	})
}

func (p *frontPanel) keypad() {
	kind := views.PasswordKind()
	digits := p.window.Masked("")
	items := ui.Items{ui.Item("Kind", kind), ui.Item("Password", digits)}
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

var lights = map[sim.Light]ui.Mark{
	sim.Transmitting: ui.Neutral.Mark("Sent"),
	sim.Receiving:    ui.Neutral.Mark("Received"),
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
		p.heard = slices.Insert(p.heard, 0, toneMood(event.Tone).Mark(ui.Sentence(event.String())))
	}
	p.heard = p.heard[:min(len(p.heard), mostHeard)]
	p.heardList.Set(p.heard)
}

var padlocks = map[string]ui.Mark{
	"A": ui.Good.Mark("Padlock A: AES"),
	"D": ui.Good.Mark("Padlock D: DES"),
	"":  ui.Bad.Mark("No key"),
}

func padlock(d sim.Display) ui.Mark {
	switch {
	case d.Entry == "":
		return ui.Mark{}
	case !d.Private:
		return ui.Doubtful.Mark("Not encrypted")
	}
	return padlocks[d.Padlock]
}

func toneMood(tone sim.Tone) ui.Mood {
	switch tone {
	case "":
		return ui.Good
	case sim.WarningTone:
		return ui.Doubtful
	case sim.ErrorTone:
		return ui.Bad
	}
	return ui.Neutral
}
