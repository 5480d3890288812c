package keyring

import (
	"cmp"
	"slices"

	"keywright/serialproto/p25"
	"keywright/store"
)

// This file is the second step of a layout: the keyset to talk from, and each key's slot.

// group lays out the keys of one of the radio's crypto groups.
type group struct {
	*planner
	place int
	wants []want
	// from is the keyset that is active, and to the one that is to be.
	from, to p25.Keyset
	// chosen is the keyset that the user is to choose on a date that has not come, or 0.
	chosen p25.Keyset
}

func (p *planner) layOutGroup(place int) {
	g := group{planner: p, place: place, wants: p.wants, from: p.active[place]}
	if len(p.active) > 1 {
		isOther := func(w want) bool { return p.active.place(w.key.SLN) != place }
		g.wants = slices.DeleteFunc(slices.Clone(p.wants), isOther)
	}
	for i := range g.wants {
		if w := &g.wants[i]; w.role != fixed && w.keyset != p25.ActiveKeyset {
			w.keyset = p.localKeyset(w.keyset, g.from)
		}
	}
	isRotated := g.chooseKeyset()
	p.layout.Keysets[place] = g.to
	g.placeKeys()
	if isRotated {
		p.layout.carryIdle(place)
	}
	if p.layout.Planned && g.to != g.first() {
		g.findShadowed()
	}
}

func (g *group) first() p25.Keyset {
	if len(g.active) == 1 {
		return 1
	}
	return inGroup(1, groupOfKeyset(g.from))
}

// localKeyset is the one of the radio's that stands for a keyset, in the crypto group of an active one, or 0.
func (p *planner) localKeyset(keyset, active p25.Keyset) p25.Keyset {
	for _, k := range []p25.Keyset{keyset, inGroup(keyset, groupOfKeyset(active))} {
		isInGroup := len(p.active) == 1 || groupOfKeyset(k) == groupOfKeyset(active)
		if k == active || isInGroup && (p.can.Keysets == nil || slices.Contains(p.can.Keysets, k)) {
			return k
		}
	}
	return 0
}

// idleKeyset is the first of some keysets that the radio has and is not to talk from, or else any other, or 0.
func (p *planner) idleKeyset(active, talking p25.Keyset, preferred ...p25.Keyset) p25.Keyset {
	for _, keysets := range [][]p25.Keyset{preferred, {1, 2}, p.can.Keysets} {
		for _, keyset := range keysets {
			if keyset == p25.ActiveKeyset {
				continue
			}
			if local := p.localKeyset(keyset, active); local != 0 && local != talking {
				return local
			}
		}
	}
	return 0
}

// chooseKeyset settles g.to, and reports whether a rotation decides it.
func (g *group) chooseKeyset() (isRotated bool) {
	g.to = g.from
	l := &g.layout
	lead, latest := g.lead()
	wanted := g.from
	switch {
	case latest != nil:
		l.Rotated = true
		l.ByDate = l.ByDate || latest.Rotation.Method == store.ByDate
		wanted = g.keysetFor(lead, latest)
	case l.Planned:
		wanted = g.onlyKeyset()
	}
	limit := g.whyKeysetStays()
	if limit == "" && g.can.NoChangeover && (wanted != g.from || g.chosen == 0) {
		limit = NoChangeover
	}
	if limit == "" {
		g.to = wanted
	} else if latest != nil && latest.Rotation.Method != store.AtOnce {
		l.InPlace = cmp.Or(l.InPlace, limit)
	}
	g.finishChangeover()
	if g.chosen != 0 {
		g.checkDate(limit)
	}
	return latest != nil || wanted != g.to
}

// finishChangeover repeats one that had no answer, in a radio that cannot say whether it took place.
func (g *group) finishChangeover() {
	to := g.radio.Seen.ChangingTo
	if to != 0 && g.active.placeOf(to) == g.place && !g.can.NoChangeover {
		g.to = to
	}
}

// checkDate clears g.chosen unless the radio's user can follow the notice.
func (g *group) checkDate(limit Limit) {
	switch {
	case g.to == g.chosen && (limit == NoChangeover || limit == CannotReload):
		limit = OnChosenKeyset
	case g.place != 0:
		limit = OtherGroup
	case limit == CannotReload && !g.keepsUnstaged():
		limit = ""
		g.layout.InPlace = ""
	}
	if limit == "" && g.radio.Seen.KeysetUnsaid {
		g.layout.InPlace = KeysetUnsaid
	}
	if limit != "" {
		g.chosen = 0
		g.layout.InPlace = limit
	}
}

// keepsUnstaged reports whether a key that cannot be loaded again has no successor on standby.
func (g *group) keepsUnstaged() bool {
	for slot := range g.layout.Kept {
		hasSuccessor := slices.ContainsFunc(g.wants, func(w want) bool { return w.role == standby && w.key.SLN == slot.SLN })
		if slot.Keyset == g.from && !hasSuccessor {
			return true
		}
	}
	return false
}

