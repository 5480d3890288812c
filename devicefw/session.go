package devicefw

import (
	"bytes"

	"keywright/devicefw/boot"
	"keywright/devicefw/drbg"
	"keywright/devicefw/internal/state"
	"keywright/firmware"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/serialproto/port"
)

// Serve answers the native link until the port fails or is closed. The link
// steps up to native.FastBaud if maxBaud allows.
func (m *Module) Serve(p port.Port, maxBaud port.Baud) error {
	return native.Serve(p, maxBaud, func() native.Session { return &session{m: m} })
}

// session is one laptop's connection.
type session struct {
	m           *Module
	peer        native.Fingerprint
	powerCycle  int
	maintenance bool
	filling     bool
	update      *boot.Update
	// offered is the update's package.
	offered firmware.Hash
}

// role is worked out for each request, since the owner can change.
func (s *session) role() role {
	switch {
	case s.peer == "" || s.peer != s.m.state.Owner || s.powerCycle != s.m.powerCycle:
		return stranger
	case s.maintenance:
		return maintenance
	}
	return officer
}

func (s *session) do(service service, work func() error) error {
	s.m.mu.Lock()
	defer s.m.mu.Unlock()
	if err := s.m.permit(service, s.role()); err != nil {
		return err
	}
	return work()
}

func get[T any](s *session, service service, work func() (T, error)) (v T, err error) {
	err = s.do(service, func() error {
		v, err = work()
		return err
	})
	return v, err
}

func (s *session) Identity() (*native.Identity, error) {
	return get(s, secureLink, func() (*native.Identity, error) {
		s.powerCycle = s.m.powerCycle
		if identity := s.m.ownIdentity(); identity != nil {
			return identity, nil
		}
		return nil, native.Refuse(native.WrongState, "the radio has no identity yet; switch it off and on")
	})
}

func (s *session) Authenticated(peer native.Fingerprint) { s.peer = peer }

func (s *session) Close() {
	s.EndFill()
	s.m.mu.Lock()
	s.m.logins[native.ModulePassword].hangUp(s)
	restart := s.m.restart
	s.m.restart = false
	s.m.mu.Unlock()
	if restart && s.m.hw.Restart != nil {
		s.m.hw.Restart()
	}
}

func (s *session) Status() (native.Status, error) {
	return get(s, showStatus, func() (native.Status, error) {
		status := s.m.status()
		if s.role() == stranger {
			status.Details = nil
		}
		return status, nil
	})
}

func (s *session) ErrorLog() ([]native.LoggedFault, error) { return s.m.ErrorLog() }
func (s *session) ClearErrorLog() error                    { return s.do(clearLog, s.m.clearErrorLog) }
func (s *session) Zeroize() error                          { return s.m.Zeroize() }
func (s *session) ZeroizeFully() error                     { return s.do(program, s.m.zeroizeFully) }
func (s *session) Reset() error                            { return s.do(resetRadio, s.m.reset) }
func (s *session) ReadPersonality() ([]byte, error)        { return get(s, program, s.m.readImage) }

func (s *session) AcknowledgeAlarms() error { return s.do(clearAlarm, s.m.acknowledgeAlarms) }

func (s *session) SelfTest() ([]native.TestResult, error) {
	return get(s, testSelf, func() ([]native.TestResult, error) { return s.m.runSelfTests(), nil })
}

func checkSeed(seed p25.Secret) error {
	if seed.Len() != drbg.SeedSize {
		return native.Refuse(native.Invalid, "a firmware signing key has %d bytes", drbg.SeedSize)
	}
	return nil
}

func (s *session) Enroll(seed p25.Secret) error {
	return s.do(enrolRadio, func() error {
		m := s.m
		secured := s.peer != "" && s.powerCycle == m.powerCycle
		anothers := m.state.Owner != "" && s.role() == stranger
		if !secured || anothers {
			return native.Refuse(native.Denied, "only a blank radio can be enrolled, over TLS; reset it to blank first")
		}
		if err := checkSeed(seed); err != nil {
			return err
		}
		return m.zeroize(forgetAssignments, func(next *state.State) {
			next.Owner = s.peer
			next.FirmwareSeed = bytes.Clone(seed.Reveal())
			m.resealOptions(next)
		})
	})
}

func (s *session) KeyMessage(message []byte) ([]byte, error) {
	return get(s, manageKeys, func() ([]byte, error) {
		request, err := kmm.Parse(message)
		if err != nil {
			return nil, native.Refuse(native.Invalid, "%v", err)
		}
		s.filling = true
		reply, err := s.m.fill(officer, request)
		return reply.Append(nil), err
	})
}

func (s *session) EndFill() {
	if s.filling {
		s.filling = false
		s.m.EndFill()
	}
}

// Prove gives a key that cannot be used a proof of zeros, which matches nothing.
func (s *session) Prove(nonce native.Nonce) ([]native.KeyProof, error) {
	return get(s, manageKeys, func() (proofs []native.KeyProof, _ error) {
		for _, key := range s.m.state.Keys {
			proof := native.KeyProof{KeyInfo: key.KeyInfo}
			if material, err := s.m.unwrap(key); err == nil {
				proof.Proof = native.Prove(material, nonce, key.KeyInfo)
				material.Wipe()
			}
			proofs = append(proofs, proof)
		}
		return proofs, nil
	})
}

func (s *session) WritePersonality(p native.Programming) error {
	return s.do(program, func() error { return s.m.writePersonality(p) })
}

func (s *session) Login(kind native.Password, value p25.Secret) error {
	return s.do(logIn, func() error { return s.m.login(s, kind, value) })
}

func (s *session) SetPassword(kind native.Password, old, next p25.Secret) error {
	return s.do(program, func() error { return s.m.setPassword(s, kind, old, next) })
}

func (s *session) Configure(config native.Config) error {
	return s.do(program, func() error { return s.m.configure(config) })
}

func (s *session) EnterMaintenance() error {
	return s.do(updateCode, func() error {
		s.maintenance = true
		return nil
	})
}

func (s *session) SetOptions(options []native.Option) error {
	return s.do(maintain, func() error { return s.m.setOptions(options) })
}
