package keyring

import (
	"cmp"
	"slices"

	"keywright/serialproto/p25"
	"keywright/store"
)

// This file is the first step of a layout: which keys the radio is to have, and for what.

// role is what a key does in a radio, and 0 for a traffic key that no rotation has touched.
type role int

const (
	// fixed is a KEK, or a radio's own key.
	fixed role = iota + 1
	// talk is the generation that the radio transmits with, and standby another.
	talk
	standby
)

// want is a key that needs a slot.
type want struct {
	key *store.Key
	// keyset is where it would go by itself, and 0 for the active one.
	keyset p25.Keyset
	role   role
	// partner is the other generation, if the radio is to have that too.
	partner *store.Key
	// limit is why the key cannot be sent to this radio. What the radio has for it may stay.
	limit Limit
}

func (p *planner) findWants() {
	if p.layout.Planned {
		p.wantPlanned()
	} else {
		p.wantLoaded()
	}
	p.wantLapsed()
	if len(p.can.LeftOut) > 0 {
		p.wants = slices.DeleteFunc(p.wants, func(w want) bool { return slices.Contains(p.can.LeftOut, w.key.SLN) })
	}
}

func (p *planner) wantPlanned() {
	keys := slices.Concat(p.own[p.radio.Ref], p.Grouped(p.radio.Plan.Groups...))
	p.wants = make([]want, 0, len(keys))
	for _, key := range keys {
		if key.Status != store.Active {
			continue
		}
		w := want{key: key, keyset: key.KeysetIn(p25.ActiveKeyset)}
		g := p.generations[key.Ref]
		if w.keyset == p25.KEKKeyset || key.KEK {
			w.role = fixed
		} else if g.before != nil || g.after != nil {
			w.role = talk
		}
		p.wants = append(p.wants, w)
	}
}

// wantLoaded leaves each key where this vault put it, unless a rotation is
// taking the radio from one generation to another.
func (p *planner) wantLoaded() {
	loaded := slices.DeleteFunc(slices.Clone(p.radio.Holdings), func(h store.Holding) bool {
		return h.Foreign || p.generations[h.Key] == nil || p.wasLeftBehind(h)
	})
	rotating := map[*generation]bool{}
	for _, h := range loaded {
		if g := p.generations[h.Key].earliestOnAir(); g.next() != nil || p.awaitsChangeover(g, h) {
			rotating[g.line] = true
		}
	}
	wanted := map[*generation]bool{}
	for _, h := range loaded {
		g := p.generations[h.Key]
		if !rotating[g.line] {
			p.wantWhereItIs(g, h.Keyset)
			continue
		}
		for g = g.earliestOnAir().activeFrom(); g != nil && !wanted[g]; g = g.next() {
			wanted[g] = true
			p.wants = append(p.wants, want{key: g.key(), keyset: g.key().Keyset, role: talk})
		}
	}
}

// awaitsChangeover reports whether a key lies idle, though the fleet has been told to talk with it.
func (p *planner) awaitsChangeover(g *generation, h store.Holding) bool {
	rotation := g.key().Rotation
	isOrdered := rotation.ChangedOver && !rotation.Closed && rotation.Method != store.AtOnce
	return isOrdered && g.isActive() && !p.active.Has(h.Slot())
}

// wasLeftBehind reports whether a key that is missing from an idle keyset is in the active one.
func (p *planner) wasLeftBehind(h store.Holding) bool {
	return h.Evidence == store.Missing && slices.ContainsFunc(p.radio.Holdings, func(other store.Holding) bool {
		isInUse := p.active.Has(other.Slot()) && IsHeld(other)
		return isInUse && p.generations[other.Key] == p.generations[h.Key]
	})
}

func (p *planner) wantWhereItIs(g *generation, keyset p25.Keyset) {
	w := want{key: g.key(), keyset: keyset}
	if keyset == p25.KEKKeyset || w.key.KEK {
		w.role = fixed
	}
	if g.isActive() && !slices.Contains(p.wants, w) {
		p.wants = append(p.wants, w)
	}
}

