package devicefw

import (
	"errors"
	"fmt"

	"keywright/devicefw/internal/record"
	"keywright/devicefw/internal/state"
	"keywright/devicefw/otar"
	"keywright/serialproto/native"
)

// Alarms are the inputs that erase keys.
type Alarms struct {
	Tamper, BackupPowerLost bool
}

// Sensors latch alarms, even while the radio is off.
type Sensors interface {
	Alarms() Alarms
	// Acknowledge clears the latches of these alarms, once the keys are gone.
	Acknowledge(Alarms)
}

func (m *Module) hasTamperInput() bool { return m.hw.Sensors != nil && m.limits.Tamper }

// CheckSensors acts on any alarm. Call it when one trips; PowerUp does too.
func (m *Module) CheckSensors() error { return m.serve(zeroizeKeys, user, m.checkSensors) }

func (m *Module) checkSensors() error {
	if m.hw.Sensors == nil {
		return nil
	}
	alarms := m.hw.Sensors.Alarms()
	if m.limits.Tamper && alarms != (Alarms{}) {
		if err := m.handleAlarms(alarms); err != nil {
			return err
		}
	}
	m.hw.Sensors.Acknowledge(alarms)
	return nil
}

// handleAlarms erases the keys, unless the only alarm is a tamper and the response to that is off.
// Either way it records the alarms for the owner.
func (m *Module) handleAlarms(alarms Alarms) error {
	remember := func(next *state.State) {
		next.Alarms.Tampered = next.Alarms.Tampered || alarms.Tamper
		next.Alarms.BackupPowerLost = next.Alarms.BackupPowerLost || alarms.BackupPowerLost
	}
	if !alarms.BackupPowerLost && !m.state.Config.Tamper {
		next := m.state.Clone()
		remember(next)
		return m.commit(next)
	}
	if err := m.zeroizeWithPassword(forgetSeed, remember); err != nil {
		return err
	}
	m.raise(native.Tampered, "tamper or loss of backup power erased the keys")
	return nil
}

func (m *Module) acknowledgeAlarms() error {
	next := m.state.Clone()
	next.Alarms = native.Alarms{}
	if err := m.commit(next); err != nil {
		return err
	}
	m.clearFault(native.Tampered)
	return nil
}

// LowSupply erases the keys that are held in RAM. Call it when the main
// supply is about to fail. Some profiles then stop until the next PowerUp.
func (m *Module) LowSupply() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.limits.StopsOnLowSupply {
		m.wipeRAM()
		return
	}
	m.dropVolatileKeys()
	m.adopt(m.state.Durable())
}

func (m *Module) dropVolatileKeys() {
	m.closeChannels()
	m.dropWarmTEK()
}

func (m *Module) dropWarmTEK() {
	m.warmTEK.Key.Wipe()
	m.warmTEK = otar.TEK{}
}

// Zeroize erases all keys and the storage key. It needs no login.
func (m *Module) Zeroize() error { return m.ZeroizeTo(KeysAndStorageKey) }

// ZeroizeLevel says how much to erase. The numbers are the Liberty module's.
type ZeroizeLevel int

// The levels.
const (
	// Everything also erases the RSIs, the KMF's settings and the module password.
	Everything ZeroizeLevel = iota
	KeysAndStorageKey
	KeysOnly
)

// ZeroizeTo erases as much as a level says. It needs no login.
func (m *Module) ZeroizeTo(level ZeroizeLevel) error {
	return m.serve(zeroizeKeys, user, func() error {
		switch level {
		case Everything:
			return m.zeroizeFully()
		case KeysAndStorageKey:
			return m.zeroize()
		case KeysOnly:
			return m.zeroize(func(next *state.State) { next.StorageSeed = m.state.StorageSeed })
		}
		return fmt.Errorf("there is no zeroize level %d", level)
	})
}

// RestoreDefaultPassword erases all keys, and the module password with them.
// It needs no login, so a forgotten password costs only the keys.
func (m *Module) RestoreDefaultPassword() error {
	return m.serve(zeroizeKeys, user, func() error { return m.zeroizeWithPassword() })
}

// change edits a draft of the state.
type change = func(*state.State)

func forgetSeed(next *state.State)        { next.FirmwareSeed = nil }
func forgetAssignments(next *state.State) { next.Assignments = nil }

func (m *Module) zeroizeWithPassword(also ...change) error {
	m.logins[native.ModulePassword].end()
	forgetPassword := func(next *state.State) { delete(next.Passwords, native.ModulePassword) }
	return m.zeroize(append(also, forgetPassword)...)
}

func (m *Module) zeroizeFully() error {
	return m.zeroizeWithPassword(forgetAssignments, (*state.State).ResetRekeying)
}

// zeroize erases all keys, in the same write as any further changes. The keys leave RAM even if the
// flash fails. It is the only operation that overwrites an unreadable state, since that holds keys
// too.
func (m *Module) zeroize(also ...change) error {
	if m.stored == nil {
		_ = m.loadState() // try again, so that a passing flash fault does not erase the owner too
	}
	m.stateUnreadable = false
	next := m.state.Clone()
	next.Keys = nil
	next.StorageSeed = nil
	for _, change := range also {
		change(next)
	}
	m.dropVolatileKeys()
	// Otherwise the secrets are made at the next good power-up.
	if m.permit(secureLink, stranger) == nil {
		_ = m.fillSecrets(next) // a failure is logged, and the keys are erased all the same
	}
	defer m.adopt(next)
	if m.stored != nil && m.commit(next) == nil {
		return nil
	}

	// The keys must go even if nothing can be written in their place.
	err := record.Erase(m.stateArea(), 0, statePages)
	if err == nil {
		m.stored, _, err = m.openState()
	}
	if err != nil {
		m.stored = nil
		return m.halt(native.FlashFault, err)
	}
	return m.commit(next)
}

// reset drops the owner last, so that a power cut never leaves a blank radio
// with a stranger's code in it.
func (m *Module) reset() error {
	m.restart = true
	m.awaitingTrial = ""
	if err := m.zeroize(); err != nil {
		return err
	}
	if m.hw.Firmware != nil {
		if err := m.hw.Firmware.Erase(); err != nil {
			return m.halt(native.FlashFault, err)
		}
	}
	m.identity = nil
	if err := m.zeroize(func(next *state.State) { *next = *m.blank() }); err != nil {
		return err
	}
	m.loadOptions()
	if m.limits.Personality {
		m.loadPersonality()
	}
	return errors.Join(m.resetControls(), m.eraseImages())
}
