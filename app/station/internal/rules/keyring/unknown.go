package keyring

import (
	"cmp"
	"fmt"
	"slices"

	"keywright/app/station/internal/message"
	"keywright/serialproto/p25"
	"keywright/store"
)

// UnknownPolicy is what a sync does with an unknown key about which the officer has yet to decide.
type UnknownPolicy string

// The policies. With none, a sync asks before it erases such a key, and a keying line sets the radio aside.
const (
	KeepUnknown  UnknownPolicy = "keep"
	EraseUnknown UnknownPolicy = "erase"
)

// IsUnknown reports whether a holding is of a key that the vault has none like.
func IsUnknown(h store.Holding) bool { return h.Key == 0 && isOccupied(h) }

// UnknownKeyOf is how the fleet knows such a key.
func UnknownKeyOf(info p25.KeyInfo) store.UnknownKey {
	return store.UnknownKey{SLN: info.SLN, Algorithm: info.Algorithm, KeyID: info.KeyID}
}

// DescribeUnknown is such as: AES-256 key ID 77 in SLN 9.
func DescribeUnknown(key store.UnknownKey) string {
	return fmt.Sprintf("%v key ID %d in SLN/CKR %d", key.Algorithm, key.KeyID, key.SLN)
}

// IsToErase reports whether the officer has decided that a holding's key goes wherever it is found.
func (r *Ring) IsToErase(radio store.RadioRef, h store.Holding) bool {
	return IsUnknown(h) && slices.Contains(r.ToErase, UnknownKeyOf(h.KeyInfo)) && r.Owner(radio, h.KeyInfo) == ""
}

// Unknown is one unknown key, the radios that have it, and what is decided about it.
type Unknown struct {
	store.UnknownKey
	// Radios are those in hand that listed it at their last visit.
	Radios []string `json:"radios"`
	// Owner is set if the key is kept as theirs in each of those, and Erase if it is to go.
	Owner string `json:"owner,omitempty"`
	Erase bool   `json:"erase,omitempty"`
	// Blocks names a planned key that needs its SLN in one of those radios.
	Blocks string `json:"blocks,omitempty"`
}

// IsDecided is false for a key that is left for later.
func (u Unknown) IsDecided() bool { return u.Owner != "" || u.Erase }

// Decision words it.
func (u Unknown) Decision() string {
	switch {
	case u.Owner != "":
		return "kept for " + u.Owner
	case u.Erase:
		return "erased where found"
	}
	return "undecided"
}

// Unknowns lists the fleet's unknown keys by SLN, and those that are to be erased and are in no radio now.
func (r *Ring) Unknowns(fleet Fleet) []Unknown {
	found := map[store.UnknownKey]*Unknown{}
	for radio := range fleet {
		for _, h := range radio.Holdings {
			if IsUnknown(h) && !IsGone(radio.Radio) {
				r.addUnknown(found, radio, h)
			}
		}
	}
	for _, key := range r.ToErase {
		found[key] = cmp.Or(found[key], &Unknown{UnknownKey: key, Radios: []string{}})
		found[key].Erase = found[key].Owner == ""
	}
	all := []Unknown{}
	for _, unknown := range found {
		all = append(all, *unknown)
	}
	slices.SortFunc(all, func(a, b Unknown) int {
		return cmp.Or(cmp.Compare(a.SLN, b.SLN), cmp.Compare(a.KeyID, b.KeyID), cmp.Compare(a.Algorithm, b.Algorithm))
	})
	return all
}

func (r *Ring) addUnknown(found map[store.UnknownKey]*Unknown, radio Radio, h store.Holding) {
	key := UnknownKeyOf(h.KeyInfo)
	owner := r.Owner(radio.Ref, h.KeyInfo)
	u := cmp.Or(found[key], &Unknown{UnknownKey: key, Owner: owner})
	found[key] = u
	if owner == "" {
		u.Owner = ""
	}
	if len(u.Radios) == 0 || u.Radios[len(u.Radios)-1] != radio.Name {
		u.Radios = append(u.Radios, radio.Name)
	}
	for _, planned := range r.Grouped(radio.Plan.Groups...) {
		if planned.SLN == h.SLN {
			u.Blocks = planned.Label()
		}
	}
}

// Irreplaceable words the keys in some slots of a radio that this vault could not load again.
func (r *Ring) Irreplaceable(radio Radio, isErased func(p25.Slot) bool) (warnings []message.Item) {
	for _, h := range radio.Holdings {
		owner := r.Owner(radio.Ref, h.KeyInfo)
		isOthers := IsUnknown(h) || owner != "" && !IsOurs(h) && isOccupied(h)
		if !isOthers || !isErased(h.Slot()) || r.IsToErase(radio.Ref, h) {
			continue
		}
		warnings = append(warnings, message.Itemf(message.Overwrites,
			"key ID %d in %v belongs to %s, and cannot be reloaded from this vault",
			h.KeyID, h.Slot(), cmp.Or(owner, "another owner")))
	}
	return warnings
}
