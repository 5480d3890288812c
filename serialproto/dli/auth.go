package dli

import (
	"bytes"
	"context"

	"keywright/serialproto/kmm"
)

// AuthPort is where Motorola radios take authentication keys.
const AuthPort = 49165

// NewAuthCarrier carries messages to the authentication port at HOST:PORT,
// which has no session control. Begin sends nothing, and End closes the socket.
func NewAuthCarrier(address string) kmm.Carrier {
	return &authCarrier{link: carrier{address: address, variant: Standard}}
}

type authCarrier struct{ link carrier }

func (c *authCarrier) Begin(ctx context.Context) (_ kmm.Peer, err error) {
	if c.link.conn == nil {
		c.link.conn, err = dial(ctx, c.link.address)
	}
	return kmm.Peer{MaxMessage: kmm.MaxSize}, err
}

// Exchange sends a message and returns its reply. It skips late answers to other commands.
func (c *authCarrier) Exchange(ctx context.Context, message []byte) ([]byte, error) {
	command, err := kmm.Parse(message)
	if err != nil {
		return nil, err
	}
	return c.link.exchange(ctx, message, func(reply kmm.Message) bool { return isAnswerTo(command, reply) })
}

func isAnswerTo(command, reply kmm.Message) bool {
	switch {
	case reply.ID == kmm.RefusalID:
		return len(reply.Body) == 0 || kmm.ID(reply.Body[0]) == command.ID
	case reply.ID != command.ID.Reply():
		return false
	case command.ID == kmm.InventoryID && len(command.Body) > 0:
		kind := command.Body[:1]
		return bytes.HasPrefix(reply.Body, kind)
	}
	return true
}

func (c *authCarrier) End(context.Context) error { return c.link.Close() }
