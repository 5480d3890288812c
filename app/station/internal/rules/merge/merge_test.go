package merge_test

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/merge"
	"keywright/serialproto/p25"
	"keywright/store"
)

func day(n int) time.Time { return time.Date(2026, time.March, n, 0, 0, 0, 0, time.UTC) }

func newKey(ref store.KeyRef, name string, id p25.KeyID) store.Key {
	key := store.Key{Ref: ref, Status: store.Active, Tag: store.Tag("bytes of " + name)}
	key.Name = name
	key.KeyInfo = p25.KeyInfo{SLN: 1, KeyID: id, Algorithm: p25.AES256}
	return key
}

func keyed(ref store.RadioRef, name string, key store.Key, on int) store.RadioHistory {
	return store.RadioHistory{
		Radio:    store.Radio{Ref: ref, Name: name, Status: store.InService, Contact: day(on)},
		Holdings: []store.Holding{{PlacedKey: keyring.Placed(&key, 1), Evidence: store.Listed}},
		Custody:  []store.Span{{Key: key.Ref, From: day(on)}},
	}
}

// copies are a vault and its backup, before either has changed.
func copies() (base, other store.Snapshot) {
	vault := func() store.Snapshot {
		patrol := newKey(1, "Patrol", 1)
		return store.Snapshot{Keys: []store.Key{patrol}, Radios: []store.RadioHistory{keyed(1, "alpha", patrol, 1)}}
	}
	return vault(), vault()
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty(), cmpopts.IgnoreTypes(p25.Secret{})); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// merged also checks that a second merge changes nothing.
func merged(t *testing.T, base, other store.Snapshot) merge.Result {
	t.Helper()
	first := merge.Merge(base, other)
	marks := append(base.Marks, first.Marks...)
	second := merge.Merge(store.Snapshot{Keys: first.Keys, Radios: first.Radios, Marks: marks}, other)
	same(t, "keys after a second merge", second.Keys, first.Keys)
	same(t, "radios after a second merge", second.Radios, first.Radios)
	same(t, "news in a second merge", len(second.Marks)+len(second.Compromised)+len(second.Lost), 0)
	return first
}

func TestKeyStatus(t *testing.T) {
	for name, tc := range map[string]struct {
		ours, theirs, want store.KeyStatus
		exposed            bool
	}{
		"stolen there":   {ours: store.Active, theirs: store.Compromised, exposed: true, want: store.Compromised},
		"then destroyed": {ours: store.Active, theirs: store.Destroyed, exposed: true, want: store.Compromised},
		"destroyed here": {ours: store.Destroyed, theirs: store.Compromised, exposed: true, want: store.Destroyed},
		"stolen here":    {ours: store.Compromised, theirs: store.Active, want: store.Compromised},
		"a mistake":      {ours: store.Active, theirs: store.Destroyed, want: store.Active},
	} {
		t.Run(name, func(t *testing.T) {
			base, other := copies()
			base.Keys[0].Status = tc.ours
			other.Keys[0].Status = tc.theirs
			other.Keys[0].Exposed = tc.exposed
			key := merged(t, base, other).Keys[0]
			same(t, "status", key.Status, tc.want)
			same(t, "exposed", key.Exposed, tc.exposed)
			same(t, "the base itself", base.Keys[0].Status, tc.ours)
		})
	}
}

func TestCompromiseFollowsTheBytes(t *testing.T) {
	base, other := copies()
	twin := newKey(2, "Interop", 2)
	twin.Tag = base.Keys[0].Tag
	twin.Status = store.Compromised
	twin.Exposed = true
	other.Keys = append(other.Keys, twin)
	same(t, "compromised", merged(t, base, other).Compromised, []string{"Patrol"})
}

func TestNewerKeysAreRenumbered(t *testing.T) {
	base, other := copies()
	base.Keys = append(base.Keys, newKey(2, "Tac", 2))
	next := newKey(2, "Next", 3)
	next.Replaces = 1
	other.Keys[0].Status = store.Destroyed
	other.Keys = append(other.Keys, next)
	other.Radios[0] = keyed(1, "alpha", next, 5)
	other.Radios[0].Losses = []store.Loss{{Keys: []store.KeyRef{2}}}

	result := merged(t, base, other)
	next.Ref = 3
	same(t, "the newer keys", result.Keys[1:], []store.Key{base.Keys[1], next})
	same(t, "the replaced key", result.Keys[0].Status, store.Retired)
	same(t, "holding", result.Radios[0].Holdings[0].Key, 3)
	same(t, "custody", result.Radios[0].Custody[0].Key, 3)
	same(t, "loss", result.Radios[0].Losses[0].Keys, []store.KeyRef{3})
	// The other copy never unverified of Patrol's stay, so it cannot say that it ended.
	same(t, "the older holding", result.Radios[0].Holdings[1].Evidence, store.Unknown)
}