// lead returns the newest key of the latest rotation, and the one of its SLN that the radio talks with.
func (g *group) lead() (lead, latest *store.Key) {
	var began store.KeyRef
	for _, w := range g.wants {
		newest := g.generations[w.key.Ref]
		if w.role != talk && w.role != standby || w.limit != "" || newest.before == nil || newest.keys[0].Ref < began {
			continue
		}
		began = newest.keys[0].Ref
		latest = w.key
		lead = w.key
		if w.role == standby {
			lead = w.partner
		}
	}
	return lead, latest
}

// keysetFor goes to where the lead already is, to move as few keys as it can.
func (g *group) keysetFor(lead, latest *store.Key) p25.Keyset {
	g.layout.Ordered = g.layout.Ordered || lead.Rotation.ChangedOver
	if next := g.awaitsDate(); next != nil {
		g.chosen = g.localKeyset(next.Rotation.Choose, g.from)
		if g.chosen == g.from {
			return cmp.Or(g.idleKeyset(g.from, g.from), g.from)
		}
		return g.from
	}
	held := g.held[g.generations[lead.Ref]]
	switch {
	case slices.Contains(held, g.from), lead == latest && lead.Rotation.Method == store.AtOnce:
		return g.from
	case len(held) > 0:
		return cmp.Or(g.localKeyset(held[0], g.from), g.from)
	case lead.Keyset == p25.ActiveKeyset:
		return g.from
	}
	return cmp.Or(g.localKeyset(lead.Keyset, g.from), g.from)
}

// awaitsDate returns a key that the user is to change to on a date, unless they have done so early.
func (g *group) awaitsDate() (next *store.Key) {
	for _, w := range g.wants {
		switch rotation := &w.key.Rotation; {
		case rotation.Method != store.ByDate || rotation.ChangedOver || w.key.Status != store.Active:
		case w.role == standby:
			next = w.key
		case g.holds(w.key, g.from) && g.holdsAny(w.partner):
			return nil
		}
	}
	return next
}

func (g *group) holdsAny(key *store.Key) bool {
	return key != nil && len(g.held[g.generations[key.Ref]]) > 0
}

// whyKeysetStays is empty unless changing keysets would cost the radio a key
// that it talks with. The generations then change places instead.
func (g *group) whyKeysetStays() Limit {
	isKept := false
	for slot := range g.layout.Kept {
		isKept = isKept || slot.Keyset == g.from
	}
	isIdleRefusal := func(key store.PlacedKey) bool {
		return g.active.place(key.SLN) == g.place && key.Keyset != g.from && key.Keyset != p25.KEKKeyset
	}
	switch {
	case g.idleKeyset(g.from, g.from) == 0:
		return OneKeyset
	case g.radio.Seen.Unlisted:
		return Unlisted
	case g.radio.Seen.KeysetUnsaid && slices.ContainsFunc(g.wants, func(w want) bool { return w.key.Loan != nil }):
		return KeysetUnsaid // if this laptop were lost, the kit's issuer could never learn of the changeover
	case slices.ContainsFunc(g.radio.Holdings, g.isOthersTrafficKey):
		return OthersKeys
	case g.can.Room != 0 && g.roomForChangeover() > g.can.Room:
		return NoRoom
	case g.can.NoCopies:
		return NoCopies
	case g.wouldMeetSameID():
		return SameID
	case slices.ContainsFunc(g.radio.Refused, isIdleRefusal):
		return RefusesKey
	case isKept:
		return CannotReload
	}
	return ""
}

// isOthersTrafficKey is false for a key that one of ours is to replace.
func (g *group) isOthersTrafficKey(h store.Holding) bool {
	if IsOurs(h) || h.Keyset == p25.KEKKeyset || !isOccupied(h) || g.active.place(h.SLN) != g.place {
		return false
	}
	isOurSLN := slices.ContainsFunc(g.wants, func(w want) bool { return w.key.SLN == h.SLN })
	return !isOurSLN || g.Owner(g.radio.Ref, h.KeyInfo) != ""
}

// wouldMeetSameID reports whether a key that stays until the changeover has the ID of another that comes before it.
func (g *group) wouldMeetSameID() bool {
	if !g.isLimited(g.radio) {
		return false
	}
	for _, h := range g.radio.Holdings {
		if h.Keyset != g.from || !isOccupied(h) {
			continue
		}
		isRival := func(w want) bool {
			isSame := IsOurs(h) && isSameBytes(g.Key(h.Key), w.key)
			return airIDOf(w.key.KeyInfo) == airIDOf(h.KeyInfo) && !isSame
		}
		if slices.ContainsFunc(g.wants, isRival) {
			return true
		}
	}
	return false
}

// onlyKeyset is the active one, unless all traffic keys are in one other.
func (g *group) onlyKeyset() p25.Keyset {
	var only p25.Keyset
	for _, w := range g.wants {
		if w.role == fixed {
			continue
		}
		keyset := cmp.Or(w.keyset, g.from)
		if only != 0 && keyset != only {
			return g.from
		}
		only = keyset
	}
	return cmp.Or(only, g.from)
}

