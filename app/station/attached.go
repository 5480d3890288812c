package station

import (
	"context"

	"keywright/app/station/internal/visit"
)

// ErrKeyFillLink means that an operation needs the native link, and the port has another.
var ErrKeyFillLink = visit.ErrKeyFillLink

// ErrUnknownRadio means that an operation needs a radio's record, and the radio was not recognised.
var ErrUnknownRadio = visit.ErrUnknown

// The options of most visits.
var (
	asAnyone    = visit.Options{Role: visit.Anyone}
	asKeyLoader = visit.Options{Role: visit.KeyLoader}
	asOwner     = visit.Options{Role: visit.Owner}
)

// attached is a visit, with the parts of operations that several share.
type attached struct {
	*visit.Visit
	s *Station
}

func (s *Station) meet(ctx context.Context, conn *visit.Conn, options visit.Options) (*attached, error) {
	v, err := visit.Start(ctx, conn, visit.Host{Book: s.book(), Seal: s.sealSim}, options)
	return &attached{Visit: v, s: s}, err
}

// visiting runs work on the radio at a target.
func visiting[T any](ctx context.Context, s *Station, t Target, options visit.Options,
	work func(*attached) (T, error),
) (result T, err error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return result, err
	}
	conn, err := s.dial(ctx, t)
	if err != nil {
		return result, err
	}
	defer conn.Close(ctx)
	v, err := s.meet(ctx, conn, options)
	if err != nil {
		return result, err
	}
	return work(v)
}

// visit is visiting, for work with no result.
func (s *Station) visit(ctx context.Context, t Target, options visit.Options, work func(*attached) error) error {
	_, err := visiting(ctx, s, t, options, func(v *attached) (struct{}, error) { return struct{}{}, work(v) })
	return err
}
