package sim

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"time"

	"keywright/devicefw"
	"keywright/devicefw/voice"
	"keywright/personality/model"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// Power switches the radio on or off.
func (p *Panel) Power(on bool) error {
	p.radio.powerDown()
	if !on {
		return nil
	}
	if err := p.radio.powerUp(); err != nil {
		return p.outcome(err, "")
	}
	if hasFailed(p.radio.Module.Status()) {
		return p.outcome(nil, "")
	}
	limits := p.radio.Module.Profile()
	message := ""
	if limits.ShowsTestPassed {
		message = testPassed
	}
	if limits.BeepsAtPowerUp {
		return p.outcome(nil, message, Event{Tone: PowerUpTone})
	}
	return p.outcome(nil, message)
}

const testPassed = "TEST PASSED"

func hasFailed(status native.Status) bool {
	return slices.ContainsFunc(status.Faults, func(f native.Fault) bool { return f.Code != native.NoPersonality })
}

// SelfTest runs the power-up tests from the menu.
func (p *Panel) SelfTest() error {
	results, err := p.radio.Module.SelfTest()
	if err != nil {
		return p.outcome(err, "")
	}
	for _, result := range results {
		if !result.Passed {
			p.show("", Dark, Event{Tone: ErrorTone}) // the fault itself shows
			return fmt.Errorf("the %s test failed", result.Name)
		}
	}
	return p.outcome(nil, testPassed)
}

// ShowVersion shows the firmware's version.
func (p *Panel) ShowVersion() error { return p.outcome(nil, "FW "+p.radio.Module.Status().Version) }

// Retune edits the selected channel's frequencies. A tx of 0 makes it receive-only.
func (p *Panel) Retune(rx, tx model.Hertz) error {
	return p.outcome(p.radio.Module.Retune(rx, tx), fmt.Sprint("RX ", rx))
}

// CallBack dials the last individual who called.
func (p *Panel) CallBack() error {
	caller := p.radio.Module.Indicators().LastCaller
	if caller == 0 {
		return p.outcome(errors.New("NO CALLER"), "")
	}
	return p.Dial(caller)
}

// RestoreDefaultPassword erases all keys, and the module password with them.
func (p *Panel) RestoreDefaultPassword() error {
	return p.outcome(p.radio.Module.RestoreDefaultPassword(), "ZEROIZED", Event{Tone: ZeroizeTone})
}

// Select turns straight to an entry.
func (p *Panel) Select(ref model.Ref) error { return p.turn("", ref) }

// Turn sets the selector to a position in a zone, from 1.
func (p *Panel) Turn(zone string, position int) error {
	if personality := p.radio.Module.Personality(); personality != nil {
		for _, z := range personality.Zones {
			if z.Name == zone && position >= 1 && position <= len(z.Members) {
				return p.turn(zone, z.Members[position-1])
			}
		}
	}
	return p.outcome(fmt.Errorf("the radio has no position %d in zone %q", position, zone), "")
}

func (p *Panel) turn(zone string, ref model.Ref) error {
	err := p.radio.Module.Select(ref)
	if err == nil {
		p.mu.Lock()
		p.zone = zone
		p.mu.Unlock()
	}
	return p.outcome(err, "")
}

// Dial turns to an individual by number.
func (p *Panel) Dial(unit p25.UnitID) error { return p.outcome(p.radio.Module.SelectUnit(unit), "") }

// Enter types a password on the keypad.
func (p *Panel) Enter(kind native.Password, digits p25.Secret) error {
	return p.outcome(p.radio.Module.Login(kind, digits), "")
}

// PressPrivate presses the private button.
func (p *Panel) PressPrivate() error { return p.outcome(p.radio.Module.PressPrivate(), "") }

// SelectKey chooses the transmit key on the keypad.
func (p *Panel) SelectKey(index model.KeyIndex) error {
	return p.outcome(p.radio.Module.SelectKey(index), fmt.Sprint("KEY ", index))
}

