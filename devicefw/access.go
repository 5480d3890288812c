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

// service is a row of the access table.
type service struct {
	name   string
	roles  role
	states []native.State
	logins []native.Password
	// cipherless services outlive a failed cipher test.
	cipherless bool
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
	showStatus   = service{"status", anyone, powered, nil, true}
	zeroizeKeys  = service{"zeroize", anyone, powered, nil, true}
	resetRadio   = service{"reset", anyone, powered, nil, true}
	secureLink   = service{"the secure link", stranger, mending, nil, false}
	enrolRadio   = service{"enrolment", stranger | owner, mending, nil, false}
	testSelf     = service{"the self-test", user | owner, mending, nil, false}
	clearLog     = service{"clearing the log", user | owner, mending, nil, false}
	logIn        = service{"login", user | owner, working, nil, false}
	program      = service{"programming", owner, working, nil, false}
	updateCode   = service{"a firmware update", owner, mending, nil, false}
	maintain     = service{"maintenance", maintenance, mending, nil, false}
	manageKeys   = service{"key management", keyLoader | owner, working, moduleLogin, false}
	greet        = service{"hello", keyLoader, working, nil, false}
	useControls  = service{"the controls", user, working, userLogin, true}
	clearTraffic = service{"an unencrypted call", user, onAir, userLogin, true}
	useCiphers   = service{"encryption", user, onAir, bothLogins, false}
)

var stateRemedies = map[native.State]string{
	native.Off:        "switch it on",
	native.SelfTest:   "wait a moment",
	native.KeyLoading: "wait for the key loader to finish",
	native.Error:      "read its error log",
	native.UpdateOnly: "push a firmware package",
}

func (m *Module) permit(s service, who role) error {
	if s.roles&who == 0 {
		if s.roles == maintenance && who == officer {
			return native.Refuse(native.Denied, "%s needs the maintenance role", s.name)
		}
		return native.Refuse(native.Denied, "%s is for the radio's owner; use the vault that enrolled it, or reset it to blank and enrol it", s.name)
	}
	if now := m.currentState(); !slices.Contains(s.states, now) {
		return native.Refuse(native.WrongState, "%s is not possible in the radio's %s state; %s", s.name, now, stateRemedies[now])
	}
	if m.clearOnly && !s.cipherless {
		return native.Refuse(native.WrongState, "%s is not possible: DSP ERR, a cipher failed its test; have the radio serviced", s.name)
	}
	for _, kind := range s.logins {
		if m.needsLogin(kind) {
			return native.Refuse(native.NeedsLogin, "%s needs the radio's %s password; log in first", s.name, kind)
		}
	}
	return nil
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
	case slices.ContainsFunc(bothLogins, m.needsLogin):
		return native.Locked
	}
	return native.Operational
}

func (m *Module) needsLogin(kind native.Password) bool {
	inForce := m.need(kind) == profile.Required || m.state.Passwords[kind].Hash != nil
	return inForce && !m.logins[kind].done
}
