package keyring

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/message"
	"keywright/internal/text"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Abilities are a radio's own and its model's together. Where they differ, the stricter stands.
func (r *Ring) Abilities(radio *store.Radio) store.Abilities {
	own := radio.Abilities
	own.NoCopies = own.NoCopies || radio.KeepsKeyset
	if len(r.Models) == 0 {
		return own
	}
	model := r.Models[strings.ToLower(radio.Model)]
	own.NoChangeover = own.NoChangeover || model.NoChangeover
	own.NoCopies = own.NoCopies || model.NoCopies
	own.ErasesOld = own.ErasesOld || model.ErasesOld
	own.Refuses = slices.Concat(own.Refuses, model.Refuses)
	own.LeftOut = slices.Concat(own.LeftOut, model.LeftOut)
	if own.Room == 0 || model.Room != 0 && model.Room < own.Room {
		own.Room = model.Room
	}
	if own.Keysets == nil {
		own.Keysets = model.Keysets
	} else if model.Keysets != nil {
		isLacking := func(keyset p25.Keyset) bool { return !slices.Contains(model.Keysets, keyset) }
		own.Keysets = slices.DeleteFunc(slices.Clone(own.Keysets), isLacking)
	}
	return own
}

// LearnKeysets records those that a radio listed. One that lists none is taken
// to have only those in which it has been seen to work: it may put a key for
// any other over the one that it talks with.
func LearnKeysets(radio *store.Radio, listed []kmm.KeysetInfo, keys []p25.KeyInfo) {
	keysets := []p25.Keyset((&Radio{Radio: *radio}).ActiveKeysets())
	for _, info := range listed {
		keysets = append(keysets, info.Keyset)
	}
	for _, key := range keys {
		keysets = append(keysets, key.Keyset)
	}
	slices.Sort(keysets)
	isOther := func(keyset p25.Keyset) bool { return keyset == p25.KEKKeyset || keyset == p25.ActiveKeyset }
	radio.Abilities.Keysets = slices.DeleteFunc(slices.Compact(keysets), isOther)
}

// Refusal is a key that a radio would not take, and its reason.
type Refusal struct {
	store.PlacedKey
	Status kmm.Status
}

// Learn returns a radio's abilities, with what some refusals show. The radio's
// holdings are as they were just afterwards.
func Learn(radio Radio, refusals []Refusal) store.Abilities {
	can := radio.Abilities
	active := radio.ActiveKeysets()
	// An overwrite needs no room, so a slot that was refused for that is empty, whatever the record has.
	radio.Holdings = slices.DeleteFunc(slices.Clone(radio.Holdings), func(h store.Holding) bool {
		isItsSlot := func(r Refusal) bool { return r.Status == kmm.OutOfMemory && r.Slot() == h.Slot() }
		return radio.Seen.Unlisted && slices.ContainsFunc(refusals, isItsSlot)
	})
	has := func(match func(store.Holding) bool) bool {
		return slices.ContainsFunc(radio.Holdings, func(h store.Holding) bool {
			isHearsay := h.Declared && !radio.IsListed() // a refusal outweighs an officer's word
			return isOccupied(h) && !isHearsay && match(h)
		})
	}
	for _, refusal := range refusals {
		isIdle := !active.Has(refusal.Slot()) && refusal.Keyset != p25.KEKKeyset
		hasAlgorithm := has(func(h store.Holding) bool { return IsThere(h) && h.Algorithm == refusal.Algorithm })
		hasKeyset := has(func(h store.Holding) bool { return h.Keyset == refusal.Keyset })
		isCopy := has(func(h store.Holding) bool {
			return airIDOf(h.KeyInfo) == airIDOf(refusal.KeyInfo) && h.Slot() != refusal.Slot()
		})
		switch {
		case refusal.Status == kmm.OutOfMemory:
			can.Room = radio.countKeys()
		case refusal.Status == kmm.BadAlgorithm:
			if !hasAlgorithm && !slices.Contains(can.Refuses, refusal.Algorithm) {
				can.Refuses = append(slices.Clip(can.Refuses), refusal.Algorithm)
			}
		case isCopy && (hasKeyset || refusal.Status == kmm.BadKeyID):
			can.NoCopies = true
		case isIdle && !hasKeyset:
			isThat := func(keyset p25.Keyset) bool { return keyset == refusal.Keyset }
			can.Keysets = slices.DeleteFunc(slices.Clone(can.Keysets), isThat)
		}
	}
	if can.Room != 0 {
		can.Room = max(can.Room, radio.countKeys())
	}
	return can
}