// wantLapsed adds the compromised keys that the fleet still talks with, since
// a compromised key is better than none.
func (p *planner) wantLapsed() {
	for _, g := range p.lapsed {
		key := g.key()
		isInLine := func(h store.Holding) bool {
			return !h.Foreign && p.generations[h.Key] != nil && p.generations[h.Key].line == g.line
		}
		isWanted := InGroups(*key, p.radio.Plan.Groups)
		if !p.layout.Planned {
			isWanted = slices.ContainsFunc(p.radio.Holdings, isInLine)
		}
		hasRival := slices.ContainsFunc(p.wants, func(w want) bool {
			return w.key.SLN == key.SLN && p.generations[w.key.Ref] != g.next()
		})
		if !isWanted || hasRival {
			continue
		}
		w := want{key: key, keyset: key.KeysetIn(p25.ActiveKeyset), role: talk, limit: NoSuccessor}
		if key.KEK {
			w.role = fixed
		}
		p.wants = append(p.wants, w)
	}
}

// castRoles puts one of each two generations on standby.
func (p *planner) castRoles() {
	rotating := map[*generation]*want{}
	for i := range p.wants {
		if w := &p.wants[i]; w.role == talk {
			rotating[p.generations[w.key.Ref]] = w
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

func (p *planner) holds(key *store.Key, keyset p25.Keyset) bool {
	return slices.Contains(p.held[p.generations[key.Ref]], keyset)
}

// talksWith is true for the fleet once the officer says so, and for a radio
// that its user, or the officer by hand, has changed over.
func (p *planner) talksWith(next *store.Key) bool {
	active := p.active.For(next.SLN).Keyset
	return next.Rotation.ChangedOver || p.holds(next, active) && p.idleKeyset(active, active) != 0
}

// dropUnloadable takes out the keys that the radio cannot be given. It then
// goes on talking with the other generation, or with whatever it has.
func (p *planner) dropUnloadable() {
	if len(p.lapsed) == 0 && !p.isLimited(p.radio) {
		return
	}
	for i := range p.wants {
		w := &p.wants[i]
		w.limit = cmp.Or(w.limit, p.whyRefused(*w))
	}
	p.findSameIDs()
	for i := range p.wants {
		if w := &p.wants[i]; w.limit != "" && w.role != standby {
			p.doWithout(w)
		}
	}
	p.wants = slices.DeleteFunc(p.wants, func(w want) bool {
		if w.limit != "" && w.role == standby && w.key.Status == store.Active {
			p.layout.Unheard = append(p.layout.Unheard, Shortfall{Key: w.key, Limit: w.limit})
			return true
		}
		return w.limit != "" && w.role != standby
	})
}

func (p *planner) whyRefused(w want) Limit {
	isRefused := func(refused store.PlacedKey) bool {
		return refused.Key == w.key.Ref && (w.role == fixed || p.active.Has(refused.Slot()))
	}
	switch {
	case slices.Contains(p.can.Refuses, w.key.Algorithm):
		return RefusesAlgorithm
	case slices.ContainsFunc(p.radio.Refused, isRefused):
		return RefusesKey
	}
	return ""
}

// doWithout settles the SLN of a key that the radio should talk with, and cannot be given.
func (p *planner) doWithout(w *want) {
	slot := p.active.For(w.key.SLN)
	if w.role == fixed {
		slot.Keyset = w.keyset
	}
	i := slices.IndexFunc(p.wants, func(other want) bool { return other.key == w.partner && other.limit == "" })
	isStaged := i >= 0 && w.key.Status != store.Active
	if !isStaged {
		p.layout.Unmet = append(p.layout.Unmet, Shortfall{Key: w.key, Limit: w.limit})
	}
	switch {
	case i >= 0 && (!isStaged || !p.hasOtherThan(slot, p.wants[i].key)):
		p.wants[i].role = talk
		p.wants[i].partner = nil
	case p.isOccupied(slot):
		p.keep(slot)
	}
}

// hasOtherThan reports whether a slot may have a key under other IDs than one of the vault's.
func (p *planner) hasOtherThan(slot p25.Slot, key *store.Key) bool {
	return slices.ContainsFunc(p.radio.Holdings, func(h store.Holding) bool {
		return h.Slot() == slot && isOccupied(h) && airIDOf(h.KeyInfo) != airIDOf(key.KeyInfo)
	})
}

func (p *planner) keep(slot p25.Slot) {
	if p.layout.Kept == nil {
		p.layout.Kept = map[p25.Slot]bool{}
	}
	p.layout.Kept[slot] = true
	// A radio that ignores keysets would take an erase in one that it lacks for an erase of this slot.
	for _, h := range p.radio.Holdings {
		if h.SLN == slot.SLN && h.Keyset != p25.KEKKeyset && p.localKeyset(h.Keyset, slot.Keyset) == 0 {
			p.layout.Kept[h.Slot()] = true
		}
	}
}

// findSameIDs limits each key whose algorithm and key ID another of the radio's
// keys has. The one that it talks with, or else already holds, or else the older, stays.
func (p *planner) findSameIDs() {
	order := make([]*want, len(p.wants))
	for i := range p.wants {
		order[i] = &p.wants[i]
	}
	rank := func(w *want) int {
		switch {
		case w.role == standby:
			return 3
		case p.isUsingID(w.key, IsThere):
			return 0
		case p.isUsingID(w.key, isOccupied):
			return 1
		}
		return 2
	}
	if p.sharesIDs || p.can.NoCopies {
		slices.SortStableFunc(order, func(a, b *want) int { return rank(a) - rank(b) })
	}
	taken := map[airID]*store.Key{}
	for _, w := range order {
		id := airIDOf(w.key.KeyInfo)
		other := taken[id]
		isClash := other != nil && (p.can.NoCopies || !isSameBytes(other, w.key)) || p.othersKeyHasID(*w)
		if isClash && w.key.Status == store.Active {
			w.limit = cmp.Or(w.limit, SameID)
		} else if other == nil && (w.limit == "" || p.isUsingID(w.key, isOccupied)) {
			taken[id] = w.key
		}
	}
}

// isUsingID reports whether the radio holds a key, or may talk on its SLN under its IDs.
func (p *planner) isUsingID(key *store.Key, counts func(store.Holding) bool) bool {
	return p.radio.Holds(key.Ref) || slices.ContainsFunc(p.radio.Holdings, func(h store.Holding) bool {
		return h.Slot() == p.active.For(key.SLN) && counts(h) && airIDOf(h.KeyInfo) == airIDOf(key.KeyInfo)
	})
}

// othersKeyHasID reports whether a key that no sync removes has the ID of one that the radio lacks.
func (p *planner) othersKeyHasID(w want) bool {
	return slices.ContainsFunc(p.radio.Holdings, func(h store.Holding) bool {
		isItsSlot := h.SLN == w.key.SLN && (w.role == fixed || p.active.Has(h.Slot()))
		return airIDOf(h.KeyInfo) == airIDOf(w.key.KeyInfo) && !isItsSlot && p.isThereToStay(h) &&
			!p.radio.Holds(w.key.Ref)
	})
}

// isThereToStay reports whether a holding is of someone else's key, which no sync erases.
func (p *planner) isThereToStay(h store.Holding) bool {
	if IsOurs(h) || !isOccupied(h) || p.IsToErase(p.radio.Ref, h) {
		return false
	}
	if IsUnknown(h) && p.radio.Unknown == KeepUnknown {
		return true
	}
	return !p.layout.Planned || h.SLN.IsKEK() || h.Keyset == p25.KEKKeyset || p.Owner(p.radio.Ref, h.KeyInfo) != ""
}
