package line

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/app/station/internal/rules/steps"
	"keywright/app/station/internal/visit"
	"keywright/internal/text"
	"keywright/store"
)

// Tally is how far a keying line has got with the radios in service that have a plan.
type Tally struct {
	// Done counts those that have all that they should, from this run or an earlier.
	Done  int `json:"done"`
	Total int `json:"total"`
	// ToCome names the rest.
	ToCome []string `json:"-"`
}

// keyingLine is what the ports of a watching bench share.
type keyingLine struct {
	// settled has each radio that is counted, and whether it is done.
	settled map[string]bool
	// topics are the concerns that the start's question names.
	topics []steps.Topic
	// allowed are those that the officer agreed to.
	allowed []steps.Topic
	scans   scanner
}

// byUnitID lets a unit ID stand in for an RSI, with no question for each radio.
var byUnitID = steps.Topic{
	Kind: message.DoubtsIdentity,
	Text: "where the roster has no RSI for a radio, recognise it by an RSI that is its unit ID",
}

var errWithheld = errors.New("it needs a question, so key it by itself")

func withheldError(withheld []string) error {
	return fmt.Errorf("%w: %s", errWithheld, strings.Join(withheld, "; "))
}

// portSearch is the pause between looks for new ports, and before a port is tried again.
const portSearch = 500 * time.Millisecond

func pause(ctx context.Context, length time.Duration) (goOn bool) {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(length):
		return true
	}
}

// keepLine gives each port that appears a worker, until ctx ends.
func (b *benchRun) keepLine(ctx context.Context) {
	started := map[string]bool{}
	for goOn := true; goOn; goOn = pause(ctx, portSearch) {
		for _, port := range b.env.Sims.MatchPorts(b.Ports) {
			if started[port] {
				continue
			}
			started[port] = true
			t := b.Target(port)
			if b.line == nil && !b.start(ctx, t) {
				return
			}
			w := &portWorker{bench: b, target: t}
			b.workers.Go(func() { w.watch(ctx) })
		}
	}
}

// start asks the line's one question. After a no it runs all the same, and
// sets aside the radios that need a yes.
func (b *benchRun) start(ctx context.Context, t visit.Target) bool {
	line, err := surveyLine(b.env)
	if err != nil {
		b.Finished(BenchResult{Port: t.Port, Outcome: Failed, Error: b.env.Wording.Explain(err)})
		return false
	}
	if len(line.topics) > 0 && !b.DryRun {
		line.allowed = b.askAbout(line.topics, t.Officer)
	}
	b.line = line
	if b.Started != nil {
		b.Started(line.tally())
	}
	if b.Scans != nil {
		b.workers.Go(func() { line.scans.listen(ctx, b.Scans) })
	}
	if b.Changes != nil {
		b.workers.Go(func() { b.keepCount(ctx) })
	}
	return true
}

func (b *benchRun) askAbout(topics []steps.Topic, o message.Officer) (allowed []steps.Topic) {
	requests := steps.Requests(topics)
	q := message.Question{Kind: message.Warning, Action: "Let the bench do these for any radio, without asking again"}
	for _, request := range requests {
		request.Choices = []message.Choice{message.Allow, message.Refuse}
		q.Items = append(q.Items, request.Item)
	}
	if b.Permit != nil {
		o.Choose = b.choosePermitted
	}
	if choices, err := message.AskEach(o, q); err == nil {
		for i, choice := range choices {
			if choice == message.Allow {
				allowed = append(allowed, requests[i].Topics...)
			}
		}
	}
	if len(allowed) < len(topics) {
		message.Tell(o, message.Warning, "that was not allowed, so a radio that needs it will be set aside")
	}
	return allowed
}

// choosePermitted answers by Bench.Permit, which takes and returns the items' texts.
func (b *benchRun) choosePermitted(q message.Question) (choices []message.Choice) {
	allowed := b.Permit(q.Details)
	for _, line := range q.Details {
		choice := message.Refuse
		if slices.Contains(allowed, line) {
			choice = message.Allow
		}
		choices = append(choices, choice)
	}
	return choices
}

// surveyLine plans each radio's sync from its record, to learn what is to come.
func surveyLine(env base.Env) (*keyingLine, error) {
	return records.View(env.Book, func(tx *store.Tx) (*keyingLine, error) { return surveyFleet(env, tx) })
}

func surveyFleet(env base.Env, tx *store.Tx) (*keyingLine, error) {
	auditor, err := env.Auditor(tx)
	if err != nil {
		return nil, err
	}
	line := &keyingLine{settled: map[string]bool{}}
	topics := map[steps.Topic]bool{}
	fleet := records.NewFleet(tx)
	// Only a changeover that no job has ordered needs the whole fleet at hand.
	gather := sync.OnceValue(func() []keyring.Radio { return slices.Collect(fleet.All) })
	all := func(yield func(keyring.Radio) bool) { slices.Values(gather())(yield) }
	for radio := range fleet.All {
		result := auditor.Audit(radio)
		if !keyring.IsWorking(radio.Radio) || result.Audit.NoPlan {
			continue
		}
		line.settled[radio.Name] = steps.IsSettled(auditor.Ring, result)
		planner := steps.NewPlanner(auditor.Ring, result, steps.Ask)
		planner.PlanKeys(all)
		for _, concern := range planner.Concerns {
			topics[concern.Topic] = true
		}
		if radio.Identity == "" && radio.Seen.At.IsZero() {
			topics[steps.SameIDs] = true // another loader may have keyed it
		}
		if radio.Identity == "" && radio.ID != 0 && !roster.HasRSI(radio.Radio) {
			topics[byUnitID] = true
		}
	}
	delete(topics, steps.Unshareable)
	line.topics = slices.Collect(maps.Keys(topics))
	return line, fleet.Err()
}

func (l *keyingLine) allows(topic steps.Topic) bool { return slices.Contains(l.allowed, topic) }

func (l *keyingLine) consent(c steps.Concern) bool { return l.allows(c.Topic) }

func (l *keyingLine) count(r BenchResult) Tally {
	_, isCounted := l.settled[r.Radio]
	switch {
	case r.Outcome == Barred:
		delete(l.settled, r.Radio)
	case isCounted, r.Outcome == Keyed:
		l.settled[r.Radio] = r.Outcome == Keyed
	}
	return l.tally()
}

func (l *keyingLine) tally() Tally {
	t := Tally{Total: len(l.settled)}
	for name, isDone := range l.settled {
		if !isDone {
			t.ToCome = append(t.ToCome, name)
		}
	}
	slices.Sort(t.ToCome)
	t.Done = t.Total - len(t.ToCome)
	return t
}

// String is such as "143 of 200".
func (t Tally) String() string { return fmt.Sprintf("%d of %d", t.Done, t.Total) }

// StillToCome names the first few radios that are not done, and counts the rest.
func (t Tally) StillToCome() string { return text.Some(t.ToCome) }
