package steps

import (
	"cmp"
	"fmt"
	"slices"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/serialproto/p25"
	"keywright/store"
)

// PlanKeys plans the keys and the changeovers. It reads the fleet only for a
// changeover that the officer has not ordered.
func (p *Planner) PlanKeys(fleet keyring.Fleet) {
	next := p.result.Layout.Keysets
	var loads []audit.Gap
	afterwards := map[p25.Keyset][]audit.Gap{}
	for _, gap := range p.result.Gaps {
		isInUse := p.active.Has(gap.Slot) && !next.Has(gap.Slot)
		switch {
		case isInUse && (gap.Want != nil || p.result.Layout.Slots[next.For(gap.Slot.SLN)] != nil):
			afterwards[gap.Slot.Keyset] = append(afterwards[gap.Slot.Keyset], gap)
		case gap.Want == nil:
			p.planErase(gap, &p.EraseFirst)
		default:
			loads = append(loads, gap)
		}
	}
	for _, gap := range loads {
		p.planLoad(gap)
	}
	for i, from := range p.active {
		if from != next[i] && p.planChangeover(Changeover{From: from, To: next[i]}, fleet) {
			p.planAfterChangeover(afterwards[from])
		}
	}
	p.putOwnKeysFirst()
}

func (p *Planner) planAfterChangeover(gaps []audit.Gap) {
	for _, gap := range gaps {
		if gap.Want == nil {
			p.planErase(gap, &p.EraseLast)
		} else {
			p.planLoad(gap)
		}
	}
}

// isUntouchable reports whether only the officer, naming its slot, may remove a key.
func isUntouchable(o audit.Occupant) bool { return o.Owner != "" || o.MayBeKMFs() }

func (p *Planner) planErase(gap audit.Gap, list *[]p25.Slot) {
	if slices.ContainsFunc(gap.Found, p.mustStay) {
		return
	}
	first := gap.Found[0]
	step := message.Itemf(message.Erases, "erase %s key %s from %v", first.Words(), nameOf(first), gap.Slot)
	var concerns []Concern
	for _, o := range gap.Found {
		switch {
		case o.Ours == nil:
			concerns = append(concerns, p.foreignConcerns(o, message.Item{})...)
		case p.isMoving(o):
			step = message.Itemf(message.Erases, "erase key %s from %v, which it is leaving", o.Label(), gap.Slot)
		case p.result.Layout.Lacks(o.Ours):
			step = message.Itemf(message.Erases, "erase key %s from %v, since the radio cannot keep it", o.Label(), gap.Slot)
		case !p.ring.IsSuperseded(o.Ours):
			concerns = append(concerns, Concern{Topic: unplannedTopic(o.Ours)})
		}
	}
	if p.take(message.OfKey(first.Name, step), concerns...) {
		*list = append(*list, gap.Slot)
	}
}

func (p *Planner) mustStay(o audit.Occupant) bool {
	layout := p.result.Layout
	if isUntouchable(o) || layout.Kept[o.Slot()] || p.isKept(o) {
		return true
	}
	// With no key plan, nothing says that someone else's keys should go.
	isOutside := o.Ours == nil || o.Verdict == audit.Unexpected && !layout.Plans(o.Ours)
	return isOutside && !layout.Planned && !o.ToErase
}

func (p *Planner) isKept(o audit.Occupant) bool {
	return o.IsUndecided() && p.result.Radio.Unknown == keyring.KeepUnknown
}

// isMoving reports whether an occupant belongs in another slot of the radio.
func (p *Planner) isMoving(o audit.Occupant) bool {
	layout := p.result.Layout
	return o.Ours != nil && layout.Slots[o.Slot()] != o.Ours && layout.Has(o.Ours)
}

func nameOf(o audit.Occupant) string {
	if o.Name == "" {
		return fmt.Sprint("ID ", o.KeyID)
	}
	return o.Label()
}