func TestOtherBytesUnderTheSameIDsAreAnotherKey(t *testing.T) {
	base, other := copies()
	other.Keys[0].Tag = "other bytes"
	same(t, "new keys", merged(t, base, other).NewKeys, []string{"Patrol (2)"})
}

func TestNoRadioComesBack(t *testing.T) {
	for name, tc := range map[string]struct{ ours, theirs, want store.RadioStatus }{
		"lost there":            {ours: store.InService, theirs: store.Lost, want: store.Lost},
		"lost here":             {ours: store.Lost, theirs: store.InService, want: store.Lost},
		"retired there":         {ours: store.InService, theirs: store.RetiredRadio, want: store.RetiredRadio},
		"lost outranks retired": {ours: store.Lost, theirs: store.RetiredRadio, want: store.Lost},
	} {
		base, other := copies()
		base.Radios[0].Status = tc.ours
		other.Radios[0].Status = tc.theirs
		same(t, name, merged(t, base, other).Radios[0].Status, tc.want)
	}
}

func TestRadiosArePairedOrAdded(t *testing.T) {
	patrol := newKey(1, "Patrol", 1)
	for name, tc := range map[string]struct {
		edit func(base, other *store.Snapshot)
		want []string
	}{
		"renamed": {want: []string{"alpha"}, edit: func(_, other *store.Snapshot) {
			other.Radios[0].Name = "spare"
			other.Radios[0].Renamed = []store.FormerName{{Name: "alpha"}}
		}},
		"one new to each": {want: []string{"alpha", "bravo", "e7"}, edit: func(base, other *store.Snapshot) {
			base.Radios = append(base.Radios, keyed(2, "bravo", patrol, 2))
			other.Radios = append(other.Radios, keyed(2, "e7", patrol, 3))
		}},
		"lost, and never seen": {want: []string{"alpha", "e7"}, edit: func(_, other *store.Snapshot) {
			lost := store.Radio{Ref: 2, Name: "e7", Status: store.Lost}
			other.Radios = append(other.Radios, store.RadioHistory{Radio: lost})
		}},
		"another serial number": {want: []string{"alpha", "alpha (2)"}, edit: func(base, other *store.Snapshot) {
			base.Radios[0].Serial = "A1"
			other.Radios[0].Serial = "B2"
			other.Radios[0].Ref = 2
		}},
	} {
		t.Run(name, func(t *testing.T) {
			base, other := copies()
			tc.edit(&base, &other)
			var names []string
			for _, radio := range merged(t, base, other).Radios {
				names = append(names, radio.Name)
			}
			same(t, "radios", names, tc.want)
		})
	}
}

func TestMessageNumbersNeverGoBack(t *testing.T) {
	for name, tc := range map[string]struct {
		ours, theirs, want p25.MessageNumber
		theirContact       int
	}{
		"ahead there":                 {ours: 5, theirs: 9, theirContact: 6, want: 9},
		"ahead there, seen here last": {ours: 5, theirs: 9, theirContact: 4, want: 9},
		"ahead here, seen there last": {ours: 9, theirs: 5, theirContact: 6, want: 9},
		"past 65535":                  {ours: 65530, theirs: 3, theirContact: 4, want: 3},
	} {
		base, other := copies()
		base.Radios[0].Contact = day(5)
		base.Radios[0].Rekey = store.Rekeying{Number: tc.ours, Pending: []store.PendingMessage{{Number: tc.ours}}}
		other.Radios[0].Contact = day(tc.theirContact)
		other.Radios[0].Rekey = store.Rekeying{Number: tc.theirs, Pending: []store.PendingMessage{{Number: tc.theirs}}}
		rekey := merged(t, base, other).Radios[0].Rekey
		same(t, name, rekey.Number, tc.want)
		same(t, name+": the last pending", rekey.Pending[len(rekey.Pending)-1].Number, tc.want)
	}
}

func TestKeepsWhatALaterLossOrSyncMustKnow(t *testing.T) {
	base, other := copies()
	other.Keys[0].Issuer = "the state"
	other.Keys[0].Handouts = []store.Handout{{To: "the county", At: day(2)}}
	other.Radios[0].Plan.Groups = []string{"Fire"}
	other.Radios[0].ForeignIDs = []p25.KeyID{99}
	other.Marks = []store.Mark{{Owner: "the state", Radio: 1, FirstSLN: 5, LastSLN: 9}}
	result := merged(t, base, other)
	same(t, "keys", result.Keys, other.Keys)
	same(t, "former groups", result.Radios[0].FormerGroups, []string{"Fire"})
	same(t, "foreign key IDs", result.Radios[0].ForeignIDs, []p25.KeyID{99})
	same(t, "marks", result.Marks, other.Marks)
}
