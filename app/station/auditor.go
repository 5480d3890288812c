package station

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"keywright/internal/text"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// auditor judges radios from the vault's records alone.
type auditor struct {
	keys  map[store.KeyRef]*store.Key
	fleet []*store.Key
	own   map[store.RadioRef][]*store.Key
	// replacements maps a key to the active one that took its slot.
	replacements map[store.KeyRef]*store.Key
	// successors maps a key to the active one that a rotation put in another keyset.
	successors map[store.KeyRef]*store.Key
	// planned caches the keys of each list of groups.
	planned map[string][]*store.Key
	catalog
	seed string
}

func newAuditor(tx *store.Tx) (*auditor, error) {
	keys, keysErr := tx.Keys()
	revisions, revisionsErr := tx.Revisions("")
	seed, seedErr := fleetSecret(tx, seedSecret)
	defer seed.Wipe()
	a := &auditor{
		keys: map[store.KeyRef]*store.Key{}, own: map[store.RadioRef][]*store.Key{}, planned: map[string][]*store.Key{},
		replacements: map[store.KeyRef]*store.Key{}, successors: map[store.KeyRef]*store.Key{},
		catalog: newCatalog(revisions), seed: seedID(seed),
	}
	for i := range keys {
		key := &keys[i]
		if a.keys[key.Ref] = key; key.Status == store.Active && key.Radio != 0 {
			a.own[key.Radio] = append(a.own[key.Radio], key)
		} else if key.Status == store.Active {
			a.fleet = append(a.fleet, key)
			old := a.keys[key.Replaces]
			for ; old != nil && old.Keyset == key.Keyset; old = a.keys[old.Replaces] {
				a.replacements[old.Ref] = key
			}
			if old != nil {
				a.successors[old.Ref] = key
			}
		}
	}
	return a, cmp.Or(keysErr, revisionsErr, seedErr)
}

func (a *auditor) inGroups(groups ...string) []*store.Key {
	name := strings.Join(groups, "\n")
	keys, cached := a.planned[name]
	if !cached {
		keys = slices.DeleteFunc(slices.Clone(a.fleet), func(key *store.Key) bool { return !InGroups(*key, groups) })
		a.planned[name] = keys
	}
	return keys
}

func (r *Audit) differs(format string, args ...any) {
	r.Differences = append(r.Differences, fmt.Sprintf(format, args...))
}

func (a *auditor) judge(radio store.Radio, holdings []store.Holding) Audit {
	r := Audit{
		Radio: radio.Name, Serial: radio.Serial, Holder: radio.Holder, Status: radio.Status, Checked: radio.Seen.At,
		ActiveKeyset: radio.Seen.ActiveKeyset, Counts: map[Verdict]int{}, Differences: []string{}, Warnings: []string{},
	}
	gone := radio.Status == store.Lost || radio.Status == store.RetiredRadio
	if gone {
		radio.Plan = store.Plan{}
	}
	a.judgeKeys(&r, radio, holdings)
	exposed := 0
	for _, finding := range r.Keys {
		r.Counts[finding.Verdict]++
		if key := a.keys[finding.Key]; key != nil && key.Status == store.Active && finding.Verdict != Missing {
			exposed++
		}
	}
	if gone {
		if exposed > 0 {
			r.differs("it is %s, and holds %s still in use", radio.Status, text.Count(exposed, "key"))
		}
		r.OK = exposed == 0
		return r
	}
	if radio.Seen.At.IsZero() {
		r.Warnings = append(r.Warnings, "its keys have never been checked")
	}
	if !r.hasKeyPlan {
		a.judgeRotations(&r, holdings)
	}
	a.judgeStatus(&r, radio)
	r.OK = len(r.Differences) == 0 && !slices.ContainsFunc(r.Keys, func(f KeyFinding) bool { return !f.Verdict.OK() })
	return r
}

