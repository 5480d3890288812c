package dli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"time"

	"keywright/internal/remedy"
	"keywright/serialproto/kmm"
)

// ErrNoRadio means that nothing answered at the address.
var ErrNoRadio = errors.New("no radio answers")

const (
	replyTimeout = 5 * time.Second
	readyTries   = 2
	pageSize     = 75
)

// NewCarrier carries messages to the radio at HOST:PORT, and nowhere else.
// The carrier is also an io.Closer, for an exchange that did not end well.
func NewCarrier(address string, variant Variant) kmm.Carrier {
	return &carrier{address: address, variant: variant}
}

type carrier struct {
	address string
	variant Variant
	conn    net.Conn
	// lost is set once an answer has not come. The exchange will be started
	// again, on the same socket.
	lost bool
}

func dial(ctx context.Context, address string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "udp", address)
	if err != nil {
		return nil, remedy.Advise(fmt.Errorf("%w at %s (%w)", ErrNoRadio, address, err),
			"check the address and the radio's network cable")
	}
	return conn, nil
}

func (c *carrier) Begin(ctx context.Context) (peer kmm.Peer, err error) {
	if c.conn == nil {
		c.conn, err = dial(ctx, c.address)
		if err != nil {
			return kmm.Peer{}, err
		}
	}
	for range readyTries {
		err = c.greet(ctx)
		if !errors.Is(err, kmm.ErrReplyLost) {
			break
		}
	}
	if err == nil {
		c.lost = false
		return kmm.Peer{MaxMessage: kmm.MaxSize, PageSize: pageSize}, nil
	}
	_ = c.Close()
	if errors.Is(err, kmm.ErrReplyLost) {
		err = remedy.Advise(fmt.Errorf("%w at %s", ErrNoRadio, c.address),
			"check the address, that the radio is on, "+
				"and whether it needs the dli or the dli-motorola link")
	}
	return kmm.Peer{}, err
}

func (c *carrier) greet(ctx context.Context) error {
	if err := c.step(ctx, ready); err != nil {
		return err
	}
	if c.variant == Motorola {
		return c.step(ctx, begin)
	}
	return nil
}

// step sends one session control message and waits for its answer. It skips late answers to earlier
// messages.
func (c *carrier) step(ctx context.Context, step opcode) error {
	request := kmm.Command(kmm.SessionControlID, c.variant.control(step, fromLoader))
	var refused error
	_, err := c.exchange(ctx, request.Append(nil), func(m kmm.Message) bool {
		if m.ID == kmm.RefusalID {
			refusal, err := kmm.ParseRefusal(m.Body)
			if err == nil && refusal.Refused == kmm.SessionControlID {
				refused = refusal
			}
			return refused != nil
		}
		return m.ID == kmm.SessionControlID && len(m.Body) >= 2 && opcode(m.Body[1]) == answers[step]
	})
	if err != nil {
		return err
	}
	return refused
}

func (c *carrier) Exchange(ctx context.Context, message []byte) ([]byte, error) {
	return c.exchange(ctx, message, func(m kmm.Message) bool { return m.ID != kmm.SessionControlID })
}

func (c *carrier) exchange(ctx context.Context, message []byte, isAnswer func(kmm.Message) bool) ([]byte, error) {
	if c.conn == nil {
		return nil, fmt.Errorf("%w: the exchange is not open", kmm.ErrReplyLost)
	}
	out := c.variant.datagram(message)
	defer clear(out)
	in, err := roundTrip(ctx, c.conn, out, func(datagram []byte) bool {
		_, reply, err := ParsePreamble(datagram)
		if err != nil {
			return false
		}
		m, err := kmm.Parse(reply)
		return err == nil && isAnswer(m)
	})
	if err != nil {
		c.lost = true
		return nil, err
	}
	return in[PreambleSize:], nil
}

func (c *carrier) End(ctx context.Context) error {
	if !c.lost {
		defer func() { _ = c.Close() }()
	}
	for _, step := range []opcode{done, end, disconnect} {
		if err := c.step(ctx, step); err != nil {
			return err
		}
	}
	return nil
}

func (c *carrier) Close() error {
	conn := c.conn
	c.conn = nil
	if conn == nil {
		return nil
	}
	return conn.Close()
}

// Send delivers one rekey packet to HOST:PORT, and returns the answer.
func Send(ctx context.Context, address string, packet []byte) ([]byte, error) {
	conn, err := dial(ctx, address)
	if err != nil {
		return nil, err
	}
	defer func() { _ = conn.Close() }()
	return roundTrip(ctx, conn, packet, func([]byte) bool { return true })
}

// roundTrip sends a datagram, and waits for one that answers it.
func roundTrip(ctx context.Context, conn net.Conn, datagram []byte, isAnswer func([]byte) bool) ([]byte, error) {
	_ = conn.SetDeadline(time.Now().Add(replyTimeout))
	stop := context.AfterFunc(ctx, func() { _ = conn.SetDeadline(time.Now()) })
	defer stop()
	in := make([]byte, maxDatagram+1)
	_, err := conn.Write(datagram)
	for err == nil {
		var n int
		n, err = conn.Read(in)
		if err == nil && isAnswer(in[:n]) {
			return in[:n], nil
		}
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return nil, fmt.Errorf("%w: nothing came from %v", kmm.ErrReplyLost, conn.RemoteAddr())
}
