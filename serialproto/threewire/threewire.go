// Package threewire is the P25 three-wire key fill line: 4 kbit/s, half
// duplex, reached through a USB adapter. [NewCarrier] is the key loader's
// end and [Responder] the radio's, which [Answer] plays through an adapter.
package threewire

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"keywright/internal/remedy"
	"keywright/internal/wire"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// ReadyRequest follows the key signature.
const ReadyRequest = 0xC0

const (
	readyRadio     = 0xD0
	readyKeyLoader = 0xD1
	transferDone   = 0xC1
	frameStart     = 0xC2
	disconnect     = 0x92
	disconnectAck  = 0x90

	frameHead     = 3 // C2 and the length
	addressSize   = 4
	frameOverhead = frameHead + addressSize + 2
	// maxPadding is room for what some radios add after a message.
	maxPadding = 64
	maxFrame   = frameOverhead + kmm.MaxSize + maxPadding
	// Another key loader needs each frame within one adapter command.
	keyLoaderFrame = 250

	byteTimeout = 5 * time.Second
	// A full frame takes 2 s, so this only stops a reply that drips.
	frameTimeout = 15 * time.Second
)

// ErrSilent is a Line's error when no byte comes in time.
var ErrSilent = errors.New("the line is silent")

// ErrNoRadio means that the adapter works and nothing answers behind it.
var ErrNoRadio = remedy.Advise(errors.New("the adapter answers but no radio does"),
	"check the key fill cable, and that the radio is on and ready for keys")

// Line is the wire, as an adapter offers it.
type Line interface {
	// Wake discards unread bytes, then sends the key signature and ReadyRequest.
	Wake(ctx context.Context) error
	Send(ctx context.Context, data []byte) error
	Receive(ctx context.Context, timeout time.Duration) (byte, error)
}

// crc16 is CRC-16/MCRF4XX.
func crc16(data []byte) uint16 {
	crc := uint16(0xFFFF)
	for _, b := range data {
		crc ^= uint16(b)
		for range 8 {
			crc = crc>>1 ^ crc&1*0x8408
		}
	}
	return crc
}

func frame(message []byte) []byte {
	size := len(message) + frameOverhead
	b := make([]byte, 0, size)
	b = append(b, frameStart)
	b = wire.Append16(b, size-frameHead)
	b = append(b, 0)
	b = wire.Append24(b, p25.AnyRSI)
	b = append(b, message...)
	return binary.LittleEndian.AppendUint16(b, crc16(b[frameHead:]))
}

// assembler gathers a frame from the line's bytes.
type assembler []byte

// add returns the message once its frame is whole.
func (a *assembler) add(b byte) (message []byte, err error) {
	*a = append(*a, b)
	f := *a
	if f[0] != frameStart {
		return nil, fmt.Errorf("a frame began with %02X", f[0])
	}
	if len(f) < frameHead {
		return nil, nil
	}
	size := frameHead + int(binary.BigEndian.Uint16(f[1:]))
	if size <= frameOverhead || size > maxFrame {
		return nil, fmt.Errorf("a frame claimed %d bytes", size)
	}
	if len(f) < size {
		return nil, nil
	}
	if crc16(f[frameHead:size-2]) != binary.LittleEndian.Uint16(f[size-2:]) {
		return nil, errors.New("a frame's CRC was wrong")
	}
	return f[frameHead+addressSize : size-2], nil
}

// NewCarrier carries messages over a line.
func NewCarrier(line Line) kmm.Carrier { return carrier{line: line} }

type carrier struct{ line Line }

func (c carrier) Begin(ctx context.Context) (kmm.Peer, error) {
	if err := c.line.Wake(ctx); err != nil {
		return kmm.Peer{}, err
	}
	ready, err := c.line.Receive(ctx, byteTimeout)
	switch {
	case errors.Is(err, ErrSilent):
		return kmm.Peer{}, ErrNoRadio
	case err != nil:
		return kmm.Peer{}, err
	case ready == readyRadio:
		return kmm.Peer{MaxMessage: kmm.MaxSize, PageSize: kmm.MaxPageSize}, nil
	case ready == readyKeyLoader:
		return kmm.Peer{KeyLoader: true, MaxMessage: keyLoaderFrame - frameOverhead}, nil
	default:
		return kmm.Peer{}, fmt.Errorf("%w: it answered the key signature with %02X", kmm.ErrReplyLost, ready)
	}
}

func (c carrier) Exchange(ctx context.Context, message []byte) ([]byte, error) {
	// A frame that was cut short would swallow the bytes that close the
	// exchange, so cancellation waits for the reply.
	ctx = context.WithoutCancel(ctx)
	out := frame(message)
	defer clear(out)
	if err := c.line.Send(ctx, out); err != nil {
		return nil, err
	}
	var in assembler
	deadline := time.Now().Add(frameTimeout)
	for {
		b, err := c.line.Receive(ctx, min(byteTimeout, time.Until(deadline)))
		if errors.Is(err, ErrSilent) {
			return nil, fmt.Errorf("%w: %w", kmm.ErrReplyLost, err)
		}
		if err != nil {
			return nil, err
		}
		reply, err := in.add(b)
		if err != nil {
			awaitQuiet(ctx, c.line)
			return nil, fmt.Errorf("%w: %w", kmm.ErrReplyLost, err)
		}
		if reply != nil {
			return reply, nil
		}
	}
}

// awaitQuiet lets the rest of a damaged frame pass, since only one end may
// speak at a time.
func awaitQuiet(ctx context.Context, line Line) {
	deadline := time.Now().Add(3 * time.Second)
	for time.Now().Before(deadline) {
		if _, err := line.Receive(ctx, 50*time.Millisecond); err != nil {
			return
		}
	}
}

func (c carrier) End(ctx context.Context) error {
	if err := c.signal(ctx, transferDone, transferDone); err != nil {
		return err
	}
	return c.signal(ctx, disconnect, disconnectAck)
}

// signal sends one byte, which has a one-byte answer.
func (c carrier) signal(ctx context.Context, request, expected byte) error {
	if err := c.line.Send(ctx, []byte{request}); err != nil {
		return err
	}
	answer, err := c.line.Receive(ctx, byteTimeout)
	if err != nil {
		return err
	}
	if answer != expected {
		return fmt.Errorf("%w: %02X was answered by %02X", kmm.ErrReplyLost, request, answer)
	}
	return nil
}
