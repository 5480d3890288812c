package devicefw

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"keywright/devicefw/internal/bypass"
	"keywright/devicefw/internal/state"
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
	// Group and To are both 0 on a conventional channel that has no talkgroup.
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

func (m *Module) isReplying() bool { return m.hw.Now().Before(m.reply.until) }

// target is where push-to-talk goes now.
func (m *Module) target() model.Entry {
	if m.isReplying() {
		return m.reply.to
	}
	return m.selected
}

func (m *Module) mustEncrypt(e model.Entry, privateOff bool) bool {
	if e.Voice != model.Private {
		return false
	}
	hanging := m.hw.Now().Before(m.privateUntil[e.Ref()])
	return e.Privacy != model.Selectable || !privateOff || hanging || m.selectionLost
}

// transmitSLN is the user's choice, or else an assignment, or else the entry's.
func (m *Module) transmitSLN(e model.Entry) (p25.SLN, bool) {
	if m.userKey != 0 {
		return m.personality.SLN(e.System, m.userKey)
	}
	for _, a := range m.state.Assignments {
		id := uint32(e.Group)
		if a.Individual {
			id = uint32(e.Unit)
		}
		if id != 0 && id == a.ID {
			return a.SLN, true
		}
	}
	return m.personality.SLN(e.System, e.Key)
}

// transmitKey returns the key for a call on an entry. A key whose algorithm the entry does not allow
// counts as not found.
func (m *Module) transmitKey(e model.Entry) (state.Key, bool) {
	sln, found := m.transmitSLN(e)
	if !found {
		return state.Key{}, false
	}
	key, found := m.trafficKey(KeyChoice{SLN: sln}, anyKey)
	return key, found && e.Algorithm.Allows(key.Algorithm)
}

// noKey returns ErrNoKey, with the key's index added if the profile displays that.
func (m *Module) noKey(e model.Entry) error {
	if !m.limits.NumbersNoKey {
		return ErrNoKey
	}
	return fmt.Errorf("%w %d", ErrNoKey, cmp.Or(m.userKey, e.Key))
}

// testBypass runs before each unencrypted burst. It fails unless both the personality and the user
// allow clear traffic.
func (m *Module) testBypass() error {
	m.hw.Probe.Touch(selftest.BypassPermit, m.permitted[:])
	m.hw.Probe.Touch(selftest.BypassChoice, m.chosen[:])
	if !bypass.Open(m.permitted, m.chosen) {
		return m.note(native.BypassFault, "the bypass test stopped an unencrypted transmission")
	}
	return nil
}

// Transmit starts a call on the selected entry or, in the hang time of a
// private individual call, to its caller. Close it when push-to-talk is released.
func (m *Module) Transmit(kind Kind) (t *Transmission, err error) {
	err = m.withPersonality(clearTraffic, func() error {
		m.incomingCall = incomingCall{}
		t, err = m.transmit(kind)
		if err == nil {
			m.sending = t
		}
		return err
	})
	return t, err
}

func (m *Module) transmit(kind Kind) (*Transmission, error) {
	e := m.target()
	if e.ReceiveOnly || m.knob.Channel != nil && m.knob.ReceiveOnly {
		return nil, ErrReceiveOnly
	}
	if e.Voice == model.Clear && kind != Voice {
		return nil, ErrAnalog
	}
	t := &Transmission{
		m:          m,
		powerCycle: m.powerCycle,
		setting:    m.setting,
		deadline:   m.hw.Now().Add(m.personality.TimeoutTimer.Or(model.DefaultTimeoutTimer)),
		header:     Burst{Kind: kind, Voice: e.Voice, From: m.state.Personality.Unit.ID, Group: e.Talkgroup(), To: e.Unit},
	}
	var err error
	if m.mustEncrypt(e, m.readPrivateSwitch()) {
		t.channel, err = m.transmitChannel(kind, e)
	} else {
		err = m.startUnencrypted(t)
	}
	if err != nil {
		return nil, err
	}
	return t, nil
}

func (m *Module) readPrivateSwitch() (off bool) {
	value := []byte{0}
	if m.privateOff {
		value[0] = 1
	}
	return m.hw.Probe.Touch(selftest.PrivateSwitch, value)[0] != 0
}

func (m *Module) startUnencrypted(t *Transmission) error {
	if m.selectionLost {
		return ErrNotChosen
	}
	if t.header.Voice == model.Private {
		t.header.Voice = model.Digital
	}
	return m.testBypass()
}

func (m *Module) transmitChannel(kind Kind, e model.Entry) (*Channel, error) {
	if err := m.permit(useCiphers, user); err != nil {
		return nil, err
	}
	key, found := m.transmitKey(e)
	if !found {
		return nil, m.noKey(e)
	}
	return m.openUnder(kind, key)
}

// check returns ErrEnded or ErrTimedOut if the call is over.
func (t *Transmission) check() error {
	m := t.m
	if t.powerCycle != m.powerCycle || t.setting != m.setting {
		return ErrEnded
	}
	if !m.hw.Now().Before(t.deadline) {
		return ErrTimedOut
	}
	return nil
}

func (t *Transmission) padlock() string {
	if t.channel == nil || !t.m.channels[t.channel] {
		return ""
	}
	return padlock(t.channel.key.Algorithm)
}

// Send makes the burst for one superframe of voice, or one packet.
func (t *Transmission) Send(data []byte) (Burst, error) {
	burst := t.header
	service := clearTraffic
	if t.channel != nil {
		service = useCiphers
	}
	err := t.m.serve(service, user, func() (err error) {
		if err := t.check(); err != nil {
			return err
		}
		t.m.sending = t
		if t.channel != nil {
			burst.Sealed, err = t.channel.encrypt(data)
			return err
		}
		burst.Data = slices.Clone(data)
		return t.m.testBypass()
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
	t.setting = -1
	if t.channel != nil {
		t.channel.close()
	}
}
