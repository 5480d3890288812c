package devicefw

import (
	"errors"
	"maps"
	"slices"
	"time"

	"keywright/devicefw/internal/state"
	"keywright/personality/model"
	"keywright/serialproto/p25"
)

// callGap ends a call that is being heard: two superframes with no burst.
const callGap = 720 * time.Millisecond

// calls is the state of the calls in progress, and of the hang times after them.
type calls struct {
	// privateUntil is the end of each entry's hang time, so that a call on one
	// does not end another's.
	privateUntil map[model.Ref]time.Time
	reply        reply
	lastCaller   p25.UnitID
	incomingCall incomingCall
	sending      *Transmission
}

// reply is where push-to-talk goes in the hang time of a private individual call.
type reply struct {
	to    model.Entry
	until time.Time
}

// incomingCall is the call that is being received.
type incomingCall struct {
	padlock string
	until   time.Time
}

// Heard is a burst as the user gets it.
type Heard struct {
	Data []byte
	// Padlock is empty where the call was not private.
	Padlock string
	// Warning asks for a tone: an unencrypted call came in on a forced entry.
	Warning bool
}

// Receive takes a burst from the frequency or system that the host is tuned to.
func (m *Module) Receive(burst Burst) (heard Heard, err error) {
	err = m.withPersonality(clearTraffic, func() error {
		heard, err = m.receive(burst)
		if !errors.Is(err, ErrNotHeard) {
			m.noteCall(burst, heard)
		}
		return err
	})
	return heard, err
}

func (m *Module) noteCall(burst Burst, heard Heard) {
	m.incomingCall = incomingCall{padlock: heard.Padlock, until: m.hw.Now().Add(callGap)}
	if burst.To != 0 {
		m.lastCaller = burst.From
	}
}

func (m *Module) receive(burst Burst) (Heard, error) {
	e := m.selected
	switch {
	case burst.To != 0 && burst.To == m.state.Personality.Unit.ID:
		e = m.knob.Dial(burst.From)
	case burst.To != 0, !hearsGroup(burst, e), e.Unit != 0:
		return Heard{}, ErrNotHeard
	}
	if burst.Voice == model.Private && e.Voice == model.Private {
		return m.receivePrivate(burst, e)
	}
	if burst.Voice == model.Clear || burst.Voice == model.Digital && m.hearsDigital(burst, e) {
		return Heard{Data: burst.Data, Warning: e.Privacy == model.Forced}, nil
	}
	return Heard{}, ErrNotHeard
}

// hearsGroup lets every talkgroup through on a channel that names none, and analog calls, which carry none.
func hearsGroup(burst Burst, e model.Entry) bool {
	if e.Channel != nil && (e.Talkgroup() == 0 || burst.Voice == model.Clear) {
		return true
	}
	return burst.Group == e.Talkgroup()
}

func (m *Module) hearsDigital(burst Burst, e model.Entry) bool {
	if e.Voice != model.Private {
		return e.Voice == model.Digital
	}
	// An individual who is listed as digital is heard even on a channel that is forced private.
	if burst.To != 0 && e.System.Individual(burst.From).Voice == model.Digital {
		return true
	}
	return m.limits.HearsDigitalWhenPrivate || e.Privacy == model.Selectable && m.privateOff
}

func (m *Module) receivePrivate(burst Burst, e model.Entry) (Heard, error) {
	// Even a call that cannot be read makes the reply private.
	m.startHangTime(e, burst.To != 0)
	if err := m.permit(useCiphers, user); err != nil {
		return Heard{}, err
	}
	usable := anyKey
	if m.limits.ReceivesInBank {
		bank := m.personality.Bank(e.System.Keybank)
		usable = func(key state.Key) bool { return bank != nil && slices.Contains(bank.Keys, key.SLN) }
	}
	preferred, _ := m.personality.SLN(e.System, e.Key)
	data, err := m.decrypt(burst.Kind, burst.Sealed, preferred, usable)
	if err != nil {
		return Heard{}, err
	}
	return Heard{Data: data, Padlock: padlock(burst.Key.Algorithm)}, nil
}

func (m *Module) startHangTime(e model.Entry, individual bool) {
	now := m.hw.Now()
	until := now.Add(m.personality.HangTime.Or(model.DefaultHangTime))
	maps.DeleteFunc(m.privateUntil, func(_ model.Ref, end time.Time) bool { return !now.Before(end) })
	m.privateUntil[e.Ref()] = until
	if individual {
		e.Privacy = model.Forced
		m.reply = reply{to: e, until: until}
	}
}
