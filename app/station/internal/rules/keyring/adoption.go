package keyring

import (
	"slices"

	"keywright/serialproto/p25"
	"keywright/store"
)

// BeforeJobs lists the keys that a radio holds until the open jobs reach it: the active ones,
// with each job's old keys in place of its new. So no adoption can pass for a visit.
func (r *Ring) BeforeJobs(jobs []Job) []*store.Key {
	var old, next []string
	for _, job := range jobs {
		if job.Stage != Done && !job.CalledOff {
			old = append(old, job.Old...)
			next = append(next, job.New...)
		}
	}
	return slices.DeleteFunc(slices.Clone(r.keys), func(key *store.Key) bool {
		isOut := key.Status != store.Active && !slices.Contains(old, key.Name)
		return key.Radio != 0 || isOut || slices.Contains(next, key.Name)
	})
}

// Adoptable places those of some keys that are in a radio's plan. Of two for one slot it takes the first.
func (r *Ring) Adoptable(radio Radio, among []*store.Key) (keys []store.PlacedKey) {
	active := radio.ActiveKeysets()
	can := r.Abilities(&radio.Radio)
	taken := map[p25.Slot]bool{}
	for _, key := range among {
		isBeyond := slices.Contains(can.LeftOut, key.SLN) || slices.Contains(can.Refuses, key.Algorithm)
		if isBeyond || !InGroups(*key, radio.Plan.Groups) {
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
