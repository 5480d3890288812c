package devicefw

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"time"

	"keywright/devicefw/internal/bypass"
	"keywright/devicefw/selftest"
	"keywright/personality/model"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// Why a call is not sent, or not heard. The texts suit a radio's display.
var (
	ErrReceiveOnly = errors.New("RX ONLY")
	ErrAnalog      = errors.New("NO DATA")
	ErrTimedOut    = errors.New("TIME OUT")
	ErrEnded       = errors.New("CALL ENDED")
	ErrNotHeard    = errors.New("the call is not for this radio as it is set")
)

// Burst is one superframe or packet on the air. Each carries the whole
// header, which is what lets a receiver enter late.
type Burst struct {
	Kind  Kind
	Voice model.Voice
	From  p25.UnitID
	// Group and To are both 0 on a conventional channel.
	Group p25.TalkgroupID
	To    p25.UnitID
	// Sealed has only Data where the call is not private.
	Sealed
}

// Transmission is one press of push-to-talk.
type Transmission struct {
	m *Module
	// channel is nil where the call is not private.
	channel             *Channel
	header              Burst
	powerCycle, setting int
	deadline            time.Time
}

func (m *Module) mustEncrypt(privateOff bool) bool {
	e := m.selected
	if e.Voice != model.Private {
		return false
	}
	hanging := m.hw.Now().Before(m.privateUntil[e.Ref()])
	return e.Privacy != model.Selectable || !privateOff || hanging
}

// startHangTime keeps a time for each entry, so that a call on one does not
// end another's.
func (m *Module) startHangTime(ref model.Ref) {
	now := m.hw.Now()
	maps.DeleteFunc(m.privateUntil, func(_ model.Ref, until time.Time) bool { return !now.Before(until) })
	m.privateUntil[ref] = now.Add(m.personality.HangTime.Or(model.DefaultHangTime))
}

// transmitKey is the user's choice, or else an assignment, or else the entry's.
func (m *Module) transmitKey() (KeyChoice, bool) {
	e := m.selected
	for _, a := range m.state.Assignments {
		assigned := a.Individual && a.ID == uint32(e.Unit) || !a.Individual && a.ID == uint32(e.Group)
		if assigned && a.ID != 0 && m.userKey == 0 {
			return KeyChoice{SLN: a.SLN}, true
		}
	}
	sln, ok := m.personality.SLN(e.System, cmp.Or(m.userKey, e.Key))
	return KeyChoice{SLN: sln}, ok
}

// testBypass guards every unencrypted burst.
func (m *Module) testBypass() error {
	m.hw.Probe.Touch(selftest.BypassPermit, m.permitted[:])
	m.hw.Probe.Touch(selftest.BypassChoice, m.chosen[:])
	if !bypass.Open(m.permitted, m.chosen) {
		return m.note(native.BypassFault, "the bypass test stopped an unencrypted transmission")
	}
	return nil
}

// Transmit starts a call on the selected entry. Close it when push-to-talk
// is released.
func (m *Module) Transmit(kind Kind) (t *Transmission, err error) {
	err = m.withPersonality(clearTraffic, func() error {
		t, err = m.transmit(kind)
		return err
	})
	return t, err
}

func (m *Module) transmit(kind Kind) (*Transmission, error) {
	e := m.selected
	if e.Channel != nil && e.Channel.TX == 0 {
		return nil, ErrReceiveOnly
	}
	if e.Voice == model.Clear && kind != Voice {
		return nil, ErrAnalog
	}
	t := &Transmission{
		m: m, powerCycle: m.powerCycle, setting: m.setting,
		deadline: m.hw.Now().Add(m.personality.TimeoutTimer.Or(model.DefaultTimeoutTimer)),
		header:   Burst{Kind: kind, Voice: e.Voice, From: m.state.Personality.Unit.ID, Group: e.Group, To: e.Unit},
	}
	off := []byte{0}
	if m.privateOff {
		off[0] = 1
	}
	if !m.mustEncrypt(m.hw.Probe.Touch(selftest.PrivateSwitch, off)[0] != 0) {
		if e.Voice == model.Private {
			t.header.Voice = model.Digital
		}
		if err := m.testBypass(); err != nil {
			return nil, err
		}
		return t, nil
	}
	if err := m.permit(useCiphers, user); err != nil {
		return nil, err
	}
	choice, ok := m.transmitKey()
	if !ok {
		return nil, ErrNoKey
	}
	var err error
	if t.channel, err = m.openChannel(kind, choice); err != nil {
		return nil, err
	}
	return t, nil
}

// Send makes the burst for one superframe of voice, or one packet.
func (t *Transmission) Send(data []byte) (Burst, error) {
	m, burst, service := t.m, t.header, clearTraffic
	if t.channel != nil {
		service = useCiphers
	}
	err := m.serve(service, user, func() (err error) {
		switch {
		case t.powerCycle != m.powerCycle || t.setting != m.setting:
			return ErrEnded
		case !m.hw.Now().Before(t.deadline):
			return ErrTimedOut
		case t.channel != nil:
			burst.Sealed, err = t.channel.encrypt(data)
			return err
		}
		burst.Data = slices.Clone(data)
		return m.testBypass()
	})
	if err != nil {
		return Burst{}, err
	}
	return burst, nil
}

// Close ends the call.
func (t *Transmission) Close() {
	t.m.mu.Lock()
	defer t.m.mu.Unlock()
	if t.setting = -1; t.channel != nil {
		t.channel.close()
	}
}

// Heard is a burst as the user gets it.
type Heard struct {
	Data []byte
	// Padlock is empty where the call was not private.
	Padlock string
	// Warning asks for a tone: a clear call came in on a forced entry.
	Warning bool
}

// Receive takes a burst from the frequency or system that the host is tuned to.
func (m *Module) Receive(burst Burst) (heard Heard, err error) {
	err = m.withPersonality(clearTraffic, func() error {
		heard, err = m.receive(burst)
		return err
	})
	return heard, err
}

func (m *Module) receive(burst Burst) (Heard, error) {
	e := m.selected
	if burst.To != 0 && burst.To == m.state.Personality.Unit.ID {
		e = e.System.Individual(burst.From)
	} else if burst.To != 0 || burst.Group != e.Group || e.Unit != 0 {
		return Heard{}, ErrNotHeard
	}
	switch {
	case burst.Voice == model.Clear:
		return Heard{Data: burst.Data, Warning: e.Privacy == model.Forced}, nil
	case burst.Voice == model.Digital && (e.Voice == model.Digital || e.Privacy == model.Selectable && m.privateOff):
		return Heard{Data: burst.Data}, nil
	case burst.Voice != model.Private || e.Voice != model.Private:
		return Heard{}, ErrNotHeard
	}
	// Even a call that cannot be read makes the reply private.
	m.startHangTime(e.Ref())
	if err := m.permit(useCiphers, user); err != nil {
		return Heard{}, err
	}
	preferred, _ := m.personality.SLN(e.System, e.Key)
	data, err := m.decrypt(burst.Kind, burst.Sealed, preferred)
	if err != nil {
		return Heard{}, err
	}
	return Heard{Data: data, Padlock: padlock(burst.Key.Algorithm)}, nil
}
