package line

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/keying"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/app/station/internal/visit"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Bench syncs the radios on many ports at once.
type Bench struct {
	// Ports are names, or patterns such as /dev/ttyUSB* and sim:*.
	Ports []string
	// Watch makes it a keying line: it keeps going, and syncs each radio as it
	// is plugged in. Its questions are then asked once, at the start, and a
	// radio that needs another is set aside.
	Watch  bool
	DryRun bool
	// UnknownKeys is what becomes of those about which the officer has yet to decide.
	UnknownKeys keyring.UnknownPolicy
	// Scope limits the work to some radios. Any other is set aside, and is not counted.
	Scope roster.Scope
	// Target gives each port its link and its officer.
	Target func(port string) visit.Target
	// Finished gets each radio's result. Its calls, and those below, do not overlap.
	Finished func(BenchResult)

	// The rest are for Watch, and may be left out.

	// Permit, if set, answers the start's question with the lines that are allowed. Officer.Choose does that by values.
	Permit func(lines []string) (allowed []string)
	// Started gets the count before the first radio, and after each of Changes.
	Started func(Tally)
	// Changes says that plans, keys or jobs may have changed, so that the radios are counted again.
	Changes <-chan struct{}
	// Began says that a radio's turn has begun. The name is empty for one that is not recognised.
	Began func(port, radio string)
	// Trouble says why a port cannot be used, in place of a notice. It gets nil once the port works again.
	Trouble func(port string, err error)
	// Detached says that a port's radio has been taken off.
	Detached func(port string)
	// Returned says that the radio which seemed to be taken off had only restarted. Its result stands.
	Returned func(port string)
	// Paused says that a port is no longer polled, since each poll restarts its radio, or that it is polled again.
	// Without it the officer gets a notice.
	Paused func(port string, isPaused bool)
	// Scans brings the serial numbers, asset tags or unit IDs of radios that are not recognised.
	// Any scan, even an empty one, ends a pause.
	Scans <-chan string
	// Poll is the pause before a radio that stays attached is asked who it is
	// again. It defaults to a second.
	Poll time.Duration
}

// BenchOutcome is a radio's result in a word.
type BenchOutcome string

// The outcomes. Only Keyed means that the radio can go back into service.
const (
	// Keyed has all that it should, though it may hold other owners' keys too.
	Keyed BenchOutcome = "keyed"
	// Differs has had all that a sync can do, or is in a dry run, and is not as planned.
	Differs BenchOutcome = "differs"
	// SetAside needs a question, and has had only the steps that do not.
	SetAside BenchOutcome = "set-aside"
	// Unrecognised needs its serial number scanned, and got nothing.
	Unrecognised BenchOutcome = "unknown"
	// Barred is lost or retired, and got nothing.
	Barred BenchOutcome = "refused"
	Failed BenchOutcome = "failed"
)

// BenchResult is one radio's sync.
type BenchResult struct {
	Port string `json:"port"`
	// Radio is empty for one that was not recognised.
	Radio   string       `json:"radio,omitempty"`
	Outcome BenchOutcome `json:"outcome"`
	// RSI is the individual one that it showed on a key fill link, if it has one.
	RSI p25.RSI `json:"rsi,omitempty"`
	keying.Synced
	// Error is empty where the sync did not fail.
	Error string `json:"error,omitempty"`
	// Unknown says why the radio was not recognised, if it was not.
	Unknown string `json:"-"`
	// Cause is the error that Error words.
	Cause error `json:"-"`
	// Again, on a keying line, asks for another turn. It does nothing once the radio has been taken off.
	Again func(Turn) `json:"-"`
	// Scanned says that the radio was named by a scan.
	Scanned bool `json:"scanned,omitempty"`
	// Scan is what was scanned, even if it named no radio, or the wrong one.
	Scan string `json:"-"`
	// Tally is set on a keying line.
	Tally Tally `json:"tally,omitzero"`
	// GivenRSI is the one that the line gave it, if it had none.
	GivenRSI p25.RSI `json:"given_rsi,omitempty"`

	// isSettled is set where keying has nothing more to give it.
	isSettled bool
}

