package audit

import (
	"cmp"
	"maps"
	"slices"

	"keywright/app/station/internal/rules/roster"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/personality/profile"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Needs is what a Keywright radio lacks, beside keys.
type Needs struct {
	Firmware       FirmwareNeeds
	Personality    *store.Revision
	ModulePassword bool
	// Alarms are to be acknowledged once the rest is mended.
	Alarms bool
}

// UnitFor fills in what is one radio's alone. The alias defaults to its name.
func UnitFor(radio store.Radio) native.Unit {
	limits, _ := profile.Lookup(radio.Profile) // an unknown profile gives no alias
	return native.Unit{ID: radio.ID, Alias: text.Shorten(cmp.Or(radio.Alias, radio.Name), limits.NameLength)}
}

// checkModule covers what only a Keywright radio can show.
func (c *radioCheck) checkModule() {
	seen := c.Radio.Seen
	switch {
	case c.Radio.Identity == "" && c.Radio.Profile != "":
		c.differs(NotEnrolled, "it is not enrolled")
		return
	case c.Radio.Identity == "":
		c.checkOtherMakers()
		return
	case seen.StatusAt.IsZero():
		c.differs(Interrupted, "an operation on it has no outcome; audit it")
		return
	}
	c.Audit.State = seen.State
	c.Audit.Personality = c.auditor.Catalog.Name(seen.Personality)
	c.Audit.Firmware = seen.Firmware
	if seen.OtherIdentity {
		c.differs(Alarmed, "it was last seen with another identity, so it was reset or is being imitated")
	}
	for _, fault := range seen.Faults {
		if fault.Code != native.NoPersonality {
			c.differs(Alarmed, "%s", c.auditor.Wording.Explain(fault))
		}
	}
	c.checkPersonality()
	c.checkFirmware()
	c.checkSecurity()
	// With neither in its plan, nothing says that an entry's key should be there.
	c.checkEntries(seen.Personality, c.Layout.Planned || c.Radio.Plan.Personality != "")
}

// checkOtherMakers takes the planned personality for what the radio was
// programmed with, in its maker's software.
func (c *radioCheck) checkOtherMakers() {
	plan := c.Radio.Plan
	if plan.Personality != "" || plan.Firmware != "" {
		c.warn("its personality and firmware cannot be checked over a key fill link")
	}
	if plan.Personality == "" {
		return
	}
	if revision, isKept := c.plannedPersonality(); isKept {
		c.checkEntries(revision.Digest, true)
	}
}

func (c *radioCheck) plannedPersonality() (store.Revision, bool) {
	name := c.Radio.Plan.Personality
	if name == "" {
		return c.auditor.Catalog.ByDigest(c.Radio.Written)
	}
	revision, isKept := c.auditor.Catalog.Latest(name)
	if !isKept {
		c.differs(PlanFault, "its planned personality %q is not in the vault", name)
	}
	return revision, isKept
}

func (c *radioCheck) checkPersonality() {
	revision, isKept := c.plannedPersonality()
	if !isKept {
		return
	}
	seen := c.Radio.Seen
	before := len(c.Audit.Differences)
	digest := DigestFor(revision, seen.Security)
	if digest != revision.Digest {
		c.warn("its firmware is too old for all of %s; update it", RevisionName(revision))
	}
	switch {
	case seen.Personality != digest && seen.Personality == DigestFor(revision, nil):
		c.differs(WrongProgram, "it has only the part of %s that its former firmware knew", RevisionName(revision))
	case seen.Personality != digest:
		c.differs(WrongProgram, "its personality is %s, and should be %s",
			c.Audit.Personality, RevisionName(revision))
	case seen.Unit != UnitFor(c.Radio.Radio):
		c.differs(WrongProgram, "its Radio ID or alias is not as on the roster")
	case seen.Assignments > 0:
		c.differs(WrongProgram, "its personality is overridden by %s", text.Count(seen.Assignments, "key assignment"))
	case seen.Config != c.settingsUnder(revision):
		c.differs(WrongProgram, "its settings are %v, and its personality has %v",
			seen.Config, c.settingsUnder(revision))
	}
	for _, kind := range c.Radio.PasswordsDue {
		c.differs(WrongProgram, "it has not been given its new %s password", kind)
	}
	if len(c.Audit.Differences) > before {
		c.Needs.Personality = &revision
	}
}

// settingsUnder is the radio's settings, with those that a personality sets.
func (c *radioCheck) settingsUnder(revision store.Revision) native.Config {
	config := c.Radio.Seen.Config
	if config.FillPort == "" {
		return config // they were not recorded
	}
	p := &c.auditor.Catalog.parse(revision.Digest).personality
	config.FillPort = cmp.Or(p.FillPort, config.FillPort)
	config.SingleKey = p.SingleKey.Or(config.SingleKey)
	if security := c.Radio.Seen.Security; security == nil || security.TamperInput {
		config.Tamper = p.Tamper.Or(config.Tamper)
	}
	return config
}

func (c *radioCheck) checkSecurity() {
	if c.Radio.Seen.LacksModulePassword {
		c.differs(WrongProgram, "its module password is back at the default")
		c.Needs.ModulePassword = true
	}
	security := c.Radio.Seen.Security
	if security == nil {
		c.warn("its firmware signing key, its RSIs, its KMF and any tamper are unchecked, since it has not reported them")
		return
	}
	if security.Partial {
		return
	}
	if !security.TamperInput {
		c.warn("it has no tamper input, so opening it erases nothing")
	}
	if security.Tampered {
		c.differs(Alarmed, "it was tampered with; inspect it before it gets keys again")
	}
	if security.BackupPowerLost {
		c.differs(Alarmed, "it lost its backup power, so a tamper would not have been noticed")
	}
	c.Needs.Alarms = security.Tampered || security.BackupPowerLost
	c.checkRekeying(security)
}

func (c *radioCheck) checkRekeying(security *native.Security) {
	radio := c.Radio.Radio
	hasItsRSI := slices.ContainsFunc(security.RSIs, func(item kmm.RSIItem) bool { return item.RSI == radio.RSI })
	if roster.HasRSI(radio) && !hasItsRSI {
		shown := cmp.Or(roster.Show(security.RSIs).RSI(), roster.FactoryRSI)
		c.differs(WrongAddress, "its RSI is %d, and should be %d; keying does not change that, so %s",
			shown, radio.RSI, c.auditor.Wording.Say(remedy.ChangeRSI))
	}
	if radio.Rekey.KMF != 0 && security.KMF != radio.Rekey.KMF {
		c.differs(WrongAddress, "its KMF is RSI %d, and should be %d; %s",
			security.KMF, radio.Rekey.KMF, c.auditor.Wording.Say(remedy.SetUpRekey))
	}
}

// checkEntries finds a personality's private entries whose key is absent.
func (c *radioCheck) checkEntries(digest string, matters bool) {
	use := c.auditor.Catalog.parse(digest).keyUse
	if len(use) == 0 {
		return
	}
	present := map[p25.SLN]bool{}
	for _, f := range c.Audit.Keys {
		if f.Keyset == c.Radio.Active() && f.Verdict != Missing {
			present[f.SLN] = true
		}
	}
	if c.Radio.Seen.SingleKey && len(present) > 0 {
		return
	}
	for _, sln := range slices.Sorted(maps.Keys(use)) {
		if present[sln] {
			continue
		}
		var names []string
		for _, e := range use[sln] {
			names = append(names, string(e.Ref()))
		}
		c.differsIf(matters, c.causeOfAbsence(sln), "SLN/CKR %d has no key, so it cannot talk on %s",
			sln, text.Some(names))
	}
}

// causeOfAbsence blames the plan for an SLN that it leaves empty. One that it
// fills has a missing key or a wrong keyset, which is blamed already.
func (c *radioCheck) causeOfAbsence(sln p25.SLN) CauseKind {
	if c.Layout.Slots[c.Layout.Keysets.For(sln)] != nil {
		return ""
	}
	return PlanFault
}
