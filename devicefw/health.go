package devicefw

import (
	"cmp"
	"errors"
	"slices"

	"keywright/devicefw/flash"
	"keywright/devicefw/internal/record"
	"keywright/devicefw/selftest"
	"keywright/internal/text"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// errorLog keeps the latest faults across restarts.
type errorLog struct {
	stored  *record.Record[[]native.LoggedFault]
	entries []native.LoggedFault
}

const maxLogEntries = 40

// open starts an empty log in place of a damaged one.
func (l *errorLog) open(area flash.Device) error {
	stored, entries, err := record.OpenOrDiscard[[]native.LoggedFault](area)
	if l.stored = stored; entries != nil {
		l.entries = *entries
	}

	return err
}

// add skips a repeat, so that a standing fault neither fills the log nor
// wears the flash.
func (l *errorLog) add(fault native.Fault) {
	entry := native.LoggedFault{Fault: fault, Number: 1}
	if n := len(l.entries); n > 0 {
		if l.entries[n-1].Fault == fault {
			return
		}
		entry.Number = l.entries[n-1].Number + 1
	}
	l.entries = append(l.entries[max(0, len(l.entries)-maxLogEntries+1):], entry)
	_ = l.save() // the fault being logged may be the flash's own
}

func (l *errorLog) save() error {
	if l.stored == nil {
		return nil
	}
	return l.stored.Save(&l.entries)
}

// note logs a fault that is over once it is reported.
func (m *Module) note(code native.FaultCode, detail string) native.Fault {
	fault := native.Fault{Code: code, Detail: text.Shorten(detail, 120)}
	m.log.add(fault)
	return fault
}

// raise logs a fault, and shows it in the status until it is mended.
func (m *Module) raise(code native.FaultCode, detail string) native.Fault {
	fault := m.note(code, detail)
	if !slices.Contains(m.faults, fault) {
		m.faults = append(m.faults, fault)
	}
	return fault
}

func (m *Module) suffers(code native.FaultCode) bool {
	return slices.ContainsFunc(m.faults, func(f native.Fault) bool { return f.Code == code })
}

func (m *Module) mended(codes ...native.FaultCode) {
	m.faults = slices.DeleteFunc(m.faults, func(f native.Fault) bool { return slices.Contains(codes, f.Code) })
}

// halt enters the error state, which only a power cycle leaves.
func (m *Module) halt(code native.FaultCode, cause error) error {
	m.phase = native.Error
	m.closeChannels()
	m.stoppedBy = m.raise(code, cause.Error())
	return m.stoppedBy
}

// SelfTest runs the power-up tests again. A failure has the same effect as then.
func (m *Module) SelfTest() (results []native.TestResult, err error) {
	err = m.serve(testSelf, user, func() error {
		results = m.runSelfTests()
		return nil
	})
	return results, err
}

// runSelfTests drops the lock for the slow tests, so that status and zeroize
// still work meanwhile.
func (m *Module) runSelfTests() (results []native.TestResult) {
	cycle := m.powerCycle
	m.phase = native.SelfTest
	m.mu.Unlock()
	tests := selftest.Run(m.hw.Probe)
	var firmwareErr error
	if m.hw.Firmware != nil {
		firmwareErr = m.hw.Firmware.Check()
	}
	m.mu.Lock()
	if cycle != m.powerCycle {
		return nil
	}
	report := func(test selftest.Point, passed bool) {
		results = append(results, native.TestResult{Name: string(test), Passed: passed})
	}
	for _, t := range tests {
		if report(t.Test, t.Passed); !t.Passed {
			m.failed(t.Test)
		}
	}
	if m.hw.Firmware != nil {
		report(selftest.Firmware, firmwareErr == nil)
	}
	if firmwareErr != nil {
		m.stoppedBy = cmp.Or(m.stoppedBy, error(m.raise(native.FirmwareFault, firmwareErr.Error())))
	}
	if m.limits.Personality {
		report(selftest.Personality, m.loadPersonality())
	}
	report(selftest.Options, m.loadOptions())
	if m.phase == native.SelfTest {
		if m.phase = native.Operational; firmwareErr != nil {
			m.phase = native.UpdateOnly
		}
		if !m.clearOnly {
			_ = m.makeSecrets() // a failure halts the module
		}
	}
	return results
}

func (m *Module) failed(test selftest.Point) {
	cause := errors.New("the " + string(test) + " test failed")
	switch {
	case test == selftest.Memory:
		_ = m.halt(native.MemoryFault, cause)
	case test == selftest.Bypass:
		_ = m.halt(native.BypassFault, cause)
	case m.limits.ClearOnCipherFault:
		m.clearOnly = true
		m.closeChannels()
		m.raise(native.CipherFault, cause.Error())
	default:
		_ = m.halt(native.CipherFault, cause)
	}
}

// ErrorLog returns the latest faults, oldest first.
func (m *Module) ErrorLog() (entries []native.LoggedFault, err error) {
	err = m.serve(showStatus, user, func() error {
		entries = append([]native.LoggedFault{}, m.log.entries...)
		return nil
	})
	return entries, err
}

// ClearErrorLog empties the log.
func (m *Module) ClearErrorLog() error { return m.serve(clearLog, user, m.clearErrorLog) }

func (m *Module) clearErrorLog() error {
	m.log.entries = nil
	return m.log.save()
}

// Status describes the module, even when it is off.
func (m *Module) Status() native.Status {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.status()
}

func (m *Module) status() native.Status {
	s := native.Status{
		Serial: m.hw.Serial, Profile: string(m.limits.Name), State: m.currentState(), Owner: m.state.Owner,
		Keys: len(m.state.Keys), Faults: slices.Clone(m.faults), Firmware: m.firmwareStatus(),
		Details: &native.Details{
			ActiveKeyset: m.state.Active, Personality: m.digest, Unit: m.state.Personality.Unit, Config: m.state.Config,
			Options: append([]native.Option{}, m.options...), HasSeed: m.state.FirmwareSeed != nil,
			ZoneProtected: m.state.Personality.Protected, NeedsModuleLogin: m.needsLogin(native.ModulePassword),
			Assignments: len(m.state.Assignments),
		},
	}
	if identity := m.ownIdentity(); identity != nil {
		s.Identity = identity.Fingerprint()
	}
	for _, kind := range passwordKinds {
		if m.state.Passwords[kind].Hash != nil {
			s.Passwords = append(s.Passwords, kind)
		}
	}
	return s
}

// ownIdentity is nil until the ciphers have passed their tests.
func (m *Module) ownIdentity() *native.Identity {
	if m.identity == nil && m.state.Identity != nil && m.permit(secureLink, stranger) == nil {
		m.identity, _ = native.NewIdentity(p25.NewSecret(m.state.Identity)) // it was checked when it was made
	}
	return m.identity
}
