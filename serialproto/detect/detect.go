// Package detect finds out what is on a serial port.
package detect

import (
	"context"
	"errors"
	"slices"
	"time"

	"keywright/internal/remedy"
	"keywright/serialproto/adapter"
	"keywright/serialproto/native"
	"keywright/serialproto/port"
)

// ErrNothing means that no probe was answered.
var ErrNothing = remedy.Advise(errors.New("neither a Keywright radio nor a key fill adapter answers"),
	"check the cable, the power, and that this is the right port")

const (
	// Long enough for an adapter to restart, or a radio to step down in speed.
	patience = 5 * time.Second
	// The pause after each probe lets it arrive as a transfer of its own.
	betweenProbes = 30 * time.Millisecond
	betweenRounds = 150 * time.Millisecond
	readTick      = 10 * time.Millisecond
	keptAnswer    = 1024
)

// Device is a Keywright radio, or an adapter of some family.
type Device struct {
	Native bool
	Family adapter.Family
}

// Probe asks each kind of device in turn, and returns at the first answer.
func Probe(ctx context.Context, p port.Port) (Device, error) {
	if err := p.SetReadTimeout(readTick); err != nil {
		return Device{}, err
	}
	// The shield's frame is last, since its firmware acts only on what ends in one.
	round := []step{
		{probe: native.Probe(), pause: betweenProbes},
		{probe: adapter.KFD100.Probe(), pause: betweenProbes},
		{probe: adapter.KFDshield.Probe(), pause: betweenRounds},
	}
	// The first greeting has that frame behind it, which a radio ignores. That
	// spares the commonest adapter two pauses, and one that misses it is asked again.
	steps := slices.Clone(round)
	steps[0].probe = slices.Concat(native.Probe(), adapter.KFDshield.Probe())
	l := listener{port: p}
	deadline := time.Now().Add(patience)
	for {
		isLastRound := time.Now().After(deadline)
		for _, step := range steps {
			if _, err := p.Write(step.probe); err != nil {
				return Device{}, err
			}
			device, found, err := l.listen(ctx, step.pause)
			if found || err != nil {
				return device, err
			}
		}
		if isLastRound {
			return Device{}, ErrNothing
		}
		steps = round
	}
}

type step struct {
	probe []byte
	pause time.Duration
}

// listener gathers answers, which may come after a later probe.
type listener struct {
	port     port.Port
	received []byte
}

func (l *listener) listen(ctx context.Context, pause time.Duration) (device Device, found bool, err error) {
	buffer := make([]byte, 256)
	deadline := time.Now().Add(pause)
	for time.Now().Before(deadline) {
		if err := ctx.Err(); err != nil {
			return Device{}, false, err
		}
		n, err := l.port.Read(buffer)
		if err != nil {
			return Device{}, false, err
		}
		recent := l.received[max(0, len(l.received)-keptAnswer):]
		l.received = append(recent, buffer[:n]...)
		if native.Recognize(l.received) {
			return Device{Native: true}, true, nil
		}
		if family, ok := adapter.Recognize(l.received); ok {
			return Device{Family: family}, true, nil
		}
	}
	return Device{}, false, nil
}
