package line

import (
	"maps"
	"slices"
	"sync"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roles"
	"keywright/app/station/internal/rules/roster"
	"keywright/app/station/internal/rules/steps"
	"keywright/store"
)

// surveyLine plans each radio's sync from its record, to learn what is to come.
func surveyLine(env base.Env, b Bench) (*keyingLine, error) {
	return records.View(env.Book, func(tx *store.Tx) (*keyingLine, error) { return surveyFleet(env, tx, b) })
}

func surveyFleet(env base.Env, tx *store.Tx, b Bench) (*keyingLine, error) {
	auditor, err := env.Auditor(tx)
	if err != nil {
		return nil, err
	}
	line := &keyingLine{census: newCensus(), isEmpty: true}
	topics := map[steps.Topic]bool{}
	fleet := records.NewFleet(tx)
	// Only a changeover that no job has ordered needs the whole fleet at hand.
	gather := sync.OnceValue(func() []keyring.Radio { return slices.Collect(fleet.All) })
	all := func(yield func(keyring.Radio) bool) { slices.Values(gather())(yield) }
	for radio := range fleet.All {
		if !b.Scope.Has(radio.Radio) {
			continue
		}
		line.isEmpty = false
		radio.Unknown = b.UnknownKeys
		result := auditor.Audit(radio)
		line.noteVisit(radio.Name, radio.Seen.KeysetAt)
		if !keyring.IsWorking(radio.Radio) || result.Audit.NoPlan {
			continue
		}
		isSignedOff := radio.Kind != "" && radio.IsDeclared() && result.Audit.OK
		line.add(result.Audit, isSignedOff || steps.IsSettled(auditor.Ring, result))
		planner := steps.NewPlanner(auditor.Ring, result, steps.Ask)
		planner.PlanKeys(all)
		for _, concern := range planner.Concerns {
			topics[concern.Topic] = true
		}
		for _, topic := range unforeseen(auditor.Ring, radio) {
			topics[topic] = true
		}
	}
	if b.UnknownKeys == keyring.EraseUnknown {
		topics[steps.ErasesUnknown] = true
	}
	if roles.Check(tx.Officer(), roles.ProgramRadios) != nil {
		delete(topics, givesRSI)
	}
	delete(topics, steps.Unshareable)
	line.topics = slices.Collect(maps.Keys(topics))
	return line, fleet.Err()
}

// unforeseen lists what another maker's radio may need, though its record does not show it.
func unforeseen(ring *keyring.Ring, radio keyring.Radio) (topics []steps.Topic) {
	if radio.Identity != "" || radio.Kind != "" && radio.IsDeclared() {
		return nil
	}
	isNew := radio.Seen.At.IsZero()
	if isNew && !radio.IsDeclared() {
		topics = append(topics, steps.SameIDs)
	}
	isOutside := func(key *store.Key) bool { return key.Radio == 0 && !keyring.InGroups(*key, radio.Plan.Groups) }
	if isNew && slices.ContainsFunc(ring.Keys(), isOutside) {
		topics = append(topics, steps.Strays)
	}
	if roster.HasRSI(radio.Radio) {
		return topics
	}
	if radio.ID != 0 {
		topics = append(topics, byUnitID)
	}
	return append(topics, givesRSI)
}
