package devicefw

import (
	"errors"
	"fmt"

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

// withPersonality runs one of the user's services, or fails if the radio has no usable personality.
func (m *Module) withPersonality(s service, work func() error) error {
	return m.serve(s, user, func() error {
		switch {
		case !m.limits.Personality:
			return native.Refuse(native.Unsupported, "a %s module makes no calls of its own; open a channel",
				m.limits.Name)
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

// Select turns to a group, channel or individual. The selection outlasts
// power-off, and a new personality that still has the entry.
func (m *Module) Select(ref model.Ref) error {
	return m.withPersonality(useControls, func() error {
		e, found := m.personality.Entry(ref)
		if !found {
			return fmt.Errorf("the radio has no entry %q", string(ref))
		}
		return m.turnTo(e, 0)
	})
}

// SelectUnit turns to an individual of the selected system, listed or not. On
// a conventional channel the call is at least as private as that channel.
func (m *Module) SelectUnit(unit p25.UnitID) error {
	return m.withPersonality(useControls, func() error {
		if unit == 0 || unit > model.MaxUnitID {
			return fmt.Errorf("a Radio ID is from 1 to %d", model.MaxUnitID)
		}
		if m.selectionLost {
			return ErrNotChosen
		}
		return m.turnTo(m.knob, unit)
	})
}

// PressPrivate toggles private on a selectable entry. The setting outlasts
// power-off.
func (m *Module) PressPrivate() error {
	return m.withPersonality(useControls, func() error {
		switch {
		case m.selected.Voice != model.Private:
			return ErrNotPrivate
		case m.selected.Privacy != model.Selectable:
			return ErrForced
		case m.selectionLost:
			return ErrNotChosen
		}
		m.privateOff = !m.privateOff
		m.noteUserChoice()
		return m.saveControls()
	})
}

// SelectKey chooses the transmit key from the system's keybank, until the
// next selection. In a protected zone it needs the zone password first.
func (m *Module) SelectKey(index model.KeyIndex) error {
	return m.withPersonality(useControls, func() error {
		if !m.personality.SelectKey {
			return ErrNotAllowed
		}
		if err := m.checkZone(); err != nil {
			return err
		}
		if _, ok := m.personality.SLN(m.selected.System, index); !ok {
			return ErrNoKey
		}
		m.userKey = index
		m.noteUserChoice()
		return nil
	})
}

func (m *Module) checkZone() error {
	if m.personality.IsProtected(m.knob.Ref()) && !m.logins[native.ZonePassword].done {
		return native.Refuse(native.NeedsLogin, "this channel is in a protected zone; enter the zone password first")
	}
	return nil
}

// Retune changes the selected channel's frequencies. One in a protected zone
// needs the zone password first.
func (m *Module) Retune(rx, tx model.Hertz) error {
	return m.withPersonality(useControls, func() error {
		if !m.personality.EditChannels || m.selected.Channel == nil {
			return ErrNotAllowed
		}
		if err := m.checkZone(); err != nil {
			return err
		}
		p := m.personality.Clone()
		e, _ := p.Entry(m.selected.Ref())
		e.Channel.RX = rx
		e.Channel.TX = tx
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
