package keyring

import (
	"cmp"
	"slices"

	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Layout is where a radio's keys belong, and which keyset should be active.
//
// A keyset is a radio's own affair: on the air only the key ID counts. So the
// keys that a radio is to talk with all go into one keyset, and the generation
// that it is only to hear into another, whichever keysets that takes.
type Layout struct {
	// Planned is set for a radio with key groups. Any other keeps what this
	// vault loaded into it, and gets the keys that follow those.
	Planned bool
	Keyset  p25.Keyset
	Slots   map[p25.Slot]*store.Key
	// Early has the slots of next keys that the fleet has not changed over to.
	Early map[p25.Slot]bool
	// Rotated is set where a rotation decides the keyset, and Ordered where the
	// officer has already told the fleet to change over.
	Rotated, Ordered bool
	Clashes          []Clash
	// Shadowed are planned keys in an idle keyset, whose SLN has another group's key in the active one.
	Shadowed []Shadow

	// isCommon is set where it is the same for each radio of those groups on that keyset.
	isCommon bool
	order    []Assignment
}

// Clash is two keys that want one slot. The newer gets it.
type Clash struct {
	Slot         p25.Slot
	Older, Newer *store.Key
}

// Shadow is a key that a radio could never talk with, and the one that it would use instead.
type Shadow struct{ Key, By *store.Key }

// Has reports whether a key belongs anywhere in the radio.
func (l Layout) Has(key *store.Key) bool {
	for _, wanted := range l.Slots {
		if wanted == key {
			return true
		}
	}
	return false
}

// Displaces reports whether a key belongs in a slot, and has lost it to a newer one.
func (l Layout) Displaces(key *store.Key, slot p25.Slot) bool {
	return slices.ContainsFunc(l.Clashes, func(c Clash) bool { return c.Older == key && c.Slot == slot })
}

// Idle lists the slots whose SLN has no key in the keyset that is to be active.
func (l Layout) Idle() (idle []p25.Slot) {
	for slot := range l.Slots {
		isElsewhere := slot.Keyset != l.Keyset && slot.Keyset != p25.KEKKeyset
		if isElsewhere && l.Slots[p25.Slot{Keyset: l.Keyset, SLN: slot.SLN}] == nil {
			idle = append(idle, slot)
		}
	}
	slices.SortFunc(idle, p25.Slot.Compare)
	return idle
}

// role is what a key does in a radio, and 0 for a traffic key that no rotation has touched.
type role int

const (
	// fixed is a KEK, or a radio's own key.
	fixed role = iota + 1
	// talk is the generation that the radio transmits with, and standby another.
	talk
	standby
)

// berth is a key that needs a slot.
type berth struct {
	key *store.Key
	// keyset is where it would go by itself, and 0 for the active one.
	keyset p25.Keyset
	role   role
	// partner is the other generation, if the radio is to have that too.
	partner *store.Key
}

// planner lays out one radio.
type planner struct {
	*Ring
	radio  Radio
	berths []berth
	// held has the keysets in which the radio may have each generation. It is
	// nil unless a rotation has touched the radio's keys.
	held map[*generation][]p25.Keyset
}

// Layout works out what a radio should hold. A radio that is gone should hold nothing.
func (r *Ring) Layout(radio Radio) Layout {
	l := Layout{Keyset: radio.Active()}
	if IsGone(radio.Radio) {
		return l
	}
	l.Planned = len(radio.Plan.Groups) > 0
	p := planner{Ring: r, radio: radio}
	if l.Planned {
		p.berthPlanned()
	} else {
		p.berthKept()
	}
	p.castRoles()
	if lead := p.lead(); lead != nil {
		l.Keyset = p.keysetFor(lead)
		l.Rotated = true
		l.Ordered = lead.Rotation.ChangedOver
	} else if l.Planned {
		l.Keyset = p.onlyKeyset()
	}
	p.place(&l)
	l.isCommon = l.Planned && len(p.own[radio.Ref]) == 0 && p.held == nil
	return l
}

func (p *planner) berthPlanned() {
	keys := slices.Concat(p.own[p.radio.Ref], p.Grouped(p.radio.Plan.Groups...))
	p.berths = make([]berth, 0, len(keys))
	for _, key := range keys {
		if key.Status != store.Active {
			continue
		}
		b := berth{key: key, keyset: key.KeysetIn(p25.ActiveKeyset)}
		g := p.generations[key.Ref]
		if b.keyset == p25.KEKKeyset || key.KEK {
			b.role = fixed
		} else if g.before != nil || g.after != nil {
			b.role = talk
		}
		p.berths = append(p.berths, b)
	}
}

// berthKept leaves each key where this vault put it, unless a rotation is
// taking the radio from one generation to another.
func (p *planner) berthKept() {
	loaded := slices.DeleteFunc(slices.Clone(p.radio.Holdings), func(h store.Holding) bool {
		return h.Foreign || p.generations[h.Key] == nil || p.wasLeftBehind(h)
	})
	rotating := map[*generation]bool{}
	for _, h := range loaded {
		if g := p.generations[h.Key]; g.next() != nil {
			rotating[g.line] = true
		}
	}
	berthed := map[*generation]bool{}
	for _, h := range loaded {
		g := p.generations[h.Key]
		if !rotating[g.line] {
			p.keep(g, h.Keyset)
			continue
		}
		for g = g.activeFrom(); g != nil && !berthed[g]; g = g.next() {
			berthed[g] = true
			p.berths = append(p.berths, berth{key: g.key(), keyset: g.key().Keyset, role: talk})
		}
	}
}

// wasLeftBehind reports whether a key that is missing from an idle keyset is in the active one.
func (p *planner) wasLeftBehind(h store.Holding) bool {
	return h.Evidence == store.Missing && slices.ContainsFunc(p.radio.Holdings, func(other store.Holding) bool {
		isInUse := other.Keyset == p.radio.Active() && IsHeld(other)
		return isInUse && p.generations[other.Key] == p.generations[h.Key]
	})
}

func (p *planner) keep(g *generation, keyset p25.Keyset) {
	b := berth{key: g.key(), keyset: keyset}
	if keyset == p25.KEKKeyset || b.key.KEK {
		b.role = fixed
	}
	if g.isActive() && !slices.Contains(p.berths, b) {
		p.berths = append(p.berths, b)
	}
}

// castRoles puts one of each two generations on standby.
func (p *planner) castRoles() {
	rotating := map[*generation]*berth{}
	for i := range p.berths {
		if b := &p.berths[i]; b.role == talk {
			rotating[p.generations[b.key.Ref]] = b
		}
	}
	if len(rotating) == 0 {
		return
	}
	p.findHeld()
	for g, older := range rotating {
		newer := rotating[g.next()]
		if newer == nil {
			continue
		}
		older.partner = newer.key
		newer.partner = older.key
		if p.talksWith(newer.key) {
			older.role = standby
		} else {
			newer.role = standby
		}
	}
}

func (p *planner) findHeld() {
	p.held = make(map[*generation][]p25.Keyset, len(p.radio.Holdings))
	for _, h := range p.radio.Holdings {
		if IsOurs(h) && h.MayBeThere() {
			g := p.generations[h.Key]
			p.held[g] = append(p.held[g], h.Keyset)
		}
	}
}

// talksWith is true for the fleet once the officer says so, and for a radio
// that was changed over by hand.
func (p *planner) talksWith(next *store.Key) bool {
	return next.Rotation.ChangedOver || slices.Contains(p.held[p.generations[next.Ref]], p.radio.Active())
}

// lead is the key that the radio talks with from the latest rotation.
func (p *planner) lead() (lead *store.Key) {
	var latest store.KeyRef
	for _, b := range p.berths {
		newest := p.generations[b.key.Ref]
		newest = cmp.Or(newest.next(), newest)
		if b.role != talk || newest.before == nil {
			continue
		}
		if began := newest.keys[0].Ref; began > latest {
			latest = began
			lead = b.key
		}
	}
	return lead
}

// keysetFor goes to where the lead already is, to move as few keys as it can.
func (p *planner) keysetFor(lead *store.Key) p25.Keyset {
	active := p.radio.Active()
	held := p.held[p.generations[lead.Ref]]
	switch {
	case slices.Contains(held, active), p.mustKeepKeyset():
		return active
	case len(held) > 0:
		return held[0]
	}
	return cmp.Or(lead.Keyset, active)
}

// mustKeepKeyset reports whether a changeover might take other owners' keys
// out of use. The two generations then change places instead.
func (p *planner) mustKeepKeyset() bool {
	if p.radio.KeepsKeyset || p.radio.Seen.Unlisted {
		return true
	}
	return slices.ContainsFunc(p.radio.Holdings, func(h store.Holding) bool {
		if IsOurs(h) || h.Keyset == p25.KEKKeyset || h.Evidence == store.Missing {
			return false
		}
		isOurSLN := slices.ContainsFunc(p.berths, func(b berth) bool { return b.key.SLN == h.SLN })
		return !isOurSLN || p.Owner(p.radio.Ref, h.KeyInfo) != ""
	})
}

// onlyKeyset is the active one, unless all traffic keys are in one other.
func (p *planner) onlyKeyset() p25.Keyset {
	active := p.radio.Active()
	var only p25.Keyset
	for _, b := range p.berths {
		if b.role == fixed {
			continue
		}
		keyset := cmp.Or(b.keyset, active)
		if only != 0 && keyset != only {
			return active
		}
		only = keyset
	}
	return cmp.Or(only, active)
}

func (p *planner) place(l *Layout) {
	l.Slots = make(map[p25.Slot]*store.Key, len(p.berths))
	isFloating := func(b berth) bool { return b.role != talk && b.role != standby && b.keyset == p25.ActiveKeyset }
	for _, b := range p.berths {
		switch {
		case b.role == talk:
			l.put(l.Keyset, b.key)
		case b.role == standby:
			p.putOnStandby(l, b)
		case !isFloating(b):
			l.put(b.keyset, b.key)
		}
	}
	for _, b := range p.berths {
		if !isFloating(b) {
			continue
		}
		tied := l.Slots[p25.Slot{Keyset: l.Keyset, SLN: b.key.SLN}]
		if tied != nil && tied.Keyset != p25.ActiveKeyset && l.Keyset != 1 {
			l.put(1, b.key) // after a changeover, the key with no keyset stays behind
		} else {
			l.put(l.Keyset, b.key)
		}
	}
	if l.Rotated {
		l.carryIdle()
	}
	if l.Planned && l.Keyset != 1 {
		p.findShadowed(l)
	}
}

// findShadowed looks in keyset 1, where a key loader puts a key that is for whichever is active.
// Two keys of one group, or each tied to its keyset, are a pair that the officer meant.
func (p *planner) findShadowed(l *Layout) {
	for _, b := range p.berths {
		by := l.Slots[p25.Slot{Keyset: l.Keyset, SLN: b.key.SLN}]
		if b.role != 0 || b.keyset != 1 || by == nil || InGroups(*by, b.key.Groups) {
			continue
		}
		if by.Keyset == p25.ActiveKeyset || p.generations[by.Ref].before != nil {
			l.Shadowed = append(l.Shadowed, Shadow{Key: b.key, By: by})
		}
	}
}

func (p *planner) putOnStandby(l *Layout, b berth) {
	const first, second p25.Keyset = 1, 2
	choices := slices.Concat(p.held[p.generations[b.key.Ref]], []p25.Keyset{b.keyset, b.partner.Keyset, first, second})
	i := slices.IndexFunc(choices, func(k p25.Keyset) bool { return k != l.Keyset && k != p25.ActiveKeyset })
	l.put(choices[i], b.key)
	if p.generations[b.key.Ref].number > p.generations[b.partner.Ref].number {
		if l.Early == nil {
			l.Early = map[p25.Slot]bool{}
		}
		l.Early[p25.Slot{Keyset: choices[i], SLN: b.key.SLN}] = true
	}
}

func (l *Layout) put(keyset p25.Keyset, key *store.Key) {
	slot := p25.Slot{Keyset: keyset, SLN: key.SLN}
	if other := l.Slots[slot]; other != nil && other != key {
		if other.Ref > key.Ref {
			other, key = key, other
		}
		l.Clashes = append(l.Clashes, Clash{Slot: slot, Older: other, Newer: key})
	}
	l.Slots[slot] = key
}

// carryIdle brings along the keys that a rotation of others would strand.
func (l *Layout) carryIdle() {
	for _, from := range l.Idle() {
		to := p25.Slot{Keyset: l.Keyset, SLN: from.SLN}
		if l.Slots[to] == nil {
			l.Slots[to] = l.Slots[from]
			delete(l.Slots, from)
		}
	}
}

// Place gives keys that the officer picked the keysets that they take in a
// radio. Where a rotation has moved the radio's keys, its layout says.
func (r *Ring) Place(keys []store.Key, radio Radio) (placed []store.PlacedKey, err error) {
	homes := map[store.KeyRef]p25.Keyset{}
	if layout := r.Layout(radio); layout.Rotated {
		for slot, key := range layout.Slots {
			homes[key.Ref] = slot.Keyset
		}
	}
	var bare []keyloader.Key
	for _, key := range keys {
		if key.Keyset != p25.ActiveKeyset {
			key.Keyset = cmp.Or(homes[key.Ref], key.Keyset)
		}
		bare = append(bare, key.Key)
	}
	bare, err = keyloader.Place(bare, radio.Active())
	for i, key := range bare {
		placed = append(placed, store.PlacedKey{KeyInfo: key.KeyInfo, Key: keys[i].Ref})
	}
	return placed, err
}
