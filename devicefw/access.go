package devicefw

import (
	"slices"

	"keywright/personality/profile"
	"keywright/serialproto/native"
)

// role is who asks for a service.
type role uint8

const (
	// stranger is anyone on the native link who is not the owner.
	stranger role = 1 << iota
	// keyLoader is whoever reaches the fill port or the air.
	keyLoader
	user
	officer
	maintenance

	owner  = officer | maintenance
	anyone = stranger | keyLoader | user | owner
)

// cipherSet names the ciphers that must have passed their self-tests before a service is allowed.
type cipherSet uint8

const (
	allCiphers cipherSet = iota
	// linkCiphers are those of TLS and of a package's HMAC.
	linkCiphers
	noCiphers
)

// service is a row of the access table.
type service struct {
	name    string
	roles   role
	states  []native.State
	logins  []native.Password
	ciphers cipherSet
	// duringFill is set for what works in key loading even where the profile
	// suspends all else.
	duringFill bool
}

var (
	onAir   = []native.State{native.Locked, native.Operational}
	working = append([]native.State{native.KeyLoading}, onAir...)
	mending = append([]native.State{native.UpdateOnly}, working...)
	powered = append([]native.State{native.SelfTest, native.Error}, mending...)

	userLogin   = []native.Password{native.UserPassword}
	moduleLogin = []native.Password{native.ModulePassword}
	bothLogins  = slices.Concat(userLogin, moduleLogin)
)

// The access table. Only permit reads it.
var (
	showStatus  = service{name: "status", roles: anyone, states: powered, ciphers: noCiphers, duringFill: true}
	zeroizeKeys = service{name: "zeroize", roles: anyone, states: powered, ciphers: noCiphers, duringFill: true}
	resetRadio  = service{name: "reset", roles: anyone, states: powered, ciphers: noCiphers, duringFill: true}

	secureLink = service{
		name: "the secure link", roles: stranger, states: mending, ciphers: linkCiphers, duringFill: true,
	}
	logIn      = service{name: "login", roles: user | owner, states: working, ciphers: linkCiphers, duringFill: true}
	enrolRadio = service{name: "enrolment", roles: stranger | owner, states: mending, ciphers: linkCiphers}
	testSelf   = service{name: "the self-test", roles: user | owner, states: mending, ciphers: linkCiphers}
	clearLog   = service{name: "clearing the log", roles: user | owner, states: mending, ciphers: linkCiphers}
	clearAlarm = service{name: "acknowledging an alarm", roles: owner, states: mending, ciphers: linkCiphers}
	changeOwn  = service{name: "a change of password", roles: user, states: working, ciphers: linkCiphers}
	program    = service{name: "programming", roles: owner, states: working, ciphers: linkCiphers}
	updateCode = service{name: "a firmware update", roles: owner, states: mending, ciphers: linkCiphers}
	maintain   = service{name: "maintenance", roles: maintenance, states: mending, ciphers: linkCiphers}
	// updateLocked is updateCode where the profile wants the module password.
	updateLocked = service{name: updateCode.name, roles: owner, states: working, logins: moduleLogin}

	manageKeys = service{
		name: "key management", roles: keyLoader | owner, states: working, logins: moduleLogin, duringFill: true,
	}
	checkKeys    = service{name: "a key's status", roles: user, states: working, duringFill: true}
	greet        = service{name: "hello", roles: keyLoader, states: working, duringFill: true}
	useControls  = service{name: "the controls", roles: user, states: working, logins: userLogin, ciphers: noCiphers}
	clearTraffic = service{
		name: "an unencrypted call", roles: user, states: onAir, logins: userLogin, ciphers: noCiphers,
	}
	useCiphers = service{name: "encryption", roles: user, states: onAir, logins: bothLogins}
)

var stateRemedies = map[native.State]string{
	native.Off:        "switch it on",
	native.SelfTest:   "wait a moment",
	native.KeyLoading: "wait for the key loader to finish",
	native.Error:      "read its error log",
	native.UpdateOnly: "push a firmware package",
}

func (m *Module) permit(s service, who role) error {
	if s.roles == maintenance && who == officer {
		return native.Refuse(native.Denied, "%s needs the maintenance role", s.name)
	}
	if s.roles&who == 0 {
		return native.Refuse(native.Denied,
			"%s is for the radio's owner; use the vault that enrolled it, or reset it to blank and enroll it", s.name)
	}
	now := m.currentState()
	suspended := now == native.KeyLoading && m.limits.FillSuspendsAll && !s.duringFill
	if suspended || !slices.Contains(s.states, now) {
		return native.Refuse(native.WrongState,
			"%s is not possible in the radio's %s state; %s", s.name, now, stateRemedies[now])
	}
	if !m.ciphersPassed(s.ciphers) {
		return native.Refuse(native.WrongState,
			"%s is not possible: DSP ERR, a cipher failed its test; update the radio, or have it serviced", s.name)
	}
	for _, kind := range s.logins {
		if m.needsLogin(kind, who) {
			return native.Refuse(native.NeedsLogin, "%s needs the radio's %s password; log in first", s.name, kind)
		}
	}
	return nil
}

func (m *Module) ciphersPassed(ciphers cipherSet) bool {
	switch ciphers {
	case allCiphers:
		return !m.clearOnly
	case linkCiphers:
		return !m.linkCipherFailed
	}
	return true
}

// serve runs a service's work under the lock, if the table allows it.
func (m *Module) serve(s service, who role, work func() error) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if err := m.permit(s, who); err != nil {
		return err
	}
	return work()
}

func (m *Module) currentState() native.State {
	switch {
	case m.phase != native.Operational:
		return m.phase
	case m.hw.Now().Before(m.loadingUntil):
		return native.KeyLoading
	case m.needsLogin(native.UserPassword, user), m.needsLogin(native.ModulePassword, user):
		return native.Locked
	}
	return native.Operational
}

// needsLogin reports whether a role must still give a password. A login over the native link does not
// count for the fill port or the air.
func (m *Module) needsLogin(kind native.Password, who role) bool {
	inForce := m.need(kind) == profile.Required || m.state.Passwords[kind].Hash != nil
	l := m.logins[kind]
	byOwner := len(l.links) > 0 && who != keyLoader
	return inForce && !l.done && !byOwner
}
