package keyring

import (
	"maps"
	"slices"

	"keywright/serialproto/p25"
)

// This file is the last step of a layout: what a radio with little room does without.

// countStaying counts the keys that stay in the radio, whatever the layout has.
func (p *planner) countStaying() int {
	slots := maps.Clone(p.layout.Kept)
	if slots == nil {
		slots = map[p25.Slot]bool{}
	}
	for _, h := range p.radio.Holdings {
		if p.isThereToStay(h) && p.layout.Slots[h.Slot()] == nil {
			slots[h.Slot()] = true
		}
	}
	return len(slots)
}

// roomForChangeover is how many keys the radio holds just before one: each SLN of the group has two.
func (g *group) roomForChangeover() int {
	count := g.countStaying()
	for _, w := range g.planner.wants {
		isInGroup := w.role != fixed && g.active.place(w.key.SLN) == g.place
		switch {
		case w.role == standby && !g.layout.Kept[g.active.For(w.key.SLN)]:
		case w.role != standby && isInGroup:
			count += 2
		default:
			count++
		}
	}
	return count
}

// fitRoom keeps first the keys that the radio talks with, and of those first the SLNs that it has now.
func (p *planner) fitRoom() {
	l := &p.layout
	if p.can.Room == 0 {
		return
	}
	room := max(0, p.can.Room-p.countStaying())
	if len(l.Slots) <= room {
		return
	}
	isNeeded := func(slot p25.Slot) bool { return l.Keysets.Has(slot) || slot.Keyset == p25.KEKKeyset }
	rank := func(a Assignment) int {
		switch {
		case !isNeeded(a.Slot) && !p.isOccupied(a.Slot):
			return 3
		case !isNeeded(a.Slot):
			return 2
		case !p.isOccupied(a.Slot):
			return 1
		}
		return 0
	}
	order := l.Assignments()
	slices.SortStableFunc(order, func(a, b Assignment) int { return rank(a) - rank(b) })
	for _, a := range order[room:] {
		delete(l.Slots, a.Slot)
		delete(l.Early, a.Slot)
		if isNeeded(a.Slot) && p.isOccupied(a.Slot) {
			p.keep(a.Slot)
		}
		if isNeeded(a.Slot) {
			l.Unmet = append(l.Unmet, Shortfall{Key: a.Key, Limit: NoRoom})
		} else if !l.Has(a.Key) {
			l.Unheard = append(l.Unheard, Shortfall{Key: a.Key, Limit: NoRoom})
		}
	}
}