// OK reports whether the radio ended as planned.
func (r BenchResult) OK() bool { return r.Error == "" && cmp.Or(r.After, &r.Before).OK }

// RunBench returns when every port is done or, with Watch, when ctx ends. One
// radio's failure stops no other.
func RunBench(ctx context.Context, env base.Env, b Bench) {
	run := &benchRun{env: env, Bench: b}
	defer run.workers.Wait()
	if b.Watch {
		run.keepLine(ctx)
		return
	}
	for _, port := range env.Sims.MatchPorts(b.Ports) {
		run.workers.Go(func() { run.syncOnce(ctx, port) })
	}
}

// benchRun is a bench at work.
type benchRun struct {
	Bench
	env     base.Env
	workers sync.WaitGroup
	// reporting guards the calls to the front, and line.
	reporting sync.Mutex
	// line is set with Watch.
	line *keyingLine
}

func (b *benchRun) syncOnce(ctx context.Context, port string) {
	var done attempt
	done.err = visit.Do(ctx, b.env, b.Target(port), visit.AsKeyLoader, func(v *visit.Visit) (err error) {
		done.visit = v
		if err := b.checkScope(v.Record); err != nil {
			return err
		}
		done.sync, err = keying.SyncVisit(ctx, v, b.syncOptions(), nil)
		return err
	})
	b.report(b.result(port, done))
}

func (b *benchRun) syncOptions() keying.SyncOptions {
	return keying.SyncOptions{DryRun: b.DryRun, UnknownKeys: b.UnknownKeys}
}

// ErrOutOfScope means that a radio is not one of those that the bench was limited to.
var ErrOutOfScope = errors.New("it got no key")

// checkScope lets a lost radio through, so that its refusal is logged.
func (b *benchRun) checkScope(radio store.Radio) error {
	if radio.Ref == 0 || keyring.IsBarred(radio) || b.Scope.Has(radio) {
		return nil
	}
	return fmt.Errorf("keying is limited to %v, so %w", b.Scope, ErrOutOfScope)
}

// attempt is how far one radio's sync got.
type attempt struct {
	// visit is nil where no radio answered.
	visit *visit.Visit
	sync  keying.SyncResult
	err   error
	// given is the RSI that it got.
	given p25.RSI
}

func (b *benchRun) result(port string, done attempt) BenchResult {
	err := done.err
	r := BenchResult{Port: port, Synced: done.sync.Synced, GivenRSI: done.given}
	isGone := false
	if done.visit != nil {
		r.Radio = done.visit.Record.Name
		r.RSI = done.visit.Shown().RSI()
		isGone = keyring.IsBarred(done.visit.Record)
	}
	if err == nil && len(r.Withheld) > 0 {
		err = withheldError(r.Withheld)
	}
	if err != nil {
		r.Error = b.env.Wording.Explain(err)
		r.Cause = err
	}
	r.isSettled = err == nil && done.sync.Settled
	unknown, isUnknown := errors.AsType[visit.Unknown](err)
	switch {
	case isGone:
		r.Outcome = Barred
	case isUnknown:
		r.Outcome = Unrecognised
		r.Unknown = unknown.Why
	case errors.Is(err, message.ErrDeclined), errors.Is(err, visit.ErrInDoubt), errors.Is(err, errWithheld),
		errors.Is(err, errSharedRSI), errors.Is(err, ErrOutOfScope), errors.Is(err, keying.ErrInRepair):
		r.Outcome = SetAside
	case err != nil:
		r.Outcome = Failed
	case done.sync.Settled && len(done.sync.After.Cannot) == 0:
		r.Outcome = Keyed
	default:
		r.Outcome = Differs
	}
	return r
}

func (b *benchRun) report(r BenchResult) {
	b.reporting.Lock()
	defer b.reporting.Unlock()
	if b.line != nil {
		r.Tally = b.line.count(r)
	}
	b.Finished(r)
}
