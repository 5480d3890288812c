package keyring_test

import (
	"testing"
	"time"

	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

// The radio has Patrol and Tac, and was last on the cable on day 10.
func TestExposureBeyondWhatItHolds(t *testing.T) {
	holding := func(evidence store.Evidence, isForeign bool) func(*world, *keyring.Case) {
		return func(w *world, c *keyring.Case) {
			h := listed(w.key(fire), 1)
			h.Evidence = evidence
			h.Foreign = isForeign
			c.Holdings = append(c.Holdings, h)
		}
	}
	left := func(how store.Ending, on int, since time.Time) func(*world, *keyring.Case) {
		return func(_ *world, c *keyring.Case) {
			c.Custody = []store.Span{{Key: fire, From: day(1), Until: day(on), Ended: how}}
			c.Since = since
		}
	}
	wentUnnamed := func(on int) func(*world, *keyring.Case) {
		return func(w *world, _ *keyring.Case) {
			w.key(fire).Handouts = []store.Handout{{To: keyring.UnnamedRadio, At: day(on)}}
		}
	}
	for name, tc := range map[string]struct {
		edit    func(*world, *keyring.Case)
		exposed bool
	}{
		"never near it":                  {edit: func(*world, *keyring.Case) {}},
		"sent, with no answer":           {edit: holding(store.Unknown, false), exposed: true},
		"missing":                        {edit: holding(store.Missing, false), exposed: true},
		"listed under our IDs":           {edit: holding(store.Listed, true), exposed: true},
		"other bytes under our IDs":      {edit: holding(store.OtherBytes, true)},
		"erased on the cable":            {edit: left(store.EndedInHand, 5, time.Time{})},
		"erased over the air":            {edit: left(store.EndedOverTheAir, 12, time.Time{}), exposed: true},
		"gone unexplained":               {edit: left(store.EndedUnexplained, 5, day(8)), exposed: true},
		"erased after it was last safe":  {edit: left(store.EndedInHand, 5, day(3)), exposed: true},
		"erased before it was last safe": {edit: left(store.EndedOverTheAir, 12, day(14))},
		"in an unnamed radio since":      {edit: wentUnnamed(12), exposed: true},
		"in an unnamed radio before":     {edit: wentUnnamed(5)},
		"planned, and not loaded by us": {exposed: true, edit: func(w *world, _ *keyring.Case) {
			w.key(fire).Groups = []string{"police"}
		}},
		"planned until lately": {exposed: true, edit: func(_ *world, c *keyring.Case) {
			c.FormerGroups = []string{"Fire"}
		}},
		"the same bytes": {exposed: true, edit: func(w *world, _ *keyring.Case) {
			w.key(fire).Tag = w.key(patrol).Tag
		}},
		"its own": {exposed: true, edit: func(w *world, c *keyring.Case) {
			w.key(fire).Radio = c.Ref
		}},
		"in a stored message": {exposed: true, edit: func(w *world, c *keyring.Case) {
			c.Rekey.Pending = []store.PendingMessage{{Keys: []store.PlacedKey{keyring.Placed(w.key(fire), 1)}}}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			c := keyring.Case{Radio: *w.keyed("bravo", "Police")}
			tc.edit(w, &c)
			want := []store.KeyRef{patrol, tac}
			if tc.exposed {
				want = append(want, fire)
			}
			same(t, "exposed", w.ring().Exposure(c, nil).Keys, want)
		})
	}
}

func TestSecondReportOfALossChangesNothing(t *testing.T) {
	w := newWorld(t)
	radio := w.planned("e7", "Police")
	same(t, "stand-ins", len(w.lose(radio).Successions), 2)
	again := w.ring().Exposure(keyring.Case{Radio: *radio, Reported: true}, nil)
	change, err := w.ring().Lose(append(again.Keys, patrol, tac), keyring.Rotation{}, w.allocator())
	if err != nil {
		w.Fatal(err)
	}
	same(t, "changes", len(change.Edited)+len(change.Successions), 0)
}

func TestLossEndsWhenNoRadioCanUseItsKeys(t *testing.T) {
	w := newWorld(t)
	alpha := w.keyed("alpha", "Police")
	unseen := w.planned("unseen", "Police")
	w.keyed("engine", "Fire")
	w.key(tac).Handouts = []store.Handout{{To: "the county", At: day(12)}}
	bravo := w.keyed("bravo", "Police")
	mentions(t, w.lose(bravo).Notes, "the county")
	same(t, "Patrol", w.key(patrol).Status, store.Compromised)
	same(t, "Fire", w.key(fire).Status, store.Active)
	same(t, "alpha", w.layout(alpha), "*[Patrol (2), Tac (2)] []")
	same(t, "bravo", w.layout(bravo), "*[] []")
	w.expectJob(keyring.Replacing, "alpha", "unseen")

	w.sync(unseen)
	w.advance() // destroying the old keys does not take them out of alpha
	w.expectJob(keyring.Replacing, "alpha")
	w.sync(alpha)
	w.expectJob(keyring.Done)
}

func TestIssuedKeyIsAwaitedAndNeverGenerated(t *testing.T) {
	for name, tc := range map[string]struct {
		begin  func(*world)
		stage  keyring.Stage
		layout string
	}{
		"rotation": {
			begin:  func(w *world) { w.rotate(fire) },
			stage:  keyring.Loading,
			layout: "*[Fire] [Next]",
		},
		"loss": {
			begin:  func(w *world) { w.lose(w.keyed("ladder", "Fire")) },
			stage:  keyring.Replacing,
			layout: "*[Next] []",
		},
		"compromise": {
			begin:  func(w *world) { w.end(fire, store.Compromised) },
			stage:  keyring.Replacing,
			layout: "*[Next] []",
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.key(fire).Issuer = "the state"
			engine := w.keyed("engine", "Fire")
			tc.begin(w)
			same(t, "keys", len(w.keys), 3)
			same(t, "stage", w.job().Stage, keyring.Waiting)
			mentions(t, w.job().Waiting, "the state")
			_, err := w.job().Advance()
			refuses(t, err, "waiting")

			for _, other := range []store.Key{newKey("Other SLN", 4, "Fire"), newKey("Other group", 3, "Parks")} {
				if w.ring().Receive(&other) != nil {
					t.Fatalf("%s was taken for the successor", other.Name)
				}
			}
			next := newKey("Next", 3)
			next.KeyID = 4002
			w.ring().Receive(&next)
			same(t, "issuer", w.add(next).Issuer, "the state")
			same(t, "layout", w.layout(engine), tc.layout)
			w.expectJob(tc.stage, "engine")
		})
	}
}

