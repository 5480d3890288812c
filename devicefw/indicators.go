package devicefw

import (
	"cmp"

	"keywright/personality/model"
	"keywright/serialproto/p25"
)

// Direction says which way a call is going.
type Direction string

// The directions.
const (
	Idle         Direction = ""
	Transmitting Direction = "transmit"
	Receiving    Direction = "receive"
)

// Indicators is what a radio's face shows of the module.
type Indicators struct {
	// Entry is the selection, for the host to tune to and not to change. Its
	// System is nil with no personality.
	Entry model.Entry
	// Private says that a transmission now would be encrypted.
	Private bool
	// Padlock is "A" for AES, the approved mode, "D" for DES, and empty with
	// no usable key or no encryption. It describes the call in progress or,
	// between calls, the next transmission.
	Padlock  string
	KeyIndex model.KeyIndex
	// Call is the call in progress.
	Call Direction
	// NoKey says that a transmission now would be refused for want of its key.
	NoKey bool
	// NotChosen says that Entry stands in for a private one that is gone.
	NotChosen bool
	// ReplyTo is the individual to whom a transmission now would go, in place of Entry.
	ReplyTo p25.UnitID
	// LastCaller is the last individual who called this radio since power-up.
	LastCaller p25.UnitID
}

func padlock(algorithm p25.Algorithm) string {
	switch algorithm {
	case p25.AES256:
		return "A"
	case p25.DES:
		return "D"
	}
	return ""
}

// Indicators uses no key, and works in every state.
func (m *Module) Indicators() Indicators {
	m.mu.Lock()
	defer m.mu.Unlock()
	target := m.target()
	shown := Indicators{
		Entry:      m.selected,
		Private:    m.mustEncrypt(target, m.privateOff),
		KeyIndex:   cmp.Or(m.userKey, target.Key),
		NotChosen:  m.selectionLost,
		LastCaller: m.lastCaller,
	}
	if m.isReplying() {
		shown.ReplyTo = target.Unit
	}
	if shown.Private {
		key, found := m.transmitKey(target)
		shown.NoKey = !found || !m.isLicensed(key.Algorithm)
		if !shown.NoKey && m.permit(useCiphers, user) == nil {
			shown.Padlock = padlock(key.Algorithm)
		}
	}

	if m.sending != nil && m.sending.check() == nil {
		shown.Call = Transmitting
		shown.Padlock = m.sending.padlock()
	} else if m.hw.Now().Before(m.incomingCall.until) {
		shown.Call = Receiving
		shown.Padlock = m.incomingCall.padlock
	}
	return shown
}
