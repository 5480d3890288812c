package keyring

import (
	"slices"
	"strings"

	"keywright/serialproto/p25"
	"keywright/store"
)

// Assignment is a slot, and the key that belongs in it.
type Assignment struct {
	Slot p25.Slot
	Key  *store.Key
}

// Assignments lists the slots by keyset, then SLN.
func (l Layout) Assignments() []Assignment {
	if l.order != nil {
		return l.order
	}
	// Plain numbers sort several times faster, and this is done for each radio of a fleet.
	codes := make([]uint32, 0, len(l.Slots))
	for slot := range l.Slots {
		codes = append(codes, uint32(slot.Keyset)<<16|uint32(slot.SLN))
	}
	slices.Sort(codes)
	order := make([]Assignment, len(codes))
	for i, code := range codes {
		slot := p25.Slot{Keyset: p25.Keyset(code >> 16), SLN: p25.SLN(code)}
		order[i] = Assignment{Slot: slot, Key: l.Slots[slot]}
	}
	return order
}

// FindSlot returns the place of a slot among some assignments, or -1. It tries a likely place first.
func FindSlot(assignments []Assignment, slot p25.Slot, likely int) int {
	if likely < len(assignments) && assignments[likely].Slot == slot {
		return likely
	}
	compare := func(a Assignment, slot p25.Slot) int { return a.Slot.Compare(slot) }
	if place, isFound := slices.BinarySearchFunc(assignments, slot, compare); isFound {
		return place
	}
	return -1
}

// SLNs lists in order those that the radio should be able to talk on.
func (l Layout) SLNs() []p25.SLN {
	if l.slns != nil {
		return l.slns
	}
	slns := make([]p25.SLN, 0, len(l.Slots))
	for slot := range l.Slots {
		if slot.Keyset != p25.KEKKeyset && !slot.SLN.IsKEK() && (l.Planned || l.Keysets.Has(slot)) {
			slns = append(slns, slot.SLN)
		}
	}
	for _, unmet := range l.Unmet {
		if !unmet.Key.KEK {
			slns = append(slns, unmet.Key.SLN)
		}
	}
	slices.Sort(slns)
	return slices.Compact(slns)
}

// Layouts lays out many radios from a ring that does not change meanwhile.
// Radios whose layout follows from their plan alone share one.
type Layouts struct {
	common map[commonPlan]Layout
}

type commonPlan struct {
	groups       string
	active       p25.Keyset
	knowsKeysets bool
}

// mostCommonPlans bounds the memory for a fleet in which no two plans are alike.
const mostCommonPlans = 1024

// Of is [Ring.Layout]. The result is not to be edited.
func (ls *Layouts) Of(r *Ring, radio Radio) Layout {
	plan := commonPlan{groups: strings.Join(radio.Plan.Groups, "\n"), active: radio.Active()}
	plan.knowsKeysets = r.Abilities(&radio.Radio).Keysets != nil
	l, isKnown := ls.common[plan]
	if isKnown && !IsGone(radio.Radio) && r.isOrdinary(&radio) && (!l.Rotated || !radio.holdsAny()) {
		return l
	}
	l = r.Layout(radio)
	if !l.isCommon || len(ls.common) == mostCommonPlans {
		return l
	}
	if ls.common == nil {
		ls.common = map[commonPlan]Layout{}
	}
	l.order = l.Assignments()
	l.slns = l.SLNs()
	ls.common[plan] = l
	return l
}

// Mute lists the SLNs on which a radio should talk, and has no key in its active keyset.
// Unless its keys were listed, that is known only of those that it cannot be given.
func (l Layout) Mute(radio *Radio) (mute []p25.SLN) {
	if !radio.IsListed() && (len(l.Unmet) == 0 || radio.Seen.ActiveKeyset == 0) {
		return nil
	}
	slns := l.SLNs()
	hasKey := make([]bool, len(slns))
	active := radio.ActiveKeysets()
	for i := range radio.Holdings {
		// A changeover that had no answer leaves all keys unknown, and either keyset may then be active.
		if h := &radio.Holdings[i]; isOccupied(*h) && active.Has(h.Slot()) || h.Evidence == store.Unknown {
			if place, found := slices.BinarySearch(slns, h.SLN); found {
				hasKey[place] = true
			}
		}
	}
	for i, sln := range slns {
		isUnmet := func(s Shortfall) bool { return s.Key.SLN == sln && s.Limit != NoSuccessor }
		if !hasKey[i] && (radio.IsListed() || slices.ContainsFunc(l.Unmet, isUnmet)) {
			mute = append(mute, sln)
		}
	}
	return mute
}
