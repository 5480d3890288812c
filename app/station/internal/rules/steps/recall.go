package steps

import (
	"slices"

	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Work is what a cable visit is about to change.
type Work struct {
	// Slots is nil where it changes no key.
	Slots      func(p25.Slot) bool
	Changeover bool
}

// Overtaken returns the last of a radio's pending rekey messages that must now
// never arrive: it carries a key that is no longer active, or would undo the
// visit's work.
func Overtaken(ring *keyring.Ring, radio store.Radio, work Work) (last store.PendingMessage, found bool) {
	isSpent := func(placed store.PlacedKey) bool {
		key := ring.Key(placed.Key)
		return key != nil && key.Status != store.Active
	}
	for _, m := range slices.Backward(radio.Rekey.Pending) {
		undoesKeys := work.Slots != nil && ledger.Touches(m, work.Slots)
		undoesChangeover := work.Changeover && m.Keyset != 0
		if undoesKeys || undoesChangeover || slices.ContainsFunc(m.Keys, isSpent) {
			return m, true
		}
	}
	return last, false
}
