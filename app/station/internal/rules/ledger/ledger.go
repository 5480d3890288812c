// Package ledger keeps the record of a radio's keys true to what was checked.
//
// Before an operation, Doubt marks the slots that it will touch as unknown.
// Afterwards each is settled by the radio's answer. So whenever the program
// is stopped, the record claims no more than the radio holds.
package ledger

import (
	"slices"
	"time"

	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Ledger is one radio's record and holdings, as of Now.
type Ledger struct {
	*store.Radio
	Holdings []store.Holding
	Now      time.Time
	// OverTheAir is set where the answers come from a radio that is not in hand.
	OverTheAir bool

	// inspected is set by an inventory, and vanished has the keys that it
	// lacked for no known reason.
	inspected bool
	vanished  []store.KeyRef
}

// Doubt marks whatever is in the matching slots as unknown.
func (l *Ledger) Doubt(match func(p25.Slot) bool) {
	for i := range l.Holdings {
		h := &l.Holdings[i]
		if !match(h.Slot()) {
			continue
		}
		h.Before = h.Evidence
		if h.Evidence != store.Missing {
			h.Evidence = store.Unknown
		}
	}
}

// Everywhere matches every slot.
func Everywhere(p25.Slot) bool { return true }

// Nowhere matches none.
func Nowhere(p25.Slot) bool { return false }

// At matches some slots.
func At(slots ...p25.Slot) func(p25.Slot) bool {
	return func(s p25.Slot) bool { return slices.Contains(slots, s) }
}

// Find returns the holding of a key in a slot, or nil.
func (l *Ledger) Find(key store.PlacedKey) *store.Holding {
	i := slices.IndexFunc(l.Holdings, func(h store.Holding) bool { return h.PlacedKey == key })
	if i < 0 {
		return nil
	}
	return &l.Holdings[i]
}

// Sending doubts a slot, and adds the key that is about to go there.
func (l *Ledger) Sending(key store.PlacedKey) {
	l.Doubt(At(key.Slot()))
	h := l.Find(key)
	if h == nil {
		sent := store.Holding{PlacedKey: key, Evidence: store.Unknown, At: l.Now, Unanswered: true}
		l.Holdings = append(l.Holdings, sent)
		return
	}
	if h.Before == store.Missing || h.Before == store.OtherBytes {
		h.Unanswered = true
	}
	h.Evidence = store.Unknown
}

// Answered settles a slot by the result of a load or an erasure.
func (l *Ledger) Answered(key store.PlacedKey, result keyloader.Result) {
	switch result {
	case keyloader.Loaded:
		l.Loaded(key)
	case keyloader.Erased, keyloader.Empty:
		l.Erased(At(key.Slot()))
	case keyloader.Refused, keyloader.NotSent:
		l.Unchanged(At(key.Slot()))
	}
}

// Vacancy stands for no key in a slot.
func Vacancy(slot p25.Slot) store.PlacedKey {
	return store.PlacedKey{KeyInfo: p25.KeyInfo{Keyset: slot.Keyset, SLN: slot.SLN}}
}

// Loaded settles a slot as holding a key.
func (l *Ledger) Loaded(key store.PlacedKey) {
	l.Erased(At(key.Slot()))
	l.Holdings = append(l.Holdings, store.Holding{PlacedKey: key, Evidence: store.Acknowledged, At: l.Now})
	l.outdateByLoad(key.Key)
}

// Erased settles slots as empty.
func (l *Ledger) Erased(match func(p25.Slot) bool) {
	l.Holdings = slices.DeleteFunc(l.Holdings, func(h store.Holding) bool { return match(h.Slot()) })
}

// erasedIfDoubted is Erased for an answer that may be old. What has been
// learnt since may be older or newer than the erasure, so it becomes unknown.
func (l *Ledger) erasedIfDoubted(match func(p25.Slot) bool) {
	l.Holdings = slices.DeleteFunc(l.Holdings, func(h store.Holding) bool {
		isStillDoubted := h.Evidence == store.Unknown && h.Before != 0
		return match(h.Slot()) && (h.Evidence == store.Missing || isStillDoubted)
	})
	for i := range l.Holdings {
		if h := &l.Holdings[i]; match(h.Slot()) && h.Evidence != store.Unknown {
			h.Evidence = store.Unknown
			h.Before = store.Unknown
		}
	}
}

// Unchanged settles slots as they were before they were doubted.
func (l *Ledger) Unchanged(match func(p25.Slot) bool) {
	for i := range l.Holdings {
		if h := &l.Holdings[i]; match(h.Slot()) && h.Evidence == store.Unknown {
			h.Evidence = h.Before
		}
	}
	l.Holdings = slices.DeleteFunc(l.Holdings, func(h store.Holding) bool { return h.Evidence == 0 })
}