// wanted returns the planned key of each slot, or nil with no key plan.
func (a *auditor) wanted(r *Audit, radio store.Radio) map[p25.Slot]*store.Key {
	if len(radio.Plan.Groups) == 0 {
		return nil
	}
	for _, group := range radio.Plan.Groups {
		if len(a.inGroups(group)) == 0 {
			r.differs("its planned key group %q has no active keys", group)
		}
	}
	keys := slices.Concat(a.own[radio.Ref], a.inGroups(radio.Plan.Groups...))
	slots := make(map[p25.Slot]*store.Key, len(keys))
	active := cmp.Or(radio.Seen.ActiveKeyset, 1)
	for _, key := range keys {
		slot := p25.Slot{Keyset: key.KeysetIn(active), SLN: key.SLN}
		if other := slots[slot]; other != nil && other.Keyset != key.Keyset && slot.Keyset != 1 && slot.Keyset != p25.KEKKeyset {
			// After a changeover, the key with no keyset of its own stays behind.
			if other.Keyset == p25.ActiveKeyset {
				slots[slot], key = key, other
			}
			slot.Keyset = 1
		}
		if other := slots[slot]; other != nil {
			r.differs("its plan has both %q and %q for %v; retire one, or move it with `kwctl key edit --keyset`", other.Name, key.Name, slot)
		}
		slots[slot] = key
	}
	r.hasKeyPlan = true
	judgeKeyset(r, active, slots)
	return slots
}

// judgeKeyset finds planned SLNs on which the radio cannot transmit, because
// their keys are all in a keyset that is not the active one.
func judgeKeyset(r *Audit, active p25.Keyset, planned map[p25.Slot]*store.Key) {
	var idle []p25.Slot
	usable, overtaken := false, false
	for slot, key := range planned {
		if slot.Keyset == active {
			usable = true
		} else if slot.Keyset != p25.KEKKeyset && planned[p25.Slot{Keyset: active, SLN: slot.SLN}] == nil {
			idle, overtaken = append(idle, slot), overtaken || key.Replaces != 0
		}
	}
	if len(idle) == 0 {
		return
	}
	slices.SortFunc(idle, p25.Slot.Compare)
	first, list := idle[0], &r.Warnings
	if !usable || overtaken {
		list = &r.Differences
	}
	if !usable && first.Keyset == idle[len(idle)-1].Keyset {
		r.wantedKeyset = first.Keyset
	}
	*list = append(*list, fmt.Sprintf("SLN %d has no planned key in the active keyset; it needs a changeover to keyset %d", first.SLN, first.Keyset))
}

func (a *auditor) judgeKeys(r *Audit, radio store.Radio, holdings []store.Holding) {
	wanted := a.wanted(r, radio)
	r.Keys = make([]KeyFinding, 0, max(len(holdings), len(wanted)))
	add := func(placed store.PlacedKey, verdict Verdict, checked time.Time, wanted bool) {
		finding := KeyFinding{PlacedKey: placed, Verdict: verdict, Checked: checked, wanted: wanted}
		if key := a.keys[placed.Key]; key != nil {
			finding.Name, finding.CheckValue = key.Name, key.CheckValue
		}
		r.Keys = append(r.Keys, finding)
	}
	met := make(map[p25.Slot]bool, len(wanted))
	for _, h := range holdings {
		key, want := a.keys[h.Key], wanted[h.Slot()]
		active := key != nil && key.Status == store.Active
		switch {
		case want != nil && want == key, wanted == nil && active && !h.Foreign:
			met[h.Slot()] = true
			add(h.PlacedKey, verdicts[h.Evidence], h.At, true)
		case h.Evidence == store.Missing:
		case h.Evidence == store.Unknown, h.Evidence == store.OtherBytes:
			add(h.PlacedKey, verdicts[h.Evidence], h.At, false)
		case key != nil && (!active || want != nil):
			add(h.PlacedKey, Stale, h.At, false)
			if next := a.replacements[h.Key]; next != nil && wanted == nil && !h.Foreign && radio.Status != store.Lost {
				add(placedIn(h.Keyset, next), Missing, h.At, true)
			}
		default:
			add(h.PlacedKey, Unexpected, h.At, false)
		}
	}
	for slot, key := range wanted {
		if !met[slot] {
			add(placedIn(slot.Keyset, key), Missing, radio.Seen.At, true)
		}
	}
	slices.SortStableFunc(r.Keys, func(x, y KeyFinding) int { return x.Slot().Compare(y.Slot()) })
}

