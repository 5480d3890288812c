// Package adapter drives the KFDtool family of USB key fill adapters, at
// protocol 1.0 to 2.2, and emulates one for the simulator.
//
// Each write to an adapter is exactly one frame. The KFD100 drops any other
// USB transfer, and the pico acts only on the last frame of one.
package adapter

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"keywright/internal/remedy"
	"keywright/internal/wire"
	"keywright/serialproto/port"
	"keywright/serialproto/threewire"
)

// ErrDeaf means that the adapter does not answer at all.
var ErrDeaf = remedy.Advise(errors.New("the key fill adapter does not answer"),
	"check that this is its port and its kind, then unplug it and plug it in again")

const (
	// Arduino-based adapters restart when the port opens, and are deaf for 2.9 s.
	bootTime = 5 * time.Second
	// Sending 250 bytes takes 1 s.
	commandTimeout = 3 * time.Second
	// The first AVR firmware crashes on 128 stray bytes. At this pace, asking
	// it in the wrong framing for all of bootTime stays below that.
	retryInterval = 200 * time.Millisecond
	readTick      = 25 * time.Millisecond
	maxUnread     = 4096
)

// protocol is an adapter's protocol version, less its patch number.
type protocol struct{ major, minor byte }

// The versions that added commands.
var (
	withSendBytes      = protocol{major: 2, minor: 1} // and writeInfo's line speed
	withSignatureReady = protocol{major: 2, minor: 2}
)

func (p protocol) atLeast(other protocol) bool {
	return p.major > other.major || p.major == other.major && p.minor >= other.minor
}

// Adapter is an open adapter, and a [threewire.Line].
type Adapter struct {
	port     port.Port
	deframer deframer
	protocol protocol
	frames   [][]byte
	received []byte
}

// Open waits for the adapter to start, and learns its protocol.
func Open(ctx context.Context, p port.Port, family Family) (*Adapter, error) {
	if err := p.SetReadTimeout(readTick); err != nil {
		return nil, err
	}
	a := &Adapter{port: p, deframer: deframer{family: family}}
	if err := a.awaitBoot(ctx); err != nil {
		return nil, err
	}
	version, err := a.read(ctx, protocolItem)
	if err != nil {
		return nil, err
	}
	if len(version) < 2 || version[0] < 1 || version[0] > 2 {
		return nil, fmt.Errorf("the adapter speaks protocol %s, and Keywright speaks 1.x and 2.x; update Keywright",
			dotted(version, 3))
	}
	a.protocol = protocol{major: version[0], minor: version[1]}
	if !a.protocol.atLeast(withSendBytes) {
		return a, nil
	}
	// Another program may have left the line at another speed. An adapter
	// that rejects the command has only the one.
	_, err = a.command(ctx, []byte{writeInfo, defaultSpeedItem}, nil)
	if err != nil && !isRejection(err) {
		return nil, err
	}
	return a, nil
}

// awaitBoot asks for the firmware version until the adapter answers. Probes ask for the protocol
// version, so a late answer to one is not mistaken for this.
func (a *Adapter) awaitBoot(ctx context.Context) error {
	question := a.deframer.family.appendFrame(nil, readInfo, firmwareItem)
	isAnswer := func(frame []byte) bool {
		return bytes.HasPrefix(frame, []byte{readInfo + replyOffset, firmwareItem})
	}
	deadline := time.Now().Add(bootTime)
	for {
		if _, err := a.port.Write(question); err != nil {
			return err
		}
		_, err := a.await(ctx, retryInterval, isAnswer)
		if !errors.Is(err, ErrDeaf) || time.Now().After(deadline) {
			return err
		}
	}
}

// pump reads for one tick, and sorts the radio's bytes from the adapter's replies.
func (a *Adapter) pump(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	var buffer [256]byte
	defer clear(buffer[:])
	n, err := a.port.Read(buffer[:])
	for _, b := range buffer[:n] {
		frame := a.deframer.add(b)
		switch {
		case len(frame) == 3 && frame[0] == receivedByte:
			if len(a.received) < maxUnread {
				a.received = append(a.received, frame[2])
			}
			clear(frame)
		case len(frame) > 0 && len(a.frames) < maxUnread:
			a.frames = append(a.frames, frame)
		}
	}
	return err
}

func (a *Adapter) await(ctx context.Context, timeout time.Duration, wanted func([]byte) bool) ([]byte, error) {
	deadline := time.Now().Add(timeout)
	for {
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

// rejection is an adapter's error reply.
type rejection struct{ command, code byte }

func (r rejection) Error() string {
	return fmt.Sprintf("the adapter rejected command %02X with error %d; "+
		"unplug it and plug it in again, or update its firmware", r.command, r.code)
}

func isRejection(err error) bool {
	_, ok := errors.AsType[rejection](err)
	return ok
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
		return nil, rejection{command: payload[0], code: reply[1]}
	}
	return reply[len(prefix):], nil
}

func (a *Adapter) read(ctx context.Context, item byte) ([]byte, error) {
	return a.command(ctx, []byte{readInfo, item}, []byte{item})
}

// SuitsKenwood reports whether the adapter sends the ready request with no gap
// after the key signature, which Kenwood's NX and VP radios need.
func (a *Adapter) SuitsKenwood() bool { return a.protocol.atLeast(withSignatureReady) }

// Wake implements threewire.Line.
func (a *Adapter) Wake(ctx context.Context) error {
	a.received = nil
	if a.protocol.atLeast(withSignatureReady) {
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
	most := 1
	if a.protocol.atLeast(withSendBytes) {
		most = maxSend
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
	deadline := time.Now().Add(timeout)
	for len(a.received) == 0 {
		if time.Now().After(deadline) {
			return 0, threewire.ErrSilent
		}
		if err := a.pump(ctx); err != nil {
			return 0, err
		}
	}
	b := a.received[0]
	a.received[0] = 0 // another key loader's bytes are keys
	a.received = a.received[1:]
	return b, nil
}
