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

var errNoSeed = native.Refuse(native.Invalid, "the radio's firmware seed was erased; %v", remedy.GiveSeed)

func (m *Module) firmwareStatus() native.Firmware {
	info := boot.Info{Version: firmware.FactoryVersion}
	if m.hw.Firmware != nil {
		info = m.hw.Firmware.Info()
	}
	if m.phase == native.UpdateOnly {
		info.Version, info.Package = firmware.FactoryVersion, ""
	}
	return native.Firmware{
		Version: string(cmp.Or(m.hw.Version, info.Version)), Package: string(info.Package), Counter: uint64(max(info.Counter, m.state.Counter)),
		Trial: info.Pending, RolledBack: info.RolledBack,
	}
}

// confirmFirmware also copies the security counter, so that the loss of the
// boot record lets no older firmware in.
func (m *Module) confirmFirmware() error {
	if err := m.hw.Firmware.Confirm(); err != nil {
		return m.halt(native.FlashFault, err)
	}
	info := m.hw.Firmware.Info()
	if info.Package == "" || info.Counter <= m.state.Counter {
		return nil
	}
	next := m.state.Clone()
	next.Counter = info.Counter
	return m.commit(next)
}

func (s *session) SetSeed(seed p25.Secret) error {
	return s.do(updateCode, func() error {
		if err := checkSeed(seed); err != nil {
			return err
		}
		next := s.m.state.Clone()
		next.FirmwareSeed, s.update = bytes.Clone(seed.Reveal()), nil
		s.m.resealOptions(next)
		return s.m.commit(next)
	})
}

func (s *session) EraseSeed() error {
	return s.do(maintain, func() error {
		next := s.m.state.Clone()
		next.FirmwareSeed, s.update = nil, nil
		return s.m.commit(next)
	})
}

// updateStep is the firmware load test: a step that fails is logged, and
// ends the update.
func (s *session) updateStep(begins bool, step func(seed p25.Secret) error) error {
	return s.do(updateCode, func() error {
		switch {
		case s.m.hw.Firmware == nil:
			return native.Refuse(native.Unsupported, "this radio takes no firmware updates")
		case s.m.state.FirmwareSeed == nil:
			return errNoSeed
		case s.update == nil && !begins:
			return native.Refuse(native.Invalid, "no update is under way")
		}
		if err := step(p25.NewSecret(s.m.state.FirmwareSeed)); err != nil {
			s.update = nil
			s.m.note(native.UpdateRefused, err.Error())
			return native.Refuse(native.Invalid, "the radio refused the update: %v", err)
		}
		return nil
	})
}

func (s *session) BeginUpdate(manifest []byte) (next int, err error) {
	err = s.updateStep(true, func(seed p25.Secret) error {
		if s.update, err = s.m.hw.Firmware.Begin(seed, manifest, s.m.hw.Product, s.m.limits.Name, s.m.state.Counter); err == nil {
			next = s.update.Next()
		}
		return err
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
		err := s.update.Finish()
		s.update, s.m.restart = nil, err == nil
		return err
	})
}
