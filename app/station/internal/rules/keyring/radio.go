package keyring

import (
	"cmp"
	"iter"
	"slices"

	"keywright/serialproto/p25"
	"keywright/store"
)

// Radio is a radio's record, and what is known of its keys.
type Radio struct {
	store.Radio
	Holdings []store.Holding
	// Refused are the keys that it has refused in the present visit, for no reason that its abilities give.
	Refused []store.PlacedKey
	// Unknown is the present visit's policy.
	Unknown UnknownPolicy
	// Declared is set where its active keyset is not the one last seen, but the one that its user was told to choose.
	Declared bool
}

// Fleet yields every radio.
type Fleet = iter.Seq[Radio]

// IsGone reports whether a radio is out of the agency's hands for good.
func IsGone(radio store.Radio) bool {
	return radio.Status == store.Lost || radio.Status == store.RetiredRadio
}

// IsWorking reports whether a radio is in service, or a spare that may be at any time.
func IsWorking(radio store.Radio) bool {
	return radio.Status == store.InService || radio.Status == store.SpareRadio
}

// IsBarred reports whether a radio gets no secret: it is gone, or missing.
func IsBarred(radio store.Radio) bool { return IsGone(radio) || radio.Status == store.MissingRadio }

// Active is the keyset that a radio was last seen on, in its first crypto group.
func (r Radio) Active() p25.Keyset { return cmp.Or(r.Seen.ActiveKeyset, 1) }

// IsOurs reports whether a holding is of a key that this vault put there, or
// whose bytes were proven. A key that is only listed under our IDs is not.
func IsOurs(h store.Holding) bool { return h.Key != 0 && (!h.Foreign || h.Evidence == store.Proven) }

// IsThere reports whether something is known to be in the slot.
func IsThere(h store.Holding) bool { return h.MayBeThere() && h.Evidence != store.Unknown }

// IsHeld reports whether the radio is known to have this vault's key.
func IsHeld(h store.Holding) bool { return IsThere(h) && IsOurs(h) && !h.Unanswered }

// Holds reports whether a radio is known to have a key.
func (r Radio) Holds(key store.KeyRef) bool {
	return slices.ContainsFunc(r.Holdings, func(h store.Holding) bool { return h.Key == key && IsHeld(h) })
}

// suspected lists the vault's keys that a radio has, may have, or is about to
// get from a stored message. Another owner's key under our IDs is not one.
func (r *Ring) suspected(radio Radio) (keys []store.KeyRef) {
	for _, h := range radio.Holdings {
		if h.Key == 0 || !h.MayBeThere() {
			continue
		}
		if IsOurs(h) || r.Owner(radio.Ref, h.KeyInfo) == "" {
			keys = append(keys, h.Key)
		}
	}
	for _, message := range radio.Rekey.Pending {
		for _, key := range message.Keys {
			if key.Key != 0 {
				keys = append(keys, key.Key)
			}
		}
	}
	return keys
}

// Placed is a key in a keyset.
func Placed(key *store.Key, keyset p25.Keyset) store.PlacedKey {
	placed := store.PlacedKey{KeyInfo: key.KeyInfo, Key: key.Ref}
	placed.Keyset = keyset
	return placed
}

// IsListed reports whether the record has all of the radio's keys, as of its last visit.
func (r *Radio) IsListed() bool { return !r.Seen.At.IsZero() && !r.Seen.Unlisted }

func (r *Radio) holdsAny() bool { return slices.ContainsFunc(r.Holdings, isOccupied) }
