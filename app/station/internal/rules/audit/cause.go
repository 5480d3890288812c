package audit

import (
	"slices"

	"keywright/store"
)

// CauseKind is a reason for which a radio needs attention.
type CauseKind string

// The kinds. All but the last four are differences.
const (
	IsMute          CauseKind = "mute"
	RadioMissing    CauseKind = "missing"
	BeyondAbilities CauseKind = "cannot-take-keys"
	ExposedByLoss   CauseKind = "gone-with-keys"
	HoldsCompromise CauseKind = "compromised-keys"
	HeardWhileLost  CauseKind = "heard-while-lost"
	HeardClear      CauseKind = "heard-clear"
	HeardOnOldKey   CauseKind = "heard-on-old-key"
	Alarmed         CauseKind = "alarm"
	RecordDamaged   CauseKind = "damaged-record"
	Interrupted     CauseKind = "interrupted"
	WrongBytes      CauseKind = "other-bytes"
	PlanFault       CauseKind = "plan"
	NeverKeyed      CauseKind = "never-keyed"
	LacksKeys       CauseKind = "missing-keys"
	NeedsChangeover CauseKind = "changeover"
	HoldsOldKeys    CauseKind = "old-keys"
	HoldsUnplanned  CauseKind = "unplanned-keys"
	HoldsUnwanted   CauseKind = "unwanted-keys"
	HoldsForeign    CauseKind = "foreign-keys"
	NotEnrolled     CauseKind = "not-enrolled"
	WrongProgram    CauseKind = "personality"
	WrongFirmware   CauseKind = "firmware"
	WrongAddress    CauseKind = "rekey-settings"
	AwayForRepair   CauseKind = "in-repair"
	OnlyDeclared    CauseKind = "declared"
	NeverChecked    CauseKind = "never-checked"
	Unplanned       CauseKind = "no-plan"
)

// causeWords are a cause's title, and what to do about it, in words that suit any front.
type causeWords struct {
	kind        CauseKind
	title, todo string
	// brief is for one radio's line, and empty where the counts of its keys say it.
	brief    string
	isUrgent bool
	// isSynced is set where a sync of the radio is the cure.
	isSynced bool
}

// causes has the most urgent first.
var causes = []causeWords{
	{
		kind: IsMute, isUrgent: true, isSynced: true,
		title: "MUTE: no key to talk with on a planned SLN", todo: "Key these radios now",
	},
	{
		kind: HeardWhileLost, isUrgent: true, brief: "heard on the air",
		title: "Lost or missing, and heard on the air", todo: "Have the system inhibit the radio, and change its keys",
	},
	{
		kind: HeardClear, isUrgent: true, brief: "heard in the clear",
		title: "Heard in the clear on a secure talkgroup", todo: "Check the radio's programming, and key it",
	},
	{
		kind: RadioMissing, isUrgent: true, brief: "missing",
		title: "Missing", todo: "Mark the radio found, or report it lost",
	},
	{
		kind: ExposedByLoss, isUrgent: true,
		title: "Lost or retired, with keys that are still in use", todo: "Report the loss, or zeroize the radio",
		brief: "its keys are still in use",
	},
	{
		kind: HoldsCompromise, isUrgent: true, isSynced: true,
		title: "Compromised keys are, or may be, in the radio", todo: "Key these radios first",
	},
	{
		kind: Alarmed, isUrgent: true,
		title: "A fault, an alarm or another identity", todo: "Inspect the radio", brief: "fault or alarm",
	},
	{
		kind: RecordDamaged, isUrgent: true, brief: "damaged record",
		title: "A record in the vault is damaged", todo: "Check and repair the vault",
	},
	{
		kind: Interrupted, isSynced: true, brief: "cut off",
		title: "An operation was cut off", todo: "Key the radio again",
	},
	{kind: WrongBytes, isSynced: true, title: "A different key under one of our key IDs", todo: "Key the radio"},
	{
		kind: PlanFault, brief: "plan cannot be met",
		title: "The plan cannot be met", todo: "Correct the plan, or add its keys",
	},
	{
		kind: BeyondAbilities, brief: "cannot take a key",
		title: "The radio cannot take a planned key", todo: "Leave the key out for it, or correct what it can do",
	},
	{kind: NeverKeyed, isSynced: true, title: "Not keyed yet", todo: "Key the radio"},
	{kind: LacksKeys, isSynced: true, title: "Planned keys are missing", todo: "Key the radio"},
	{
		kind: NeedsChangeover, isSynced: true, brief: "wrong keyset",
		title: "On the wrong keyset", todo: "Key the radio, to change it over",
	},
	{
		kind: HeardOnOldKey, isSynced: true, brief: "heard on an old key",
		title: "Heard talking with an old key", todo: "Key the radio",
	},
	{kind: HoldsOldKeys, isSynced: true, title: "Old keys are still there", todo: "Key the radio, to erase them"},
	{
		kind: HoldsUnplanned, isSynced: true,
		title: "Keys of ours that are not planned", todo: "Plan them, or key the radio to erase them",
	},
	{kind: HoldsUnwanted, isSynced: true, title: "Unknown keys that are to be erased", todo: "Key the radio"},
	{kind: HoldsForeign, title: "Keys that this vault did not load", todo: "Mark whose they are, or erase them"},
	{
		kind: NotEnrolled, brief: "not enrolled",
		title: "Not enrolled", todo: "Enroll the radio",
	},
	{
		kind: WrongProgram, isSynced: true, brief: "wrong personality",
		title: "Personality or passwords are not as planned", todo: "Key the radio",
	},
	{
		kind: WrongFirmware, isSynced: true, brief: "wrong firmware",
		title: "Firmware or its signing key is not as planned", todo: "Key the radio",
	},
	{
		kind: WrongAddress, brief: "wrong RSI or KMF",
		title: "RSI or KMF is not as on record", todo: "Set the radio's rekey settings",
	},
	{kind: AwayForRepair, brief: "in repair", title: "In repair", todo: "When it is back, return it to service"},
	{
		kind: OnlyDeclared, isSynced: true,
		title: "Keyed by another loader, on an officer's word", todo: "Key the radio at its next visit",
	},
	{kind: NeverChecked, isSynced: true, title: "Never checked", todo: "Attach the radio, to check it"},
	{kind: Unplanned, title: "No plan", todo: "Give the radio key groups"},
}

