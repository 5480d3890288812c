package threewire

import (
	"context"
	"errors"
	"time"

	"keywright/serialproto/kmm"
)

// ErrLoaderGone means that a key loader fell silent in the middle of its exchange.
var ErrLoaderGone = errors.New("the other key loader fell silent before it had finished; " +
	"check the key fill cable, and send the keys again")

const (
	// signatureByte is how an adapter hears a key signature.
	signatureByte = 0x00
	// loaderTimeout is how long a key loader may pause between its messages.
	loaderTimeout = 30 * time.Second
	// frameGap ends a frame that was cut short, before the loader gives up on it.
	frameGap = 2 * time.Second
)

// Answer acts as the radio for another key loader. It waits with no time limit for the loader to
// begin, and returns when the exchange ends. It goes on waiting after an exchange with no message,
// which loaders use to check that a radio is there.
func Answer(ctx context.Context, line Line, radio kmm.Handler) error {
	a := &answerer{line: line, radio: radio}
	for ctx.Err() == nil {
		b, err := line.Receive(ctx, loaderTimeout)
		switch {
		case errors.Is(err, ErrSilent) && a.hasBegun:
			return ErrLoaderGone
		case errors.Is(err, ErrSilent):
			continue
		case err != nil:
			return err
		}
		isOver, err := a.handleByte(ctx, b)
		if isOver || err != nil {
			return err
		}
	}
	return ctx.Err()
}

type answerer struct {
	line  Line
	radio kmm.Handler
	// hasBegun is set by the first frame.
	hasBegun bool
	// isUnanswered is set while the last frame went unanswered, so that the loader may start again.
	isUnanswered bool
}

// handleByte acts on a byte that comes between frames.
func (a *answerer) handleByte(ctx context.Context, b byte) (isOver bool, err error) {
	switch b {
	case ReadyRequest:
		return false, a.answerReady(ctx)
	case frameStart:
		a.hasBegun = true
		return false, a.answerFrame(ctx)
	case transferDone:
		return false, a.send(ctx, transferDone)
	case disconnect:
		a.radio.EndFill()
		return a.hasBegun && !a.isUnanswered, a.send(ctx, disconnectAck)
	}
	return false, nil // a key signature, or noise
}

// send ignores cancellation, so that the loader always gets the acknowledgment of a stored key.
func (a *answerer) send(ctx context.Context, data ...byte) error {
	return a.line.Send(context.WithoutCancel(ctx), data)
}

// answerReady discards ready requests that piled up before the line was read, and answers once.
func (a *answerer) answerReady(ctx context.Context) error {
	for {
		b, err := a.line.Receive(ctx, 0)
		isAnotherRequest := err == nil && (b == signatureByte || b == ReadyRequest)
		if !isAnotherRequest {
			return a.send(ctx, readyRadio)
		}
	}
}

// answerFrame reads the rest of a frame. A damaged one gets no answer.
func (a *answerer) answerFrame(ctx context.Context) error {
	a.isUnanswered = true
	in := append(make(assembler, 0, maxFrame), frameStart)
	defer clear(in[:maxFrame])
	for {
		b, err := a.line.Receive(ctx, frameGap)
		if errors.Is(err, ErrSilent) {
			return nil
		}
		if err != nil {
			return err
		}
		message, err := in.add(b)
		if err != nil {
			awaitQuiet(ctx, a.line)
			return nil
		}
		if message != nil {
			return a.answer(ctx, message)
		}
	}
}

func (a *answerer) answer(ctx context.Context, message []byte) error {
	reply := a.radio.Fill(message)
	if reply == nil {
		return nil
	}
	a.isUnanswered = false
	return a.send(ctx, frame(reply)...)
}
