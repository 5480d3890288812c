package devicefw

import (
	"cmp"
	"errors"

	"keywright/devicefw/internal/state"
	"keywright/serialproto/native"
)

// A trial boot follows MCUboot's test-and-confirm. The old firmware notes what
// the radio can do, in the state itself. The new firmware saves no state until
// it has shown that it can do as much, and has confirmed.

// fitness counts what this firmware can use of a state.
func (m *Module) fitness(s *state.State) state.Fitness {
	usable := func(key state.Key) bool { return !key.Temporary && m.isIntact(s, key) }
	return state.Fitness{
		Keys:        s.Count(usable),
		Passwords:   len(passwordsSet(s)),
		Owner:       s.Owner != "" && s.Identity != nil,
		Seed:        s.FirmwareSeed != nil,
		Personality: m.personality != nil,
		Options:     !m.hasFault(native.DamagedOptions),
	}
}

// baseline returns the fitness that a pending update must match in its trial, or nil with no such
// update.
func (m *Module) baseline(s *state.State) *state.Fitness {
	if m.awaitingTrial == "" {
		return nil
	}
	fitness := m.fitness(s)
	fitness.Package = m.awaitingTrial
	return &fitness
}

// expectedFitness returns the baseline that the old firmware saved. Release 0.1.0 saves none. Then all
// that the state holds must work, except what the error log shows was already damaged.
func (m *Module) expectedFitness() state.Fitness {
	before := m.state.BeforeUpdate
	if before != nil && before.Package == m.hw.Firmware.Info().Package {
		return *before
	}
	expected := state.Fitness{
		Personality: m.state.Personality.Size > 0 && !m.log.savedHas(native.DamagedPersonality),
		Options:     !m.log.savedHas(native.DamagedOptions),
	}
	if !m.log.savedHas(native.DamagedKeys) {
		expected.Keys = len(m.state.Keys)
	}
	return expected
}

// confirmTrial confirms the new firmware if it passed its tests and matches the baseline. Otherwise it
// returns why not, and the next boot rolls back.
func (m *Module) confirmTrial() error {
	if m.phase != native.Operational || m.clearOnly {
		return cmp.Or(m.stoppedBy, errors.New("a cipher failed its test"))
	}
	if lost := m.fitness(m.state).Lacks(m.expectedFitness()); lost != "" {
		return m.halt(native.FirmwareFault, errors.New("the new firmware cannot use the radio's "+lost))
	}
	if err := m.hw.Firmware.Confirm(); err != nil {
		return m.halt(native.FlashFault, err)
	}
	return nil
}

// tryFirmware loads the state and runs the self-tests for firmware on trial, and reports whether it
// was confirmed.
func (m *Module) tryFirmware() (confirmed bool) {
	cycle := m.powerCycle
	m.onTrial = true
	m.log.held = true
	failure := m.load()
	if failure != nil {
		failure = m.halt(native.FirmwareFault, failure)
	} else {
		m.runSelfTests()
		if cycle != m.powerCycle {
			return false
		}
		failure = m.confirmTrial()
	}
	m.onTrial = false
	if failure == nil {
		m.log.release()
		return true
	}

	// Drop the faults that the new code logged. In a later trial, expectedFitness would take them for
	// damage that was there before.
	m.log.discardUnsaved()
	detail := failure.Error()
	if fault, ok := errors.AsType[native.Fault](failure); ok {
		detail = fault.Detail
	}
	m.note(native.UpdateRefused, native.TrialFailed+detail)
	return false
}

// saveAfterConfirmation seals the state and copies the security counter into it, which firmware on
// trial may not do. The copy survives a loss of the boot record.
func (m *Module) saveAfterConfirmation() error {
	next := m.state.Clone()
	if m.hw.Firmware != nil {
		if info := m.hw.Firmware.Info(); info.Package != "" {
			next.Counter = max(next.Counter, info.Counter)
		}
	}
	if next.Counter == m.state.Counter && !m.stored.NeedsSealing() {
		return nil
	}
	return m.commit(next)
}
