package keyring

import (
	"fmt"

	"keywright/app/station/internal/message"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// airID is what a receiver goes by, to pick a key.
type airID struct {
	algorithm p25.Algorithm
	id        p25.KeyID
	isKEK     bool
}

func airIDOf(key p25.KeyInfo) airID {
	return airID{algorithm: key.Algorithm, id: key.KeyID, isKEK: key.SLN.IsKEK()}
}

func isSameBytes(a, b *store.Key) bool {
	return a == b || a != nil && a.CheckValue != "" && a.CheckValue == b.CheckValue && a.Tag == b.Tag
}

func (r *Ring) findSharedID() bool {
	first := make(map[airID]*store.Key, len(r.keys))
	for _, key := range r.keys {
		id := airIDOf(key.KeyInfo)
		switch other := first[id]; {
		case key.Radio != 0:
		case other == nil:
			first[id] = key
		case !isSameBytes(other, key):
			return true
		}
	}
	return false
}

// Rivals finds the holdings that keep a key out of a radio: other keys, in
// other slots, with the same algorithm and key ID.
func (r *Ring) Rivals(radio Radio, key store.PlacedKey) (rivals []store.Holding) {
	id := airIDOf(key.KeyInfo)
	for i := range radio.Holdings {
		h := &radio.Holdings[i]
		if airIDOf(h.KeyInfo) != id || h.Slot() == key.Slot() || !isOccupied(*h) {
			continue
		}
		isRefusedCopy := h.Key != key.Key && r.Abilities(&radio.Radio).NoCopies
		if !IsOurs(*h) || !isSameBytes(r.Key(h.Key), r.Key(key.Key)) || isRefusedCopy {
			rivals = append(rivals, *h)
		}
	}
	return rivals
}

// Rivalries warns of each key that a load by hand would leave beside another of the same algorithm and key ID.
func (r *Ring) Rivalries(keys []store.PlacedKey, radio Radio) (warnings []message.Item) {
	after := radio.With(keys)
	for _, key := range keys {
		for _, rival := range r.Rivals(after, key) {
			name := r.Key(key.Key).Name
			warnings = append(warnings, message.OfKey(name, message.Itemf(message.CutsOff,
				"key %q has the same algorithm and key ID as the key in %v, so the radio may pick the wrong one",
				name, rival.Slot())))
		}
	}
	return warnings
}

// lastInteropSLN ends those that the US keeps for national interoperability keys.
const lastInteropSLN p25.SLN = 20

// InteropWarning says so if a key that this vault generates takes one of them.
func InteropWarning(key keyloader.Key) string {
	if key.SLN < p25.FirstTEKSLN || key.SLN > lastInteropSLN {
		return ""
	}
	return fmt.Sprintf("key %q takes SLN/CKR %d, and the US keeps SLNs 1 to %d for national interoperability keys; "+
		"a key of your own belongs above them", key.Name, key.SLN, lastInteropSLN)
}

// Clashes words how a key would get in the way of the active ones.
func Clashes(key keyloader.Key, others []store.Key) (warnings []string) {
	warn := func(format string, other store.Key) {
		warnings = append(warnings, fmt.Sprintf(format, key.Name, other.Label()))
	}
	for _, other := range others {
		switch {
		case other.SLN != key.SLN || !IsShared(other):
		case other.KeysetIn(0) == key.KeysetIn(0):
			warn("key %q has the same slot as %q, so no radio can hold both", other)
		case (other.Keyset == p25.ActiveKeyset) != (key.Keyset == p25.ActiveKeyset):
			warn("key %q has the same SLN as %q, so a radio talks with only one of them", other)
		}
	}
	return append(warnings, SameIDs(key, others)...)
}

// SameIDs words each active key that has a key's algorithm and key ID.
func SameIDs(key keyloader.Key, others []store.Key) (warnings []string) {
	for i := range others {
		if other := &others[i]; airIDOf(other.KeyInfo) == airIDOf(key.KeyInfo) && IsShared(*other) {
			warnings = append(warnings, fmt.Sprintf("key %q has the same key ID as %q, so a receiver may pick the wrong one; "+
				"keying never gives a radio two different keys with one ID", key.Name, other.Label()))
		}
	}
	return warnings
}
