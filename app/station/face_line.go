package station

import (
	"context"
	"strings"
)

// RunBench returns when every port is done or, with Watch, when ctx ends.
func (s *Station) RunBench(ctx context.Context, b Bench) {
	if err := s.Allow(MayKeyRadios); err != nil {
		b.Finished(BenchResult{Port: strings.Join(b.Ports, ", "), Outcome: Failed, Error: s.Wording.Explain(err)})
		return
	}
	RunBench(ctx, s.env(), b)
}

// Tally counts the radios as a keying line would at its start.
func (s *Station) Tally() (Tally, error) {
	return Count(s.env())
}
