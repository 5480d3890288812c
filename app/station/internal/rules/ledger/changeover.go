package ledger

import (
	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/p25"
)

// ChangingOver doubts every key, since the changeover decides which are in use.
func (l *Ledger) ChangingOver(to p25.Keyset) {
	l.Doubt(Everywhere)
	if l.Seen.KeysetUnsaid {
		l.Seen.ChangingTo = to
	}
}

// ChangedOver settles a changeover that the radio acknowledged. Some radios
// erase the keyset that they leave, so with mayErase that stays in doubt.
func (l *Ledger) ChangedOver(to p25.Keyset, mayErase bool) {
	active := (&keyring.Radio{Radio: *l.Radio}).ActiveKeysets()
	from := active.Before(to)
	active.After(to).Record(&l.Seen)
	l.Seen.KeysetAt = l.Now
	l.Seen.ChangingTo = 0
	l.Unchanged(func(slot p25.Slot) bool { return !mayErase || slot.Keyset != from })
}

// StayedOnKeyset settles a changeover that the radio refused.
func (l *Ledger) StayedOnKeyset() {
	l.Seen.ChangingTo = 0
	l.Unchanged(Everywhere)
}
