package devicefw

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/json"
	"hash/crc32"
	"slices"

	"keywright/devicefw/drbg"
	"keywright/devicefw/internal/state"
	"keywright/devicefw/selftest"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

var optionFor = map[p25.Algorithm]native.Option{p25.AES256: native.OptionAES, p25.DES: native.OptionDES}

func allOptions() []native.Option { return []native.Option{native.OptionAES, native.OptionDES} }

// algorithms lists those that the profile has and the options allow.
func (m *Module) algorithms() (usable []p25.Algorithm) {
	for _, algorithm := range []p25.Algorithm{p25.DES, p25.AES256} {
		if m.limits.Capacity(algorithm) > 0 && slices.Contains(m.options, optionFor[algorithm]) {
			usable = append(usable, algorithm)
		}
	}
	return usable
}

func (m *Module) isLicensed(algorithm p25.Algorithm) bool {
	return slices.Contains(m.algorithms(), algorithm)
}

func (m *Module) optionsMAC(seed, record []byte) []byte {
	key := drbg.DeriveKey(p25.NewSecret(seed), "keywright licensed options 1")
	defer key.Wipe()
	h := hmac.New(sha256.New, key.Reveal())
	h.Write(append([]byte(m.hw.Serial+"\x00"), record...))
	return h.Sum(nil)
}

func (m *Module) sealOptions(next *state.State, options []native.Option) {
	record, _ := json.Marshal(options) // strings always encode
	next.Options = &state.Options{
		Record: record,
		CRC:    crc32.ChecksumIEEE(record),
		MAC:    m.optionsMAC(next.FirmwareSeed, record),
	}
}

// resealOptions computes the options' MAC again, after the seed has changed. It skips damaged options,
// which a new MAC would make valid.
func (m *Module) resealOptions(next *state.State) {
	if !m.hasFault(native.DamagedOptions) {
		m.sealOptions(next, m.options)
	}
}

// loadOptions is also the options' self-test.
func (m *Module) loadOptions() (intact bool) {
	m.clearFault(native.DamagedOptions)
	m.options, intact = m.readOptions()
	if !intact {
		m.closeChannels()
		m.raise(native.DamagedOptions, "the licensed options are damaged, or another radio's")
	}
	return intact
}

// readOptions returns the licensed options, if their CRC and MAC hold. With no seed it checks only the
// CRC.
func (m *Module) readOptions() (options []native.Option, intact bool) {
	stored := m.state.Options
	if stored == nil {
		return allOptions(), true
	}
	record := m.hw.Probe.Touch(selftest.Options, slices.Clone(stored.Record))
	if crc32.ChecksumIEEE(record) != stored.CRC {
		return nil, false
	}
	if seed := m.state.FirmwareSeed; seed != nil && !hmac.Equal(stored.MAC, m.optionsMAC(seed, record)) {
		return nil, false
	}
	if json.Unmarshal(record, &options) != nil {
		return nil, false
	}
	return options, true
}

func (m *Module) setOptions(options []native.Option) error {
	for _, option := range options {
		if !slices.Contains(allOptions(), option) {
			return native.Refuse(native.Invalid, "there is no option %q; the options are %v",
				string(option), allOptions())
		}
	}
	if m.state.FirmwareSeed == nil {
		return errNoSeed
	}
	next := m.state.Clone()
	m.sealOptions(next, slices.Compact(slices.Sorted(slices.Values(options))))
	if err := m.commit(next); err != nil {
		return err
	}
	m.closeChannels()
	m.loadOptions()
	return nil
}
