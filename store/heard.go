package store

import (
	"slices"
	"time"

	"keywright/serialproto/p25"
)

// AirKind is what recorded calls show of a transmitter.
type AirKind string

// The kinds.
const (
	// AirConfirmed is a call that decrypts under the key, and AirKeyID one that is only known to bear its ID.
	AirConfirmed AirKind = "confirmed"
	AirKeyID     AirKind = "key-id"
	// AirOtherBytes is a call that bears the key's ID, and does not decrypt.
	AirOtherBytes AirKind = "other-bytes"
	// AirClear is an unencrypted call on a talkgroup that is forced private, and AirSelectable on a selectable one.
	AirClear      AirKind = "clear"
	AirSelectable AirKind = "clear-selectable"
	// AirOldKey is a call with a key that was by then retired, compromised, or left behind by a changeover.
	AirOldKey AirKind = "old-key"
	// AirLostRadio is any sign of a radio that is lost or missing.
	AirLostRadio AirKind = "lost-radio"
	// AirStranger is a call under our key from an ID that is not on the roster.
	AirStranger AirKind = "stranger"
)

// AirBasis is what a finding rests on.
type AirBasis string

// The bases, from weak to firm.
const (
	// Inferred is from what a file leaves out, or from a time that the vault does not know exactly.
	Inferred AirBasis = "inferred"
	// Signaled is from the IDs and flags that are sent beside a call.
	Signaled AirBasis = "signaled"
	// Recorded is from the voice frames.
	Recorded AirBasis = "recorded"
)

// Heard is a count of one transmitter's calls of one kind, with one key or in the clear on one talkgroup.
type Heard struct {
	Kind AirKind `json:"kind"`
	// Key is 0 where the calls had none of the vault's.
	Key KeyRef `json:"key,omitempty"`
	// Talkgroup, Basis and Source, which is a kind of file, are the latest call's.
	Talkgroup p25.TalkgroupID `json:"talkgroup,omitempty"`
	Source    string          `json:"source"`
	Basis     AirBasis        `json:"basis"`
	Calls     int             `json:"calls"`
	First     time.Time       `json:"first"`
	Last      time.Time       `json:"last"`
	// Repeated is set once two calls cannot be one that two programs recorded.
	Repeated bool `json:"repeated,omitempty"`
	// Counted are the times whose calls are in Calls, so that none is counted again.
	Counted []Seconds `json:"counted,omitempty"`
	// Outdated is set by a visit on the cable. A later call clears it, and any dismissal.
	Outdated  bool       `json:"outdated,omitempty"`
	Dismissed *Dismissal `json:"dismissed,omitempty"`
}

// Seconds is a first and a last second, in Unix time.
type Seconds [2]int64

// Dismissal is an officer's reason to set a finding aside.
type Dismissal struct {
	By     string    `json:"by"`
	At     time.Time `json:"at"`
	Reason string    `json:"reason"`
}

// Stands reports whether it is neither outdated nor dismissed.
func (h *Heard) Stands() bool { return !h.Outdated && h.Dismissed == nil }

// IsLike reports whether two count the same kind of call. What is only inferred is counted apart.
func (h *Heard) IsLike(other *Heard) bool {
	isClear := h.Kind == AirClear || h.Kind == AirSelectable
	if h.Kind != other.Kind || h.Key != other.Key || isClear && h.Talkgroup != other.Talkgroup {
		return false
	}
	return (h.Basis == Inferred) == (other.Basis == Inferred)
}

// HasHeard reports whether a finding of a kind stands for a key.
func (r *Radio) HasHeard(kind AirKind, key KeyRef) bool {
	return slices.ContainsFunc(r.Heard, func(h Heard) bool { return h.Kind == kind && h.Key == key && h.Stands() })
}

// Stranger is a transmitter that is not on the roster.
type Stranger struct {
	Unit p25.UnitID `json:"radio_id"`
	// Home is a visitor's WACN and system.
	Home string `json:"home,omitempty"`
	// KeyName and Generation stand for Key, which a restore may renumber.
	KeyName    string `json:"key_name"`
	Generation int    `json:"generation,omitempty"`
	Heard
}

// Strangers are those that were heard under the vault's keys, believed or not.
const Strangers Setting[[]Stranger] = "strangers on the air"
