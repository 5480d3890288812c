package devicefw

import (
	"slices"

	"keywright/devicefw/internal/state"
	"keywright/firmware"
	"keywright/personality/model"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// Status describes the module, even when it is off.
func (m *Module) Status() native.Status {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.status()
}

func (m *Module) status() native.Status {
	s := native.Status{
		Serial:   m.hw.Serial,
		Profile:  string(m.limits.Name),
		State:    m.currentState(),
		Owner:    m.state.Owner,
		Keys:     len(m.state.Keys),
		Faults:   slices.Clone(m.faults),
		Firmware: m.firmwareStatus(),
		Details: &native.Details{
			ActiveKeyset:     m.state.Active,
			Personality:      m.digest,
			Unit:             m.state.Personality.Unit,
			Config:           m.state.Config,
			Options:          append([]native.Option{}, m.options...),
			HasSeed:          m.state.FirmwareSeed != nil,
			Passwords:        passwordsSet(m.state),
			ZoneProtected:    m.state.Personality.Protected,
			NeedsModuleLogin: m.needsLogin(native.ModulePassword, officer),
			Assignments:      len(m.state.Assignments),
			Security:         m.security(),
		},
	}
	s.Tamper = s.Tamper && m.hasTamperInput()
	if identity := m.ownIdentity(); identity != nil {
		s.Identity = identity.Fingerprint()
	}
	return s
}

func (m *Module) security() *native.Security {
	s := &native.Security{
		RSIs:        append([]kmm.RSIItem{}, m.state.RSIs...),
		KMF:         m.state.KMF.KMF,
		Alarms:      m.state.Alarms,
		TamperInput: m.hasTamperInput(),
		Sealed:      m.stored != nil && m.stored.Sealed(),
		Edition:     int(model.LatestEdition),
		Partial:     m.stateUnreadable,
	}
	if m.state.FirmwareSeed != nil {
		s.Seed = firmware.SeedName(p25.NewSecret(m.state.FirmwareSeed))
	}
	return s
}

func passwordsSet(s *state.State) (set []native.Password) {
	for _, kind := range passwordKinds {
		if s.Passwords[kind].Hash != nil {
			set = append(set, kind)
		}
	}
	return set
}

// ownIdentity returns the radio's TLS identity, or nil until the ciphers have passed their tests.
func (m *Module) ownIdentity() *native.Identity {
	if m.identity == nil && m.state.Identity != nil && m.permit(secureLink, stranger) == nil {
		m.identity, _ = native.NewIdentity(p25.NewSecret(m.state.Identity)) // it was checked when it was made
	}
	return m.identity
}
