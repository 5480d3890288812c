package audit

import (
	"fmt"
	"maps"
	"slices"

	"keywright/app/station/internal/rules/authkey"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Judge judges radios from the vault's records alone.
type Judge struct {
	Ring     *keyring.Ring
	Catalog  *Catalog
	Library  []store.PackageInfo
	AuthKeys []store.AuthKey
	// Seed names the fleet's firmware seed.
	Seed    string
	Wording remedy.Wording

	layouts keyring.Layouts
	// authPlaces has the places in AuthKeys of each radio's keys, and under 0 those that no record claims.
	authPlaces map[store.RadioRef][]int
}

// authKeysOf does not go through all keys, of which a fleet has one for each radio.
func (j *Judge) authKeysOf(radio store.Radio) []store.AuthKey {
	if j.authPlaces == nil {
		j.authPlaces = map[store.RadioRef][]int{}
		for i, key := range j.AuthKeys {
			j.authPlaces[key.Radio] = append(j.authPlaces[key.Radio], i)
		}
	}
	places := slices.Concat(j.authPlaces[radio.Ref], j.authPlaces[0])
	slices.Sort(places)
	var keys []store.AuthKey
	for _, i := range slices.Compact(places) {
		keys = append(keys, j.AuthKeys[i])
	}
	return authkey.OnRecord(keys, radio)
}

// Result is an audit, and what a sync must know to mend it.
type Result struct {
	Audit  Audit
	Radio  keyring.Radio
	Layout keyring.Layout
	// Gaps are in the order of their slots.
	Gaps  []Gap
	Needs Needs
	// Compromised are those keys that the radio has, or may have.
	Compromised []store.KeyRef
}

// hearing is one radio's audit under way.
type hearing struct {
	*Judge
	Result
}

func (h *hearing) differs(cause CauseKind, format string, args ...any) {
	h.blame(cause)
	h.Audit.Differences = append(h.Audit.Differences, fmt.Sprintf(format, args...))
}

func (h *hearing) warn(format string, args ...any) {
	h.Audit.Warnings = append(h.Audit.Warnings, fmt.Sprintf(format, args...))
}

// differsIf makes a finding a difference, and otherwise a warning.
func (h *hearing) differsIf(matters bool, cause CauseKind, format string, args ...any) {
	if matters {
		h.differs(cause, format, args...)
	} else {
		h.warn(format, args...)
	}
}

// Hear audits one radio.
func (j *Judge) Hear(radio keyring.Radio) Result {
	h := &hearing{Judge: j}
	h.Radio = radio
	h.Layout = j.layouts.Of(j.Ring, radio)
	h.Audit = Audit{
		Radio:        radio.Name,
		Serial:       radio.Serial,
		Holder:       radio.Holder,
		Status:       radio.Status,
		Checked:      radio.Seen.At,
		ActiveKeyset: radio.Seen.ActiveKeyset,
		AuthKeys:     j.authKeysOf(radio.Radio),
		Counts:       map[Verdict]int{},
		Differences:  []string{},
		Warnings:     []string{},
	}
	h.judgeKeys()
	h.judgeMessages()
	if keyring.IsGone(radio.Radio) {
		h.judgeGone()
	} else {
		h.judgeWorking()
	}
	h.settleCauses()
	return h.Result
}

func (h *hearing) judgeWorking() {
	h.judgePlan()
	h.judgeKeyset()
	h.judgeModule()
	isAmiss := func(f KeyFinding) bool { return !f.Verdict.OK() }
	h.Audit.OK = len(h.Audit.Differences) == 0 && !slices.ContainsFunc(h.Audit.Keys, isAmiss)
}

// judgeGone is content once nothing that the radio may hold is in use.
func (h *hearing) judgeGone() {
	inUse := 0
	for _, holding := range h.Radio.Holdings {
		key := h.Ring.Key(holding.Key)
		if key != nil && key.Status == store.Active && holding.MayBeThere() {
			inUse++
		}
	}
	if inUse > 0 {
		h.differs(ExposedByLoss, "it is %s, and holds %s still in use", h.Radio.Status, text.Count(inUse, "key"))
	}
	h.Audit.OK = inUse == 0
}

func (h *hearing) judgePlan() {
	radio := h.Radio
	if radio.Seen.Unlisted {
		h.warn("it refuses to list its keys, so they are only acknowledged, and it may hold others")
	} else if radio.Seen.At.IsZero() {
		h.warn("its keys have never been checked")
	}
	for _, group := range radio.Plan.Groups {
		if len(h.Ring.Grouped(group)) == 0 {
			h.differs(PlanFault, "its planned key group %q has no active keys", group)
		}
	}
	for _, clash := range h.Layout.Clashes {
		h.differsIf(h.Layout.Planned, PlanFault, "its plan has both %q and %q for %v; retire one, or %s",
			clash.Older.Name, clash.Newer.Name, clash.Slot, h.Wording.Say(remedy.MoveKey))
	}
	for _, shadow := range h.Layout.Shadowed {
		h.differs(PlanFault, "its plan has both %q and %q for SLN %d, and it would talk only with the first; "+
			"retire one, or take it out of the plan", shadow.By.Name, shadow.Key.Name, shadow.Key.SLN)
	}
	h.Audit.NoPlan = hasNoPlan(radio)
	if h.Audit.NoPlan {
		h.warn("it has no plan, and this vault has put nothing in it; %s", h.Wording.Say(remedy.PlanRadio))
	}
}

func hasNoPlan(radio keyring.Radio) bool {
	isPlanned := len(radio.Plan.Groups) > 0 || radio.Plan.Personality != "" || radio.Plan.Firmware != ""
	wasGivenKeys := slices.ContainsFunc(radio.Holdings, func(h store.Holding) bool { return !h.Foreign })
	return !isPlanned && !wasGivenKeys && radio.Written == "" && radio.Pushed == ""
}

// judgeKeyset finds planned SLNs on which the radio cannot transmit as it should.
func (h *hearing) judgeKeyset() {
	const idleFormat = "SLN %d has no planned key in the active keyset; it needs a changeover to keyset %d"
	hasAny := h.hasKeyInActiveKeyset()
	wasNeverMet := h.Radio.Seen.At.IsZero() && h.Radio.Seen.ActiveKeyset == 0 && len(h.Radio.Holdings) == 0
	switch {
	case wasNeverMet: // its keyset is not known
	case h.Layout.Keyset == h.Radio.Active():
		if idle := h.Layout.Idle(); len(idle) > 0 && h.Layout.Planned {
			h.differsIf(!hasAny, NeedsChangeover, idleFormat, idle[0].SLN, idle[0].Keyset)
		}
	case hasAny:
		h.differs(NeedsChangeover, "it talks with the wrong generation of keys; it needs a changeover to keyset %d",
			h.Layout.Keyset)
	default:
		first := slices.MinFunc(slices.Collect(maps.Keys(h.Layout.Slots)), p25.Slot.Compare)
		h.differs(NeedsChangeover, idleFormat, first.SLN, h.Layout.Keyset)
	}
}

func (h *hearing) hasKeyInActiveKeyset() bool {
	for slot := range h.Layout.Slots {
		if slot.Keyset == h.Radio.Active() {
			return true
		}
	}
	return false
}

// judgeMessages warns of rekey messages that may yet change the radio.
func (h *hearing) judgeMessages() {
	if pending := keyring.DescribePending(h.Radio.Radio); pending != "" {
		h.warn("pending, and may still reach it: %s", pending)
	}
	if h.Radio.Rekey.Unsure {
		h.warn("a restore may have forgotten its message numbers, so it cannot be rekeyed over the air; %s",
			h.Wording.Say(remedy.SetUpRekey))
	}
	h.Audit.Warnings = append(h.Audit.Warnings, h.Ring.Recalls(h.Radio.Radio)...)
}

// PlanWarnings names what the radios' plans call for and the vault lacks,
// which is most often a slip in a name.
func (j *Judge) PlanWarnings(radios []store.Radio) (warnings []string) {
	told := map[string]bool{}
	warn := func(format string, args ...any) {
		warning := fmt.Sprintf(format, args...)
		if !told[warning] {
			warnings = append(warnings, warning)
		}
		told[warning] = true
	}
	for _, radio := range radios {
		plan := radio.Plan
		for _, group := range plan.Groups {
			if len(j.Ring.Grouped(group)) == 0 {
				warn("the vault has no active key in group %q yet", group)
			}
		}
		if _, isKept := j.Catalog.Latest(plan.Personality); plan.Personality != "" && !isKept {
			warn("the vault has no personality %q yet", plan.Personality)
		}
		isPlanned := func(p store.PackageInfo) bool { return p.Version == plan.Firmware }
		isAtHand := plan.Firmware == radio.Seen.Firmware || slices.ContainsFunc(j.Library, isPlanned)
		if plan.Firmware != "" && !isAtHand {
			warn("the vault has no firmware %s yet", plan.Firmware)
		}
	}
	return warnings
}
