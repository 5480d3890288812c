package audit

import (
	"slices"
	"time"

	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Gap is a slot that is not known to be as it should.
type Gap struct {
	Slot p25.Slot
	// Want is nil where the slot should be empty.
	Want *store.Key
	// Found is what is there, or may be.
	Found []Occupant
}

// Occupant is a key in a gap's slot.
type Occupant struct {
	KeyFinding
	// Ours is the vault's key that was put there, and nil for anyone else's.
	Ours *store.Key
}

func (c *radioCheck) checkKeys() {
	wanted := c.Layout.Assignments()
	c.Audit.Keys = make([]KeyFinding, 0, max(len(c.Radio.Holdings), len(wanted)))
	// verdicts has one for each wanted key that has a holding in its slot.
	verdicts := make([]Verdict, len(wanted))
	found := map[p25.Slot][]Occupant{}
	for i, holding := range c.Radio.Holdings {
		var want *store.Key
		place := keyring.FindSlot(wanted, holding.Slot(), i)
		if place >= 0 {
			want = wanted[place].Key
		}
		o, isWanted := c.checkHolding(holding, want)
		if isWanted {
			verdicts[place] = o.Verdict
		}
		if isWanted || o.Verdict != Missing {
			c.add(&o.KeyFinding)
		}
		isSound := isWanted && IsLoaded(o.Verdict)
		if !isSound && o.Verdict != Missing {
			found[holding.Slot()] = append(found[holding.Slot()], o)
		}
		if o.Compromised {
			c.Compromised = append(c.Compromised, holding.Key)
		}
	}
	c.checkWanted(wanted, verdicts, found)
	for slot, occupants := range found {
		if c.Layout.Slots[slot] == nil {
			c.Gaps = append(c.Gaps, Gap{Slot: slot, Found: occupants})
		}
	}
	slices.Sort(c.Compromised)
	c.Compromised = slices.Compact(c.Compromised)
	sortBySlot(c.Audit.Keys)
	slices.SortFunc(c.Gaps, func(a, b Gap) int { return a.Slot.Compare(b.Slot) })
	c.adviseOnOthers()
}

// sortBySlot first looks whether it need, since a comparison copies two findings.
func sortBySlot(findings []KeyFinding) {
	for i := 1; i < len(findings); i++ {
		if findings[i].Slot().Compare(findings[i-1].Slot()) < 0 {
			slices.SortStableFunc(findings, func(a, b KeyFinding) int { return a.Slot().Compare(b.Slot()) })
			return
		}
	}
}

func (c *radioCheck) add(f *KeyFinding) {
	c.Audit.Keys = append(c.Audit.Keys, *f)
	c.Audit.Counts[f.Verdict]++
}

func named(placed store.PlacedKey, key *store.Key) KeyFinding {
	return KeyFinding{PlacedKey: placed, Name: key.Name, CheckValue: key.CheckValue, Generation: key.Generation}
}

// checkHolding also reports whether the holding is of the key that its slot should have.
func (c *radioCheck) checkHolding(holding store.Holding, want *store.Key) (o Occupant, isWanted bool) {
	key := c.auditor.Ring.Key(holding.Key)
	if key == nil || !keyring.IsOurs(holding) {
		return Occupant{KeyFinding: c.checkForeign(holding, key)}, false
	}
	o = Occupant{KeyFinding: named(holding.PlacedKey, key), Ours: key}
	o.Checked = holding.At
	if holding.Declared {
		o.Checked = time.Time{}
	}
	o.Verdict = WithHeard(VerdictOn(holding), &c.Radio.Radio, key.Ref)
	o.Compromised = key.Exposed && holding.MayBeThere()
	switch {
	case want == key:
		return o, true
	case !o.Verdict.OK():
	case c.liesIdle(key, holding.Slot()):
		o.Verdict = Idle
	case key.Status != store.Active, want != nil:
		o.Verdict = Stale
		o.Contested = c.Layout.Planned && c.Layout.Displaces(key, holding.Slot())
	case !keyring.IsGone(c.Radio.Radio):
		o.Verdict = Unexpected
	}
	return o, false
}

// liesIdle reports whether a key that the layout does not have in a slot is harmless
// there. A change by date leaves a copy of each key that it did not rotate.
func (c *radioCheck) liesIdle(key *store.Key, slot p25.Slot) bool {
	if slot.Keyset == p25.KEKKeyset || keyring.IsGone(c.Radio.Radio) {
		return false
	}
	isLeftOver := c.auditor.Ring.IsSpent(key) || c.Layout.ByDate && c.Layout.Has(key)
	return isLeftOver && !c.active.Has(slot) && !c.Layout.Keysets.Has(slot)
}

// checkForeign gives neither our name nor our check value to a key that is
// only listed under our IDs.
func (c *radioCheck) checkForeign(holding store.Holding, lookalike *store.Key) KeyFinding {
	f := KeyFinding{Checked: holding.At, Owner: c.auditor.Ring.Owner(c.Radio.Ref, holding.KeyInfo)}
	f.KeyInfo = holding.KeyInfo
	f.ToErase = c.auditor.Ring.IsToErase(c.Radio.Ref, holding)
	if lookalike != nil {
		f.Resembles = lookalike.Name
		f.Compromised = lookalike.Exposed && holding.MayBeThere() && f.Owner == ""
	}
	switch {
	case holding.Evidence == store.Missing:
		f.Verdict = Missing
	case holding.Evidence == store.Unknown:
		f.Verdict = Unknown
	case f.Owner != "":
		f.Verdict = OtherOwner
	case holding.Evidence == store.OtherBytes:
		f.Verdict = OtherBytes
	default:
		f.Verdict = Unexpected
	}
	return f
}

func (c *radioCheck) checkWanted(assignments []keyring.Assignment, verdicts []Verdict, found map[p25.Slot][]Occupant) {
	var early []string
	// In their order, the findings and the gaps are all but sorted already.
	for i, assigned := range assignments {
		slot, key := assigned.Slot, assigned.Key
		// A radio that lists nothing may have lost any key since it was acknowledged.
		if !IsLoaded(verdicts[i]) || c.Radio.Seen.Unlisted {
			c.Gaps = slices.Grow(c.Gaps, len(assignments)-i)
			c.Gaps = append(c.Gaps, Gap{Slot: slot, Want: key, Found: found[slot]})
		}
		switch {
		case verdicts[i] != "":
		case c.Layout.Early[slot] && !c.Layout.Planned:
			early = append(early, key.Label())
		default:
			f := named(keyring.Placed(key, slot.Keyset), key)
			f.Verdict = Missing
			f.Checked = c.Radio.Seen.At
			c.add(&f)
		}
	}
	if len(early) > 0 {
		slices.Sort(early)
		c.warn("its keys were rotated, and it lacks %s; key it again", text.Some(early))
	}
}

// adviseOnOthers explains the keys that no sync will remove.
func (c *radioCheck) adviseOnOthers() {
	for _, gap := range c.Gaps {
		for _, o := range gap.Found {
			switch {
			case o.Owner != "" && gap.Want != nil:
				c.differs(PlanFault, "%v has a key of %s, so it cannot have %q", gap.Slot, o.Owner, gap.Want.Label())
			case o.MayBeKMFs() && o.Owner == "":
				c.warn("the KEK in %v may be a KMF's, so keying leaves it alone; erase it by its SLN, or %s",
					gap.Slot, c.auditor.Wording.Say(remedy.MarkOwner))
			}
		}
	}
}

// MayBeKMFs reports whether this is a KEK that this vault did not load.
// Without it, a key management facility could no longer reach the radio.
func (o Occupant) MayBeKMFs() bool {
	return o.Ours == nil && !o.ToErase && (o.SLN.IsKEK() || o.Keyset == p25.KEKKeyset)
}
