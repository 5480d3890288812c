package devicefw

import (
	"cmp"
	"slices"

	"keywright/devicefw/flash"
	"keywright/devicefw/internal/record"
	"keywright/devicefw/internal/state"
	"keywright/devicefw/selftest"
	"keywright/internal/text"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// Personality returns a copy of the radio's personality, or nil with none.
func (m *Module) Personality() *model.Personality {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.personality == nil {
		return nil
	}
	return m.personality.Clone()
}

func (m *Module) imageArea(area int) flash.Device {
	return m.area(switchPages+logPages+statePages+area*personalityPages, personalityPages)
}

func (m *Module) eraseImages() error {
	return record.Erase(m.hw.Flash, switchPages+logPages+statePages, 2*personalityPages)
}

var noPersonality = native.Fault{Code: native.NoPersonality, Detail: "the radio has no personality"}

func (m *Module) readImage() ([]byte, error) {
	if m.state.Personality.Size == 0 {
		return nil, native.Refuse(native.Invalid, "%v", noPersonality)
	}
	return record.ReadAll(m.imageArea(m.state.Personality.Area), m.state.Personality.Size)
}

// loadPersonality is also the personality's self-test. Having none is no failure.
func (m *Module) loadPersonality() (intact bool) {
	m.clearFault(native.NoPersonality, native.DamagedPersonality)
	var p *model.Personality
	if m.state.Personality.Size == 0 {
		m.faults = append(m.faults, noPersonality)
		m.usePersonality(nil)
		return true
	}
	stored, err := m.readImage()
	if err == nil {
		p, err = image.Decode(m.hw.Probe.Touch(selftest.Personality, stored))
	}
	if err != nil {
		m.raise(native.DamagedPersonality, err.Error())
	}
	m.usePersonality(p)
	return err == nil
}

// usePersonality keeps the selection where the new personality still has it.
func (m *Module) usePersonality(p *model.Personality) {
	digest := ""
	if p != nil {
		digest = image.Digest(p)
	}
	if digest == m.digest {
		return
	}
	m.personality = p
	m.digest = digest
	m.restoreSelection()
}

func (m *Module) checkPersonality(p *model.Personality) error {
	if p.Profile != m.limits.Name {
		return native.Refuse(native.Invalid, "the personality is for the %s profile, and this radio is %s",
			p.Profile, m.limits.Name)
	}
	if err := p.Check().Err(); err != nil {
		return native.Refuse(native.Invalid, "the personality is not valid: %v", err)
	}
	return nil
}

func (m *Module) writePersonality(w native.Programming) error {
	p, err := image.Decode(w.Image)
	if err != nil {
		return native.Refuse(native.Invalid, "%v", err)
	}
	if err := m.checkPersonality(p); err != nil {
		return err
	}
	badAlias := w.Unit.Alias != "" && text.CheckName(w.Unit.Alias, m.limits.NameLength) != nil
	if w.Unit.ID > model.MaxUnitID || badAlias {
		return native.Refuse(native.Invalid, "a Radio ID is at most %d, and an alias has at most %d characters",
			model.MaxUnitID, m.limits.NameLength)
	}
	passwords, err := m.programmedPasswords(p, w)
	if err != nil {
		return err
	}
	old := m.state.Config
	config := native.Config{
		FillPort:  cmp.Or(p.FillPort, native.FillOpen),
		Tamper:    p.Tamper.Or(old.Tamper),
		SingleKey: p.SingleKey.Or(old.SingleKey),
		Rekey:     p.Rekey.Or(old.Rekey),
	}
	return m.storePersonality(w.Image, p, config, func(next *state.State) {
		next.Personality.Unit = w.Unit
		forgetAssignments(next)
		for kind, hashed := range passwords {
			next.Passwords[kind] = hashed
			*m.logins[kind] = login{}
		}
	})
}

type hashedPasswords = map[native.Password]state.Password

// programmedPasswords checks the zone password, and hashes the new ones.
func (m *Module) programmedPasswords(p *model.Personality, w native.Programming) (hashedPasswords, error) {
	hasZone := m.state.Passwords[native.ZonePassword].Hash != nil
	if hasZone && (m.state.Personality.Protected || w.Zone.Len() > 0) {
		if w.CurrentZone.Len() == 0 {
			return nil, native.Refuse(native.NeedsLogin,
				"the radio takes no personality without its zone password; give it, or reset the radio")
		}
		if err := m.present(officer, native.ZonePassword, w.CurrentZone); err != nil {
			return nil, err
		}
	}
	if p.HasProtectedZone() && !hasZone && w.Zone.Len() == 0 {
		return nil, native.Refuse(native.Invalid, "a protected zone needs a zone password; set one")
	}
	hashes := hashedPasswords{}
	given := map[native.Password]p25.Secret{native.UserPassword: w.User, native.ZonePassword: w.Zone}
	for kind, value := range given {
		if value.Len() > 0 {
			hashed, err := m.hashPassword(kind, value)
			if err != nil {
				return nil, err
			}
			hashes[kind] = hashed
		}
	}
	return hashes, nil
}

// storePersonality fills the idle area and reads it back. One write of the
// state then switches to it.
func (m *Module) storePersonality(encoded []byte, p *model.Personality, config native.Config, also change) error {
	// Save the entry in use even if the user never chose it, so that the radio stays on it.
	if err := m.saveSelection(); err != nil {
		return err
	}
	idle := 1 - m.state.Personality.Area
	if err := writeImage(m.imageArea(idle), encoded); err != nil {
		return m.halt(native.FlashFault, err)
	}
	err := m.applyConfig(config, also, func(next *state.State) {
		next.Personality.Area = idle
		next.Personality.Size = len(encoded)
		next.Personality.Protected = p.HasProtectedZone()
	})
	if err != nil {
		return err
	}
	m.clearFault(native.NoPersonality, native.DamagedPersonality)
	m.usePersonality(p)
	return nil
}

func writeImage(area flash.Device, encoded []byte) error {
	if err := record.Erase(area, 0, personalityPages); err != nil {
		return err
	}
	if err := record.WriteAll(area, 0, encoded); err != nil {
		return err
	}
	back, err := record.ReadAll(area, len(encoded))
	if err == nil && !slices.Equal(back, encoded) {
		return image.ErrDamaged
	}
	return err
}

func (m *Module) configure(config native.Config) error {
	l := m.limits
	policies := []native.FillPolicy{native.FillOpen, native.FillWrappedOnly, native.FillOff}
	switch {
	case !slices.Contains(policies, config.FillPort):
		return native.Refuse(native.Invalid, "the fill port is open, wrapped-only or off")
	case m.personality != nil && config.FillPort != m.state.Config.FillPort:
		return native.Refuse(native.Invalid, "this radio's personality sets its fill port; change fill_port there")
	case config.Tamper && !l.Tamper, config.SingleKey && !l.SingleKey, config.Rekey && !l.Rekey:
		return native.Refuse(native.Unsupported, "a %s radio lacks that setting", l.Name)
	}
	return m.applyConfig(config)
}

func (m *Module) applyConfig(config native.Config, also ...change) error {
	old := m.state.Config
	if !m.hasTamperInput() {
		config.Tamper = old.Tamper // it has no effect, so changing it must not cost the keys
	}
	also = append(also, func(next *state.State) { next.Config = config })
	if config.Tamper != old.Tamper || config.SingleKey != old.SingleKey {
		return m.zeroize(also...)
	}
	next := m.state.Clone()
	for _, change := range also {
		change(next)
	}
	return m.commit(next)
}