func (p *Planner) foreignConcerns(o audit.Occupant, detail message.Item) []Concern {
	concern := Concern{Topic: Unshareable, Detail: detail}
	switch {
	case o.ToErase:
		return nil
	case p.isKept(o):
		concern.Topic = undecided
	case o.IsUndecided() && p.result.Radio.Unknown == keyring.EraseUnknown:
		concern.Topic = ErasesUnknown
	case o.Resembles == "" || o.Verdict == audit.OtherBytes:
	case p.isStray(o):
		concern.Topic = Strays
	default:
		concern.Topic = SameIDs
	}
	return []Concern{concern}
}

// isStray reports whether another loader's key has the IDs of one that is outside the radio's key groups.
func (p *Planner) isStray(o audit.Occupant) bool {
	radio := p.result.Radio
	return p.result.Layout.Planned && slices.ContainsFunc(radio.Holdings, func(h store.Holding) bool {
		key := p.ring.Key(h.Key)
		return h.KeyInfo == o.KeyInfo && key != nil && key.Radio == 0 && !keyring.InGroups(*key, radio.Plan.Groups)
	})
}

// planLoad has a key leave one slot before it arrives in another, wherever that
// leaves the radio a key to talk with: a radio may refuse one key in two slots.
func (p *Planner) planLoad(gap audit.Gap) {
	key := keyring.Placed(gap.Want, gap.Slot.Keyset)
	isToTalk := p.result.Layout.Keysets.Has(gap.Slot)
	step := message.OfKey(gap.Want.Name, message.Itemf(message.Loads, "load key %s into %v", gap.Want.Label(), gap.Slot))
	isBlocked := slices.ContainsFunc(gap.Found, isUntouchable) || p.hasRival(key)
	if isBlocked || !p.take(step, p.overwriteConcerns(gap)...) {
		if isToTalk {
			p.stranded = append(p.stranded, gap.Slot.Keyset)
		}
		return
	}
	isActive := p.active.Has(gap.Slot)
	if !isActive && slices.ContainsFunc(gap.Found, p.isInTheWay) {
		p.EraseFirst = append(p.EraseFirst, gap.Slot)
	}
	isChanging := p.active.For(key.SLN) != p.result.Layout.Keysets.For(key.SLN)
	if !isToTalk && (isActive || p.isInUse(gap.Want)) || !isChanging && p.hasRivalInUse(key) {
		p.LoadAfter = append(p.LoadAfter, key)
	} else {
		p.Load = append(p.Load, key)
	}
}

// isInTheWay reports whether an idle key, or another of its ID, is about to go into another slot.
func (p *Planner) isInTheWay(o audit.Occupant) bool {
	return p.isMoving(o) || slices.ContainsFunc(p.result.Gaps, func(gap audit.Gap) bool {
		return gap.Want != nil && gap.Slot != o.Slot() && gap.Want.KeyID == o.KeyID && gap.Want.Algorithm == o.Algorithm
	})
}

// hasRival reports whether another key of the same algorithm and key ID would stay in the radio.
func (p *Planner) hasRival(key store.PlacedKey) bool {
	return slices.ContainsFunc(p.ring.Rivals(p.result.Radio, key), func(h store.Holding) bool {
		isReplaced := slices.ContainsFunc(p.result.Gaps, func(gap audit.Gap) bool {
			return gap.Slot == h.Slot() && gap.Want != nil && p.mayOverwrite(gap)
		})
		return !isReplaced && !slices.Contains(p.Touched(), h.Slot())
	})
}

func (p *Planner) mayOverwrite(gap audit.Gap) bool {
	return !slices.ContainsFunc(gap.Found, isUntouchable) && p.consentsTo(p.overwriteConcerns(gap))
}

func (p *Planner) hasRivalInUse(key store.PlacedKey) bool {
	isInUse := func(h store.Holding) bool { return p.active.Has(h.Slot()) }
	return slices.ContainsFunc(p.ring.Rivals(p.result.Radio, key), isInUse)
}

func (p *Planner) isInUse(key *store.Key) bool {
	inUse := keyring.Placed(key, p.active.For(key.SLN).Keyset)
	return slices.ContainsFunc(p.result.Radio.Holdings, func(h store.Holding) bool {
		return h.PlacedKey == inUse && h.MayBeThere()
	})
}

