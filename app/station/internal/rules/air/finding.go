package air

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Finding is one kind of call from a transmitter that uses a radio's ID.
type Finding struct {
	Kind store.AirKind `json:"kind"`
	// Radio is its name. For a stranger that is its ID, and for a visitor then its WACN and system.
	Radio   string     `json:"radio"`
	RadioID p25.UnitID `json:"radio_id"`
	// Talkgroup and Time are the latest call's. Key is empty for a call with none of the vault's.
	Talkgroup p25.TalkgroupID `json:"talkgroup"`
	Key       string          `json:"key"`
	Time      time.Time       `json:"time"`
	First     time.Time       `json:"first"`
	Calls     int             `json:"calls"`
	Basis     store.AirBasis  `json:"basis"`
	// Note is set for what is neither a confirmation nor a difference: a key ID alone, a clear call that
	// is allowed, or what is not believed until a second call.
	Note bool `json:"note,omitempty"`
	// Outdated is set if the radio has since been on the cable, or was in safe hands after all.
	Outdated  bool             `json:"outdated,omitempty"`
	Dismissed *store.Dismissal `json:"dismissed,omitempty"`
	// KeyEnded is the status of a key that is no longer active.
	KeyEnded store.KeyStatus `json:"key_ended,omitempty"`
	// KeyLabel is Key as people read it.
	KeyLabel string `json:"-"`
}

// kinds has the most urgent first.
var kinds = []store.AirKind{
	store.AirLostRadio, store.AirStranger, store.AirClear, store.AirOtherBytes, store.AirOldKey,
	store.AirSelectable, store.AirConfirmed, store.AirKeyID,
}

// Kinds lists them all, the most urgent first.
func Kinds() []store.AirKind { return slices.Clone(kinds) }

func newFinding(h *store.Heard) Finding {
	needsSecondCall := h.Kind == store.AirStranger || h.Kind == store.AirClear && h.Basis == store.Inferred
	return Finding{
		Kind:      h.Kind,
		Talkgroup: h.Talkgroup,
		Time:      h.Last,
		First:     h.First,
		Calls:     h.Calls,
		Basis:     h.Basis,
		Note:      h.Kind == store.AirKeyID || h.Kind == store.AirSelectable || needsSecondCall && !h.Repeated,
		Outdated:  h.Outdated,
		Dismissed: h.Dismissed,
	}
}

// OfRadio words one of a radio's counts.
func OfRadio(ring *keyring.Ring, radio *store.Radio, h *store.Heard) Finding {
	f := newFinding(h)
	f.Radio = radio.Name
	f.RadioID = radio.ID
	if h.Kind == store.AirLostRadio && !lossOf(radio).covers(h.Last) {
		f.Outdated = true
	}
	if key := ring.Key(h.Key); key != nil {
		f.Key = key.Name
		f.KeyLabel = key.Label()
		if key.Status != store.Active {
			f.KeyEnded = key.Status
		}
	}
	return f
}

// Findings are all of a radio's, the most urgent first.
func Findings(ring *keyring.Ring, radio *store.Radio) (findings []Finding) {
	for i := range radio.Heard {
		findings = append(findings, OfRadio(ring, radio, &radio.Heard[i]))
	}
	Sort(findings)
	return findings
}

// OfStranger words a stranger's count.
func OfStranger(s store.Stranger) Finding {
	f := newFinding(&s.Heard)
	f.Radio = fmt.Sprint(s.Unit)
	if s.Home != "" {
		f.Radio += "@" + s.Home
	}
	f.RadioID = s.Unit
	f.Key = s.KeyName
	f.KeyLabel = store.KeyLabel(s.KeyName, s.Generation)
	return f
}

// AsKept gives the calls of one import the standing that they have in the vault's count.
func AsKept(found, kept store.Heard) store.Heard {
	found.Repeated = kept.Repeated
	found.Outdated = kept.Outdated
	found.Dismissed = kept.Dismissed
	return found
}

// Sort puts those that stand first, and then goes by urgency and by radio.
func Sort(findings []Finding) {
	rank := func(f *Finding) int {
		rank := slices.Index(kinds, f.Kind)
		if !f.Stands() {
			return rank + 2*len(kinds)
		}
		if f.Note {
			return rank + len(kinds)
		}
		return rank
	}
	slices.SortStableFunc(findings, func(a, b Finding) int {
		if order := rank(&a) - rank(&b); order != 0 {
			return order
		}
		return cmp.Or(text.Naturally(a.Radio, b.Radio), b.Time.Compare(a.Time))
	})
}

// Stands reports whether it is neither outdated nor dismissed.
func (f Finding) Stands() bool { return !f.Outdated && f.Dismissed == nil }

// IsDifference reports whether it is something wrong, whether or not it still stands.
func (f Finding) IsDifference() bool { return !f.Note && f.Kind != store.AirConfirmed }

// Words says what was heard, and no more than its basis allows.
func (f Finding) Words() string {
	key := cmp.Or(f.KeyLabel, f.Key, "a key that the vault no longer has")
	under := "with the ID of " + key
	if f.Basis == store.Recorded {
		under = "under " + key
	}
	switch f.Kind {
	case store.AirConfirmed:
		return "its call decrypts " + under
	case store.AirKeyID:
		if f.KeyEnded != "" {
			return fmt.Sprintf("talked %s, which has since been %s", under, f.KeyEnded)
		}
		return "talked " + under
	case store.AirOtherBytes:
		return "its call has the ID of " + key + ", and does not decrypt"
	case store.AirClear:
		return fmt.Sprintf("%s on secure talkgroup %d", clearWords[f.Basis], f.Talkgroup)
	case store.AirSelectable:
		return fmt.Sprintf("%s on selectable talkgroup %d", clearWords[f.Basis], f.Talkgroup)
	case store.AirOldKey:
		if f.Basis == store.Inferred {
			return "talked " + under + ", which is out of use, and may have been by then"
		}
		return "talked " + under + ", which was out of use by then"
	case store.AirLostRadio:
		words := "was on the air while the radio was lost or missing"
		if f.Basis == store.Inferred {
			words = "was on the air before the radio was reported, when it may have been lost already"
		}
		if f.Key != "" {
			words += ", " + under
		}
		return words
	case store.AirStranger:
		if f.Note {
			return "not on the roster, and talked " + under + " once, which may be a bit error"
		}
		return "not on the roster, and talked " + under
	}
	return string(f.Kind)
}

var clearWords = map[store.AirBasis]string{
	store.Inferred: "probably talked clear",
	store.Signaled: "was signaled clear",
	store.Recorded: "talked clear",
}

// Describe is Words, with how often and when.
func (f Finding) Describe() string {
	return fmt.Sprintf("%s (%s, the last on %s)", f.Words(), text.Count(f.Calls, "call"), message.Day(f.Time))
}

// Standing is empty for a finding that stands, and otherwise says why it does not.
func (f Finding) Standing() string {
	switch {
	case f.Dismissed != nil:
		return fmt.Sprintf("dismissed by %s: %s", f.Dismissed.By, f.Dismissed.Reason)
	case f.Outdated:
		return "outdated"
	}
	return ""
}

// IsRoutine reports whether it is only an active key's ID on a call, as nearly every radio has.
func (f Finding) IsRoutine() bool { return f.Kind == store.AirKeyID && f.KeyEnded == "" }
