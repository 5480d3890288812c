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

// fitness is what the radio can do with a state.
func (m *Module) fitness(s *state.State) state.Fitness {
	usable := func(key state.Key) bool { return !key.Temporary && m.isIntact(s, key) }
	return state.Fitness{
		Keys:        s.Count(usable),
		Passwords:   len(passwordsSet(s)),
		Owner:       s.Owner != "" && s.Identity != nil,
		Seed:        s.FirmwareSeed != nil,
		Personality: m.personality != nil,
		Options:     !m.suffers(native.DamagedOptions),
	}
}

// baseline is nil unless an update awaits its trial.
func (m *Module) baseline(s *state.State) *state.Fitness {
	if m.awaitingTrial == "" {
		return nil
	}
	fitness := m.fitness(s)
	fitness.Package = m.awaitingTrial
	return &fitness
}

// expectedFitness goes by the old firmware's baseline. Release 0.1.0 leaves
// none: then all that the state holds must work, unless its log says that it did not.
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

// judgeTrial confirms the new firmware, or leaves it for the boot stage to drop.
func (m *Module) judgeTrial() error {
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

// tryFirmware is the power-up of firmware on trial, up to its verdict.
func (m *Module) tryFirmware() (confirmed bool) {
	cycle := m.powerCycle
	m.onTrial = true
	m.log.held = true
	verdict := m.load()
	if verdict != nil {
		verdict = m.halt(native.FirmwareFault, verdict)
	} else {
		m.runSelfTests()
		if cycle != m.powerCycle {
			return false
		}
		verdict = m.judgeTrial()
	}
	m.onTrial = false
	if verdict == nil {
		m.log.release()
		return true
	}

	// The new code's faults are not the radio's, and must not excuse a second trial.
	m.log.discardUnsaved()
	detail := verdict.Error()
	if fault, ok := errors.AsType[native.Fault](verdict); ok {
		detail = fault.Detail
	}
	m.note(native.UpdateRefused, native.TrialFailed+detail)
	return false
}

// settleState makes the writes that wait for firmware to be confirmed. The
// copy of the security counter outlives a loss of the boot record.
func (m *Module) settleState() error {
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
