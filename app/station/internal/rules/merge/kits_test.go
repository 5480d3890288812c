package merge_test

import (
	"testing"

	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/merge"
	"keywright/store"
)

func TestARadioWhoseNameWasReusedIsAddedOnce(t *testing.T) {
	base, other := copies()
	other.Radios[0].Name = "spare"
	other.Radios[0].Renamed = []store.FormerName{{Name: "alpha", Until: day(2)}}
	other.Radios = append(other.Radios, keyed(7, "alpha", other.Keys[0], 3))
	same(t, "radios", len(merged(t, base, other).Radios), 2)
}

func TestBringHome(t *testing.T) {
	old, next := newKey(1, "Patrol", 1), newKey(2, "Patrol (2)", 2)
	const issued = 5
	with := func(key store.Key, on int) store.RadioHistory { return keyed(1, "alpha", key, on) }
	onKeyset2 := with(old, 7)
	onKeyset2.Seen.ActiveKeyset = 2
	lookalike := with(next, 7)
	lookalike.Holdings[0].Foreign = true
	erased := with(old, 7)
	erased.Holdings = nil

	type held = map[store.KeyRef]store.Evidence
	for name, c := range map[string]struct {
		home, far store.RadioHistory
		isDoubted bool
		meeting   merge.SeenBy
		want      held
	}{
		"only home saw it": {
			home: with(next, 6), far: with(old, issued), meeting: merge.NotSeen, want: held{2: store.Listed},
		},
		"only the kit saw it, by a clock that is behind": {
			home: with(old, issued), far: replacing(with(next, 2), old), meeting: merge.SeenThere, want: held{2: store.Listed},
		},
		"both saw the same": {
			home: with(old, 6), far: with(old, 7), meeting: merge.SeenByBoth, want: held{1: store.Listed},
		},
		"they saw different keys": {
			home: with(old, 9), far: with(next, 7), meeting: merge.SeenByBoth, want: held{1: store.Unknown, 2: store.Unknown},
		},
		"one erased it": {
			home: with(old, 6), far: erased, meeting: merge.SeenByBoth, want: held{1: store.Unknown},
		},
		"they saw different keysets": {
			home: with(old, 6), far: onKeyset2, meeting: merge.SeenByBoth, want: held{1: store.Unknown},
		},
		"home took the kit's load for a stranger's": {
			home: lookalike, far: with(next, 6), meeting: merge.SeenByBoth, want: held{2: store.Unknown},
		},
		"the kit's vault is not trusted": {
			home: with(old, issued), far: erased, isDoubted: true, meeting: merge.SeenByBoth, want: held{1: store.Unknown},
		},
	} {
		t.Run(name, func(t *testing.T) {
			c.home.Identity = "pinned at home"
			c.far.Identity = "enrolled there"
			visit := merge.BringHome(c.home, c.far, store.KitRadio{Contact: day(issued)}, !c.isDoubted)
			got := held{}
			for _, h := range visit.Holdings {
				if keyring.IsOurs(h) {
					got[h.Key] = h.Evidence
				}
			}
			same(t, "meeting", visit.SeenBy, c.meeting)
			same(t, "holdings", got, c.want)
			same(t, "identity", visit.Identity, c.home.Identity)
			same(t, "a later contact", visit.Contact.After(c.home.Contact), c.meeting != merge.NotSeen)
		})
	}
}

// replacing adds the ended span of the key that a radio had when its kit was issued.
func replacing(r store.RadioHistory, old store.Key) store.RadioHistory {
	r.Custody = append(r.Custody, store.Span{Key: old.Ref, From: day(5), Until: r.Contact, Ended: store.EndedInHand})
	return r
}
