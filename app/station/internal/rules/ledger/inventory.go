package ledger

import (
	"slices"

	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Inventory is all that a radio showed of its keys at one time.
type Inventory struct {
	// Active has a keyset for each of its crypto groups, and is empty if it names none.
	Active keyring.Keysets
	// Keysets is its list of those, if it was asked for one.
	Keysets *[]kmm.KeysetInfo
	Lines   []Sighting
	// Refused is set where the radio would not list its keys.
	Refused bool
	// Anonymous is set where it would not say who it is. The list may then be
	// another radio's, and adds nothing to an acknowledgment.
	Anonymous bool
}

// Sighting is one line of a radio's inventory.
type Sighting struct {
	p25.KeyInfo
	// Candidates are the vault's keys of that SLN, algorithm and key ID, each
	// with what the radio showed of it: Proven, OtherBytes, or only Listed.
	Candidates map[store.KeyRef]store.Evidence
}

// best returns the newest candidate with the strongest evidence.
func (s Sighting) best() (key store.KeyRef, evidence store.Evidence) {
	for _, evidence := range []store.Evidence{store.Proven, store.Listed, store.OtherBytes} {
		for candidate, shown := range s.Candidates {
			if shown == evidence {
				key = max(key, candidate)
			}
		}
		if key != 0 {
			return key, evidence
		}
	}
	return 0, store.Listed
}

// Inspect brings the record in line with an inventory.
func (l *Ledger) Inspect(inventory Inventory) {
	defer l.outdateByVisit()
	l.inspectKeysets(inventory)
	l.Seen.Unlisted = inventory.Refused
	if inventory.Refused {
		return
	}
	l.reconcile(inventory.Lines)
	l.inspected = true
	l.Seen.At = l.Now
	l.FormerGroups = nil
	for i := range l.Holdings {
		h := &l.Holdings[i]
		h.At = l.Now
		isUnproven := h.Foreign && h.Evidence != store.Proven
		if isUnproven && !slices.Contains(l.ForeignIDs, h.KeyID) {
			l.ForeignIDs = append(l.ForeignIDs, h.KeyID)
		}
		if inventory.Anonymous && h.Evidence == store.Listed && !h.Foreign {
			h.Evidence = store.Acknowledged
		}
	}
}

func (l *Ledger) inspectKeysets(inventory Inventory) {
	if l.Seen.KeysetAt.IsZero() && l.Seen.At.IsZero() && !l.Seen.Unlisted {
		l.Seen.ActiveKeyset = 0 // an adoption only guessed it
	}
	l.Seen.KeysetAt = l.Now
	l.Seen.KeysetUnsaid = len(inventory.Active) == 0
	if !l.Seen.KeysetUnsaid {
		inventory.Active.Record(&l.Seen)
		l.Seen.ChangingTo = 0
	}
	if inventory.Keysets != nil && l.Abilities.Keysets == nil {
		var keys []p25.KeyInfo
		for _, line := range inventory.Lines {
			keys = append(keys, line.KeyInfo)
		}
		keyring.LearnKeysets(l.Radio, *inventory.Keysets, keys)
	}
	if l.Seen.KeysetUnsaid {
		keyring.Presumed(*l.Radio).Record(&l.Seen)
	}
}

func (l *Ledger) reconcile(lines []Sighting) {
	claims := map[p25.KeyInfo][]store.Holding{}
	for _, h := range l.Holdings {
		claims[h.KeyInfo] = append(claims[h.KeyInfo], h)
	}
	var next []store.Holding
	for _, seen := range lines {
		if claims[seen.KeyInfo] == nil {
			claims[seen.KeyInfo] = l.declaredElsewhere(seen.KeyInfo)
		}
		next = append(next, settle(claims[seen.KeyInfo], seen)...)
		delete(claims, seen.KeyInfo)
	}
	for _, h := range l.Holdings {
		_, isUnlisted := claims[h.KeyInfo]
		// An operation that was cut off explains a key that is not there.
		if !isUnlisted || h.Evidence == store.Unknown {
			continue
		}
		l.vanished = append(l.vanished, h.Key)
		if !h.Foreign && !h.Declared {
			h.Evidence = store.Missing
			next = append(next, h)
		}
	}
	l.Holdings = next
	for _, h := range next {
		if h.Evidence == store.OtherBytes {
			l.vanished = append(l.vanished, h.Key)
		}
	}
}

// settle weighs the claims to one line of an inventory.
func settle(claims []store.Holding, seen Sighting) []store.Holding {
	key, evidence := seen.best()
	found := store.Holding{Evidence: evidence, Foreign: true}
	found.PlacedKey = store.PlacedKey{KeyInfo: seen.KeyInfo, Key: key}
	var possible, disproved []store.Holding
	for _, h := range claims {
		shown := seen.Candidates[h.Key]
		wasOnlyDoubted := h.Evidence == store.Unknown && !h.Unanswered
		wasDisproved := h.Evidence == store.OtherBytes || wasOnlyDoubted && h.Before == store.OtherBytes
		switch {
		case shown == store.Proven:
			h.Evidence = store.Proven
			h.Unanswered = false
			h.Declared = false
			return []store.Holding{h}
		case h.Key == 0:
		case shown != store.OtherBytes && evidence != store.Proven && !wasDisproved:
			possible = append(possible, h)
		case !h.Foreign && h.Evidence != store.Unknown, wasDisproved && evidence != store.Proven:
			h.Evidence = store.OtherBytes
			disproved = append(disproved, h)
		}
	}
	switch {
	case evidence == store.Proven:
		return append(disproved, found)
	case len(possible) == 1:
		return []store.Holding{listedAgain(possible[0])}
	case len(possible) > 1:
		return possible // a list cannot tell keys of one ID apart
	case len(disproved) > 0:
		return disproved[:1]
	}
	return []store.Holding{found}
}

// listedAgain takes a key that went missing and came back for someone else's.
func listedAgain(h store.Holding) store.Holding {
	h.Foreign = h.Foreign || h.Evidence == store.Missing
	h.Evidence = store.Listed
	return h
}
