package keyloader

import (
	"context"
	"errors"
	"fmt"
	"time"

	"keywright/serialproto/kmm"
)

const (
	// A session restarts its exchange at most this often in a row, and in all.
	maxRestartsInARow = 2
	maxRestarts       = 8
	// abandonTimeout bounds the end of an exchange that was cancelled, or has gone wrong.
	abandonTimeout = 2 * time.Second
)

// Session is one key fill exchange with a radio. Where a reply is lost it
// restarts the exchange, and repeats only what is safe to repeat.
type Session struct {
	carrier  kmm.Carrier
	peer     kmm.Peer
	open     bool
	restarts int
}

// Open begins an exchange.
func Open(ctx context.Context, carrier kmm.Carrier) (*Session, error) {
	s := &Session{carrier: carrier}
	if err := s.retry(ctx, func() error { return nil }); err != nil {
		return nil, err
	}
	return s, nil
}

// Peer describes the far end.
func (s *Session) Peer() kmm.Peer { return s.peer }

// Close ends the exchange, even when ctx has been cancelled.
func (s *Session) Close(ctx context.Context) error {
	if !s.open {
		return nil
	}
	if ctx.Err() != nil {
		return s.abandon(ctx)
	}
	s.open = false
	return s.carrier.End(context.WithoutCancel(ctx))
}

// abandon ends the exchange without waiting long for the radio.
func (s *Session) abandon(ctx context.Context) error {
	s.open = false
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), abandonTimeout)
	defer cancel()
	return s.carrier.End(ctx)
}

func lost(err error) bool {
	return errors.Is(err, kmm.ErrReplyLost) || errors.Is(err, kmm.ErrMalformed)
}

// retry runs attempt in an open exchange, and again in a new one if a reply
// is lost.
func (s *Session) retry(ctx context.Context, attempt func() error) error {
	for inARow := 0; ; inARow++ {
		err := ctx.Err()
		if err == nil && !s.open {
			s.peer, err = s.carrier.Begin(ctx)
			s.open = err == nil || lost(err)
		}
		if err == nil {
			err = attempt()
		}
		if !lost(err) {
			return err
		}
		_ = s.abandon(ctx) // the next Begin shows whether the radio is still there
		s.restarts++
		if inARow >= maxRestartsInARow || s.restarts > maxRestarts {
			return fmt.Errorf("%w, again and again; check the cable and its contacts", err)
		}
	}
}

// exchange sends one command once, and returns the body of its reply.
func (s *Session) exchange(ctx context.Context, id kmm.ID, body []byte) ([]byte, error) {
	message := kmm.Command(id, body).Append(make([]byte, 0, kmm.MaxSize))
	defer clear(message)
	encoded, err := s.carrier.Exchange(ctx, message)
	if err != nil {
		return nil, err
	}
	reply, err := kmm.Parse(encoded)
	if err != nil || reply.ID == id.Reply() {
		return reply.Body, err
	}
	if reply.ID == kmm.RefusalID {
		return nil, readRefusal(id, reply.Body)
	}
	return nil, fmt.Errorf("%w: %v was answered by %v", kmm.ErrReplyLost, id, reply.ID)
}

// readRefusal parses a refusal of a command. A body of unknown form counts as kmm.NotDone, not as a
// lost reply, since the message arrived intact.
func readRefusal(id kmm.ID, body []byte) kmm.Refusal {
	refusal, err := kmm.ParseRefusal(body)
	if err != nil || refusal.Status == kmm.Done {
		refusal.Status = kmm.NotDone
	}
	refusal.Refused = id
	return refusal
}
