package sim

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"keywright/devicefw"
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
	// heardPadlock describes the last call heard, which stays on show until heardUntil.
	heardPadlock string
	heardUntil   time.Time
}

// playTime is how long the panel shows a call as playing. The air itself takes no time.
const playTime = 5 * time.Second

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
	PowerUpTone Tone = "power-up"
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
	if e.Padlock == "" {
		return fmt.Sprintf("%s %q, not private", e.Kind, e.Text)
	}
	return fmt.Sprintf("%s %q, private", e.Kind, e.Text)
}

// Display is what the panel shows.
type Display struct {
	State   native.State `json:"state"`
	Zone    string       `json:"zone"`
	Entry   model.Ref    `json:"entry"`
	Message string       `json:"message"`
	// Private is the private light, and Padlock "A", "D" or empty. While a
	// call plays they describe it, and otherwise the next transmission.
	Private bool   `json:"private"`
	Padlock string `json:"padlock"`
	Light   Light  `json:"light"`
	// LastCaller is the last individual who called.
	LastCaller p25.UnitID `json:"last_caller,omitempty"`
}

// Display reads the panel.
func (p *Panel) Display() Display {
	status := p.radio.Module.Status()
	if status.State == native.Off {
		return Display{State: native.Off}
	}
	shown := p.radio.Module.Indicators()
	p.mu.Lock()
	defer p.mu.Unlock()
	d := Display{
		State:      status.State,
		Zone:       p.zone,
		Message:    cmp.Or(p.message, p.standingMessage(status, shown)),
		Private:    shown.Private,
		Padlock:    shown.Padlock,
		Light:      p.light,
		LastCaller: shown.LastCaller,
	}
	if shown.Entry.System != nil {
		d.Entry = shown.Entry.Ref()
	}
	if status.State == native.KeyLoading {
		d.Message = "KEYLOAD"
	}
	if p.light == Receiving && time.Now().Before(p.heardUntil) {
		d.Padlock = p.heardPadlock
		d.Private = p.heardPadlock != ""
	}
	return d
}

// standingMessage is what shows when no control has left a message.
func (p *Panel) standingMessage(status native.Status, shown devicefw.Indicators) string {
	switch {
	case len(status.Faults) > 0:
		return status.Faults[0].Display()
	case status.State == native.Locked:
		return "LOCKED"
	case shown.NotChosen:
		return devicefw.ErrNotChosen.Error()
	case shown.NoKey && p.radio.Module.Profile().NumbersNoKey:
		return fmt.Sprint(devicefw.ErrNoKey, " ", shown.KeyIndex)
	case shown.NoKey:
		return devicefw.ErrNoKey.Error()
	}
	return ""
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
	p.message = message
	p.light = light
	p.events = latest(append(p.events, events...))
}

var refusalWords = map[native.Reason]string{
	native.NeedsLogin:    "LOCKED",
	native.WrongPassword: "WRONG PW",
	native.LockedOut:     "LOCKOUT",
	native.WrongState:    "NOT NOW",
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
		message = displayWords(err)
		events = []Event{{Tone: ErrorTone}}
	}
	p.show(message, Dark, events...)
	return err
}