func (g *group) placeKeys() {
	l := &g.layout
	isFloating := func(w want) bool { return w.role == 0 && w.keyset == p25.ActiveKeyset }
	for _, w := range g.wants {
		switch {
		case w.role == talk:
			l.put(g.to, w.key)
		case w.role == standby:
			g.putOnStandby(w)
		case !isFloating(w):
			l.put(w.keyset, w.key)
		}
	}
	for _, w := range g.wants {
		if !isFloating(w) {
			continue
		}
		tied := l.Slots[p25.Slot{Keyset: g.to, SLN: w.key.SLN}]
		if tied != nil && tied.Keyset != p25.ActiveKeyset && g.to != g.first() {
			l.put(g.first(), w.key) // after a changeover, the key with no keyset stays behind
		} else {
			l.put(g.to, w.key)
		}
	}
	if g.chosen != 0 {
		g.fillChosen()
	}
}

// fillChosen gives the keyset that the user will choose a key for every SLN.
func (g *group) fillChosen() {
	l := &g.layout
	l.carryIdle(g.place)
	for _, w := range g.wants {
		slot := p25.Slot{Keyset: g.chosen, SLN: w.key.SLN}
		there := l.Slots[slot]
		isNext := there != nil && l.Early[slot] && there.Rotation.Method == store.ByDate
		if isNext || l.Slots[p25.Slot{Keyset: g.to, SLN: w.key.SLN}] != w.key {
			continue
		}
		if there != nil && there != w.key {
			l.Unheard = append(l.Unheard, Shortfall{Key: there, Limit: NoRoom})
		}
		l.Slots[slot] = w.key
		delete(l.Kept, slot)
		l.markEarly(slot)
	}
}

// findShadowed looks in the first keyset, where a key loader puts a key that is for whichever is active.
// Two keys of one group, or each tied to its keyset, are a pair that the officer meant.
func (g *group) findShadowed() {
	l := &g.layout
	for _, w := range g.wants {
		by := l.Slots[p25.Slot{Keyset: g.to, SLN: w.key.SLN}]
		if w.role != 0 || w.keyset != g.first() || by == nil || InGroups(*by, w.key.Groups) {
			continue
		}
		if by.Keyset == p25.ActiveKeyset || g.generations[by.Ref].before != nil {
			l.Shadowed = append(l.Shadowed, Shadow{Key: w.key, By: by})
		}
	}
}

func (g *group) putOnStandby(w want) {
	l := &g.layout
	held := g.held[g.generations[w.key.Ref]]
	if w.key.Status != store.Active {
		g.keepOnStandby(w, held)
		return
	}
	preferred := slices.Concat([]p25.Keyset{g.chosen}, held, []p25.Keyset{w.keyset, w.partner.Keyset})
	slot := p25.Slot{Keyset: g.idleKeyset(g.from, g.to, preferred...), SLN: w.key.SLN}
	switch {
	case slot.Keyset == 0:
		l.Unheard = append(l.Unheard, Shortfall{Key: w.key, Limit: OneKeyset})
	case slices.Contains(g.radio.Refused, Placed(w.key, slot.Keyset)):
		l.Unheard = append(l.Unheard, Shortfall{Key: w.key, Limit: RefusesKey})
	default:
		l.put(slot.Keyset, w.key)
		if g.generations[w.key.Ref].number > g.generations[w.partner.Ref].number {
			l.markEarly(slot)
		}
	}
}

// keepOnStandby leaves a compromised key where it is, unless an active key needs that slot or its ID.
func (g *group) keepOnStandby(w want, held []p25.Keyset) {
	i := slices.IndexFunc(held, func(keyset p25.Keyset) bool { return keyset != g.to })
	needsItsID := func(other want) bool {
		return other.key.Status == store.Active && airIDOf(other.key.KeyInfo) == airIDOf(w.key.KeyInfo)
	}
	if i >= 0 && !slices.ContainsFunc(g.planner.wants, needsItsID) {
		g.keep(p25.Slot{Keyset: held[i], SLN: w.key.SLN})
	} else {
		g.layout.Unheard = append(g.layout.Unheard, Shortfall{Key: w.key, Limit: CannotReload})
	}
}

func (l *Layout) markEarly(slot p25.Slot) {
	if l.Early == nil {
		l.Early = map[p25.Slot]bool{}
	}
	l.Early[slot] = true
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

// carryIdle brings into one group's active keyset the keys that it would otherwise strand.
func (l *Layout) carryIdle(place int) {
	for _, from := range l.Idle() {
		to := l.Keysets.For(from.SLN)
		if l.Keysets.place(from.SLN) == place && l.Slots[to] == nil {
			l.Slots[to] = l.Slots[from]
			delete(l.Slots, from)
		}
	}
}
