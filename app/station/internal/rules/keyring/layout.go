package keyring

import (
	"cmp"
	"slices"

	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Layout is where a radio's keys belong, and which keysets should be active.
//
// A keyset is a radio's own affair: on the air only the key ID counts. So the
// keys that a radio is to talk with all go into one keyset, and the generation
// that it is only to hear into another, whichever keysets that takes. The layout
// stays within the radio's abilities, and says what those leave out.
type Layout struct {
	// Planned is set for a radio with key groups. Any other keeps what this
	// vault loaded into it, and gets the keys that follow those.
	Planned bool
	// Keysets are those that are to be active.
	Keysets Keysets
	Slots   map[p25.Slot]*store.Key
	// Kept are slots whose key cannot be loaded again, and stays until there is another.
	Kept map[p25.Slot]bool
	// Early has the slots of next keys that the fleet has not changed over to.
	Early map[p25.Slot]bool
	// Rotated is set where a rotation decides the keyset, and Ordered where the
	// officer has already told the fleet to change over. ByDate is set where users do that.
	Rotated, Ordered, ByDate bool
	Clashes                  []Clash
	// Shadowed are planned keys in an idle keyset, whose SLN has another group's key in the active one.
	Shadowed []Shadow
	// Unmet are the keys that it should talk with, and cannot have.
	// Unheard are those that it should only hear, and cannot hold.
	Unmet, Unheard []Shortfall
	// InPlace is why it cannot change keysets as its latest rotation would have it.
	InPlace Limit

	// isCommon is set where it is the same for each radio of those groups on that keyset.
	isCommon bool
	order    []Assignment
	slns     []p25.SLN
}

// Clash is two keys that want one slot. The newer gets it.
type Clash struct {
	Slot         p25.Slot
	Older, Newer *store.Key
}

// Shadow is a key that a radio could never talk with, and the one that it would use instead.
type Shadow struct{ Key, By *store.Key }

// Shortfall is a key that a layout leaves out, and why.
type Shortfall struct {
	Key   *store.Key
	Limit Limit
}

// Has reports whether a key belongs anywhere in the radio.
func (l Layout) Has(key *store.Key) bool {
	for _, wanted := range l.Slots {
		if wanted == key {
			return true
		}
	}
	return false
}

// Lacks reports whether the radio's abilities leave out a key that its plan calls for.
func (l Layout) Lacks(key *store.Key) bool {
	isThat := func(s Shortfall) bool { return s.Key == key }
	return slices.ContainsFunc(l.Unmet, isThat) || slices.ContainsFunc(l.Unheard, isThat)
}

// Plans reports whether the radio's plan calls for a key, whether or not it can have it.
func (l Layout) Plans(key *store.Key) bool { return l.Has(key) || l.Lacks(key) }

// Displaces reports whether a key belongs in a slot, and has lost it to a newer one.
func (l Layout) Displaces(key *store.Key, slot p25.Slot) bool {
	return slices.ContainsFunc(l.Clashes, func(c Clash) bool { return c.Older == key && c.Slot == slot })
}

// Idle lists the slots whose SLN has no key in the keyset that is to be active.
func (l Layout) Idle() (idle []p25.Slot) {
	for slot := range l.Slots {
		inUse := l.Keysets.For(slot.SLN)
		if slot != inUse && slot.Keyset != p25.KEKKeyset && l.Slots[inUse] == nil && !l.Kept[inUse] {
			idle = append(idle, slot)
		}
	}
	slices.SortFunc(idle, p25.Slot.Compare)
	return idle
}

// planner lays out one radio.
type planner struct {
	*Ring
	radio  *Radio
	can    store.Abilities
	active Keysets
	layout Layout
	wants  []want
	// held has the keysets in which the radio may have each generation. It is
	// nil unless a rotation has touched the radio's keys.
	held map[*generation][]p25.Keyset
	// occupied has the slots that have any key, or may. See isOccupied.
	occupied map[p25.Slot]bool
}

// Layout works out what a radio should hold. A radio that is gone should hold nothing.
func (r *Ring) Layout(radio Radio) Layout {
	p := planner{Ring: r, radio: &radio, can: r.Abilities(&radio.Radio), active: radio.ActiveKeysets()}
	l := &p.layout
	l.Keysets = slices.Clone(p.active)
	if IsGone(radio.Radio) {
		return *l
	}
	l.Planned = len(radio.Plan.Groups) > 0
	p.findWants()
	p.castRoles()
	p.dropUnloadable()
	l.Slots = make(map[p25.Slot]*store.Key, len(p.wants))
	for place := range p.active {
		p.layOutGroup(place)
	}
	p.fitRoom()
	l.isCommon = l.Planned && (p.held == nil || l.Rotated && len(p.held) == 0) && r.isOrdinary(&radio)
	return *l
}

func (p *planner) isOccupied(slot p25.Slot) bool {
	if p.occupied == nil {
		p.occupied = make(map[p25.Slot]bool, len(p.radio.Holdings))
		for _, h := range p.radio.Holdings {
			p.occupied[h.Slot()] = p.occupied[h.Slot()] || isOccupied(h)
		}
	}
	return p.occupied[slot]
}

// isOrdinary reports whether nothing but a rotation sets a radio's layout apart from others of its plan.
func (r *Ring) isOrdinary(radio *Radio) bool {
	return len(r.own[radio.Ref]) == 0 && len(r.lapsed) == 0 && !r.isLimited(radio)
}

// isLimited reports whether anything may keep a radio from holding or using the keys of its plan.
func (r *Ring) isLimited(radio *Radio) bool {
	can := r.Abilities(&radio.Radio)
	hasUsualKeysets := can.Keysets == nil || slices.Equal(can.Keysets, []p25.Keyset{1, 2})
	hasLimits := can.NoChangeover || can.NoCopies || can.Room != 0 || len(can.Refuses)+len(can.LeftOut) > 0
	isUnusual := radio.Seen.Unlisted || radio.Seen.KeysetUnsaid || len(radio.Seen.OtherKeysets)+len(radio.Refused) > 0
	isOthers := func(h store.Holding) bool { return !IsOurs(h) }
	return !hasUsualKeysets || hasLimits || isUnusual || r.sharesIDs || slices.ContainsFunc(radio.Holdings, isOthers)
}

// Place gives keys that the officer picked the keysets that they take in a
// radio. Where a rotation has moved the radio's keys, its layout says.
func (r *Ring) Place(keys []store.Key, radio Radio) (placed []store.PlacedKey, err error) {
	active := radio.ActiveKeysets()
	homes := map[store.KeyRef]p25.Keyset{}
	if layout := r.Layout(radio); layout.Rotated {
		for slot, key := range layout.Slots {
			if homes[key.Ref] == 0 || layout.Keysets.Has(slot) {
				homes[key.Ref] = slot.Keyset
			}
		}
	}
	var bare []keyloader.Key
	for _, key := range keys {
		if key.Keyset != p25.ActiveKeyset {
			key.Keyset = cmp.Or(homes[key.Ref], key.Keyset)
		}
		key.Keyset = key.KeysetIn(active.For(key.SLN).Keyset)
		bare = append(bare, key.Key)
	}
	bare, err = keyloader.Place(bare, radio.Active())
	for i, key := range bare {
		placed = append(placed, store.PlacedKey{KeyInfo: key.KeyInfo, Key: keys[i].Ref})
	}
	return placed, err
}
