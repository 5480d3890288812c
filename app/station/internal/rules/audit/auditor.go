package audit

import (
	"fmt"
	"slices"
	"time"

	"keywright/app/station/internal/rules/authkey"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/store"
)

// Auditor audits radios from the vault's records alone.
type Auditor struct {
	Ring     *keyring.Ring
	Catalog  *Catalog
	Library  []store.PackageInfo
	AuthKeys []store.AuthKey
	// Seed names the fleet's firmware seed.
	Seed    string
	Wording remedy.Wording

	layouts keyring.Layouts
	damaged []*store.Key
	// authPlaces has the places in AuthKeys of each radio's keys, and under 0 those that no record claims.
	authPlaces map[store.RadioRef][]int
}

// authKeysOf does not go through all keys, of which a fleet has one for each radio.
func (a *Auditor) authKeysOf(radio store.Radio) []store.AuthKey {
	if a.authPlaces == nil {
		a.authPlaces = map[store.RadioRef][]int{}
		for i, key := range a.AuthKeys {
			a.authPlaces[key.Radio] = append(a.authPlaces[key.Radio], i)
		}
	}
	places := slices.Concat(a.authPlaces[radio.Ref], a.authPlaces[0])
	slices.Sort(places)
	var keys []store.AuthKey
	for _, i := range slices.Compact(places) {
		keys = append(keys, a.AuthKeys[i])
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
	// Damage is set if the audit rests on a damaged record, so that nothing may be done by it.
	Damage error
}

// radioCheck is one radio's audit under way.
type radioCheck struct {
	auditor *Auditor
	active  keyring.Keysets
	Result
}

func (c *radioCheck) differs(cause CauseKind, format string, args ...any) {
	c.addCause(cause)
	c.Audit.Differences = append(c.Audit.Differences, fmt.Sprintf(format, args...))
}

func (c *radioCheck) warn(format string, args ...any) {
	c.Audit.Warnings = append(c.Audit.Warnings, fmt.Sprintf(format, args...))
}

// differsIf makes a finding a difference, and otherwise a warning.
func (c *radioCheck) differsIf(matters bool, cause CauseKind, format string, args ...any) {
	if matters {
		c.differs(cause, format, args...)
	} else {
		c.warn(format, args...)
	}
}

// Audit audits one radio.
func (a *Auditor) Audit(radio keyring.Radio) Result {
	radio = a.Ring.Presume(radio)
	c := &radioCheck{auditor: a, active: radio.ActiveKeysets()}
	c.Radio = radio
	c.Layout = a.layouts.Of(a.Ring, radio)
	c.Audit = Audit{
		Radio:        radio.Name,
		Serial:       radio.Serial,
		Holder:       radio.Holder,
		Status:       radio.Status,
		Checked:      radio.Seen.At,
		ActiveKeyset: radio.Seen.ActiveKeyset,
		Declared:     radio.Declared,
		AuthKeys:     a.authKeysOf(radio.Radio),
		Counts:       map[Verdict]int{},
		Differences:  []string{},
		Warnings:     []string{},
	}
	c.checkReadable()
	c.checkKeys()
	c.checkMessages()
	c.checkHeard()
	if keyring.IsGone(radio.Radio) {
		c.checkGone()
	} else {
		c.checkWorking()
	}
	c.settleCauses()
	return c.Result
}

func (c *radioCheck) checkWorking() {
	c.checkMissing()
	c.checkPlan()
	if c.Radio.Status != store.InRepair {
		c.checkTalk()
		c.checkKeyset()
	}
	c.checkModule()
	isAmiss := func(f KeyFinding) bool { return !f.Verdict.OK() }
	c.Audit.OK = len(c.Audit.Differences)+len(c.Audit.Cannot) == 0 && !slices.ContainsFunc(c.Audit.Keys, isAmiss)
}

// checkGone is content once nothing that the radio may hold is in use.
func (c *radioCheck) checkGone() {
	inUse := 0
	for _, holding := range c.Radio.Holdings {
		key := c.auditor.Ring.Key(holding.Key)
		switch {
		case key == nil || key.Status != store.Active || !holding.MayBeThere():
		case c.isAccepted(key):
			c.warn("key %q stays in use, as an accepted risk", key.Label())
		default:
			inUse++
		}
	}
	if inUse > 0 {
		c.differs(ExposedByLoss, "it is %s, and holds %s still in use", c.Radio.Status, text.Count(inUse, "key"))
	}
	c.Audit.OK = inUse == 0 && !slices.Contains(c.Audit.Causes, HeardWhileLost)
}

func (c *radioCheck) isAccepted(key *store.Key) bool {
	losses := c.Radio.Losses
	return len(losses) > 0 && keyring.IsAccepted(key, losses[len(losses)-1].Number)
}

func (c *radioCheck) checkMissing() {
	if c.Radio.Status == store.MissingRadio {
		c.differs(RadioMissing, "it has been missing for %s", HoursMissing(c.Radio.Radio, c.auditor.Ring.Now))
	}
}

// HoursMissing words how long it is since a radio was reported missing.
func HoursMissing(radio store.Radio, now time.Time) string {
	hours := int(now.Sub(radio.MissingSince).Hours())
	if hours < 1 || radio.MissingSince.IsZero() {
		return "less than an hour"
	}
	return text.Count(hours, "hour")
}

func (c *radioCheck) checkPlan() {
	radio := c.Radio
	if radio.Status == store.SpareRadio && hasNoPlan(radio) {
		c.Audit.NoPlan = true // as a spare should have
		return
	}
	if radio.Seen.Unlisted {
		c.warn("it refuses to list its keys, so they are only acknowledged, and it may hold others")
	} else if radio.Seen.At.IsZero() {
		c.warn("its keys have never been checked")
	}
	for _, group := range radio.Plan.Groups {
		if len(c.auditor.Ring.Grouped(group)) == 0 {
			c.differs(PlanFault, "its planned key group %q has no active keys", group)
		}
	}
	for _, clash := range c.Layout.Clashes {
		c.differsIf(c.Layout.Planned, PlanFault, "its plan has both %q and %q for %v; retire one, or %s",
			clash.Older.Label(), clash.Newer.Label(), clash.Slot, c.auditor.Wording.Say(remedy.MoveKey))
	}
	for _, shadow := range c.Layout.Shadowed {
		c.differs(PlanFault, "its plan has both %q and %q for SLN/CKR %d, and it would talk only with the first; "+
			"retire one, or take it out of the plan", shadow.By.Label(), shadow.Key.Label(), shadow.Key.SLN)
	}
	c.Audit.NoPlan = hasNoPlan(radio)
	if c.Audit.NoPlan {
		c.warn("it has no plan, and this vault has put nothing in it; %s", c.auditor.Wording.Say(remedy.PlanRadio))
	}
}

func hasNoPlan(radio keyring.Radio) bool {
	isPlanned := len(radio.Plan.Groups) > 0 || radio.Plan.Personality != "" || radio.Plan.Firmware != ""
	wasGivenKeys := slices.ContainsFunc(radio.Holdings, func(h store.Holding) bool { return !h.Foreign })
	return !isPlanned && !wasGivenKeys && radio.Written == "" && radio.Pushed == ""
}

// checkMessages warns of rekey messages that may yet change the radio.
func (c *radioCheck) checkMessages() {
	if pending := keyring.DescribePending(c.Radio.Radio); pending != "" {
		c.warn("pending, and may still reach it: %s", pending)
	}
	if c.Radio.Rekey.Unsure {
		c.warn("a restore may have forgotten its message numbers, so it cannot be rekeyed over the air; %s",
			c.auditor.Wording.Say(remedy.SetUpRekey))
	}
	c.Audit.Warnings = append(c.Audit.Warnings, c.auditor.Ring.Recalls(c.Radio.Radio)...)
}

// PlanWarnings names what the radios' plans call for and the vault lacks,
// which is most often a slip in a name, and any radio whose loss is only a status.
func (a *Auditor) PlanWarnings(radios []store.Radio) (warnings []string) {
	told := map[string]bool{}
	warn := func(format string, args ...any) {
		warning := fmt.Sprintf(format, args...)
		if !told[warning] {
			warnings = append(warnings, warning)
		}
		told[warning] = true
	}
	for _, radio := range radios {
		if radio.Status == store.Lost && roster.OpenLoss(&radio) == nil {
			warn("radio %q is marked lost, so it gets no keys, but those that it holds are still in use; %s",
				radio.Name, a.Wording.Say(remedy.ReportLoss))
		}
		plan := radio.Plan
		for _, group := range plan.Groups {
			if len(a.Ring.Grouped(group)) == 0 {
				warn("the vault has no active key in group %q yet", group)
			}
		}
		if _, isKept := a.Catalog.Latest(plan.Personality); plan.Personality != "" && !isKept {
			warn("the vault has no personality %q yet", plan.Personality)
		}
		isPlanned := func(p store.PackageInfo) bool { return p.Version == plan.Firmware }
		isAtHand := plan.Firmware == radio.Seen.Firmware || slices.ContainsFunc(a.Library, isPlanned)
		if plan.Firmware != "" && !isAtHand {
			warn("the vault has no firmware %s yet", plan.Firmware)
		}
	}
	return warnings
}
