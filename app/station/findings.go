package station

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"keywright/firmware"
	"keywright/keyloader"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Verdict is what an audit says of one key.
type Verdict string

// The verdicts. The first three are as planned.
const (
	// Proven is a proof of the key's bytes, Listed only its ID in an
	// inventory, and Acknowledged only the radio's word that it took it.
	Proven       Verdict = "proven"
	Listed       Verdict = "listed"
	Acknowledged Verdict = "acknowledged"

	Missing    Verdict = "missing"
	Unexpected Verdict = "unexpected"
	// Stale is a key that has been replaced, retired, compromised or destroyed.
	Stale      Verdict = "stale"
	OtherBytes Verdict = "other-bytes"
	// Unknown is a slot on which an operation has no outcome.
	Unknown Verdict = "unknown"
)

// OK reports whether a key is as planned.
func (v Verdict) OK() bool { return v == Proven || v == Listed || v == Acknowledged }

var verdicts = map[store.Evidence]Verdict{
	store.Unknown: Unknown, store.Acknowledged: Acknowledged, store.Listed: Listed,
	store.Proven: Proven, store.Missing: Missing, store.OtherBytes: OtherBytes,
}

// KeyFinding is the verdict on one key.
type KeyFinding struct {
	// Name is empty for a key that the vault does not know.
	Name string `json:"name"`
	store.PlacedKey
	CheckValue keyloader.CheckValue `json:"check_value"`
	Verdict    Verdict              `json:"status"`
	// Checked is when the radio last showed this, and zero if it never did.
	Checked time.Time `json:"checked,omitzero"`

	// wanted says that the key belongs in this slot.
	wanted bool
}

// Audit compares a radio with its plan or, in whatever is not planned, with
// what this vault last put in it.
type Audit struct {
	Radio  string            `json:"radio"`
	Serial native.Serial     `json:"serial"`
	Holder string            `json:"holder"`
	Status store.RadioStatus `json:"radio_status"`
	// OK says that there is no difference.
	OK           bool       `json:"ok"`
	Checked      time.Time  `json:"checked,omitzero"`
	ActiveKeyset p25.Keyset `json:"active_keyset"`
	// These three are empty unless the radio has shown them to its owner.
	State       native.State     `json:"state,omitempty"`
	Personality string           `json:"personality,omitempty"`
	Firmware    firmware.Version `json:"firmware_version,omitempty"`

	Keys   []KeyFinding    `json:"keys"`
	Counts map[Verdict]int `json:"counts"`
	// Differences are those other than keys. Warnings do not count as any.
	Differences []string `json:"differences"`
	Warnings    []string `json:"warnings"`

	// What a sync must mend.
	wantedPersonality        *store.Revision
	needsFirmware, needsSeed bool
	wantedKeyset             p25.Keyset
	hasKeyPlan               bool
}

// Summary words an audit in one line.
func (a Audit) Summary() string {
	var parts []string
	for _, v := range []Verdict{Proven, Listed, Acknowledged, Missing, Stale, OtherBytes, Unexpected, Unknown} {
		if a.Counts[v] > 0 {
			parts = append(parts, fmt.Sprint(a.Counts[v], " ", v))
		}
	}
	return strings.Join(append([]string{cmp.Or(strings.Join(parts, ", "), "no keys")}, a.Differences...), "; ")
}
