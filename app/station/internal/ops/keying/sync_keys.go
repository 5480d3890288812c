package keying

import (
	"context"
	"errors"
	"reflect"
	"slices"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/steps"
	"keywright/app/station/internal/visit"
	"keywright/keyloader"
	"keywright/store"
)

// This file takes a sync's keys to the radio. A refusal shows something of what
// the radio can do, so the keys are then planned again, within that.

// mostRounds is more than a radio has abilities to show.
const mostRounds = 8

// round is what a radio refused of one plan.
type round struct {
	refusals []keyring.Refusal
	// changeover is its refusal of one, if any.
	changeover error
}

// mendKeys ends with an audit, and reports whether the link still works.
func (run *syncRun) mendKeys(ctx context.Context, plan steps.Plan, isOutdated bool) bool {
	module := plan.Module
	if isOutdated && (!run.audit(ctx) || !run.replan(ctx, &plan)) {
		return false
	}
	for i := 1; ; i++ {
		run.round = round{}
		before := run.last
		if !run.moveKeys(ctx, plan) || i == 1 && run.visit.Owned() && !run.finishModule(ctx, module) || !run.audit(ctx) {
			return false
		}
		if !run.learnErasing(before.Radio, plan) {
			return false
		}
		isRefused := len(run.round.refusals) > 0 || run.round.changeover != nil
		if i == mostRounds || !isRefused && !run.hasNewGaps(before.Gaps, plan) {
			return run.goesOn(run.round.changeover)
		}
		if isRefused && (!run.learn() || !run.audit(ctx)) {
			return false
		}
		if !run.replan(ctx, &plan) {
			return false
		}
		run.dropSuperseded(plan)
		if len(plan.Steps) == 0 {
			return true
		}
	}
}

// hasNewGaps reports whether a round has changed what the radio should hold. A radio may erase the
// keyset that it leaves, and one that is rid of a stray key may then have room for its next ones.
func (run *syncRun) hasNewGaps(before []audit.Gap, plan steps.Plan) bool {
	isNew := func(gap audit.Gap) bool {
		isSame := func(old audit.Gap) bool { return old.Slot == gap.Slot && refOf(old.Want) == refOf(gap.Want) }
		return len(plan.Changeovers) > 0 || !slices.ContainsFunc(before, isSame)
	}
	return len(plan.Steps) > 0 && slices.ContainsFunc(run.last.Gaps, isNew)
}

func refOf(key *store.Key) store.KeyRef {
	if key == nil {
		return 0
	}
	return key.Ref
}

func (run *syncRun) audit(ctx context.Context) bool {
	err := run.look(ctx, auditAttached)
	run.goesOn(err)
	return err == nil
}

func (run *syncRun) replan(ctx context.Context, plan *steps.Plan) bool {
	// A radio that lists nothing would otherwise be sent each key again.
	run.last.Gaps = slices.DeleteFunc(slices.Clone(run.last.Gaps), func(gap audit.Gap) bool {
		return run.last.Radio.Seen.Unlisted && gap.Want != nil && len(gap.Found) == 0 && run.hasLoaded(gap)
	})
	var err error
	*plan, err = run.planKeys(run.planner())
	if err == nil {
		err = run.agree(ctx, *plan)
	}
	for _, step := range message.Texts(plan.Steps) {
		if err == nil && !slices.Contains(run.result.Steps, step) {
			run.result.Steps = append(run.result.Steps, step)
		}
	}
	run.goesOn(err)
	return err == nil
}

func (run *syncRun) hasLoaded(gap audit.Gap) bool {
	return slices.ContainsFunc(run.result.Keys, func(r KeyResult) bool {
		return r.Result == keyloader.Loaded && r.Slot() == gap.Slot && r.Name == gap.Want.Name
	})
}

// dropSuperseded forgets the results that a new plan makes good. A refusal
// stands only where the radio is left without a key that it should talk with.
func (run *syncRun) dropSuperseded(plan steps.Plan) {
	touched := plan.Touched()
	run.result.Keys = slices.DeleteFunc(run.result.Keys, func(r KeyResult) bool {
		isUnmet := slices.ContainsFunc(run.last.Layout.Unmet, func(s keyring.Shortfall) bool { return s.Key.Name == r.Name })
		return slices.Contains(touched, r.Slot()) || r.Result != keyloader.Loaded && !isUnmet
	})
}

// learn records what the round's refusals show of the radio. Where they show
// nothing lasting, those keys are only left out of this visit.
func (run *syncRun) learn() bool {
	v := run.visit
	can := keyring.Learn(run.last.Radio, run.round.refusals)
	can.NoChangeover = can.NoChangeover || run.round.changeover != nil
	if v.Owned() || reflect.DeepEqual(can, v.Record.Abilities) {
		for _, refusal := range run.round.refusals {
			v.Refused = append(v.Refused, refusal.PlacedKey)
		}
		run.goesOn(run.round.changeover)
		return true
	}
	return run.saveAbilities(can)
}

// learnErasing records a radio whose changeover has emptied the keyset that it left.
func (run *syncRun) learnErasing(before keyring.Radio, plan steps.Plan) bool {
	can := run.visit.Record.Abilities
	hasErased := func(c steps.Changeover) bool {
		return keyring.HasErased(before, run.last.Radio, c.From, plan.Touched())
	}
	if can.ErasesOld || !slices.ContainsFunc(plan.Changeovers, hasErased) {
		return true
	}
	can.ErasesOld = true
	run.last.Radio.Abilities = can
	return run.saveAbilities(can)
}

func (run *syncRun) saveAbilities(can store.Abilities) bool {
	v := run.visit
	err := v.Env.Change("learn abilities", func(tx *store.Tx, entry *store.Entry) error {
		entry.Radio = v.LogName()
		entry.Detail = keyring.DescribeAbilities(can)
		return records.Settle(tx, &v.Record, func(r *records.Record) error {
			r.Abilities = can
			return nil
		})
	})
	run.goesOn(err)
	return err == nil
}

// moveKeys takes the plan's steps in their order, and reports whether the link still works.
// It stops at a refusal, since what comes after would take away keys that the radio still needs.
func (run *syncRun) moveKeys(ctx context.Context, plan steps.Plan) bool {
	if !run.goesOn(eraseAll(ctx, run.visit, plan.EraseFirst)) {
		return false
	}
	if err := run.loadAll(ctx, plan.Load); err != nil {
		return errors.Is(err, errShortfall) || run.goesOn(err)
	}
	for _, c := range plan.Changeovers {
		err := changeOver(ctx, run.visit, c)
		if visit.Declined(err) && !run.visit.Owned() {
			run.round.changeover = err
			return true
		} else if err != nil {
			return run.goesOn(err)
		}
	}
	if err := run.loadAll(ctx, plan.LoadAfter); err != nil {
		return errors.Is(err, errShortfall) || run.goesOn(err)
	}
	return run.goesOn(eraseAll(ctx, run.visit, plan.EraseLast))
}

// loadAll leaves the check to the next audit, which saves the line a list.
func (run *syncRun) loadAll(ctx context.Context, keys []store.PlacedKey) error {
	if len(keys) == 0 {
		return nil
	}
	s, err := sendKeys(ctx, run.visit, visit.Secrets{Keys: keys})
	if err != nil {
		return err
	}
	results, err := s.end(nil)
	run.result.Keys = append(run.result.Keys, results...)
	for i, result := range results {
		if result.Result == keyloader.Refused {
			run.round.refusals = append(run.round.refusals, keyring.Refusal{PlacedKey: keys[i], Status: result.Status})
		}
	}
	return err
}
