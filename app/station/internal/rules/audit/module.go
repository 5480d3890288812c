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

// judgeModule covers what only a Keywright radio can show.
func (h *hearing) judgeModule() {
	seen := h.Radio.Seen
	switch {
	case h.Radio.Identity == "" && h.Radio.Profile != "":
		h.differs(NotEnrolled, "it is not enrolled")
		return
	case h.Radio.Identity == "":
		h.judgeOtherMakers()
		return
	case seen.StatusAt.IsZero():
		h.differs(Interrupted, "an operation on it has no outcome; audit it")
		return
	}
	h.Audit.State = seen.State
	h.Audit.Personality = h.Catalog.Name(seen.Personality)
	h.Audit.Firmware = seen.Firmware
	if seen.OtherIdentity {
		h.differs(Alarmed, "it was last seen with another identity, so it was reset or is being imitated")
	}
	for _, fault := range seen.Faults {
		if fault.Code != native.NoPersonality {
			h.differs(Alarmed, "%s", h.Wording.Explain(fault))
		}
	}
	h.judgePersonality()
	h.judgeFirmware()
	h.judgeSecurity()
	// With no key plan, nothing says that an entry's key should be there.
	h.judgeEntries(seen.Personality, h.Layout.Planned)
}

// judgeOtherMakers takes the planned personality for what the radio was
// programmed with, in its maker's software.
func (h *hearing) judgeOtherMakers() {
	plan := h.Radio.Plan
	if plan.Personality != "" || plan.Firmware != "" {
		h.warn("its personality and firmware cannot be checked over a key fill link")
	}
	if plan.Personality == "" {
		return
	}
	if revision, isKept := h.plannedPersonality(); isKept {
		h.judgeEntries(revision.Digest, true)
	}
}

func (h *hearing) plannedPersonality() (store.Revision, bool) {
	name := h.Radio.Plan.Personality
	if name == "" {
		return h.Catalog.ByDigest(h.Radio.Written)
	}
	revision, isKept := h.Catalog.Latest(name)
	if !isKept {
		h.differs(PlanFault, "its planned personality %q is not in the vault", name)
	}
	return revision, isKept
}

func (h *hearing) judgePersonality() {
	revision, isKept := h.plannedPersonality()
	if !isKept {
		return
	}
	seen := h.Radio.Seen
	before := len(h.Audit.Differences)
	switch {
	case seen.Personality != revision.Digest:
		h.differs(WrongProgram, "its personality is %s, and should be %s",
			h.Audit.Personality, RevisionName(revision))
	case seen.Unit != UnitFor(h.Radio.Radio):
		h.differs(WrongProgram, "its unit ID or alias is not as on the roster")
	case seen.Assignments > 0:
		h.differs(WrongProgram, "its personality is overridden by %s", text.Count(seen.Assignments, "key assignment"))
	case seen.Config != h.settingsUnder(revision):
		h.differs(WrongProgram, "its settings are %v, and its personality has %v",
			seen.Config, h.settingsUnder(revision))
	}
	for _, kind := range h.Radio.PasswordsDue {
		h.differs(WrongProgram, "it has not been given its new %s password", kind)
	}
	if len(h.Audit.Differences) > before {
		h.Needs.Personality = &revision
	}
}

// settingsUnder is the radio's settings, with those that a personality sets.
func (h *hearing) settingsUnder(revision store.Revision) native.Config {
	config := h.Radio.Seen.Config
	if config.FillPort == "" {
		return config // they were not recorded
	}
	p := &h.Catalog.parse(revision.Digest).personality
	config.FillPort = cmp.Or(p.FillPort, config.FillPort)
	config.SingleKey = p.SingleKey.Or(config.SingleKey)
	if security := h.Radio.Seen.Security; security == nil || security.TamperInput {
		config.Tamper = p.Tamper.Or(config.Tamper)
	}
	return config
}

func (h *hearing) judgeSecurity() {
	if h.Radio.Seen.LacksModulePassword {
		h.differs(WrongProgram, "its module password is back at the default")
		h.Needs.ModulePassword = true
	}
	security := h.Radio.Seen.Security
	if security == nil {
		h.warn("its firmware seed, its RSIs, its KMF and any tamper are unchecked, since it has not reported them")
		return
	}
	if security.Partial {
		return
	}
	if !security.TamperInput {
		h.warn("it has no tamper input, so opening it erases nothing")
	}
	if security.Tampered {
		h.differs(Alarmed, "it was tampered with; inspect it before it gets keys again")
	}
	if security.BackupPowerLost {
		h.differs(Alarmed, "it lost its backup power, so a tamper would not have been noticed")
	}
	h.Needs.Alarms = security.Tampered || security.BackupPowerLost
	h.judgeRekeying(security)
}

func (h *hearing) judgeRekeying(security *native.Security) {
	radio := h.Radio.Radio
	hasItsRSI := slices.ContainsFunc(security.RSIs, func(item kmm.RSIItem) bool { return item.RSI == radio.RSI })
	if roster.HasRSI(radio) && !hasItsRSI {
		shown := cmp.Or(roster.Show(security.RSIs).RSI(), roster.FactoryRSI)
		h.differs(WrongAddress, "its RSI is %d, and should be %d; keying does not change that, so %s",
			shown, radio.RSI, h.Wording.Say(remedy.ChangeRSI))
	}
	if radio.Rekey.KMF != 0 && security.KMF != radio.Rekey.KMF {
		h.differs(WrongAddress, "its KMF is RSI %d, and should be %d; %s",
			security.KMF, radio.Rekey.KMF, h.Wording.Say(remedy.SetUpRekey))
	}
}

// judgeEntries finds a personality's private entries whose key is absent.
func (h *hearing) judgeEntries(digest string, matters bool) {
	use := h.Catalog.parse(digest).keyUse
	if len(use) == 0 {
		return
	}
	present := map[p25.SLN]bool{}
	for _, f := range h.Audit.Keys {
		if f.Keyset == h.Radio.Active() && f.Verdict != Missing {
			present[f.SLN] = true
		}
	}
	if h.Radio.Seen.SingleKey && len(present) > 0 {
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
		h.differsIf(matters, h.causeOfAbsence(sln), "SLN %d has no key, so it cannot talk on %s",
			sln, text.Some(names))
	}
}

// causeOfAbsence blames the plan for an SLN that it leaves empty. One that it
// fills has a missing key or a wrong keyset, which is blamed already.
func (h *hearing) causeOfAbsence(sln p25.SLN) CauseKind {
	if h.Layout.Slots[p25.Slot{Keyset: h.Layout.Keyset, SLN: sln}] != nil {
		return ""
	}
	return PlanFault
}
