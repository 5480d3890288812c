// Package audit holds the rule that compares a radio's records with its plan.
//
// An [Auditor] turns records into an [Audit], which is for people, and into the
// gaps and needs from which package steps plans a sync.
package audit

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/rules/air"
	"keywright/firmware"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Verdict is what an audit says of one key.
type Verdict string

// The verdicts. The first seven are no difference.
const (
	// Proven is a proof of the key's bytes, Listed only its ID in an
	// inventory, and Acknowledged only the radio's word that it took it.
	Proven       Verdict = "proven"
	Listed       Verdict = "listed"
	Acknowledged Verdict = "acknowledged"
	// Confirmed is a listed or acknowledged key under which a recorded call of the radio decrypts.
	Confirmed Verdict = "confirmed"
	// Declared is only an officer's word that the key came by other means. The next sync loads it.
	Declared Verdict = "declared"
	// OtherOwner is a key that the officer has marked as someone else's.
	OtherOwner Verdict = "other-owner"
	// Idle is a key that a finished change has left in an idle keyset. The next sync erases it.
	Idle Verdict = "idle"

	Missing    Verdict = "missing"
	Unexpected Verdict = "unexpected"
	// Stale is a key that has been replaced, retired, compromised or destroyed.
	Stale      Verdict = "stale"
	OtherBytes Verdict = "other-bytes"
	// Unknown is a slot on which an operation has no outcome.
	Unknown Verdict = "unknown"
)

var verdictOrder = []Verdict{
	Proven, Confirmed, Listed, Acknowledged, Declared, OtherOwner, Idle, Missing, Stale, OtherBytes, Unexpected, Unknown,
}

// OK reports whether a key is as planned.
func (v Verdict) OK() bool {
	return IsLoaded(v) || v == Declared || v == OtherOwner || v == Idle
}

// IsLoaded reports whether a verdict says that the radio took the key from this vault.
func IsLoaded(v Verdict) bool {
	return v == Proven || v == Confirmed || v == Listed || v == Acknowledged
}

// VerdictOn says how well a radio is known to hold one of the vault's keys.
func VerdictOn(h store.Holding) Verdict {
	switch h.Evidence {
	case store.Proven:
		return Proven
	case store.Missing:
		return Missing
	case store.OtherBytes:
		return OtherBytes
	}
	switch {
	case h.Evidence == store.Unknown, h.Foreign, h.Unanswered:
		return Unknown // any key may be listed under those IDs
	case h.Declared:
		return Declared
	case h.Evidence == store.Listed:
		return Listed
	}
	return Acknowledged
}

// KeyFinding is the verdict on one key.
type KeyFinding struct {
	// Name is empty for a key that is not known to be the vault's.
	Name string `json:"name"`
	// Generation counts the keys that have followed one another in its SLN, from 1.
	Generation int `json:"generation,omitempty"`
	store.PlacedKey
	CheckValue keyloader.CheckValue `json:"check_value"`
	Verdict    Verdict              `json:"status"`
	// Checked is when the radio last showed this, and zero if it never did.
	Checked time.Time `json:"checked,omitzero"`
	// Owner is whose the officer has said that it is.
	Owner string `json:"owner,omitempty"`
	// Resembles names the vault's key of the same IDs, for one that this vault did not load.
	Resembles string `json:"resembles,omitempty"`
	// Compromised is set where the radio has a compromised key, or may have: a
	// load had no answer, or a key is listed under its IDs.
	Compromised bool `json:"compromised,omitempty"`
	// Contested is set for a planned key whose slot a newer planned key wants too.
	Contested bool `json:"contested,omitempty"`
	// ToErase is set for an unknown key that the officer wants out of every radio.
	ToErase bool `json:"to_erase,omitempty"`
	// Incident is set for a key of the vault that has turned up in a radio which was never to have it.
	Incident bool `json:"incident,omitempty"`
}

// IsUndecided reports whether the key is unknown, and the officer has yet to say what becomes of it.
func (f KeyFinding) IsUndecided() bool {
	return f.Name == "" && f.Resembles == "" && f.Owner == "" && !f.ToErase && f.Verdict != Missing
}

// Words is the verdict, unless the key is contested or compromised, which says more.
func (f KeyFinding) Words() string {
	switch {
	case f.Contested:
		return "contested"
	case !f.Compromised:
		return string(f.Verdict)
	case f.Verdict == Stale:
		return "compromised"
	}
	return "possibly compromised"
}

// Describe words a finding in a few words, as: missing Patrol.
func (f KeyFinding) Describe() string {
	if f.Name == "" {
		return fmt.Sprintf("%s key ID %d in %v", f.Words(), f.KeyID, f.Slot())
	}
	return f.Words() + " " + f.Label()
}

// Label is the key's name, or else what is known of whose it is.
func (f KeyFinding) Label() string {
	switch {
	case f.Name != "":
		return store.KeyLabel(f.Name, f.Generation)
	case f.Owner != "":
		return "(of " + f.Owner + ")"
	}
	return "(not this vault's)"
}

