// Package detect finds out what is on a serial port.
package detect

import (
	"context"
	"errors"
	"slices"
	"time"

	"keywright/serialproto/adapter"
	"keywright/serialproto/native"
	"keywright/serialproto/port"
)

// ErrNothing means that no probe was answered.
var ErrNothing = errors.New("neither a Keywright radio nor a key fill adapter answers; check the cable, the power, and that this is the right port")

const (
	// Long enough for an adapter to restart, or a radio to step down in speed.
	patience   = 4500 * time.Millisecond
	interval   = 200 * time.Millisecond
	keptAnswer = 1024
)

// Device is a Keywright radio, or an adapter of some family.
type Device struct {
	Native bool
	Family adapter.Family
}

// Probe asks every kind of device at once, and returns at the first answer.
func Probe(ctx context.Context, p port.Port) (Device, error) {
	if err := p.SetReadTimeout(25 * time.Millisecond); err != nil {
		return Device{}, err
	}
	probe := slices.Concat(native.Probe(), adapter.Probe())
	var received []byte
	var asked time.Time
	buffer := make([]byte, 256)
	for deadline := time.Now().Add(patience); time.Now().Before(deadline) && ctx.Err() == nil; {
		if time.Since(asked) > interval {
			if _, err := p.Write(probe); err != nil {
				return Device{}, err
			}
			asked = time.Now()
		}
		n, err := p.Read(buffer)
		if err != nil {
			return Device{}, err
		}
		received = append(received[max(0, len(received)-keptAnswer):], buffer[:n]...)
		if native.Recognize(received) {
			return Device{Native: true}, nil
		}
		if family, ok := adapter.Recognize(received); ok {
			return Device{Family: family}, nil
		}
	}
	if err := ctx.Err(); err != nil {
		return Device{}, err
	}
	return Device{}, ErrNothing
}
