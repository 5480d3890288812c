package devicefw

import (
	"cmp"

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

// CheckSensors acts on any alarm. Call it when one trips; PowerUp does too.
func (m *Module) CheckSensors() error { return m.serve(zeroizeKeys, user, m.checkSensors) }

func (m *Module) checkSensors() error {
	if m.hw.Sensors == nil {
		return nil
	}
	alarms := m.hw.Sensors.Alarms()
	if alarms.Tamper && m.state.Config.Tamper || alarms.BackupPowerLost && m.limits.Tamper {
		if err := m.zeroize(forgetModulePassword); err != nil {
			return err
		}
		m.logins[native.ModulePassword].done = false
		m.raise(native.Tampered, "tamper or loss of backup power erased the keys")
	}
	m.hw.Sensors.Acknowledge(alarms)
	return nil
}

// LowSupply erases the keys that are held in RAM. Call it when the main
// supply is about to fail.
func (m *Module) LowSupply() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.dropVolatileKeys()
	m.adopt(m.state.Durable())
}

func (m *Module) dropVolatileKeys() {
	m.closeChannels()
	m.warmTEK.Key.Wipe()
	m.warmTEK = otar.TEK{}
}

// Zeroize erases all keys and the storage key. It needs no login.
func (m *Module) Zeroize() error {
	return m.serve(zeroizeKeys, user, func() error { return m.zeroize() })
}

func forgetModulePassword(next *state.State) { delete(next.Passwords, native.ModulePassword) }

// zeroize erases all keys, in the same write as any further changes. The
// keys leave RAM even if the flash fails.
func (m *Module) zeroize(also ...func(*state.State)) error {
	if m.stored == nil {
		_ = m.loadState() // a passing fault must not cost the radio its owner
	}
	next := m.state.Clone()
	next.Keys, next.StorageSeed = nil, nil
	for _, change := range also {
		change(next)
	}
	m.dropVolatileKeys()
	// Otherwise the secrets are made at the next good power-up.
	if m.permit(secureLink, stranger) == nil {
		_ = m.fillSecrets(next) // a failure is logged, and must not save the keys
	}
	defer m.adopt(next)
	if m.stored != nil && m.commit(next) == nil {
		return nil
	}
	// The keys must go even if nothing can be written in their place.
	var err error
	if m.stored, err = record.Recreate[state.State](m.stateArea()); err != nil {
		return m.halt(native.FlashFault, err)
	}
	return m.commit(next)
}

func forgetAssignments(next *state.State) { next.Assignments = nil }

func (m *Module) zeroizeFully() error {
	m.logins[native.ModulePassword].done = false
	return m.zeroize(forgetModulePassword, forgetAssignments, (*state.State).ResetRekeying)
}

// reset drops the owner last, so that a power cut never leaves a blank radio
// with a stranger's code in it.
func (m *Module) reset() error {
	m.restart = true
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
	return cmp.Or(m.setPrivateOff(false), m.eraseImages())
}