// Audit compares a radio with its plan or, in whatever is not planned, with
// what this vault last put in it.
type Audit struct {
	Radio  string            `json:"radio"`
	Serial native.Serial     `json:"serial"`
	Holder string            `json:"holder"`
	Status store.RadioStatus `json:"radio_status"`
	// OK says that there is no difference.
	OK bool `json:"ok"`
	// NoPlan says that there was nothing to compare it with.
	NoPlan       bool       `json:"no_plan,omitempty"`
	Checked      time.Time  `json:"checked,omitzero"`
	ActiveKeyset p25.Keyset `json:"active_keyset"`
	// Declared is set where its user was to choose that keyset, and it has not been seen since.
	Declared bool `json:"changeover_declared,omitempty"`
	// Mute are the SLNs on which it should talk, and has no key to.
	Mute []p25.SLN `json:"mute,omitempty"`
	// Cannot says that in plain words, and which planned keys the radio cannot have.
	Cannot []string `json:"cannot,omitempty"`
	// CannotHear says which other generations it cannot hold. Those are no difference.
	CannotHear []string `json:"cannot_hear,omitempty"`
	// These three are empty unless the radio has shown them to its owner.
	State       native.State     `json:"state,omitempty"`
	Personality string           `json:"personality,omitempty"`
	Firmware    firmware.Version `json:"firmware_version,omitempty"`

	Keys   []KeyFinding    `json:"keys"`
	Counts map[Verdict]int `json:"counts"`
	// AuthKeys are as the records have them. No audit checks them.
	AuthKeys []store.AuthKey `json:"auth_keys,omitempty"`
	// Heard is what recorded calls show, whether or not it still stands.
	Heard []air.Finding `json:"heard,omitempty"`
	// Differences are those other than keys. Warnings do not count as any.
	Differences []string `json:"differences"`
	Warnings    []string `json:"warnings"`
	// Causes are why it needs attention, the most urgent first. A kept audit has none.
	Causes []CauseKind `json:"-"`
}

func (a Audit) isGone() bool { return a.Status == store.Lost || a.Status == store.RetiredRadio }

func describeCounts(counts map[Verdict]int) (words []string) {
	for _, v := range verdictOrder {
		if counts[v] > 0 {
			words = append(words, fmt.Sprint(counts[v], " ", v))
		}
	}
	return words
}

// Summary words an audit in one line.
func (a Audit) Summary() string {
	return strings.Join(slices.Concat(a.Cannot, []string{a.describeKeys()}, a.Differences), "; ")
}

// describeKeys counts them, with those that are compromised first and apart.
func (a Audit) describeKeys() string {
	counts := maps.Clone(a.Counts)
	compromised := map[string]int{}
	for i := range a.Keys {
		if f := &a.Keys[i]; f.Compromised {
			counts[f.Verdict]--
			compromised[f.Words()]++
		}
	}
	var keys []string
	for _, words := range slices.Sorted(maps.Keys(compromised)) {
		keys = append(keys, fmt.Sprint(compromised[words], " ", words))
	}
	keys = append(keys, describeCounts(counts)...)
	return cmp.Or(strings.Join(keys, ", "), "no keys")
}

// Brief words an audit in a few words, whatever is wrong: the keys' counts, and then any other cause.
func (a Audit) Brief() string {
	parts := []string{a.describeKeys()}
	if len(a.Mute) > 0 {
		parts = []string{"MUTE on " + text.Count(len(a.Mute), "SLN"), parts[0]}
	}
	for _, kind := range a.Causes {
		if brief := kind.words().brief; brief != "" {
			parts = append(parts, brief)
		}
	}
	return strings.Join(parts, "; ")
}

// Gaps returns the audit without the keys that are as planned.
func (a Audit) Gaps() Audit {
	count := 0
	for i := range a.Keys {
		if !a.Keys[i].Verdict.OK() {
			count++
		}
	}
	gaps := make([]KeyFinding, 0, count)
	for i := range a.Keys {
		if !a.Keys[i].Verdict.OK() {
			gaps = append(gaps, a.Keys[i])
		}
	}
	a.Keys = gaps
	return a
}

// Problems words each difference: what the radio cannot do, its keys, and then the rest.
func (a Audit) Problems() []string {
	problems := slices.Clone(a.Cannot)
	if !a.OK && !a.isGone() {
		for i := range a.Keys {
			if f := &a.Keys[i]; !f.Verdict.OK() {
				problems = append(problems, f.Describe())
			}
		}
	}
	return append(problems, a.Differences...)
}

// Standing words an audit in a word or two. It does not call a radio
// compliant that was never checked, or has no plan.
func (a Audit) Standing() string {
	switch {
	case !a.OK:
		return "differs"
	case a.isGone():
		return string(a.Status)
	case a.Status == store.InRepair:
		return "in repair"
	case a.Counts[Declared] > 0:
		return string(Declared)
	case a.Checked.IsZero():
		return "unchecked"
	case a.NoPlan:
		return "no plan"
	}
	return "as planned"
}
