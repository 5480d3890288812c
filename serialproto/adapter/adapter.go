// Package adapter drives the KFDtool family of USB key fill adapters, at
// protocol 2.0 to 2.2, and emulates one for the simulator.
package adapter

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"keywright/internal/wire"
	"keywright/serialproto/port"
	"keywright/serialproto/threewire"
)

// ErrDeaf means that the adapter does not answer at all.
var ErrDeaf = errors.New("the key fill adapter does not answer; check that this is its port and its kind, then unplug it and plug it in again")

const (
	// Arduino-based adapters restart when the port opens, and are deaf for 2 s.
	bootTime = 3500 * time.Millisecond
	// Sending 250 bytes takes 1 s.
	commandTimeout = 3 * time.Second
	retryInterval  = 200 * time.Millisecond
	readTick       = 25 * time.Millisecond
	maxUnread      = 4096
)

// Adapter is an open adapter, and a [threewire.Line].
type Adapter struct {
	port     port.Port
	deframer deframer
	minor    byte // of protocol 2
	frames   [][]byte
	received []byte
}

// Open waits for the adapter to start, and learns its protocol.
func Open(ctx context.Context, p port.Port, family Family) (*Adapter, error) {
	if err := p.SetReadTimeout(readTick); err != nil {
		return nil, err
	}
	a := &Adapter{port: p, deframer: deframer{family: family}}
	// The model comes first, to get past any answers to earlier probes.
	for deadline := time.Now().Add(bootTime); ; {
		if _, err := a.port.Write(family.appendFrame(nil, readInfo, modelItem)); err != nil {
			return nil, err
		}
		_, err := a.await(ctx, retryInterval, func(frame []byte) bool {
			return bytes.HasPrefix(frame, []byte{readInfo + replyOffset, modelItem})
		})
		if err == nil {
			break
		}
		if !errors.Is(err, ErrDeaf) || time.Now().After(deadline) {
			return nil, err
		}
	}
	version, err := a.read(ctx, protocolItem)
	if err != nil {
		return nil, err
	}
	if len(version) < 3 || version[0] != 2 {
		return nil, fmt.Errorf("the adapter speaks protocol %s, and Keywright speaks 2.x; update the adapter's firmware", dotted(version, 3))
	}
	if a.minor = version[1]; a.minor >= 1 {
		_, err = a.command(ctx, []byte{writeInfo, defaultSpeedItem}, nil)
	}
	return a, err
}

// pump reads for one tick, and sorts the radio's bytes from the adapter's replies.
func (a *Adapter) pump(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	var buffer [256]byte
	n, err := a.port.Read(buffer[:])
	for _, b := range buffer[:n] {
		switch frame := a.deframer.add(b); {
		case len(frame) == 3 && frame[0] == receivedByte:
			if len(a.received) < maxUnread {
				a.received = append(a.received, frame[2])
			}
		case len(frame) > 0 && len(a.frames) < maxUnread:
			a.frames = append(a.frames, frame)
		}
	}
	return err
}

func (a *Adapter) await(ctx context.Context, timeout time.Duration, wanted func([]byte) bool) ([]byte, error) {
	for deadline := time.Now().Add(timeout); ; {
		frames := a.frames
		a.frames = nil
		if i := slices.IndexFunc(frames, wanted); i >= 0 {
			return frames[i], nil
		}
		if time.Now().After(deadline) {
			return nil, ErrDeaf
		}
		if err := a.pump(ctx); err != nil {
			return nil, err
		}
	}
}

// command returns what follows the reply's opcode and echo.
func (a *Adapter) command(ctx context.Context, payload, echo []byte) ([]byte, error) {
	out := a.deframer.family.appendFrame(nil, payload...)
	defer clear(out)
	a.frames = nil
	if _, err := a.port.Write(out); err != nil {
		return nil, err
	}
	prefix := append([]byte{payload[0] + replyOffset}, echo...)
	reply, err := a.await(ctx, commandTimeout, func(frame []byte) bool {
		return bytes.HasPrefix(frame, prefix) || len(frame) == 2 && frame[0] == errorReply
	})
	if err != nil {
		return nil, err
	}
	if reply[0] == errorReply {
		return nil, fmt.Errorf("the adapter rejected command %02X with error %d; unplug it and plug it in again, or update its firmware", payload[0], reply[1])
	}
	return reply[len(prefix):], nil
}

func (a *Adapter) read(ctx context.Context, item byte) ([]byte, error) {
	return a.command(ctx, []byte{readInfo, item}, []byte{item})
}

// Wake implements threewire.Line.
func (a *Adapter) Wake(ctx context.Context) error {
	a.received = nil
	if a.minor >= 2 {
		_, err := a.command(ctx, []byte{signatureReady, 0}, nil)
		return err
	}
	if _, err := a.command(ctx, []byte{sendSignature, 0}, nil); err != nil {
		return err
	}
	return a.Send(ctx, []byte{threewire.ReadyRequest})
}

// Send implements threewire.Line.
func (a *Adapter) Send(ctx context.Context, data []byte) error {
	most := maxSend
	if a.minor == 0 {
		most = 1
	}
	for chunk := range slices.Chunk(data, most) {
		head := []byte{sendByte, 0}
		if len(chunk) > 1 {
			head = wire.Append16([]byte{sendBytes, 0}, len(chunk))
		}
		payload := slices.Concat(head, chunk)
		_, err := a.command(ctx, payload, nil)
		clear(payload)
		if err != nil {
			return err
		}
	}
	return nil
}

// Receive implements threewire.Line.
func (a *Adapter) Receive(ctx context.Context, timeout time.Duration) (byte, error) {
	for deadline := time.Now().Add(timeout); len(a.received) == 0; {
		if time.Now().After(deadline) {
			return 0, threewire.ErrSilent
		}
		if err := a.pump(ctx); err != nil {
			return 0, err
		}
	}
	b := a.received[0]
	a.received = a.received[1:]
	return b, nil
}
