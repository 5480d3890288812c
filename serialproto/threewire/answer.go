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
	// loaderPatience is how long a key loader may pause between its messages.
	loaderPatience = 30 * time.Second
	// frameGap ends a frame that was cut short, before the loader gives up on it.
	frameGap = 2 * time.Second
)

// Answer plays the radio to another key loader. It waits for as long as it
// takes that to begin, and returns at the end of its exchange. One with no
// message in it only checks that a radio is there, and does not count.
func Answer(ctx context.Context, line Line, radio kmm.Handler) error {
	a := &answerer{line: line, radio: radio}
	for ctx.Err() == nil {
		b, err := line.Receive(ctx, loaderPatience)
		switch {
		case errors.Is(err, ErrSilent) && a.hasBegun:
			return ErrLoaderGone
		case errors.Is(err, ErrSilent):
			continue
		case err != nil:
			return err
		}
		isOver, err := a.take(ctx, b)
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
	// isOwed is set while the last frame went unanswered, so that the loader may start again.
	isOwed bool
}

// take acts on a byte that comes between frames.
func (a *answerer) take(ctx context.Context, b byte) (isOver bool, err error) {
	switch b {
	case ReadyRequest:
		return false, a.greet(ctx)
	case frameStart:
		a.hasBegun = true
		return false, a.answerFrame(ctx)
	case transferDone:
		return false, a.send(ctx, transferDone)
	case disconnect:
		a.radio.EndFill()
		return a.hasBegun && !a.isOwed, a.send(ctx, disconnectAck)
	}
	return false, nil // a key signature, or noise
}

// send finishes even after a cancellation: the loader must hear of a key that was taken.
func (a *answerer) send(ctx context.Context, data ...byte) error {
	return a.line.Send(context.WithoutCancel(ctx), data)
}

// greet answers once, however many calls had piled up before the line was read.
func (a *answerer) greet(ctx context.Context) error {
	for {
		b, err := a.line.Receive(ctx, 0)
		isAnotherCall := err == nil && (b == signatureByte || b == ReadyRequest)
		if !isAnotherCall {
			return a.send(ctx, readyRadio)
		}
	}
}

// answerFrame reads the rest of a frame. A damaged one gets no answer.
func (a *answerer) answerFrame(ctx context.Context) error {
	a.isOwed = true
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
	a.isOwed = false
	return a.send(ctx, frame(reply)...)
}
