package keyring_test

import (
	"slices"
	"testing"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/p25"
	"keywright/store"
)

func (w *world) expectJob(stage keyring.Stage, left ...string) {
	w.Helper()
	same(w, "stage", w.job().Stage, stage)
	same(w, "left", w.job().Left, left)
}

func TestRotateMakesASuccessor(t *testing.T) {
	w := newWorld(t)
	w.keyed("alpha", "Police").ForeignIDs = []p25.KeyID{4}
	w.rotate(patrol)
	next := w.key(added)
	same(t, "slot", next.Slot(), p25.Slot{Keyset: 2, SLN: 1})
	same(t, "groups", next.Groups, []string{"Police"})
	same(t, "the old key", w.key(patrol).Status, store.Active)
	if slices.Contains([]p25.KeyID{0, 1, 2, 3, 4}, next.KeyID) {
		t.Errorf("key ID %d is not free", next.KeyID)
	}
}

func TestRotateRefuses(t *testing.T) {
	for name, tc := range map[string]struct {
		edit    func(*world)
		key     store.KeyRef
		refusal string
	}{
		"a KEK":             {edit: func(w *world) { w.key(patrol).KEK = true }, key: patrol, refusal: "no active"},
		"a retired key":     {edit: func(w *world) { w.end(tac, store.Retired) }, key: tac, refusal: "no active"},
		"the same again":    {edit: func(w *world) { w.rotate(patrol) }, key: patrol, refusal: "no active"},
		"a third at a time": {edit: func(w *world) { w.rotate(patrol) }, key: added, refusal: "still talk"},
		"a slot in use": {key: patrol, refusal: `"Spare"`, edit: func(w *world) {
			w.add(newKey("Spare", 1, "Police")).Keyset = 2
		}},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.keyed("alpha", "Police")
			tc.edit(w)
			_, err := w.tryRotate(tc.key)
			refuses(t, err, tc.refusal)
		})
	}
}

func TestLayoutAtEachStage(t *testing.T) {
	for name, tc := range map[string]struct {
		keys        []store.KeyRef
		keepsKeyset bool
		stages      []string
	}{
		"whole": {keys: []store.KeyRef{patrol, tac}, stages: []string{
			"*[Patrol, Tac] [Patrol (2), Tac (2)]",
			"[Patrol, Tac] *[Patrol (2), Tac (2)]",
			"[] *[Patrol (2), Tac (2)]",
		}},
		"partial": {keys: []store.KeyRef{patrol}, stages: []string{
			"*[Patrol, Tac] [Patrol (2)]",
			"[Patrol] *[Patrol (2), Tac]",
			"[] *[Patrol (2), Tac]",
		}},
		"partial, in a radio that keeps its keyset": {keys: []store.KeyRef{patrol}, keepsKeyset: true, stages: []string{
			"*[Patrol, Tac] [Patrol (2)]",
			"*[Patrol (2), Tac] [Patrol]",
			"*[Patrol (2), Tac] []",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			alpha := w.keyed("alpha", "Police")
			alpha.KeepsKeyset = tc.keepsKeyset
			absent := w.keyed("absent", "Police")
			absent.KeepsKeyset = tc.keepsKeyset
			engine := w.keyed("engine", "Fire")
			w.rotate(tc.keys...)
			for _, want := range tc.stages {
				same(t, "before a sync", w.layout(alpha), want)
				w.sync(alpha)
				same(t, "after a sync", w.layout(alpha), want)
				same(t, "one that missed every stage", w.layout(absent), want)
				same(t, "one with other keys", w.layout(engine), "*[Fire] []")
				w.advance()
			}
		})
	}
}

func TestChangeoverLeavesOtherOwnersKeysInUse(t *testing.T) {
	w := newWorld(t)
	alpha := w.keyed("alpha", "Police")
	theirs := store.Holding{Evidence: store.Listed, Foreign: true}
	theirs.KeyInfo = p25.KeyInfo{Keyset: 1, SLN: 9, KeyID: 99, Algorithm: p25.AES256}
	alpha.Holdings = append(alpha.Holdings, theirs)
	w.rotate(patrol, tac)
	w.advance()
	same(t, "layout", w.layout(alpha), "*[Patrol (2), Tac (2)] [Patrol, Tac]")
}

func TestRotationCountsEveryPlannedRadio(t *testing.T) {
	w := newWorld(t)
	alpha := w.keyed("alpha", "Police")
	unseen := w.planned("unseen", "Police")
	w.keyed("engine", "Fire")
	w.keyed("scrapped", "Police").Status = store.RetiredRadio
	w.rotate(patrol)
	same(t, "radios", w.job().Radios, 2)
	for _, stage := range []keyring.Stage{keyring.Loading, keyring.ChangingOver} {
		w.expectJob(stage, "alpha", "unseen")
		w.sync(alpha)
		w.expectJob(stage, "unseen")
		same(t, "cut off", w.job().CutOff, []string{"unseen"})
		advance := w.advance()
		same(t, "harmless", advance.Harmless, false)
		mentions(t, message.Texts(advance.Items), "unseen")
	}
	same(t, "the old key", w.key(patrol).Status, store.Retired)
	w.expectJob(keyring.Erasing, "alpha", "unseen")
	w.sync(alpha)
	w.sync(unseen)
	w.expectJob(keyring.Destroying)
	w.advance()
	same(t, "the old key", w.key(patrol).Status, store.Destroyed)
	w.planned("bought later", "Police")
	w.expectJob(keyring.Done)
	_, err := w.job().Advance()
	refuses(t, err, "done")
}

func TestAdvanceAsksBeforeAWeakerAlgorithm(t *testing.T) {
	for algorithm, isHarmless := range map[p25.Algorithm]bool{p25.AES256: true, p25.DES: false} {
		w := newWorld(t)
		w.rotate(patrol)
		w.key(added).Algorithm = algorithm
		w.keyed("alpha", "Police")
		same(t, algorithm.String(), w.advance().Harmless, isHarmless)
	}
}

func TestAWarningPutsHoldersOfTheOldKeyApart(t *testing.T) {
	w := newWorld(t)
	w.planned("unseen", "Police")
	w.keyed("behind", "Police")
	w.rotate(patrol)
	details := message.Texts(w.advance().Items)
	mentions(t, details, "1 radio would be cut off, lacking the new keys: behind")
	mentions(t, details, "if another loader gave them those: unseen")
}

func TestCutOff(t *testing.T) {
	w := newWorld(t)
	alpha := w.keyed("alpha", "Police")
	ready := w.keyed("ready", "Police")
	w.keyed("behind", "Police")
	w.planned("unseen", "Police")
	w.keyed("holds it unplanned", "Police").Plan.Groups = nil
	w.keyed("engine", "Fire")
	w.keyed("scrapped", "Police").Status = store.RetiredRadio
	unsure := w.keyed("unsure", "Police")
	w.rotate(patrol)
	w.sync(alpha)
	w.sync(ready)
	sent := store.Holding{PlacedKey: keyring.Placed(w.key(added), 2), Evidence: store.Unknown}
	unsure.Holdings = append(unsure.Holdings, sent)

	change := alpha.Switch(2)
	same(t, "cut off", w.ring().CutOff(change, w.fleet), []string{"behind", "unseen", "holds it unplanned", "unsure"})
	same(t, "SLNs with no key", change.Bare, []p25.SLN{2})
	same(t, "carried", w.ring().Carried(*alpha, 2), []store.PlacedKey{keyring.Placed(w.key(tac), 2)})
}
