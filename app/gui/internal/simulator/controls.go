package simulator

import (
	"cmp"
	"time"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/devicefw"
	"keywright/devicefw/sim"
	"keywright/personality/model"
	"keywright/serialproto/p25"
)

// rarerControls are those that have no button of their own.
func (p *frontPanel) rarerControls() []ui.Action {
	press := func(do func(*sim.Panel) error) func() {
		return func() { p.operate(func(r *sim.Radio) error { return do(r.Panel) }) }
	}
	erase := func(verb string, do func(*sim.Panel) error) func() {
		return func() { p.destroy(verb, func(r *sim.Radio) error { return do(r.Panel) }) }
	}
	return []ui.Action{
		{Label: "Speak, for a recording", Do: press((*sim.Panel).Speak)},
		{Label: "Send packet data", Do: func() { p.send(devicefw.PacketData) }},
		{Label: "Send its position", Do: func() { p.send(devicefw.Position) }},
		{Label: "Dial a radio…", Do: p.dial},
		{Label: "Call back", Do: press((*sim.Panel).CallBack)},
		{Label: "Turn the knob…", Do: p.turn},
		{Label: "Press a side button…", Do: p.pressSide},
		{Label: "Choose a key…", Do: p.chooseKey},
		{Label: "Retune…", Do: p.retune},
		{Label: "Hold Clear with a button…", Do: p.hold},
		{Label: "Show its version", Do: press((*sim.Panel).ShowVersion)},
		{Label: "Self-test", Do: press((*sim.Panel).SelfTest)},
		{Label: "Let its supply run low", Do: press((*sim.Panel).LowSupply)},
		{Label: "Lose backup power…", Do: erase("Cut the backup power of", (*sim.Panel).LoseBackupPower)},
		{
			Label: "Restore the first password…",
			Do:    erase("Restore the first password of", (*sim.Panel).RestoreDefaultPassword),
		},
	}
}

// askNumber shows a form of one number, and works a control with it.
func (p *frontPanel) askNumber(title, label string, most int, do func(*sim.Panel, int) error) {
	box := p.window.Entry("", "")
	p.window.Ask(title, "Go", ui.Items{ui.Item(label, box)}, func() error {
		var n ui.Numbers
		value := ui.Number(&n, "it", box, 1, most)
		if n.Err == nil {
			p.operate(func(r *sim.Radio) error { return do(r.Panel, value) })
		}
		return n.Err
	})
}

func (p *frontPanel) dial() {
	p.askNumber("Dial a radio", wording.RadioIDLabel, int(model.MaxUnitID), func(panel *sim.Panel, id int) error {
		return panel.Dial(p25.UnitID(id))
	})
}

func (p *frontPanel) pressSide() {
	p.askNumber("Press a side button", "Its number", 0xFF, (*sim.Panel).PressSide)
}

func (p *frontPanel) chooseKey() {
	p.askNumber("Choose a key", "Its place in the keybank", 0xFF, func(panel *sim.Panel, index int) error {
		return panel.SelectKey(model.KeyIndex(index))
	})
}

func (p *frontPanel) turn() {
	zone := p.window.Entry("", "its name")
	position := p.window.Entry("1", "")
	p.window.Ask("Turn the knob", "Go", ui.Items{ui.Item("Zone", zone), ui.Item("Position", position)}, func() error {
		var n ui.Numbers
		to := ui.Number(&n, "the position", position, 1, 0xFFFF)
		name := zone.Trimmed()
		if n.Err == nil {
			p.operate(func(r *sim.Radio) error { return r.Panel.Turn(name, to) })
		}
		return n.Err
	})
}

func (p *frontPanel) retune() {
	receive := p.window.Entry("", "MHz")
	transmit := p.window.Entry("", "MHz, or empty for simplex")
	p.window.Ask("Retune", "Go", ui.Items{ui.Item("Receive", receive), ui.Item("Transmit", transmit)}, func() error {
		rx, err := model.ParseMHz(receive.Trimmed())
		if err != nil {
			return err
		}
		tx, err := model.ParseMHz(cmp.Or(transmit.Trimmed(), receive.Trimmed()))
		if err != nil {
			return err
		}
		p.operate(func(r *sim.Radio) error { return r.Panel.Retune(rx, tx) })
		return nil
	})
}

func (p *frontPanel) hold() {
	button := ui.Choose("", "emergency", "option")
	advice := ui.Aside("Both are held for two seconds. With the button that its profile has for that, this zeroizes it.")
	items := ui.Items{ui.Item("Button", button), ui.Item("", advice)}
	p.window.Ask("Hold Clear with a button", "Continue", items, func() error {
		held := button.Selected
		p.destroy("Hold them on", func(r *sim.Radio) error { return r.Panel.HoldWithClear(held, 2*time.Second) })
		return nil
	})
}
