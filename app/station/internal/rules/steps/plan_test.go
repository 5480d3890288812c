package steps_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/steps"
	"keywright/serialproto/p25"
	"keywright/store"
)

var (
	patrol = newKey(1, "Patrol", 1, "Police")
	tac    = newKey(2, "Tac", 2, "Police")
	fire   = newKey(3, "Fire", 3, "Fire")
)

func newKey(ref store.KeyRef, name string, sln p25.SLN, group string) store.Key {
	key := store.Key{Ref: ref, Status: store.Active}
	key.Name = name
	key.Groups = []string{group}
	key.KeyInfo = p25.KeyInfo{Keyset: 1, SLN: sln, KeyID: p25.KeyID(ref), Algorithm: p25.AES256}
	return key
}

func ended(key store.Key, status store.KeyStatus) store.Key {
	key.Status = status
	key.Exposed = status == store.Compromised
	return key
}

// next follows Patrol, in keyset 2.
func next(stage store.Rotation) store.Key {
	key := newKey(4, "Next", 1, "Police")
	key.Keyset = 2
	key.Replaces = patrol.Ref
	key.Rotation = stage
	return key
}

func held(key store.Key) store.Holding {
	return store.Holding{PlacedKey: keyring.Placed(&key, key.Keyset), Evidence: store.Listed}
}

func foreign(keyset p25.Keyset, sln p25.SLN) store.Holding {
	h := store.Holding{Evidence: store.Listed, Foreign: true}
	h.KeyInfo = p25.KeyInfo{Keyset: keyset, SLN: sln, KeyID: 99, Algorithm: p25.AES256}
	return h
}

// visit is a radio that is planned with Police, in a fleet with another that has no keys yet.
type visit struct {
	keys     []store.Key
	holdings []store.Holding
	marks    []store.Mark
}

func (v visit) plan(consent steps.Consent) steps.Plan {
	radio := keyring.Radio{Holdings: v.holdings}
	radio.Radio = store.Radio{Ref: 1, Status: store.InService, Plan: store.Plan{Groups: []string{"Police"}}}
	other := keyring.Radio{Radio: store.Radio{Ref: 2, Name: "bravo", Status: store.InService, Plan: radio.Plan}}
	ring := keyring.New(v.keys, v.marks)
	judge := audit.Auditor{Ring: ring, Catalog: audit.NewCatalog(nil)}
	planner := steps.NewPlanner(ring, judge.Audit(radio), consent)
	planner.PlanKeys(slices.Values([]keyring.Radio{radio, other}))
	return planner.Plan
}

// work words a plan in the order that it is carried out, with slots as KEYSET/SLN.
func (v visit) work(plan steps.Plan) string {
	var words []string
	erase := func(slots []p25.Slot) {
		for _, slot := range slots {
			words = append(words, fmt.Sprintf("erase %d/%d", slot.Keyset, slot.SLN))
		}
	}
	load := func(keys []store.PlacedKey) {
		for _, key := range keys {
			name := keyring.New(v.keys, nil).Key(key.Key).Name
			words = append(words, fmt.Sprintf("%s to %d/%d", name, key.Keyset, key.SLN))
		}
	}
	erase(plan.EraseFirst)
	load(plan.Load)
	for _, c := range plan.Changeovers {
		words = append(words, fmt.Sprintf("use %d", c.To))
	}
	load(plan.LoadAfter)
	erase(plan.EraseLast)
	return strings.Join(words, ", ")
}

func refuse(steps.Concern) bool { return false }

func list[T any](items ...T) []T { return items }

func TestRoutineStepsAndTheirOrder(t *testing.T) {
	loading := next(store.Rotation{ID: "r"})
	ordered := next(store.Rotation{ID: "r", ChangedOver: true})
	standIn := newKey(4, "Stand-in", 1, "Police")
	standIn.Replaces = patrol.Ref
	standIn.InPlace = true
	awaiting := ended(patrol, store.Compromised)
	awaiting.Awaits = &store.Awaited{Keyset: 1}
	both := list(held(patrol), held(tac))
	for name, tc := range map[string]struct {
		visit visit
		want  string
	}{
		"as planned": {visit: visit{keys: list(patrol, tac, fire), holdings: both}},
		"a blank radio": {
			visit: visit{keys: list(patrol, tac, fire)},
			want:  "Patrol to 1/1, Tac to 1/2",
		},
		"after a loss": {
			visit: visit{keys: list(ended(patrol, store.Compromised), tac, standIn), holdings: both},
			want:  "Stand-in to 1/1",
		},
		"until the issuer answers": {visit: visit{keys: list(awaiting, tac), holdings: both}},
		"loading": {
			visit: visit{keys: list(patrol, tac, loading), holdings: both},
			want:  "Next to 2/1",
		},
		"changing over": {
			visit: visit{keys: list(patrol, tac, ordered), holdings: list(held(patrol), held(tac), held(ordered))},
			want:  "Tac to 2/2, use 2, erase 1/2",
		},
		"a whole rotation missed": {
			visit: visit{keys: list(ended(patrol, store.Destroyed), tac, ordered), holdings: both},
			want:  "Next to 2/1, Tac to 2/2, use 2, erase 1/1, erase 1/2",
		},
	} {
		plan := tc.visit.plan(steps.Ask)
		if got := tc.visit.work(plan); got != tc.want || len(plan.Concerns) > 0 {
			t.Errorf("%s: got %q with concerns %v, want %q with none", name, got, plan.Concerns, tc.want)
		}
	}
}

