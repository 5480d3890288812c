package devicefw

import (
	"bytes"
	"cmp"

	"keywright/devicefw/boot"
	"keywright/firmware"
	"keywright/internal/remedy"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

var errNoSeed = native.Refuse(native.Invalid, "the radio's firmware signing key was erased; %v", remedy.GiveSeed)

func (m *Module) firmwareStatus() native.Firmware {
	info := boot.Info{Version: firmware.FactoryVersion}
	if m.hw.Firmware != nil {
		info = m.hw.Firmware.Info()
	}
	if m.phase == native.UpdateOnly {
		info.Version = firmware.FactoryVersion
		info.Package = ""
	}
	return native.Firmware{
		Version:    string(cmp.Or(m.hw.Version, info.Version)),
		Package:    string(info.Package),
		Counter:    uint64(max(info.Counter, m.state.Counter)),
		Trial:      info.Pending,
		RolledBack: info.RolledBack,
	}
}

func (s *session) SetSeed(seed p25.Secret) error {
	return s.do(updateCode, func() error {
		if err := checkSeed(seed); err != nil {
			return err
		}
		next := s.m.state.Clone()
		next.FirmwareSeed = bytes.Clone(seed.Reveal())
		s.update = nil
		if s.m.stateUnreadable {
			// Keep the seed in RAM for one update, so that the unreadable state is not overwritten.
			s.m.adopt(next)
			return nil
		}
		s.m.resealOptions(next)
		return s.m.commit(next)
	})
}

func (s *session) EraseSeed() error {
	return s.do(maintain, func() error {
		next := s.m.state.Clone()
		forgetSeed(next)
		s.update = nil
		return s.m.commit(next)
	})
}

// updateStep is the firmware load test: a step that fails is logged, and
// ends the update.
func (s *session) updateStep(begins bool, step func(seed p25.Secret) error) error {
	return s.do(updateCode, func() error {
		m := s.m
		// Update-only takes no password, so needing one there would block every update.
		if m.limits.UpdateNeedsLogin && m.phase != native.UpdateOnly {
			if err := m.permit(updateLocked, s.role()); err != nil {
				return err
			}
		}
		switch {
		case m.hw.Firmware == nil:
			return native.Refuse(native.Unsupported, "this radio takes no firmware updates")
		case m.state.FirmwareSeed == nil:
			return errNoSeed
		case s.update == nil && !begins:
			return native.Refuse(native.Invalid, "no update is under way")
		}
		if err := step(p25.NewSecret(m.state.FirmwareSeed)); err != nil {
			s.update = nil
			m.note(native.UpdateRefused, err.Error())
			return native.Refuse(native.Invalid, "the radio refused the update: %v", err)
		}
		return nil
	})
}

func (s *session) BeginUpdate(manifest []byte) (next int, err error) {
	err = s.updateStep(true, func(seed p25.Secret) error {
		m := s.m
		update, err := m.hw.Firmware.Begin(seed, manifest, m.hw.Product, m.limits.Name, m.state.Counter)
		if err != nil {
			return err
		}
		s.update = update
		s.offered = firmware.SignedManifest(manifest).Hash()
		m.awaitingTrial = ""
		next = update.Next()
		return nil
	})
	return next, err
}

func (s *session) UpdateBlock(encoded []byte) error {
	return s.updateStep(false, func(seed p25.Secret) error {
		block, err := firmware.ParseBlock(encoded)
		if err != nil {
			return err
		}
		return s.update.Store(seed, block)
	})
}

func (s *session) FinishUpdate() error {
	return s.updateStep(false, func(p25.Secret) error {
		m := s.m
		// From here on, each save of the state carries the trial's baseline.
		m.awaitingTrial = s.offered
		if !m.stateUnreadable {
			if err := m.commit(m.state.Clone()); err != nil {
				return err
			}
		}
		if err := s.update.Finish(); err != nil {
			return err
		}
		s.update = nil
		m.restart = true
		return nil
	})
}
