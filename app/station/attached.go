package station

import (
	"context"

	"keywright/app/station/internal/visit"
)

// ErrKeyFillLink means that an operation needs the native link, and the port has another.
var ErrKeyFillLink = visit.ErrKeyFillLink

// ErrUnknownRadio means that an operation needs a radio's record, and the radio was not recognised.
var ErrUnknownRadio = visit.ErrUnknown

// The terms of most visits.
var (
	asAnyone    = visit.Terms{Role: visit.Anyone}
	asKeyLoader = visit.Terms{Role: visit.KeyLoader}
	asOwner     = visit.Terms{Role: visit.Owner}
)

// attached is a visit, with the parts of operations that several share.
type attached struct {
	*visit.Visit
	s *Station
}

func (s *Station) meet(ctx context.Context, l *visit.Line, terms visit.Terms) (*attached, error) {
	v, err := visit.Start(ctx, l, visit.Host{Book: s.book(), Seal: s.sealSim}, terms)
	return &attached{Visit: v, s: s}, err
}

// visiting runs work on the radio at a target.
func visiting[T any](ctx context.Context, s *Station, t Target, terms visit.Terms,
	work func(*attached) (T, error),
) (result T, err error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return result, err
	}
	l, err := s.dial(ctx, t)
	if err != nil {
		return result, err
	}
	defer l.Close(ctx)
	v, err := s.meet(ctx, l, terms)
	if err != nil {
		return result, err
	}
	return work(v)
}

// visit is visiting, for work with no result.
func (s *Station) visit(ctx context.Context, t Target, terms visit.Terms, work func(*attached) error) error {
	_, err := visiting(ctx, s, t, terms, func(v *attached) (struct{}, error) { return struct{}{}, work(v) })
	return err
}
