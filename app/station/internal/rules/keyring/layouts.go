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

// Layouts lays out many radios from a ring that does not change meanwhile.
// Radios whose layout follows from their plan alone share one.
type Layouts struct {
	common map[commonPlan]Layout
}

type commonPlan struct {
	groups string
	active p25.Keyset
}

// mostCommonPlans bounds the memory for a fleet in which no two plans are alike.
const mostCommonPlans = 1024

// Of is [Ring.Layout]. The result is not to be edited.
func (ls *Layouts) Of(r *Ring, radio Radio) Layout {
	plan := commonPlan{groups: strings.Join(radio.Plan.Groups, "\n"), active: radio.Active()}
	l, isKnown := ls.common[plan]
	if isKnown && !IsGone(radio.Radio) && len(r.own[radio.Ref]) == 0 {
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
	ls.common[plan] = l
	return l
}
