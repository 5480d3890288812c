package keyring

import (
	"slices"

	"keywright/serialproto/p25"
	"keywright/store"
)

// Adoptable places the keys of a radio's plan that another loader could have given it. While a job
// is replacing a key that is the old one, so that no adoption can pass for a visit.
func (r *Ring) Adoptable(radio Radio) (keys []store.PlacedKey) {
	active := radio.ActiveKeysets()
	can := r.Abilities(&radio.Radio)
	taken := map[p25.Slot]bool{}
	for _, key := range r.keys {
		isBeyond := slices.Contains(can.LeftOut, key.SLN) || slices.Contains(can.Refuses, key.Algorithm)
		if key.Radio != 0 || isBeyond || !InGroups(*key, radio.Plan.Groups) || !r.isFleets(key) {
			continue
		}
		placed := Placed(key, key.KeysetIn(active.For(key.SLN).Keyset))
		if !taken[placed.Slot()] && r.Owner(radio.Ref, placed.KeyInfo) == "" {
			taken[placed.Slot()] = true
			keys = append(keys, placed)
		}
	}
	return keys
}

// isFleets reports whether a key is the one of its line that radios hold, until an open job reaches them.
func (r *Ring) isFleets(key *store.Key) bool {
	isOver := func(key *store.Key) bool { return key == nil || key.Status == store.Destroyed || r.IsSpent(key) }
	isDropped := key.Status == store.Retired && r.Current(key) == key
	return !isOver(key) && !isDropped && isOver(r.Key(key.Replaces))
}

// SoleKeyset is the one that has all the traffic keys, or 0.
func SoleKeyset(keys []store.PlacedKey) (sole p25.Keyset) {
	for _, key := range keys {
		switch {
		case key.Keyset == p25.KEKKeyset:
		case sole != 0 && key.Keyset != sole:
			return 0
		default:
			sole = key.Keyset
		}
	}
	return sole
}

// MayHold lists, once each, the vault's keys that a radio has or may have.
func (r *Ring) MayHold(radio Radio) []store.KeyRef {
	return slices.Compact(slices.Sorted(slices.Values(r.suspected(radio))))
}

// IsDeclared reports whether any of the radio's keys is there only on an officer's word.
func (r *Radio) IsDeclared() bool {
	return slices.ContainsFunc(r.Holdings, func(h store.Holding) bool { return h.Declared })
}

// UnseenExposed lists the compromised keys that a radio is, or was, planned to hold, if nothing shows whether it does.
func (r *Ring) UnseenExposed(radio Radio) (keys []store.KeyRef) {
	if radio.IsListed() || radio.IsDeclared() {
		return nil
	}
	groups := slices.Concat(radio.Plan.Groups, radio.FormerGroups)
	for _, key := range r.keys {
		if key.Exposed && InGroups(*key, groups) && !radio.Holds(r.Current(key).Ref) {
			keys = append(keys, key.Ref)
		}
	}
	return keys
}
