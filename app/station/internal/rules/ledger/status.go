package ledger

import (
	"keywright/app/station/internal/rules/builds"
	"keywright/firmware"
	"keywright/serialproto/native"
	"keywright/store"
)

// NoteStatus records what a Keywright radio has told its owner.
func (l *Ledger) NoteStatus(status native.Status) {
	seen := &l.Seen
	seen.StatusAt = l.Now
	seen.OtherIdentity = false
	seen.State = status.State
	seen.Firmware = firmware.Version(status.Version)
	seen.Faults = status.Faults
	seen.Package = firmware.Hash(status.Package)
	seen.Security = status.Security
	builds.Settle(l.Radio, status)
	if status.Security != nil && status.Security.Partial {
		return // it cannot read the rest of its state
	}
	seen.Config = status.Config
	seen.Personality = status.Personality
	seen.Unit = status.Unit
	seen.ActiveKeyset = status.ActiveKeyset
	seen.SingleKey = status.SingleKey
	seen.Assignments = status.Assignments
}

// ForgetRekeying drops a radio's rekey settings. Its numbers go on, so that none is used twice.
func (l *Ledger) ForgetRekeying() {
	l.RSI = 0
	l.Rekey = store.Rekeying{Number: l.Rekey.Number}
}

// ForgetContents drops what the record says is in a radio that is now blank.
func (l *Ledger) ForgetContents() {
	l.ForgetRekeying()
	l.Written = ""
	l.Pushed = ""
	l.PushedPackage = ""
	l.Updates = store.Updates{SetAside: l.Updates.SetAside}
	l.Seed = ""
	l.Seen = store.Sighting{}
}