func (p *Planner) overwriteConcerns(gap audit.Gap) (concerns []Concern) {
	for _, o := range gap.Found {
		if o.Ours == gap.Want || p.isMoving(o) || o.Ours != nil && p.result.Layout.Lacks(o.Ours) {
			continue
		}
		switch {
		case o.Ours == nil:
			detail := message.Itemf(message.Overwrites, "OVERWRITES key ID %d (%v), which this vault did not load", o.KeyID,
				o.Algorithm)
			concerns = append(concerns, p.foreignConcerns(o, detail)...)
		case o.Contested:
			// The plan is at fault, so no line may take the key out of a whole fleet.
			detail := message.Itemf(message.Overwrites, "OVERWRITES active key %s, which its plan also calls for", o.Label())
			concerns = append(concerns, Concern{Topic: Unshareable, Detail: detail})
		case o.Ours.Status == store.Active:
			detail := message.Itemf(message.Overwrites, "OVERWRITES active key %s", o.Label())
			topic := topicf(message.Overwrites, "overwrite active key %s with %s", o.Label(), gap.Want.Label())
			concerns = append(concerns, Concern{Topic: topic, Detail: detail})
		}
		if keyring.Strength(gap.Want.Algorithm) < keyring.Strength(o.Algorithm) {
			detail := message.Itemf(message.Weakens, "WEAKENS PRIVACY: SLN/CKR %d goes from %v to %v", o.SLN, o.Algorithm,
				gap.Want.Algorithm)
			concerns = append(concerns, Concern{Topic: topicf(message.Weakens, "%s", detail.Text), Detail: detail})
		}
	}
	return concerns
}

func (p *Planner) planChangeover(c Changeover, fleet keyring.Fleet) bool {
	if slices.Contains(p.stranded, c.To) {
		return false
	}
	layout := p.result.Layout
	step := message.Itemf(message.ChangesOver, "change over to keyset %d", c.To)
	var changes []store.PlacedKey
	for _, slot := range p.EraseFirst {
		changes = append(changes, ledger.Vacancy(slot))
	}
	change := p.result.Radio.With(append(changes, p.Load...)).Switch(c.To)
	var concerns []Concern
	if layout.Ordered {
		change.Weaker = nil // the officer was told
	} else if deaf := p.ring.CutOff(change, fleet); len(deaf) > 0 {
		topic := topicf(message.CutsOff, "%v, though radios that lack the new keys are then cut off", step)
		concerns = append(concerns, Concern{Topic: topic, Detail: keyring.DescribeCutOff(deaf)})
	}
	for _, warning := range change.Warnings() {
		concerns = append(concerns, Concern{Topic: Unshareable, Detail: warning})
	}
	if !p.take(step, concerns...) {
		return false
	}
	p.Changeovers = append(p.Changeovers, c)
	return true
}

// putOwnKeysFirst makes a radio's own KEK its first.
func (p *Planner) putOwnKeysFirst() {
	slices.SortStableFunc(p.Load, func(a, b store.PlacedKey) int {
		return cmp.Compare(p.ring.Key(b.Key).Radio, p.ring.Key(a.Key).Radio)
	})
}

// IsSettled reports whether a radio has all that it should, and can. It may still hold
// other owners' keys, which no sync would remove, and idle ones, which can wait.
func IsSettled(ring *keyring.Ring, result audit.Result) bool {
	p := NewPlanner(ring, result, Ask)
	isOpen := func(gap audit.Gap) bool {
		if gap.Want == nil {
			isIdle := gap.Found[0].Verdict == audit.Idle
			return !isIdle && !slices.ContainsFunc(gap.Found, p.mustStay)
		}
		return !result.Radio.Seen.Unlisted || !result.Radio.Holds(gap.Want.Ref) || result.Radio.IsDeclared()
	}
	return len(result.Audit.Differences) == 0 && !slices.ContainsFunc(result.Gaps, isOpen)
}
