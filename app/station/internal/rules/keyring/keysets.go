package keyring

import (
	"cmp"
	"fmt"
	"slices"

	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// A keyset belongs to one crypto group: SLNs 0 to 4095 go with keysets 1 to 16,
// the next 4096 with 17 to 32, and so on (TIA-102.AACA-C 6.1). Many radios
// ignore that, and talk on every SLN from their one active keyset.
const (
	keysetsInGroup = 16
	slnsInGroup    = 4096
)

func groupOfKeyset(keyset p25.Keyset) int { return (int(keyset) - 1) / keysetsInGroup }

func groupOfSLN(sln p25.SLN) int { return int(sln) / slnsInGroup }

// inGroup is the keyset that has the same place in another crypto group.
func inGroup(keyset p25.Keyset, group int) p25.Keyset {
	return p25.Keyset(group*keysetsInGroup + (int(keyset)-1)%keysetsInGroup + 1)
}

// otherKeyset is the second of a group for its first, and otherwise the first.
func otherKeyset(keyset p25.Keyset) p25.Keyset {
	group := groupOfKeyset(keyset)
	return inGroup(inGroup(keyset, 0)%2+1, group)
}

// KeysetWarning says so if a traffic key's keyset and SLN are of different crypto groups.
func KeysetWarning(key keyloader.Key) string {
	group := groupOfSLN(key.SLN)
	isTied := key.Keyset != p25.ActiveKeyset && key.Keyset != p25.KEKKeyset
	if key.KEK || !isTied || groupOfKeyset(key.Keyset) == group {
		return ""
	}
	return fmt.Sprintf("key %q has SLN/CKR %d, whose crypto group has keysets %d to %d, "+
		"so a radio may refuse it in keyset %d",
		key.Name, key.SLN, inGroup(1, group), inGroup(keysetsInGroup, group), key.Keyset)
}

// Keysets has one keyset for each of a radio's crypto groups. The first also
// serves every SLN whose group the radio lacks.
type Keysets []p25.Keyset

// ActiveKeysets are those that the radio talks from.
func (r *Radio) ActiveKeysets() Keysets {
	return append(Keysets{cmp.Or(r.Seen.ActiveKeyset, 1)}, r.Seen.OtherKeysets...)
}

// place is the index of the keyset that serves an SLN.
func (k Keysets) place(sln p25.SLN) int {
	for i := 1; i < len(k); i++ {
		if groupOfKeyset(k[i]) == groupOfSLN(sln) {
			return i
		}
	}
	return 0
}

// For is the slot of an SLN.
func (k Keysets) For(sln p25.SLN) p25.Slot { return p25.Slot{Keyset: k[k.place(sln)], SLN: sln} }

// Has reports whether a slot is the one for its SLN.
func (k Keysets) Has(slot p25.Slot) bool { return k[k.place(slot.SLN)] == slot.Keyset }

// Before is the keyset that a changeover to another would leave.
func (k Keysets) Before(to p25.Keyset) p25.Keyset { return k[k.placeOf(to)] }

// After is the keysets once the radio has changed over to one.
func (k Keysets) After(to p25.Keyset) Keysets {
	after := slices.Clone(k)
	after[k.placeOf(to)] = to
	return after
}

func (k Keysets) placeOf(keyset p25.Keyset) int {
	return k.place(p25.SLN(groupOfKeyset(keyset) * slnsInGroup))
}

// Record puts the keysets on a radio's record.
func (k Keysets) Record(seen *store.Sighting) {
	seen.ActiveKeyset = k[0]
	seen.OtherKeysets = nil
	if len(k) > 1 {
		seen.OtherKeysets = slices.Clone(k[1:])
	}
}

// Presumed is what a radio that does not name its active keysets is taken to be on: what its record
// says, and the first keyset of any other crypto group that it has.
func Presumed(radio store.Radio) Keysets {
	active := (&Radio{Radio: radio}).ActiveKeysets()
	for _, keyset := range radio.Abilities.Keysets {
		group := groupOfKeyset(keyset)
		if !slices.ContainsFunc(active, func(k p25.Keyset) bool { return groupOfKeyset(k) == group }) {
			active = append(active, keyset)
		}
	}
	return active
}
