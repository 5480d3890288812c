package dli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"time"

	"keywright/serialproto/kmm"
)

// ErrNoRadio means that nothing answered at the address.
var ErrNoRadio = errors.New("no radio answers")

const (
	replyTimeout = 5 * time.Second
	readyTimeout = time.Second
	readyTries   = 3
	pageSize     = 75
)

// NewCarrier carries messages to the radio at HOST:PORT, and nowhere else.
func NewCarrier(address string, variant Variant) kmm.Carrier {
	return &carrier{address: address, variant: variant}
}

type carrier struct {
	address string
	variant Variant
	conn    net.Conn
}

func dial(ctx context.Context, address string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "udp", address)
	if err != nil {
		return nil, fmt.Errorf("%w at %s (%w); check the address and the radio's network cable", ErrNoRadio, address, err)
	}
	return conn, nil
}

// Begin takes a new socket each time, so that a late reply to an abandoned
// exchange cannot pass for a fresh one.
func (c *carrier) Begin(ctx context.Context) (kmm.Peer, error) {
	var err error
	for range readyTries {
		if c.conn, err = dial(ctx, c.address); err != nil {
			return kmm.Peer{}, err
		}
		if err = c.step(ctx, ready, readyTimeout); err == nil && c.variant == Motorola {
			err = c.step(ctx, begin, replyTimeout)
		}
		if err == nil {
			return kmm.Peer{MaxMessage: kmm.MaxSize, PageSize: pageSize}, nil
		}
		_ = c.conn.Close()
		if ctx.Err() != nil {
			return kmm.Peer{}, ctx.Err()
		}
	}
	return kmm.Peer{}, fmt.Errorf("%w at %s; check the address, that the radio is on, and whether it needs the dli or the dli-motorola link", ErrNoRadio, c.address)
}

func (c *carrier) step(ctx context.Context, step opcode, timeout time.Duration) error {
	reply, err := c.exchange(ctx, kmm.Command(kmm.SessionControlID, c.variant.control(step, fromLoader)).Append(nil), timeout)
	if err != nil {
		return err
	}
	m, err := kmm.Parse(reply)
	if err != nil || m.ID != kmm.SessionControlID || len(m.Body) < 2 || opcode(m.Body[1]) != answers[step] {
		return fmt.Errorf("%w: session step %d got another answer", kmm.ErrReplyLost, step)
	}
	return nil
}

func (c *carrier) Exchange(ctx context.Context, message []byte) ([]byte, error) {
	return c.exchange(ctx, message, replyTimeout)
}

func (c *carrier) exchange(ctx context.Context, message []byte, timeout time.Duration) ([]byte, error) {
	out := c.variant.datagram(message)
	defer clear(out)
	in, err := roundTrip(ctx, c.conn, out, timeout)
	if err != nil {
		return nil, err
	}
	_, reply, err := ParsePreamble(in)
	return reply, err
}

func (c *carrier) End(ctx context.Context) error {
	defer func() { _ = c.conn.Close() }()
	for _, step := range []opcode{done, end, disconnect} {
		if err := c.step(ctx, step, replyTimeout); err != nil {
			return err
		}
	}
	return nil
}

// Send delivers one rekey packet to HOST:PORT, and returns the answer.
func Send(ctx context.Context, address string, packet []byte) ([]byte, error) {
	conn, err := dial(ctx, address)
	if err != nil {
		return nil, err
	}
	defer func() { _ = conn.Close() }()
	return roundTrip(ctx, conn, packet, replyTimeout)
}

func roundTrip(ctx context.Context, conn net.Conn, datagram []byte, timeout time.Duration) ([]byte, error) {
	_ = conn.SetDeadline(time.Now().Add(timeout))
	defer context.AfterFunc(ctx, func() { _ = conn.SetDeadline(time.Now()) })()
	in := make([]byte, maxDatagram+1)
	n, err := conn.Write(datagram)
	if err == nil {
		n, err = conn.Read(in)
	}
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, fmt.Errorf("%w: nothing came from %v", kmm.ErrReplyLost, conn.RemoteAddr())
	}
	return in[:n], nil
}
