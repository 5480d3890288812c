package devicefw

import (
	"crypto/pbkdf2"
	"crypto/sha256"
	"crypto/subtle"
	"slices"
	"time"

	"keywright/devicefw/internal/state"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

const (
	hashIterations = 50_000
	// After freeTries wrong ones in a row, each try waits twice as long.
	freeTries = 5
	firstWait = 5 * time.Second
	// The last wrong module password erases all keys.
	moduleTries = 15
)

var passwordKinds = []native.Password{native.UserPassword, native.ZonePassword, native.ModulePassword}

// login records the attempts at one password since power-up.
type login struct {
	// done is set by a login that lasts until power-off.
	done bool
	// links are the owner's open connections that have given the module password.
	links   []*session
	wrong   int
	lastTry time.Time
}

// grant records a correct password. The link is nil for the keypad.
func (l *login) grant(kind native.Password, link *session) {
	switch {
	case link == nil, kind == native.UserPassword:
		l.done = true
	case kind == native.ModulePassword:
		l.links = append(l.links, link)
	}
	// A zone password given over the link ends the lock-out, and does not log the keypad in.
}

func (l *login) hangUp(link *session) {
	l.links = slices.DeleteFunc(l.links, func(open *session) bool { return open == link })
}

func (l *login) end() {
	l.done = false
	l.links = nil
}

func (m *Module) need(kind native.Password) profile.Need {
	switch kind {
	case native.UserPassword:
		return m.limits.UserPassword
	case native.ZonePassword:
		return m.limits.ZonePassword
	case native.ModulePassword:
		return m.limits.ModulePassword
	}
	return profile.Absent
}

// Login presents a password at the keypad. It holds until power-off.
func (m *Module) Login(kind native.Password, value p25.Secret) error {
	return m.serve(logIn, user, func() error { return m.login(nil, kind, value) })
}

// ChangeModulePassword replaces the module password, given the old one.
func (m *Module) ChangeModulePassword(old, next p25.Secret) error {
	return m.serve(changeOwn, user, func() error { return m.setPassword(nil, native.ModulePassword, old, next) })
}

// loginRole returns the officer for a password given over a link, and the user for the keypad, whose
// link is nil.
func loginRole(link *session) role {
	if link == nil {
		return user
	}
	return officer
}

func (m *Module) login(link *session, kind native.Password, value p25.Secret) error {
	if err := m.present(loginRole(link), kind, value); err != nil {
		return err
	}
	m.logins[kind].grant(kind, link)
	return nil
}

func (m *Module) lockOut(who role, kind native.Password) error {
	wrong := m.state.Passwords[kind].Wrong
	l := m.logins[kind]
	switch {
	case kind == native.ModulePassword || wrong < freeTries:
		return nil
	case kind == native.UserPassword && l.wrong >= freeTries:
		return native.Refuse(native.LockedOut, "too many wrong user passwords; switch the radio off and on")
	case kind == native.ZonePassword && who == user:
		return native.Refuse(native.LockedOut,
			"too many wrong zone passwords; the radio's owner must present it over the cable")
	}
	wait := firstWait<<min(wrong-freeTries, 20) - m.hw.Now().Sub(l.lastTry)
	if wait > 0 {
		return native.Refuse(native.LockedOut, "too many wrong %s passwords; leave the radio on, and try again in %v",
			kind, wait.Truncate(time.Second)+time.Second)
	}
	return nil
}

// present counts the try in flash before it looks at the password, so that
// cutting the power gains no free guess.
func (m *Module) present(who role, kind native.Password, value p25.Secret) error {
	stored := m.state.Passwords[kind]
	l := m.logins[kind]
	if m.need(kind) == profile.Absent || stored.Hash == nil && kind != native.ModulePassword {
		return native.Refuse(native.Unsupported, "this radio has no %s password", kind)
	}
	value, err := kind.Normalize(value)
	if err != nil {
		return err
	}
	defer value.Wipe()
	if err := m.lockOut(who, kind); err != nil {
		return err
	}
	stored.Wrong++
	l.wrong++
	l.lastTry = m.hw.Now()
	if err := m.storePassword(kind, stored); err != nil {
		return err
	}
	if matches(stored, value) {
		stored.Wrong = 0
		l.wrong = 0
		return m.storePassword(kind, stored)
	}
	if kind == native.ModulePassword && stored.Wrong >= moduleTries {
		if err := m.eraseForGuessing(); err != nil {
			return err
		}
		return native.Refuse(native.WrongPassword,
			"wrong module password, too often: all keys are erased, and the password is the default again")
	}
	return native.Refuse(native.WrongPassword, "wrong %s password (%d in a row)", kind, stored.Wrong)
}

func (m *Module) eraseForGuessing() error {
	defer m.raise(native.PasswordErasure, "15 wrong module passwords erased the keys")
	return m.zeroizeWithPassword()
}

func (m *Module) storePassword(kind native.Password, p state.Password) error {
	next := m.state.Clone()
	next.Passwords[kind] = p
	return m.commit(next)
}

func slowHash(p state.Password, value p25.Secret) []byte {
	// Only a bad length fails.
	hash, _ := pbkdf2.Key(sha256.New, string(value.Reveal()), p.Salt, p.Iterations, sha256.Size)
	return hash
}

func matches(p state.Password, value p25.Secret) bool {
	if p.Hash == nil {
		return value.Equal(p25.NewSecret([]byte(native.DefaultModulePassword)))
	}
	return subtle.ConstantTimeCompare(slowHash(p, value), p.Hash) == 1
}

// hashPassword takes an empty value for no password.
func (m *Module) hashPassword(kind native.Password, value p25.Secret) (state.Password, error) {
	if m.need(kind) == profile.Absent {
		return state.Password{}, native.Refuse(native.Unsupported, "a %s radio has no %s password", m.limits.Name, kind)
	}
	if value.Len() == 0 {
		return state.Password{}, nil
	}
	value, err := kind.Normalize(value)
	if err != nil {
		return state.Password{}, err
	}
	defer value.Wipe()
	p := state.Password{Iterations: hashIterations}
	p.Salt, err = m.generate(16)
	p.Hash = slowHash(p, value)
	return p, err
}

func (m *Module) setPassword(link *session, kind native.Password, old, next p25.Secret) error {
	hashed, err := m.hashPassword(kind, next)
	if err != nil {
		return err
	}
	if kind == native.ZonePassword && next.Len() == 0 && m.state.Personality.Protected {
		return native.Refuse(native.Invalid, "the zone password cannot be removed while a zone is protected")
	}
	if kind == native.ModulePassword || kind == native.ZonePassword && m.state.Passwords[kind].Hash != nil {
		if err := m.present(loginRole(link), kind, old); err != nil {
			return err
		}
	}
	if kind == native.ModulePassword {
		m.logins[kind].grant(kind, link)
	} else {
		*m.logins[kind] = login{}
	}
	return m.storePassword(kind, hashed)
}
