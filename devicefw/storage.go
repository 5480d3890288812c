package devicefw

import (
	"cmp"
	"errors"
	"fmt"

	"keywright/devicefw/drbg"
	"keywright/devicefw/flash"
	"keywright/devicefw/internal/record"
	"keywright/devicefw/internal/state"
	"keywright/devicefw/otar"
	"keywright/personality/image"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// The module's flash, in pages, in this order.
const (
	switchPages      = 2
	logPages         = 8
	statePages       = 160
	personalityPages = image.MaxSize / flash.PageSize // twice

	// FlashPages is how much flash the module needs.
	FlashPages = switchPages + logPages + statePages + 2*personalityPages
)

// A SecretSource is hardware that keeps a secret apart from the flash: in
// fuses, a secure element or a protected store. The module seals its keys,
// seeds, identity and password hashes under it.
type SecretSource interface {
	// DeviceSecret returns a copy of the same random bytes each time, 32 or
	// more, which the module wipes. An empty secret means none yet.
	DeviceSecret() (p25.Secret, error)
}

const minSecretSize = 32

func (m *Module) deviceSecret() (p25.Secret, error) {
	if m.hw.Secret == nil {
		return p25.Secret{}, nil
	}
	secret, err := m.hw.Secret.DeviceSecret()
	if err != nil {
		return p25.Secret{}, fmt.Errorf("the hardware's secret: %w", err)
	}
	if secret.Len() > 0 && secret.Len() < minSecretSize {
		secret.Wipe()
		return p25.Secret{}, fmt.Errorf("the hardware's secret has fewer than %d bytes", minSecretSize)
	}
	return secret, nil
}

func (m *Module) area(first, pages int) flash.Device {
	return flash.Region(m.hw.Flash, flash.Page(first), pages)
}

func (m *Module) stateArea() flash.Device { return m.area(switchPages+logPages, statePages) }

// load opens each record in flash, even if another fails.
func (m *Module) load() error {
	logErr := m.log.open(m.area(switchPages, logPages))
	controlsErr := m.controls.open(m.area(0, switchPages))
	stateErr := m.loadState()
	return cmp.Or(stateErr, controlsErr, logErr)
}

func (m *Module) openState() (*state.Store, *state.State, error) {
	secret, err := m.deviceSecret()
	if err != nil {
		return nil, m.blank(), err
	}
	defer secret.Wipe()
	return state.Open(m.stateArea(), secret, m.blank())
}

func (m *Module) loadState() (err error) {
	m.stored, m.state, err = m.openState()
	switch {
	case m.stored == nil:
		return err
	case m.onTrial:
		// Firmware on trial must not discard a state that the old firmware may still read.
		return err
	case errors.Is(err, record.ErrDamaged):
		m.raise(native.DamagedKeys, "the key store was damaged, and the radio is blank again")
	case errors.Is(err, state.ErrUnreadable):
		m.stateUnreadable = true
		return nil
	case err != nil:
		return err
	}
	return m.stored.Tidy()
}

// SealFlash is for hardware that has come by its secret since power-up, which
// otherwise does the same. It works while the module is off, too.
func (m *Module) SealFlash() error { return m.ResealFlash(p25.Secret{}) }

// ResealFlash is for hardware whose secret is about to change. Until it
// returns, the hardware still supplies the old one.
func (m *Module) ResealFlash(next p25.Secret) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.hw.Firmware != nil && m.hw.Firmware.Info().OnTrial {
		return native.Refuse(native.WrongState, "the flash cannot be sealed while firmware is on trial")
	}
	stored, current, err := m.openState()
	defer current.WipeReplaced(&state.State{})
	if err != nil {
		return err
	}
	if err := stored.UseSecret(next); err != nil {
		return err
	}
	if stored.NeedsSealing() || next.Len() > 0 {
		err = stored.Save(current)
	} else {
		err = stored.Tidy()
	}
	if m.phase == native.Off {
		return err
	}
	m.stored = stored
	if err != nil {
		return m.halt(native.FlashFault, err)
	}
	return nil
}

// makeSecrets gives a new or zeroized radio its identity and storage key.
func (m *Module) makeSecrets() error {
	if m.stateUnreadable || m.state.Identity != nil && m.state.StorageSeed != nil {
		return nil
	}
	next := m.state.Clone()
	if err := m.fillSecrets(next); err != nil {
		return err
	}
	return m.commit(next)
}

func (m *Module) fillSecrets(next *state.State) error {
	if next.StorageSeed == nil {
		seed, err := m.generate(drbg.SeedSize)
		if err != nil {
			return err
		}
		next.StorageSeed = seed
	}
	for next.Identity == nil {
		private, err := m.generate(native.IdentitySize)
		if err != nil {
			return err
		}
		m.identity, err = native.NewIdentity(p25.NewSecret(private))
		if err == nil {
			next.Identity = private
		}
	}
	return nil
}

// commit makes a draft the state, in flash and in RAM.
func (m *Module) commit(next *state.State) error {
	if m.stateUnreadable {
		return native.Refuse(native.WrongState, "%v; push a firmware package", state.ErrUnreadable)
	}
	next.BeforeUpdate = m.baseline(next)
	if err := m.stored.Save(next); err != nil {
		return m.halt(native.FlashFault, err)
	}
	m.adopt(next)
	return nil
}

func (m *Module) adopt(next *state.State) {
	if !next.HasSameRekeyingKeys(m.state, otar.TEKSlot) {
		m.dropWarmTEK()
	}
	m.state.WipeReplaced(next)
	m.state = next
	for channel := range m.channels {
		if !next.Holds(channel.key) {
			channel.close()
		}
	}
}
