package sim

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"keywright/devicefw"
	"keywright/devicefw/voice"
	"keywright/personality/model"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// Panel is a radio's front: a model for a program to draw or to script.
// Each control returns the error that it also puts on the display.
type Panel struct {
	radio *Radio
	air   atomic.Pointer[Air]

	mu      sync.Mutex
	zone    string
	message string
	light   Light
	events  []Event
}

// Light is the lamp, as the last call left it.
type Light string

// The lamp's colours.
const (
	Dark         Light = ""
	Transmitting Light = "transmit"
	Receiving    Light = "receive"
)

// Tone is a sound that the radio makes.
type Tone string

// The tones.
const (
	PrivateTone Tone = "private"
	WarningTone Tone = "warning"
	ErrorTone   Tone = "error"
	ZeroizeTone Tone = "zeroize"
)

// Event is something that the user hears. Either Tone or Kind is set.
type Event struct {
	Tone Tone          `json:"tone,omitempty"`
	Kind devicefw.Kind `json:"kind,omitempty"`
	// Text stands in for speech, since the vocoder is outside the module.
	Text    string     `json:"text,omitempty"`
	From    p25.UnitID `json:"from,omitempty"`
	Padlock string     `json:"padlock,omitempty"`
}

func (e Event) String() string {
	if e.Tone != "" {
		return string(e.Tone) + " tone"
	}
	return fmt.Sprintf("%s %q, %s", e.Kind, e.Text, map[bool]string{true: "private", false: "not private"}[e.Padlock != ""])
}

// Display is what the panel shows.
type Display struct {
	State   native.State `json:"state"`
	Zone    string       `json:"zone"`
	Entry   model.Ref    `json:"entry"`
	Message string       `json:"message"`
	// Private is the private light, and Padlock "A", "D" or empty.
	Private bool   `json:"private"`
	Padlock string `json:"padlock"`
	Light   Light  `json:"light"`
}

// Display reads the panel.
func (p *Panel) Display() Display {
	status, shown := p.radio.Module.Status(), p.radio.Module.Indicators()
	if status.State == native.Off {
		return Display{State: native.Off}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	d := Display{State: status.State, Zone: p.zone, Message: p.message, Private: shown.Private, Padlock: shown.Padlock, Light: p.light}
	if shown.Entry.System != nil {
		d.Entry = shown.Entry.Ref()
	}
	switch {
	case status.State == native.KeyLoading:
		d.Message = "KEYLOAD"
	case d.Message != "":
	case len(status.Faults) > 0:
		d.Message = status.Faults[0].Display()
	case status.State == native.Locked:
		d.Message = "LOCKED"
	case shown.Private && shown.Padlock == "":
		d.Message = devicefw.ErrNoKey.Error()
	}
	return d
}

// Events returns what was heard since the last call.
func (p *Panel) Events() []Event {
	p.mu.Lock()
	defer p.mu.Unlock()
	events := p.events
	p.events = nil
	return events
}

func (p *Panel) show(message string, light Light, events ...Event) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.message, p.light, p.events = message, light, latest(append(p.events, events...))
}

var refusalWords = map[native.Reason]string{
	native.NeedsLogin: "LOCKED", native.WrongPassword: "WRONG PW", native.LockedOut: "LOCKOUT", native.WrongState: "NOT NOW",
}

func displayWords(err error) string {
	if fault, ok := errors.AsType[native.Fault](err); ok {
		return fault.Display()
	}
	if refusal, ok := errors.AsType[*native.Refusal](err); ok && refusalWords[refusal.Reason] != "" {
		return refusalWords[refusal.Reason]
	}
	if words := err.Error(); words == strings.ToUpper(words) {
		return words
	}
	return "DENIED"
}

// outcome shows a control's result.
func (p *Panel) outcome(err error, message string, events ...Event) error {
	if err != nil {
		message, events = displayWords(err), []Event{{Tone: ErrorTone}}
	}
	p.show(message, Dark, events...)
	return err
}

// Power switches the radio on or off.
func (p *Panel) Power(on bool) error {
	if p.radio.powerDown(); !on {
		return nil
	}
	return p.outcome(p.radio.powerUp(), "")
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
	if personality := p.radio.Module.Personality(); personality != nil && number >= 1 && number <= len(personality.SideButtons) {
		switch personality.SideButtons[number-1] {
		case model.PrivateButton:
			return p.PressPrivate()
		case model.KeyIndexButton:
			return p.outcome(nil, fmt.Sprint("KEY ", p.radio.Module.Indicators().KeyIndex))
		}
	}
	return p.outcome(nil, "")
}

// HoldWithClear holds Clear and another button together. The profile's
// zeroize button, held for over a second, erases all keys.
func (p *Panel) HoldWithClear(button string, held time.Duration) error {
	if button != p.radio.Module.Profile().ZeroizeButton || held <= time.Second {
		return p.outcome(nil, "")
	}
	return p.outcome(p.radio.Module.Zeroize(), "ZEROIZED", Event{Tone: ZeroizeTone})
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
	if p.show("", Transmitting); bursts[0].Voice == model.Private {
		p.show("", Transmitting, Event{Tone: PrivateTone})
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
		if heard, err = p.radio.Module.Receive(burst); errors.Is(err, devicefw.ErrNoKey) {
			p.show(displayWords(err), Receiving)
		}
		if err != nil {
			return
		}
		data = append(data, heard.Data...)
	}
	if heard.Warning {
		p.show("", Receiving, Event{Tone: WarningTone})
	}
	p.show("", Receiving, Event{Kind: bursts[0].Kind, Text: string(bytes.TrimRight(data, "\x00")), From: bursts[0].From, Padlock: heard.Padlock})
}
