package devicefw

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"slices"

	"keywright/devicefw/internal/state"
	"keywright/devicefw/selftest"
	"keywright/internal/text"
	"keywright/serialproto/native"
)

// note logs a fault, and does not keep it in the status.
func (m *Module) note(code native.FaultCode, detail string) native.Fault {
	fault := native.Fault{Code: code, Detail: text.Shorten(detail, 120)}
	m.log.add(fault)
	return fault
}

// raise logs a fault, and shows it in the status until clearFault removes it.
func (m *Module) raise(code native.FaultCode, detail string) native.Fault {
	fault := m.note(code, detail)
	if !slices.Contains(m.faults, fault) {
		m.faults = append(m.faults, fault)
	}
	return fault
}

func (m *Module) hasFault(code native.FaultCode) bool {
	return slices.ContainsFunc(m.faults, func(f native.Fault) bool { return f.Code == code })
}

func (m *Module) clearFault(codes ...native.FaultCode) {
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
		if !t.Passed {
			m.failed(t.Test)
		}
	}
	for _, t := range tests {
		report(t.Test, t.Passed && m.passesLiveTest(t.Test))
	}
	if firmwareErr == nil {
		firmwareErr = m.checkFirmwareFits()
	}
	if m.hw.Firmware != nil {
		report(selftest.Firmware, firmwareErr == nil)
	}
	if firmwareErr != nil {
		fault := m.raise(native.FirmwareFault, firmwareErr.Error())
		m.stoppedBy = cmp.Or(m.stoppedBy, error(fault))
	}
	if m.limits.Personality {
		report(selftest.Personality, m.loadPersonality())
	}
	report(selftest.Options, m.loadOptions())

	if m.phase != native.SelfTest {
		return results
	}
	m.phase = native.Operational
	if firmwareErr != nil {
		m.phase = native.UpdateOnly
	}
	if !m.linkCipherFailed && !m.onTrial {
		_ = m.makeSecrets() // a failure halts the module
	}
	return results
}

// passesLiveTest runs the part of a self-test that follows its known answer: the generator draws on
// the entropy source, and key unwrap opens each stored key. Other tests have no such part.
func (m *Module) passesLiveTest(test selftest.Point) bool {
	if m.phase == native.Error {
		return true // no key is used there, and the cause is in another result
	}
	switch test {
	case selftest.DRBG:
		sample, err := m.generate(sha256.Size)
		clear(sample)
		return err == nil
	case selftest.KeyUnwrap:
		if m.state.Count(func(key state.Key) bool { return !m.isIntact(m.state, key) }) > 0 {
			m.raise(native.DamagedKeys, damagedKey)
			return false
		}
	}
	return true
}

// checkFirmwareFits fails if the running firmware, though intact, cannot read the saved state or is
// older than the security counter allows.
func (m *Module) checkFirmwareFits() error {
	if m.stateUnreadable {
		return state.ErrUnreadable
	}
	if m.hw.Firmware == nil {
		return nil
	}
	info := m.hw.Firmware.Info()
	if info.Package == "" && info.Counter < m.state.Counter {
		return errors.New("the boot record was lost, and the factory image is older than the radio allows")
	}
	return nil
}

// linkTests are those of the ciphers that TLS and a package's HMAC use.
var linkTests = []selftest.Point{
	selftest.AESEncrypt, selftest.AESDecrypt, selftest.SHA256, selftest.HMAC, selftest.DRBG,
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
		m.linkCipherFailed = m.linkCipherFailed || slices.Contains(linkTests, test)
		m.closeChannels()
		m.raise(native.CipherFault, cause.Error())
	default:
		_ = m.halt(native.CipherFault, cause)
	}
}

// retestDES reports whether DES may be used, where the profile tests it again
// at a change of system and before a load.
func (m *Module) retestDES() bool {
	if !m.limits.RetestsDES {
		return true
	}
	for _, t := range selftest.RunDES(m.hw.Probe) {
		if !t.Passed {
			m.failed(t.Test)
		}
	}
	return !m.clearOnly && m.phase != native.Error
}