// PressSide presses a side button, from 1.
func (p *Panel) PressSide(number int) error {
	personality := p.radio.Module.Personality()
	if personality == nil || number < 1 || number > len(personality.SideButtons) {
		return p.outcome(nil, "")
	}
	switch personality.SideButtons[number-1] {
	case model.PrivateButton:
		return p.PressPrivate()
	case model.KeyIndexButton:
		return p.outcome(nil, fmt.Sprint("KEY ", p.radio.Module.Indicators().KeyIndex))
	}
	return p.outcome(nil, "")
}

// HoldWithClear holds Clear and another button together. The profile's
// zeroize button, held for over a second, erases all keys.
func (p *Panel) HoldWithClear(button string, held time.Duration) error {
	if button != p.radio.Module.Profile().ZeroizeButton || held <= time.Second {
		return p.outcome(nil, "")
	}
	if p.radio.Module.Profile().WarnsOfZeroize {
		p.show("", Dark, Event{Tone: WarningTone})
	}
	return p.outcome(p.radio.Module.Zeroize(), "ZEROIZED", Event{Tone: ZeroizeTone})
}

// LowSupply lets the main supply sag, and come back.
func (p *Panel) LowSupply() error {
	p.radio.Module.LowSupply()
	return p.outcome(nil, "")
}

// Tamper trips the tamper switch, whether the radio is on or off.
func (p *Panel) Tamper() error { return p.alarm(tamperLatch) }

// LoseBackupPower takes the backup battery out and puts it back.
func (p *Panel) LoseBackupPower() error { return p.alarm(backupLatch) }

func (p *Panel) alarm(latch string) error {
	if err := p.radio.sensors.trip(latch); err != nil || p.radio.Module.Status().State == native.Off {
		return err
	}
	return p.outcome(p.radio.Module.CheckSensors(), "")
}

// Transmit presses push-to-talk and says the text, or sends it as a packet.
func (p *Panel) Transmit(kind devicefw.Kind, text string) error {
	tuning := p.radio.Module.Indicators().Entry
	bursts, err := p.bursts(kind, []byte(text))
	if err != nil {
		return p.outcome(err, "")
	}
	p.show("", Transmitting)
	if bursts[0].Voice == model.Private {
		p.show("", Transmitting, Event{Tone: PrivateTone})
	}
	if to := bursts[0].To; to != 0 {
		tuning = tuning.System.Individual(to) // a reply leaves the selection as it is
	}
	if air := p.air.Load(); air != nil {
		air.send(p.radio, tuning, bursts)
	}
	return nil
}

func (p *Panel) bursts(kind devicefw.Kind, data []byte) (bursts []devicefw.Burst, err error) {
	call, err := p.radio.Module.Transmit(kind)
	if err != nil {
		return nil, err
	}
	defer call.Close()
	pieces := [][]byte{data}
	if kind == devicefw.Voice {
		silence := make([]byte, voice.SuperframeSize-len(data)%voice.SuperframeSize)
		pieces = slices.Collect(slices.Chunk(append(data, silence...), voice.SuperframeSize))
	}
	for _, piece := range pieces {
		burst, err := call.Send(piece)
		if err != nil {
			return nil, err
		}
		bursts = append(bursts, burst)
	}
	return bursts, nil
}

func (p *Panel) hear(bursts []devicefw.Burst) {
	var data []byte
	var heard devicefw.Heard
	for _, burst := range bursts {
		var err error
		heard, err = p.radio.Module.Receive(burst)
		if errors.Is(err, devicefw.ErrNoKey) {
			p.play(displayWords(err), "")
		}
		if err != nil {
			return
		}
		data = append(data, heard.Data...)
	}
	if heard.Warning {
		p.play("", heard.Padlock, Event{Tone: WarningTone})
	}
	p.play("", heard.Padlock, Event{
		Kind:    bursts[0].Kind,
		Text:    string(bytes.TrimRight(data, "\x00")),
		From:    bursts[0].From,
		Padlock: heard.Padlock,
	})
}

func (p *Panel) play(message, padlock string, events ...Event) {
	p.mu.Lock()
	p.heardPadlock = padlock
	p.heardUntil = time.Now().Add(playTime)
	p.mu.Unlock()
	p.show(message, Receiving, events...)
}