// judgeRotations warns of the next keys, which a sync gives only to a radio
// with key groups.
func (a *auditor) judgeRotations(r *Audit, holdings []store.Holding) {
	var lacking []string
	for _, h := range holdings {
		next := a.successors[h.Key]
		if next != nil && h.MayBeThere() && !slices.ContainsFunc(holdings, func(other store.Holding) bool { return other.Key == next.Ref && other.MayBeThere() }) {
			lacking = append(lacking, next.Name)
		}
	}
	if len(lacking) > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("its keys were rotated, and it lacks %s; load that, or give it key groups and sync it", text.Some(lacking)))
	}
}

func placedIn(keyset p25.Keyset, key *store.Key) store.PlacedKey {
	placed := store.PlacedKey{KeyInfo: key.KeyInfo, Key: key.Ref}
	placed.Keyset = keyset
	return placed
}

// judgeStatus covers what only a Keywright radio can show.
func (a *auditor) judgeStatus(r *Audit, radio store.Radio) {
	plan, seen := radio.Plan, radio.Seen
	if radio.Identity == "" || seen.StatusAt.IsZero() {
		if radio.Identity != "" {
			r.differs("an operation on it has no outcome; audit it")
		} else if radio.Profile != "" {
			r.differs("it is not enrolled")
		} else if plan.Personality != "" || plan.Firmware != "" {
			r.Warnings = append(r.Warnings, "its personality and firmware cannot be checked over a key fill link")
		}
		return
	}
	r.State, r.Personality, r.Firmware = seen.State, a.name(seen.Personality), seen.Firmware
	if seen.OtherIdentity {
		r.differs("it was last seen with another identity, so it was reset or is being imitated")
	}
	for _, fault := range seen.Faults {
		if fault.Code != native.NoPersonality {
			r.differs("%v", fault)
		}
	}
	digest := radio.Written
	if plan.Personality != "" {
		if digest = a.latest[strings.ToLower(plan.Personality)].Digest; digest == "" {
			r.differs("its planned personality %q is not in the vault", plan.Personality)
		}
	}
	if revision, known := a.byDigest[digest]; known && seen.Personality != digest {
		r.differs("its personality is %s, and should be %s", r.Personality, revisionName(revision))
		r.wantedPersonality = &revision
	} else if known && seen.Unit != unitFor(radio) {
		r.differs("its unit ID or alias is not as on the roster")
		r.wantedPersonality = &revision
	} else if known && seen.Assignments > 0 {
		r.differs("its personality is overridden by %s", text.Count(seen.Assignments, "key assignment"))
		r.wantedPersonality = &revision
	}
	if revision, known := a.byDigest[digest]; known {
		for _, kind := range radio.PasswordsDue {
			r.differs("it has not been given its new %s password", kind)
			r.wantedPersonality = &revision
		}
	}
	if version := cmp.Or(plan.Firmware, radio.Pushed); version != "" && (version != seen.Firmware || seen.State == native.UpdateOnly) {
		r.differs("its firmware is %s, and should be %s", seen.Firmware, version)
		r.needsFirmware = true
	}
	if r.needsSeed = radio.Seed != a.seed && radio.Seed != seedErased; r.needsSeed {
		r.differs("it has an old firmware seed")
	}
	a.judgeEntries(r, radio)
}

// judgeEntries finds private entries whose key is absent. With no key plan,
// nothing says that it should be there, so that is a warning.
func (a *auditor) judgeEntries(r *Audit, radio store.Radio) {
	present := map[p25.SLN]bool{}
	for _, f := range r.Keys {
		if f.Keyset == radio.Seen.ActiveKeyset && f.Verdict != Missing {
			present[f.SLN] = true
		}
	}
	if radio.Seen.SingleKey && len(present) > 0 {
		return
	}
	use := a.keyUse(radio.Seen.Personality)
	for _, sln := range slices.Sorted(maps.Keys(use)) {
		if present[sln] {
			continue
		}
		var names []string
		for _, e := range use[sln] {
			names = append(names, string(e.Ref()))
		}
		list := &r.Warnings
		if len(radio.Plan.Groups) > 0 {
			list = &r.Differences
		}
		*list = append(*list, fmt.Sprintf("SLN %d has no key, so it cannot talk on %s", sln, text.Some(names)))
	}
}