func (k CauseKind) words() causeWords {
	i := slices.IndexFunc(causes, func(c causeWords) bool { return c.kind == k })
	if i < 0 {
		return causeWords{kind: k, title: string(k)}
	}
	return causes[i]
}

// Title words the cause.
func (k CauseKind) Title() string { return k.words().title }

// ToDo words what the officer should do about it.
func (k CauseKind) ToDo() string { return k.words().todo }

// IsUrgent reports whether a radio cannot talk or be trusted, or others may be able to listen.
func (k CauseKind) IsUrgent() bool { return k.words().isUrgent }

// NeedsSync reports whether the cure is to put the radio on the cable, and sync it.
func (k CauseKind) NeedsSync() bool { return k.words().isSynced }

// causeOf is empty for a key that is as planned, and for any in a radio that is gone.
func (a *Audit) causeOf(f *KeyFinding) CauseKind {
	switch {
	case f.Verdict.OK(), a.isGone(), f.Verdict == Missing && a.Status == store.InRepair:
		return ""
	case f.Compromised:
		return HoldsCompromise
	case f.Verdict == Missing && a.Checked.IsZero() && a.Counts[Missing] == len(a.Keys):
		return NeverKeyed
	case f.Verdict == Missing:
		return LacksKeys
	case f.Verdict == Unknown:
		return Interrupted
	case f.Verdict == OtherBytes:
		return WrongBytes
	case f.Contested:
		return PlanFault
	case f.Verdict == Stale:
		return HoldsOldKeys
	case f.ToErase:
		return HoldsUnwanted
	case f.Name == "":
		return HoldsForeign
	}
	return HoldsUnplanned
}

func (c *radioCheck) addCause(kind CauseKind) {
	if kind != "" && !slices.Contains(c.Audit.Causes, kind) {
		c.Audit.Causes = append(c.Audit.Causes, kind)
	}
}

// settleCauses adds those of the keys to those of the other differences, and orders them.
func (c *radioCheck) settleCauses() {
	a := &c.Audit
	for i := range a.Keys {
		c.addCause(a.causeOf(&a.Keys[i]))
	}
	switch {
	case a.isGone():
	case a.Status == store.InRepair:
		c.addCause(AwayForRepair)
	case a.NoPlan && a.Status == store.SpareRadio:
	case a.NoPlan:
		c.addCause(Unplanned)
	case a.Counts[Declared] > 0 && c.Radio.Kind != "":
		// It is signed off, and there may be no cable for it.
	case a.Counts[Declared] > 0:
		c.addCause(OnlyDeclared)
	case a.OK && a.Checked.IsZero():
		c.addCause(NeverChecked)
	}
	found := a.Causes
	a.Causes = nil
	for i := range causes {
		if slices.Contains(found, causes[i].kind) {
			a.Causes = append(a.Causes, causes[i].kind)
		}
	}
}
