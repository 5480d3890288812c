// Package ledger keeps the record of a radio's keys true to what was checked.
//
// Before an operation, Doubt marks the slots that it will touch as unknown.
// Afterwards each is settled by the radio's answer. So whenever the program
// is stopped, the record claims no more than the radio holds.
package ledger

import (
	"maps"
	"slices"
	"time"

	"keywright/serialproto/p25"
	"keywright/store"
)

// Ledger is one radio's holdings, as of Now.
type Ledger struct {
	Holdings []store.Holding
	Now      time.Time
}

// Doubt marks whatever is in the matching slots as unknown.
func (l *Ledger) Doubt(match func(p25.Slot) bool) {
	for i := range l.Holdings {
		if h := &l.Holdings[i]; match(h.Slot()) {
			if h.Before = h.Evidence; h.Evidence != store.Missing {
				h.Evidence = store.Unknown
			}
		}
	}
}

// Everywhere matches every slot.
func Everywhere(p25.Slot) bool { return true }

// At matches one slot.
func At(slot p25.Slot) func(p25.Slot) bool { return func(s p25.Slot) bool { return s == slot } }

// Sending doubts a slot, and adds the key that is about to go there.
func (l *Ledger) Sending(key store.PlacedKey) {
	l.Doubt(At(key.Slot()))
	if i := slices.IndexFunc(l.Holdings, func(h store.Holding) bool { return h.PlacedKey == key }); i >= 0 {
		l.Holdings[i].Evidence = store.Unknown
	} else {
		l.Holdings = append(l.Holdings, store.Holding{PlacedKey: key, Evidence: store.Unknown, At: l.Now, Unanswered: true})
	}
}

// Awaits reports whether a key was sent, and nothing has been learnt since.
func (l *Ledger) Awaits(key store.PlacedKey) bool {
	return slices.ContainsFunc(l.Holdings, func(h store.Holding) bool { return h.PlacedKey == key && h.Evidence == store.Unknown })
}

// Loaded settles a slot as holding a key.
func (l *Ledger) Loaded(key store.PlacedKey) {
	l.Erased(At(key.Slot()))
	l.Holdings = append(l.Holdings, store.Holding{PlacedKey: key, Evidence: store.Acknowledged, At: l.Now})
}

// Erased settles slots as empty.
func (l *Ledger) Erased(match func(p25.Slot) bool) {
	l.Holdings = slices.DeleteFunc(l.Holdings, func(h store.Holding) bool { return match(h.Slot()) })
}

// ErasedIfDoubted is Erased for an answer that may be old. What has been
// learnt since may be older or newer than the erasure, so it becomes unknown.
func (l *Ledger) ErasedIfDoubted(match func(p25.Slot) bool) {
	l.Holdings = slices.DeleteFunc(l.Holdings, func(h store.Holding) bool {
		return match(h.Slot()) && (h.Evidence == store.Missing || h.Evidence == store.Unknown && h.Before != 0)
	})
	for i := range l.Holdings {
		if h := &l.Holdings[i]; match(h.Slot()) && h.Evidence != store.Unknown {
			h.Evidence, h.Before = store.Unknown, store.Unknown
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

// Sighting is one line of a radio's inventory.
type Sighting struct {
	p25.KeyInfo
	// Candidates are the vault's keys of that SLN, algorithm and key ID, each
	// with what the radio showed of it: Proven, OtherBytes, or only Listed.
	Candidates map[store.KeyRef]store.Evidence
}

// best returns the newest candidate with the strongest evidence.
func (s Sighting) best() (key store.KeyRef, evidence store.Evidence) {
	for _, evidence := range []store.Evidence{store.Proven, store.Listed, store.OtherBytes} {
		for candidate, shown := range s.Candidates {
			if shown == evidence {
				key = max(key, candidate)
			}
		}
		if key != 0 {
			return key, evidence
		}
	}
	return 0, store.Listed
}

// Reconcile brings the holdings in line with a whole inventory.
func (l *Ledger) Reconcile(inventory []Sighting) {
	claims := map[p25.KeyInfo][]store.Holding{}
	for _, h := range l.Holdings {
		claims[h.KeyInfo] = append(claims[h.KeyInfo], h)
	}
	var next []store.Holding
	for _, seen := range inventory {
		next = append(next, settle(claims[seen.KeyInfo], seen)...)
		delete(claims, seen.KeyInfo)
	}
	for _, h := range l.Holdings {
		if _, unlisted := claims[h.KeyInfo]; unlisted && !h.Foreign && h.Evidence != store.Unknown {
			h.Evidence = store.Missing
			next = append(next, h)
		}
	}
	for i := range next {
		next[i].At = l.Now
	}
	l.Holdings = next
}

// settle weighs the claims to one line of an inventory.
func settle(claims []store.Holding, seen Sighting) []store.Holding {
	key, evidence := seen.best()
	found := store.Holding{PlacedKey: store.PlacedKey{KeyInfo: seen.KeyInfo, Key: key}, Evidence: evidence, Foreign: true}
	var possible, disproved []store.Holding
	for _, h := range claims {
		switch shown := seen.Candidates[h.Key]; {
		case shown == store.Proven:
			h.Evidence, h.Unanswered = store.Proven, false
			return []store.Holding{h}
		case h.Key == 0:
		case shown != store.OtherBytes && evidence != store.Proven && h.Evidence != store.OtherBytes:
			possible = append(possible, h)
		case !h.Foreign && h.Evidence != store.Unknown, h.Evidence == store.OtherBytes && evidence != store.Proven:
			h.Evidence = store.OtherBytes
			disproved = append(disproved, h)
		}
	}
	switch {
	case evidence == store.Proven:
		return append(disproved, found)
	case len(possible) == 1:
		// A key that went missing and came back was put there by someone else.
		possible[0].Unanswered = possible[0].Unanswered || possible[0].Evidence == store.Missing
		possible[0].Evidence = store.Listed
		return possible
	case len(possible) > 1:
		return possible // a list cannot tell keys of one ID apart
	case len(disproved) > 0:
		return disproved[:1]
	}
	return []store.Holding{found}
}

// Custody opens a span for each key that has arrived, and closes those of
// keys that have gone. A new holder of the radio does both.
func (l *Ledger) Custody(spans []store.Span, holder string) []store.Span {
	certain := map[store.KeyRef]bool{}
	for _, h := range l.Holdings {
		if h.Key != 0 && h.MayBeThere() {
			certain[h.Key] = certain[h.Key] || h.Evidence != store.Unknown
		}
	}
	for i := range spans {
		span := &spans[i]
		if sure, held := certain[span.Key]; span.Until.IsZero() && held && span.Holder == holder {
			span.Uncertain = span.Uncertain && !sure
			delete(certain, span.Key)
		} else if span.Until.IsZero() {
			span.Until = l.Now
		}
	}
	for _, key := range slices.Sorted(maps.Keys(certain)) {
		spans = append(spans, store.Span{Key: key, Holder: holder, From: l.Now, Uncertain: !certain[key]})
	}
	return spans
}
