package line

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/rules/roster"
	"keywright/app/station/internal/rules/steps"
	"keywright/app/station/internal/visit"
	"keywright/internal/remedy"
)

// keyingLine is what the ports of a watching bench share.
type keyingLine struct {
	census
	// isEmpty is set if no radio is in its scope.
	isEmpty bool
	// topics are the concerns that the start's question names.
	topics []steps.Topic
	// allowed are those that the officer agreed to.
	allowed []steps.Topic
	scans   scanner
}

// byUnitID lets a unit ID stand in for an RSI, with no question for each radio.
var byUnitID = steps.Topic{
	Kind: message.DoubtsIdentity,
	Text: "recognize a radio by its Radio ID, if its RSI is that number and the roster has no RSI for it",
}

// givesRSI saves a scanned radio a scan at each later visit.
var givesRSI = steps.Topic{
	Kind: message.Programs,
	Text: "assign an RSI (its Radio ID, or else a free number) to a scanned radio that has none, " +
		"so that it never needs scanning again",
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
	line, err := surveyLine(b.env, b.Bench)
	if err == nil && line.isEmpty && b.Scope != (roster.Scope{}) {
		err = fmt.Errorf("no radio is in %v; %w", b.Scope, remedy.ListRadios)
	}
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
	q := message.Question{Kind: message.Warning, Action: "Let the keying line do these for any radio, " +
		"without asking again"}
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

func (l *keyingLine) allows(topic steps.Topic) bool { return slices.Contains(l.allowed, topic) }

func (l *keyingLine) consent(c steps.Concern) bool { return l.allows(c.Topic) }