func TestRecallsNameFilesWithCompromisedKeys(t *testing.T) {
	w := newWorld(t)
	radio := w.keyed("charlie", "Police")
	radio.Rekey.Pending = []store.PendingMessage{
		{Number: 1, File: "patrol.kmm", Keys: []store.PlacedKey{keyring.Placed(w.key(patrol), 1)}},
		{Number: 2, File: "tac.kmm", Keys: []store.PlacedKey{keyring.Placed(w.key(tac), 1)}},
	}
	w.end(patrol, store.Compromised)
	recalls := w.ring().Recalls(radio.Radio)
	same(t, "recalls", len(recalls), 1)
	mentions(t, recalls, "patrol.kmm")
}

// The key is another agency's, so no replacement sends the officer to the radio.
func TestALossSendsTheOfficerWhereAKitMayHaveLoadedItsKey(t *testing.T) {
	for _, kit := range []store.Kit{{State: store.KitOut}, {State: store.KitLost, Lost: day(15)}} {
		w := newWorld(t)
		w.key(fire).Issuer = "State"
		stolen := w.keyed("stolen", "Fire")
		lent := w.keyed("lent", "Police")
		w.keyed("at home", "Police")
		kit.Radios = []store.KitRadio{{Ref: lent.Ref, Keys: []store.KeyRef{fire}}}
		w.kits = []store.Kit{kit}
		w.lose(stolen)
		all, urgent := w.ring().ToVisit([]store.KeyRef{fire}, w.fleet)
		same(t, "to visit", all, []string{"lent"})
		same(t, "urgent", urgent, all)
		same(t, "left", w.job().Left, all)
		lent.Seen.At = day(21)
		same(t, "left after a visit", w.job().Left, nil)
	}
}
