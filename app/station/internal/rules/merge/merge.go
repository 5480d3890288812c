// Package merge holds the rule that brings together what two copies of a vault
// know, as when a backup is restored.
//
// The base keeps what the officer wrote in it: names, groups and plans. From
// the other copy it gains all that would be unsafe to forget: compromises,
// losses, newer keys, what radios were seen to hold, and message numbers.
package merge

import (
	"cmp"
	"slices"

	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Result is the base's records after a merge, under the base's numbers.
type Result struct {
	// Keys have material only where they are new to the base.
	Keys   []store.Key
	Radios []store.RadioHistory
	// Marks are those to add.
	Marks []store.Mark
	// Kits are those to save.
	Kits []store.Kit
	// Fresher maps the other's radios to the base's, where the other saw them later.
	Fresher map[store.RadioRef]store.RadioRef
	// Paired maps all of the other's radios that the base now has to their numbers there.
	Paired map[store.RadioRef]store.RadioRef
	// These name what the base gained.
	NewKeys, Compromised, Lost []string
}

type merger struct {
	Result
	other store.Snapshot
	Numbers
}

// Merge returns the base's records, with what the other copy adds. It changes
// neither snapshot, and merging the same one again adds nothing.
func Merge(base, other store.Snapshot) Result {
	m := newMerger(base, other)
	m.pairRadios()
	m.addRadios()
	m.mergeKeys()
	m.spreadCompromises()
	m.mergeRadios()
	m.mergeMarks(base.Marks)
	m.mergeKits(base.Kits)
	m.Paired = m.radios
	return m.Result
}

func newMerger(base, other store.Snapshot) *merger {
	m := &merger{other: other, Numbers: NewNumbers()}
	m.Fresher = map[store.RadioRef]store.RadioRef{}
	m.Radios = slices.Clone(base.Radios)
	for _, key := range base.Keys {
		key.Material = p25.Secret{}
		m.Keys = append(m.Keys, key)
	}
	return m
}

// Exposures takes only compromises and losses, from a copy that could not be
// verified. So a forged copy cannot make any key or radio usable.
func Exposures(base store.Snapshot, unverified store.Hearsay) Result {
	m := newMerger(base, store.Snapshot{})
	for _, theirs := range unverified.Keys {
		for i := range m.Keys {
			if theirs.Exposed && isSameKey(m.Keys[i], theirs) {
				m.expose(&m.Keys[i])
			}
		}
	}
	m.spreadCompromises()
	for _, theirs := range unverified.Radios {
		if theirs.Status != store.Lost {
			continue
		}
		for i := range m.Radios {
			if ours := &m.Radios[i].Radio; hasSameSerial(*ours, theirs) || hasSameNumberAndName(*ours, theirs) {
				m.mergeStatus(ours, store.Radio{Status: store.Lost})
			}
		}
	}
	return m.Result
}

func isSameKey(a, b store.Key) bool {
	hasSameIDs := a.SLN == b.SLN && a.KeyID == b.KeyID && a.Algorithm == b.Algorithm
	hasSameBytes := a.CheckValue == b.CheckValue && (a.Tag == b.Tag || a.Tag == "" || b.Tag == "")
	return hasSameIDs && hasSameBytes && kitOf(a) == kitOf(b)
}

func (m *merger) mergeKeys() {
	var names text.Names
	var last store.KeyRef
	for _, key := range m.Keys {
		names.Take(key.Name)
		last = max(last, key.Ref)
	}
	followed := map[store.KeyRef]bool{}
	for _, key := range m.other.Keys {
		followed[key.Replaces] = true
	}
	ring := keyring.New(m.other.Keys, nil)
	unpaired := map[p25.KeyID][]int{}
	for i, key := range m.Keys {
		unpaired[key.KeyID] = append(unpaired[key.KeyID], i)
	}
	for _, theirs := range m.other.Keys {
		places := unpaired[theirs.KeyID]
		if at := slices.IndexFunc(places, func(i int) bool { return isSameKey(m.Keys[i], theirs) }); at >= 0 {
			i := places[at]
			unpaired[theirs.KeyID] = slices.Delete(places, at, at+1)
			m.keys[theirs.Ref] = m.Keys[i].Ref
			carryEnd(&m.Keys[i], theirs, followed[theirs.Ref] || ring.WasRotated(theirs.Ref))
			m.mergeKey(&m.Keys[i], theirs, followed[theirs.Ref])
		} else {
			last++
			m.keys[theirs.Ref] = last
			m.addKey(theirs, names.Distinct(theirs.Name, keyloader.MaxNameLength))
		}
	}
}

func (m *merger) addKey(key store.Key, name string) {
	key.Name = name
	key = m.Key(key)
	m.Keys = append(m.Keys, key)
	m.NewKeys = append(m.NewKeys, key.Label())
}

// carryEnd lets a restore bring back a key that was retired or destroyed by
// mistake, but not one that has been replaced.
func carryEnd(ours *store.Key, theirs store.Key, isReplaced bool) {
	hasEnded := theirs.Status != store.Active && (isReplaced || theirs.Radio != 0)
	if hasEnded && ours.Status == store.Active {
		ours.Status = store.Retired
	}
}

func (m *merger) mergeKey(ours *store.Key, theirs store.Key, isFollowed bool) {
	if theirs.Exposed {
		m.expose(ours)
	}
	switch {
	case isFollowed:
		ours.Keyset = theirs.Keyset
		ours.Awaits = nil
	case theirs.Awaits != nil && !m.isFollowed(ours.Ref):
		ours.Keyset = theirs.Keyset
		ours.Awaits = theirs.Awaits
	}
	ours.Issuer = cmp.Or(ours.Issuer, theirs.Issuer)
	ours.Rotation.ChangedOver = ours.Rotation.ChangedOver || theirs.Rotation.ChangedOver
	ours.Rotation.Closed = ours.Rotation.Closed || theirs.Rotation.Closed
	ours.Rotation.OldRetired = ours.Rotation.OldRetired || theirs.Rotation.OldRetired
	if theirs.Rotation.CalledOff && ours.Status == store.Active {
		ours.Rotation.CalledOff = true
		ours.Status = store.Retired
	}
	ours.InUse = cmp.Or(ours.InUse, theirs.InUse)
	if ours.Status != store.Active {
		ours.Ended = cmp.Or(ours.Ended, theirs.Ended)
	}
	ours.Compromise = cmp.Or(ours.Compromise, theirs.Compromise)
	ours.Risks = union(ours.Risks, theirs.Risks, func(a, b store.AcceptedRisk) bool { return a.Loss == b.Loss })
	ours.Handouts = union(ours.Handouts, theirs.Handouts, func(a, b store.Handout) bool {
		return a.To == b.To && !a.At.Before(b.At)
	})
}

func (m *merger) isFollowed(ref store.KeyRef) bool {
	return slices.ContainsFunc(m.Keys, func(key store.Key) bool { return key.Replaces == ref })
}

func (m *merger) expose(key *store.Key) {
	if key.Exposed {
		return
	}
	key.Exposed = true
	if key.Status != store.Destroyed {
		key.Status = store.Compromised
	}
	m.Compromised = append(m.Compromised, key.Label())
}

func (m *merger) spreadCompromises() {
	exposed := map[store.Tag]bool{}
	for _, key := range m.Keys {
		if key.Exposed && key.Tag != "" {
			exposed[key.Tag] = true
		}
	}
	for i := range m.Keys {
		if exposed[m.Keys[i].Tag] {
			m.expose(&m.Keys[i])
		}
	}
}

func (m *merger) mergeMarks(ours []store.Mark) {
	m.Result.Marks = NewMarks(ours, m.Numbers.Marks(m.other.Marks))
}

// NewMarks lists those of theirs that are not among ours.
func NewMarks(ours, theirs []store.Mark) []store.Mark {
	return union(ours, theirs, isSameMark)[len(ours):]
}

func isSameMark(a, b store.Mark) bool {
	hasSameID := a.KeyID == b.KeyID || a.KeyID != nil && b.KeyID != nil && *a.KeyID == *b.KeyID
	hasSameSlots := a.Keyset == b.Keyset && a.FirstSLN == b.FirstSLN && a.LastSLN == b.LastSLN
	return a.Radio == b.Radio && hasSameID && hasSameSlots
}

// union adds to ours each of theirs that none of ours covers.
func union[T any](ours, theirs []T, covers func(ours, theirs T) bool) []T {
	all := slices.Clone(ours)
	for _, item := range theirs {
		if !slices.ContainsFunc(ours, func(have T) bool { return covers(have, item) }) {
			all = append(all, item)
		}
	}
	return all
}

func equal[T comparable](a, b T) bool { return a == b }
