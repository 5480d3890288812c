package merge

import (
	"slices"

	"keywright/store"
)

// Numbers turns one vault's numbers for keys and radios into another's. One
// that has no pair becomes 0.
type Numbers struct {
	keys   map[store.KeyRef]store.KeyRef
	radios map[store.RadioRef]store.RadioRef
}

// NewNumbers has no pairs yet.
func NewNumbers() Numbers {
	return Numbers{keys: map[store.KeyRef]store.KeyRef{}, radios: map[store.RadioRef]store.RadioRef{}}
}

// PairKey adds a pair.
func (n Numbers) PairKey(from, to store.KeyRef) { n.keys[from] = to }

// PairRadio adds a pair.
func (n Numbers) PairRadio(from, to store.RadioRef) { n.radios[from] = to }

// KeyRefs leaves out those that have no pair.
func (n Numbers) KeyRefs(refs []store.KeyRef) []store.KeyRef { return paired(refs, n.keys) }

func paired[Ref comparable](refs []Ref, pairs map[Ref]Ref) (others []Ref) {
	for _, ref := range refs {
		if other, ok := pairs[ref]; ok {
			others = append(others, other)
		}
	}
	return others
}

// Key renumbers a key's record.
func (n Numbers) Key(key store.Key) store.Key {
	key.Ref = n.keys[key.Ref]
	key.Replaces = n.keys[key.Replaces]
	if key.Radio != 0 {
		key.Radio = n.radios[key.Radio]
		if key.Radio == 0 {
			key.Status = store.Destroyed // its radio's record is gone, and it must not pass for a shared key
		}
	}
	if key.Loan != nil {
		loan := *key.Loan
		loan.Radios = paired(loan.Radios, n.radios)
		key.Loan = &loan
	}
	return key
}

// History renumbers a radio's records. A key that has no pair is a stranger's there.
func (n Numbers) History(r store.RadioHistory) store.RadioHistory {
	r.Ref = n.radios[r.Ref]
	r.Holdings = slices.Clone(r.Holdings)
	for i := range r.Holdings {
		h := &r.Holdings[i]
		h.Key = n.keys[h.Key]
		h.Foreign = h.Foreign || h.Key == 0
	}
	r.Custody = slices.Clone(r.Custody)
	for i := range r.Custody {
		r.Custody[i].Key = n.keys[r.Custody[i].Key]
	}
	r.Custody = slices.DeleteFunc(r.Custody, func(span store.Span) bool { return span.Key == 0 })
	r.Losses = slices.Clone(r.Losses)
	for i, loss := range r.Losses {
		r.Losses[i].Keys = n.KeyRefs(loss.Keys)
	}
	r.Heard = n.heard(r.Heard)
	r.Rekey.Pending = slices.Clone(r.Rekey.Pending)
	for i := range r.Rekey.Pending {
		keys := slices.Clone(r.Rekey.Pending[i].Keys)
		for j := range keys {
			keys[j].Key = n.keys[keys[j].Key]
		}
		r.Rekey.Pending[i].Keys = keys
	}
	return r
}

// heard leaves out the calls with a key that has no pair.
func (n Numbers) heard(all []store.Heard) (counts []store.Heard) {
	for _, h := range all {
		if h.Key == 0 || n.keys[h.Key] != 0 {
			h.Key = n.keys[h.Key]
			counts = append(counts, h)
		}
	}
	return counts
}

// Kit renumbers a kit's record. Its keys and radios keep their places.
func (n Numbers) Kit(kit store.Kit) store.Kit {
	kit.Keys = slices.Clone(kit.Keys)
	for i, ref := range kit.Keys {
		kit.Keys[i] = n.keys[ref]
	}
	kit.Radios = slices.Clone(kit.Radios)
	for i, radio := range kit.Radios {
		kit.Radios[i].Ref = n.radios[radio.Ref]
		kit.Radios[i].Keys = n.KeyRefs(radio.Keys)
	}
	return kit
}

// Marks leaves out those of a radio that has no pair.
func (n Numbers) Marks(all []store.Mark) (marks []store.Mark) {
	for _, mark := range all {
		if mark.Radio == 0 || n.radios[mark.Radio] != 0 {
			mark.Radio = n.radios[mark.Radio]
			marks = append(marks, mark)
		}
	}
	return marks
}
