package ledger

import (
	"slices"

	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Declare records an officer's word that a key is in a slot, in place of whatever was there.
// A key that is known to be there stays as it is known.
func (l *Ledger) Declare(key store.PlacedKey) {
	if h := l.Find(key); h != nil && keyring.IsHeld(*h) {
		return
	}
	l.Loaded(key)
	l.Find(key).Declared = true
}

// declaredElsewhere lets a declaration follow its key to another keyset, since the officer did not name one.
func (l *Ledger) declaredElsewhere(listed p25.KeyInfo) []store.Holding {
	for _, h := range l.Holdings {
		h.Keyset = listed.Keyset
		if h.Declared && h.KeyInfo == listed {
			return []store.Holding{h}
		}
	}
	return nil
}

// Adopt declares keys that another loader put in the radio, and counts those that are news.
// Of a radio that has listed its keys, it takes only those that were on the list.
func (l *Ledger) Adopt(keys []store.PlacedKey) (count int) {
	radio := keyring.Radio{Radio: *l.Radio}
	for _, key := range keys {
		isInSlot := func(h store.Holding) bool { return h.Slot() == key.Slot() }
		if !radio.IsListed() && !slices.ContainsFunc(l.Holdings, isInSlot) {
			l.Declare(key)
			count++
		}
		for i := range l.Holdings {
			if h := &l.Holdings[i]; h.Key == key.Key && h.Foreign && h.Evidence == store.Listed {
				h.Foreign = false
				h.Declared = true
				count++
			}
		}
	}
	return count
}

// SignOff records an officer's word that a device has been brought to its layout by other means.
func (l *Ledger) SignOff(layout keyring.Layout) {
	l.OverTheAir = true // nobody here saw the old keys go, so a loss still counts them
	l.Holdings = slices.DeleteFunc(l.Holdings, func(h store.Holding) bool {
		return keyring.IsOurs(h) && layout.Slots[h.Slot()] == nil && !layout.Kept[h.Slot()]
	})
	for _, wanted := range layout.Assignments() {
		l.Declare(keyring.Placed(wanted.Key, wanted.Slot.Keyset))
	}
	layout.Keysets.Record(&l.Seen)
}
