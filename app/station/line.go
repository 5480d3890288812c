package station

import (
	"context"
	"strings"

	"keywright/app/station/internal/ops/keying"
	"keywright/app/station/internal/ops/line"
)

// RunBench returns when every port is done or, with Watch, when ctx ends.
func (s *Station) RunBench(ctx context.Context, b Bench) {
	if err := s.Allow(MayKeyRadios); err != nil {
		b.Finished(BenchResult{Port: strings.Join(b.Ports, ", "), Outcome: Failed, Error: s.Wording.Explain(err)})
		return
	}
	line.RunBench(ctx, s.env(), b)
}

// Tally counts the radios as a keying line would at its start.
func (s *Station) Tally() (Tally, error) { return s.TallyOf(Bench{}) }

// TallyOf is Tally, for a line with a scope, or with a policy for unknown keys.
func (s *Station) TallyOf(b Bench) (Tally, error) { return line.Count(s.env(), b) }

// Visited is a radio's latest time on the cable.
type Visited = line.Visited

// Why a keying line sets a radio aside, where no answer would change that.
var (
	ErrInRepair   = keying.ErrInRepair
	ErrOutOfScope = line.ErrOutOfScope
)

// Bench syncs the radios on many ports at once.
type Bench = line.Bench

// BenchOutcome is a radio's result in a word.
type BenchOutcome = line.BenchOutcome

// The outcomes.
const (
	Keyed        = line.Keyed
	Differs      = line.Differs
	SetAside     = line.SetAside
	Unrecognised = line.Unrecognised
	Barred       = line.Barred
	Failed       = line.Failed
)

// BenchResult is one radio's sync.
type BenchResult = line.BenchResult

// Tally is how far a keying line has got with the radios in service that have a plan.
type Tally = line.Tally

// Turn asks a keying line for another turn for a radio that is still attached.
type Turn = line.Turn
