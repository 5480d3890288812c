package authkey

import (
	"slices"

	"keywright/store"
)

// Merge brings another copy's keys into the base's, and returns them all. Those
// that are new to the base come last, with no Ref. paired gives the base's
// numbers for the other's radios.
func Merge(base, other []store.AuthKey, paired map[store.RadioRef]store.RadioRef) []store.AuthKey {
	merged := slices.Clone(base)
	isPaired := make([]bool, len(base))
	for _, theirs := range other {
		theirs.Radio = paired[theirs.Radio]
		i := firstTwin(base, isPaired, theirs)
		if i < 0 {
			theirs.Ref = 0
			merged = append(merged, theirs)
			continue
		}
		isPaired[i] = true
		mergeKey(&merged[i], theirs, isFollowed(other, theirs))
	}
	doubtRivals(merged)
	return merged
}

func firstTwin(keys []store.AuthKey, isTaken []bool, of store.AuthKey) int {
	for i, key := range keys {
		if !isTaken[i] && key.SUID == of.SUID && key.Tag == of.Tag {
			return i
		}
	}
	return -1
}

func isFollowed(keys []store.AuthKey, earlier store.AuthKey) bool {
	return slices.ContainsFunc(keys, func(key store.AuthKey) bool {
		return key.SUID == earlier.SUID && key.Ref > earlier.Ref
	})
}

// mergeKey lets a restore bring back a key that was forgotten by mistake, but
// not one whose SUID has had another since.
func mergeKey(ours *store.AuthKey, theirs store.AuthKey, isFollowed bool) {
	ours.Exposed = ours.Exposed || theirs.Exposed
	if theirs.Exported.After(ours.Exported) {
		ours.Exported = theirs.Exported
	}
	if ours.Radio == 0 {
		ours.Radio = theirs.Radio
	}
	isUndone := theirs.State == store.AuthForgotten && !isFollowed
	if isUndone || ours.State == store.AuthForgotten || theirs.Changed.Before(ours.Changed) {
		return
	}
	ours.State = theirs.State
	ours.Changed = theirs.Changed
}

// doubtRivals settles copies that each went on to load a SUID. Only clocks
// could say which came last, so neither key is claimed.
func doubtRivals(keys []store.AuthKey) {
	for i, key := range keys {
		for j, rival := range keys[:i] {
			if key.SUID == rival.SUID && MayBeThere(key) && MayBeThere(rival) {
				keys[i].State = store.AuthUnknown
				keys[j].State = store.AuthUnknown
			}
		}
	}
}