// HasErased reports whether a radio that held keys in a keyset, which nothing has erased, now lists none there.
func HasErased(before, after Radio, keyset p25.Keyset, touched []p25.Slot) bool {
	isThere := func(h store.Holding) bool { return h.Keyset == keyset && IsThere(h) }
	wasToStay := func(h store.Holding) bool { return isThere(h) && !slices.Contains(touched, h.Slot()) }
	return after.IsListed() && slices.ContainsFunc(before.Holdings, wasToStay) &&
		!slices.ContainsFunc(after.Holdings, isThere)
}

// isOccupied reports whether there is, or may be, any key in a holding's slot.
func isOccupied(h store.Holding) bool { return h.Evidence != store.Missing }

func (r *Radio) countKeys() int {
	slots := map[p25.Slot]bool{}
	for _, h := range r.Holdings {
		if isOccupied(h) && h.Evidence != store.Unknown {
			slots[h.Slot()] = true
		}
	}
	return len(slots)
}

// Limit is why a radio cannot have a key, or cannot change keys as the rest of the fleet does.
type Limit string

// The limits.
const (
	OneKeyset        Limit = "one-keyset"
	NoChangeover     Limit = "no-changeover"
	NoCopies         Limit = "no-copies"
	NoRoom           Limit = "no-room"
	RefusesAlgorithm Limit = "algorithm"
	RefusesKey       Limit = "refused"
	SameID           Limit = "same-key-id"
	OthersKeys       Limit = "other-owners-keys"
	Unlisted         Limit = "unlisted"
	NoSuccessor      Limit = "no-successor"
	CannotReload     Limit = "cannot-reload"
	OtherGroup       Limit = "other-crypto-group"
	KeysetUnsaid     Limit = "keyset-unsaid"
	SlotTaken        Limit = "slot-taken"
	OnChosenKeyset   Limit = "on-that-keyset"
)

var limitWords = map[Limit]string{
	OneKeyset:        "it has no second keyset, as far as it says",
	NoChangeover:     "it refuses a changeover",
	NoCopies:         "it refuses one key in two keysets",
	NoRoom:           "it has no room",
	RefusesAlgorithm: "it refuses the key's algorithm",
	RefusesKey:       "it refused the key",
	SameID:           "another of its keys has the same algorithm and key ID",
	OthersKeys:       "a changeover would take other owners' keys out of use",
	Unlisted:         "it does not list its keys, so a changeover might take other owners' out of use",
	NoSuccessor:      "the key is compromised, and has no successor yet",
	CannotReload:     "it talks with a key that cannot be loaded again",
	OtherGroup:       "its keys are in another crypto group, which the keyset menu may not reach",
	KeysetUnsaid:     "it does not say which keyset is active",
	SlotTaken:        "another key has the slot",
	OnChosenKeyset:   "it is on the keyset that users are to choose, and cannot be moved off it",
}

// Words says the limit as a clause.
func (l Limit) Words() string { return limitWords[l] }

// BeyondKeysets warns of each key that a load by hand would send to a keyset that the radio lacks.
func (r *Ring) BeyondKeysets(keys []store.PlacedKey, radio Radio) (warnings []message.Item) {
	has := r.Abilities(&radio.Radio).Keysets
	for _, key := range keys {
		if has != nil && key.Keyset != p25.KEKKeyset && !slices.Contains(has, key.Keyset) {
			name := r.Key(key.Key).Name
			warnings = append(warnings, message.OfKey(name, message.Itemf(message.Overwrites,
				"key %q is for keyset %d, which the radio does not list, so it may OVERWRITE the key in use",
				name, key.Keyset)))
		}
	}
	return warnings
}

// DescribeAbilities words them in one line.
func DescribeAbilities(can store.Abilities) string {
	var parts []string
	add := func(applies bool, words string) {
		if applies {
			parts = append(parts, words)
		}
	}
	add(len(can.Keysets) == 1, "only keyset "+listAll(can.Keysets))
	add(len(can.Keysets) > 1, "keysets "+listAll(can.Keysets))
	add(can.NoChangeover, "no changeover")
	add(can.NoCopies, "no key in two keysets")
	add(can.ErasesOld, "erases the keyset that it leaves")
	add(can.Room != 0, "room for "+text.Count(can.Room, "key"))
	add(len(can.Refuses) > 0, "refuses "+listAll(can.Refuses))
	add(len(can.LeftOut) > 0, "leaves out SLN/CKR "+listAll(can.LeftOut))
	return cmp.Or(strings.Join(parts, "; "), "no known limits")
}

func listAll[T cmp.Ordered](values []T) string {
	var words []string
	for _, value := range slices.Compact(slices.Sorted(slices.Values(values))) {
		words = append(words, fmt.Sprint(value))
	}
	return strings.Join(words, ", ")
}
