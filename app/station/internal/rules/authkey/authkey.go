// Package authkey holds the rules about authentication keys: which record a
// SUID belongs to, which key it is to get, and what a radio's answers mean for
// the records.
//
// A SUID has a history of keys. A radio tells only whether it has one, so a key
// is at best acknowledged. The system's authentication centre holds the same
// key, so a SUID keeps its key until there is a reason for another.
package authkey

import (
	"fmt"
	"slices"
	"time"

	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// MayBeThere reports whether a radio has the key, or may have.
func MayBeThere(key store.AuthKey) bool {
	return key.State == store.AuthAcknowledged || key.State == store.AuthUnknown
}

// IsLive reports whether a radio has the key, may have, or is meant to.
func IsLive(key store.AuthKey) bool {
	return MayBeThere(key) || key.State == store.AuthWaiting || key.State == store.AuthMissing
}

// IsOf reports whether a key is a radio's. One that went to a radio with no
// record goes by the unit ID in its SUID.
func IsOf(key store.AuthKey, radio store.Radio) bool {
	if key.Radio != 0 {
		return key.Radio == radio.Ref
	}
	return isUnitOf(key.SUID, radio)
}

// OnRecord lists the keys that a radio's record shows.
func OnRecord(keys []store.AuthKey, radio store.Radio) []store.AuthKey {
	return keep(keys, func(key store.AuthKey) bool { return IsLive(key) && IsOf(key, radio) })
}

// History is the keys of some SUIDs of one radio, oldest first.
type History []store.AuthKey

// History returns a copy of the keys of these SUIDs, less those of other radios.
// Any that had no record are now the radio's.
func (f Fleet) History(radio store.RadioRef, suids ...p25.SUID) (h History) {
	for _, key := range f.Keys {
		isItsOwn := key.Radio == radio || key.Radio == 0
		if isItsOwn && key.State != store.AuthForgotten && slices.Contains(suids, key.SUID) {
			key.Radio = radio
			h = append(h, key)
		}
	}
	return h
}

// Current is the key that a SUID is to get: its newest, unless that is spent.
func (h History) Current(suid p25.SUID) (store.AuthKey, bool) {
	for _, key := range slices.Backward(h) {
		if key.SUID == suid && IsLive(key) {
			return key, !key.Exposed
		}
	}
	return store.AuthKey{}, false
}

// Standing is the key that a SUID has or may have, or else the one meant for it.
// It is zero where there is none.
func (h History) Standing(suid p25.SUID) (standing store.AuthKey) {
	for _, key := range h {
		outranks := MayBeThere(key) || IsLive(key) && !MayBeThere(standing)
		if key.SUID == suid && outranks {
			standing = key
		}
	}
	return standing
}

// Explains reports whether a key that a radio has for a SUID may be this vault's.
func (h History) Explains(suid p25.SUID) bool { return MayBeThere(h.Standing(suid)) }

// move returns a copy, in which the chosen keys have a new state.
func (h History) move(state store.AuthState, now time.Time, isChosen func(store.AuthKey) bool) History {
	moved := slices.Clone(h)
	for i, key := range moved {
		if isChosen(key) {
			moved[i].State = state
			moved[i].Changed = now
		}
	}
	return moved
}

// Observed follows a radio's list of its SUIDs. That a SUID has a key settles
// nothing, since it may be any key.
func (h History) Observed(items []kmm.SUIDItem, now time.Time) History {
	return h.move(store.AuthMissing, now, func(key store.AuthKey) bool {
		isEmpty := func(item kmm.SUIDItem) bool { return item.SUID == key.SUID && !item.HasKey }
		return MayBeThere(key) && slices.ContainsFunc(items, isEmpty)
	})
}

// Sending comes before a load: until it is answered, the radio may have either key.
func (h History) Sending(sent store.AuthKey, now time.Time) History {
	return h.move(store.AuthUnknown, now, func(key store.AuthKey) bool {
		if key.Ref == sent.Ref {
			return key.State != store.AuthAcknowledged
		}
		return key.SUID == sent.SUID && key.State == store.AuthAcknowledged
	})
}

// Loaded follows a load that was acknowledged.
func (h History) Loaded(sent store.AuthKey, now time.Time) History {
	isEarlier := func(key store.AuthKey) bool { return key.SUID == sent.SUID && key.Ref < sent.Ref && IsLive(key) }
	isSent := func(key store.AuthKey) bool { return key.Ref == sent.Ref }
	return h.move(store.AuthReplaced, now, isEarlier).move(store.AuthAcknowledged, now, isSent)
}

// Erasing comes before an erasure of all of the history's SUIDs.
func (h History) Erasing(now time.Time) History { return h.move(store.AuthUnknown, now, MayBeThere) }

// Erased follows one that was acknowledged. A key that waits for its load still does.
func (h History) Erased(now time.Time) History {
	return h.move(store.AuthErased, now, func(key store.AuthKey) bool {
		return MayBeThere(key) || key.State == store.AuthMissing
	})
}

// Undone follows a refusal, and takes back the doubt that came before it.
func (h History) Undone(before History) History {
	undone := slices.Clone(h)
	for i, key := range undone {
		j := slices.IndexFunc(before, func(was store.AuthKey) bool { return was.Ref == key.Ref })
		if j >= 0 && key.State == store.AuthUnknown {
			undone[i].State = before[j].State
			undone[i].Changed = before[j].Changed
		}
	}
	return undone
}

// Stray returns the keys that change when another SUID takes the one that was
// sent. That one is no longer one radio's own, and the taker's may be gone.
func Stray(keys []store.AuthKey, sent store.AuthKey, taker p25.SUID, now time.Time) History {
	touched := History(keep(keys, func(key store.AuthKey) bool {
		return key.Ref == sent.Ref || key.SUID == taker && MayBeThere(key)
	}))
	for i, key := range touched {
		touched[i].Exposed = key.Exposed || key.Ref == sent.Ref
	}
	return touched.Erasing(now)
}

// Entered comes before a given key is added, and ends the wait of any other.
func (h History) Entered(now time.Time) History {
	return h.move(store.AuthReplaced, now, func(key store.AuthKey) bool { return key.State == store.AuthWaiting })
}

// Admit refuses a given key, with its tag, that is not its radio's alone.
func (f Fleet) Admit(given store.AuthKey) error {
	for _, key := range f.Keys {
		if key.Tag != given.Tag {
			continue
		}
		isSameRadio := key.Radio == given.Radio && key.Radio != 0
		isSameSUID := key.SUID == given.SUID && (key.Radio == 0 || key.State == store.AuthForgotten)
		switch {
		case key.Exposed:
			return fmt.Errorf("that key was exposed, as the key of SUID %v; use a new one", key.SUID)
		case !isSameRadio && !isSameSUID:
			return fmt.Errorf("that is or was the key of another radio, with SUID %v; each needs its own", key.SUID)
		}
	}
	return nil
}

// Lose returns a lost radio's keys, marked as exposed. Whoever has the radio
// has any that it holds, and may have read any that it once held.
func Lose(keys []store.AuthKey, radio store.Radio, now time.Time) (exposed []store.AuthKey) {
	for _, key := range keys {
		if !IsOf(key, radio) || key.State == store.AuthWaiting || key.State == store.AuthForgotten {
			continue
		}
		if !key.Exposed {
			key.Changed = now
		}
		key.Radio = radio.Ref
		key.Exposed = true
		exposed = append(exposed, key)
	}
	return exposed
}

// Withheld is a SUID that an export leaves out.
type Withheld struct {
	SUID   p25.SUID
	Reason string
	// NeedsLoad says that a load would mend it.
	NeedsLoad bool
}

// ForCentre picks, from some keys, the one that the authentication centre
// should have for each SUID: the one in the radio, or else the one meant for it.
func (f Fleet) ForCentre(keys []store.AuthKey) (picked []store.AuthKey, withheld []Withheld) {
	bySUID := map[p25.SUID]History{}
	var suids []p25.SUID
	for _, key := range keep(keys, IsLive) {
		if bySUID[key.SUID] == nil {
			suids = append(suids, key.SUID)
		}
		bySUID[key.SUID] = append(bySUID[key.SUID], key)
	}
	for _, suid := range suids {
		key := bySUID[suid].Standing(suid)
		isGoneOwner := func(radio store.Radio) bool { return keyring.IsGone(radio) && IsOf(key, radio) }
		gone := slices.IndexFunc(f.Radios, isGoneOwner)
		switch {
		case gone >= 0:
			withheld = append(withheld, Withheld{SUID: suid, Reason: "it is that of " + describe(f.Radios[gone])})
		case key.Exposed:
			withheld = append(withheld, Withheld{SUID: suid, Reason: "its key is exposed", NeedsLoad: true})
		case key.State == store.AuthUnknown:
			withheld = append(withheld, Withheld{SUID: suid, Reason: "which key it has is unknown", NeedsLoad: true})
		default:
			picked = append(picked, key)
		}
	}
	return picked, withheld
}
