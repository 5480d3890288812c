package devicefw

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"keywright/devicefw/flash"
	"keywright/devicefw/internal/bypass"
	"keywright/devicefw/internal/record"
	"keywright/devicefw/internal/state"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// What the radio shows when the private button can do nothing.
var (
	ErrForced     = errors.New("FRCD PVT")
	ErrNotPrivate = errors.New("PVT DIS")
)

// ErrNotAllowed means that the personality does not let the user do this.
var ErrNotAllowed = errors.New("the personality does not allow this")

// controls is where the user has set the radio.
type controls struct {
	storedSwitch *record.Record
	privateOff   bool

	selected model.Entry
	userKey  model.KeyIndex
	// setting counts changes, each of which ends a transmission.
	setting           int
	permitted, chosen bypass.Word
	privateUntil      map[model.Ref]time.Time
}

// open leaves private on where the switch's record is damaged.
func (c *controls) open(area flash.Device) error {
	stored, value, err := record.OpenOrDiscard(area)
	c.storedSwitch = stored
	value.Decode(1, &c.privateOff)
	return err
}

// choose sets the bypass gate's two words, each from its own source.
func (m *Module) choose(e model.Entry) {
	m.selected, m.userKey, m.permitted = e, 0, bypass.Word{}
	if e.Voice == model.Clear || e.Voice == model.Digital || e.Privacy == model.Selectable {
		m.permitted = bypass.Permitted
	}
	m.noteUserChoice()
}

func (m *Module) noteUserChoice() {
	m.setting++
	if m.chosen = (bypass.Word{}); m.selected.Voice != model.Private || m.privateOff {
		m.chosen = bypass.Chosen
	}
}

func (m *Module) setPrivateOff(off bool) error {
	m.privateOff = off
	m.noteUserChoice()
	if m.storedSwitch == nil {
		return nil
	}
	if err := m.storedSwitch.SaveJSON(1, off); err != nil {
		return m.halt(native.FlashFault, err)
	}
	return nil
}

// withPersonality serves the user something that needs a personality.
func (m *Module) withPersonality(s service, work func() error) error {
	return m.serve(s, user, func() error {
		switch {
		case !m.limits.Personality:
			return native.Refuse(native.Unsupported, "a %s module makes no calls of its own; open a channel", m.limits.Name)
		case m.state.Personality.Size == 0:
			return noPersonality
		case m.personality == nil:
			return native.Fault{Code: native.DamagedPersonality, Detail: "the personality is damaged"}
		case m.selected.System == nil:
			return native.Fault{Code: native.NoPersonality, Detail: "the personality has nothing to call"}
		}
		return work()
	})
}

// Select turns to a group, channel or individual.
func (m *Module) Select(ref model.Ref) error {
	return m.withPersonality(useControls, func() error {
		e, found := m.personality.Entry(ref)
		if !found {
			return fmt.Errorf("the radio has no entry %q", string(ref))
		}
		m.choose(e)
		return nil
	})
}

// SelectUnit turns to an individual of the selected system, listed or not.
func (m *Module) SelectUnit(unit p25.UnitID) error {
	return m.withPersonality(useControls, func() error {
		if unit == 0 || unit > model.MaxUnitID {
			return fmt.Errorf("a unit ID is from 1 to %d", model.MaxUnitID)
		}
		m.choose(m.selected.System.Individual(unit))
		return nil
	})
}

// PressPrivate toggles private on a selectable entry. The setting outlasts
// power-off.
func (m *Module) PressPrivate() error {
	return m.withPersonality(useControls, func() error {
		if m.selected.Voice != model.Private {
			return ErrNotPrivate
		} else if m.selected.Privacy != model.Selectable {
			return ErrForced
		}
		return m.setPrivateOff(!m.privateOff)
	})
}

// SelectKey chooses the transmit key from the system's keybank, until the
// next selection.
func (m *Module) SelectKey(index model.KeyIndex) error {
	return m.withPersonality(useControls, func() error {
		if !m.personality.SelectKey {
			return ErrNotAllowed
		}
		if _, ok := m.personality.SLN(m.selected.System, index); !ok {
			return ErrNoKey
		}
		m.userKey = index
		m.setting++
		return nil
	})
}

// Retune changes the selected channel's frequencies. One in a protected zone
// needs the zone password first.
func (m *Module) Retune(rx, tx model.Hertz) error {
	return m.withPersonality(useControls, func() error {
		ref := m.selected.Ref()
		if !m.personality.EditChannels || m.selected.Channel == nil {
			return ErrNotAllowed
		}
		if m.personality.IsProtected(ref) && !m.logins[native.ZonePassword].done {
			return native.Refuse(native.NeedsLogin, "this channel is in a protected zone; enter the zone password first")
		}
		p := m.personality.Clone()
		e, _ := p.Entry(ref)
		e.Channel.RX, e.Channel.TX = rx, tx
		if err := m.checkPersonality(p); err != nil {
			return err
		}
		encoded, err := image.Encode(p)
		if err != nil {
			return err
		}
		return m.storePersonality(encoded, p, m.state.Config, func(*state.State) {})
	})
}

// Indicators is what a radio's face shows of the module.
type Indicators struct {
	// Entry is the selection, for the host to tune to and not to change. Its
	// System is nil with no personality.
	Entry model.Entry
	// Private says that a transmission now would be encrypted.
	Private bool
	// Padlock is "A" for AES, the approved mode, "D" for DES, and empty
	// with no key or no encryption.
	Padlock  string
	KeyIndex model.KeyIndex
}

func padlock(algorithm p25.Algorithm) string {
	return map[p25.Algorithm]string{p25.AES256: "A", p25.DES: "D"}[algorithm]
}

// Indicators uses no key, and works in every state.
func (m *Module) Indicators() Indicators {
	m.mu.Lock()
	defer m.mu.Unlock()
	shown := Indicators{Entry: m.selected, Private: m.mustEncrypt(m.privateOff), KeyIndex: cmp.Or(m.userKey, m.selected.Key)}
	if shown.Private {
		if choice, ok := m.transmitKey(); ok {
			key, _ := m.trafficKey(choice)
			shown.Padlock = padlock(key.Algorithm)
		}
	}
	return shown
}

func (m *Module) resetControls() error { return m.setPrivateOff(false) }