func TestConcerns(t *testing.T) {
	lookalike := held(patrol)
	lookalike.Foreign = true
	rival := newKey(4, "Rival", 1, "Fire")
	weak := newKey(4, "Weak", 1, "Police")
	weak.Algorithm = p25.DES
	unordered := next(store.Rotation{ID: "r"})
	for name, tc := range map[string]struct {
		visit visit
		// asks is part of the question, want is done with consent, and without is done anyway.
		asks, want, without string
	}{
		"erasing an unknown key": {
			visit:   visit{keys: list(patrol), holdings: list(foreign(1, 9))},
			asks:    "ID 99",
			want:    "erase 1/9, Patrol to 1/1",
			without: "Patrol to 1/1",
		},
		"erasing an unplanned key": {
			visit: visit{keys: list(patrol, fire), holdings: list(held(patrol), held(fire))},
			asks:  "Fire",
			want:  "erase 1/3",
		},
		"overwriting an unknown key": {
			visit: visit{keys: list(patrol), holdings: list(foreign(1, 1))},
			asks:  "OVERWRITES key ID 99",
			want:  "Patrol to 1/1",
		},
		"overwriting a key under our IDs": {
			visit: visit{keys: list(patrol), holdings: list(lookalike)},
			asks:  "did not load",
			want:  "Patrol to 1/1",
		},
		"overwriting an active key": {
			visit: visit{keys: list(patrol, rival), holdings: list(held(rival))},
			asks:  "OVERWRITES active key Rival",
			want:  "Patrol to 1/1",
		},
		"a weaker algorithm": {
			visit: visit{keys: list(ended(patrol, store.Retired), weak), holdings: list(held(patrol))},
			asks:  "WEAKENS",
			want:  "Weak to 1/1",
		},
		"a changeover that cuts radios off": {
			visit:   visit{keys: list(ended(patrol, store.Retired), unordered), holdings: list(held(patrol))},
			asks:    "bravo",
			want:    "Next to 2/1, use 2, erase 1/1",
			without: "Next to 2/1",
		},
		"no changeover without its keys": {
			visit: visit{
				keys:     list(patrol, next(store.Rotation{ID: "r", ChangedOver: true})),
				holdings: list(held(patrol), foreign(2, 1)),
			},
			asks: "OVERWRITES",
			want: "Next to 2/1, use 2",
		},
	} {
		t.Run(name, func(t *testing.T) {
			plan := tc.visit.plan(steps.Ask)
			if got := tc.visit.work(plan); got != tc.want {
				t.Errorf("with consent: got %q, want %q", got, tc.want)
			}
			if !strings.Contains(fmt.Sprint(plan.Concerns), tc.asks) {
				t.Errorf("concerns %v do not mention %q", plan.Concerns, tc.asks)
			}
			plan = tc.visit.plan(refuse)
			if got := tc.visit.work(plan); got != tc.without || len(plan.Withheld) == 0 {
				t.Errorf("without: got %q, withholding %q; want %q", got, plan.Withheld, tc.without)
			}
		})
	}
}

func TestOthersKeysStayEvenWithConsent(t *testing.T) {
	kek := newKey(4, "KEK", p25.FirstKEKSLN, "Police")
	kek.Keyset = p25.KEKKeyset
	kek.KEK = true
	kmfs := foreign(p25.KEKKeyset, p25.FirstKEKSLN)
	marks := list(store.Mark{Owner: "the state", FirstSLN: 1, LastSLN: 9})
	for name, v := range map[string]visit{
		"a KMF's KEK":              {keys: list(patrol), holdings: list(held(patrol), kmfs)},
		"a KMF's KEK in our slot":  {keys: list(kek), holdings: list(kmfs)},
		"a KMF's KEK in keyset 1":  {keys: list(patrol), holdings: list(held(patrol), foreign(1, p25.FirstKEKSLN))},
		"a marked key":             {keys: list(patrol), holdings: list(held(patrol), foreign(1, 9)), marks: marks},
		"a marked key in our slot": {keys: list(patrol), holdings: list(foreign(1, 1)), marks: marks},
	} {
		if got := v.work(v.plan(steps.Ask)); got != "" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}
