package native

import (
	"context"
	"crypto/fips140"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"keywright/serialproto/native/internal/link"
	"keywright/serialproto/port"
)

// replyTimeout stops a radio that keeps the link alive and never answers. It
// allows for hashing a whole firmware slot on a slow board.
const replyTimeout = 2 * time.Minute

// Client is the laptop's end of the link. It is not safe for concurrent use.
// Cancelling a call ends the connection.
type Client struct {
	link   *link.Link
	stream *link.Stream
	conn   io.ReadWriter
}

// Dial connects as a stranger. The client owns the port, even on failure.
func Dial(ctx context.Context, p port.Port) (*Client, error) {
	c := &Client{link: link.Open(p)}
	if err := c.Redial(ctx); err != nil {
		_ = c.link.Close()
		return nil, err
	}
	return c, nil
}

// Redial hangs up, which lets the radio restart if it wants to, and connects
// again as a stranger.
func (c *Client) Redial(ctx context.Context) error {
	if c.stream != nil {
		_ = c.stream.Close()
	}
	stream, err := c.link.Dial(ctx)
	if err == nil {
		c.stream = stream
		c.conn = stream
	}
	return err
}

// Close hangs up and closes the port.
func (c *Client) Close() error {
	_ = c.stream.Close()
	return c.link.Close()
}

// ErrIdentity means that the radio does not hold the key that was pinned.
var ErrIdentity = errors.New("the radio did not prove its pinned identity")

// Secure switches to TLS, as self, with a radio that proves the pinned identity.
func (c *Client) Secure(ctx context.Context, self *Identity, pinned Fingerprint) error {
	if _, err := c.call(ctx, startTLS); err != nil {
		return err
	}
	config := self.tlsConfig()
	config.VerifyConnection = func(state tls.ConnectionState) error {
		if fingerprint(state.PeerCertificates[0]) != pinned {
			return ErrIdentity
		}
		return nil
	}
	secure := tls.Client(c.stream, config)
	if err := c.interruptible(ctx, func() error { return handshake(secure) }); err != nil {
		return err
	}
	c.conn = secure
	return nil
}

var errNoApprovedExchange = errors.New("the radio refused P-256, which approved mode needs and firmware of " +
	"release 0.1.0 lacks; update its firmware with approved mode off")

func handshake(secure *tls.Conn) error {
	err := secure.Handshake()
	if fips140.Enabled() && isHandshakeRefused(err) {
		return errNoApprovedExchange
	}
	return err
}

// isHandshakeRefused reports whether the radio refused the TLS handshake, by an alert or by hanging up
// before that arrived. It is false for a pulled cable.
func isHandshakeRefused(err error) bool {
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		const handshakeFailure = tls.AlertError(40) // RFC 8446 section 6
		return failure.Err.Error() == handshakeFailure.Error()
	}
	return errors.Is(err, io.EOF)
}

// interruptible runs I/O on the stream, and closes the stream if ctx ends or replyTimeout passes.
func (c *Client) interruptible(ctx context.Context, work func() error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	limited, cancel := context.WithTimeoutCause(ctx, replyTimeout, ErrLost)
	defer cancel()
	stream := c.stream
	defer context.AfterFunc(limited, func() { _ = stream.Close() })()
	switch err := work(); {
	case err != nil && limited.Err() != nil:
		return context.Cause(limited)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, link.ErrClosed):
		return ErrLost
	default:
		return err
	}
}

func (c *Client) send(ctx context.Context, r request, body ...[]byte) error {
	if _, secure := c.conn.(*tls.Conn); !secure && r > startTLS {
		return Refuse(Denied, "this request is sent only inside TLS")
	}
	return c.interruptible(ctx, func() error { return writeMessage(c.conn, uint8(r), body) })
}

func (c *Client) receive(ctx context.Context) (reply []byte, err error) {
	err = c.interruptible(ctx, func() error {
		code, body, err := readMessage(c.conn)
		reply = body.at(0)
		if err == nil && Reason(code) != succeeded {
			return &Refusal{Reason: Reason(code), Text: string(reply)}
		}
		return err
	})
	return reply, err
}

func (c *Client) call(ctx context.Context, r request, body ...[]byte) ([]byte, error) {
	if err := c.send(ctx, r, body...); err != nil {
		return nil, err
	}
	return c.receive(ctx)
}

func (c *Client) do(ctx context.Context, r request, body ...[]byte) error {
	_, err := c.call(ctx, r, body...)
	return err
}

func ask[T any](ctx context.Context, c *Client, r request, body ...[]byte) (v T, err error) {
	reply, err := c.call(ctx, r, body...)
	if err != nil {
		return v, err
	}
	if err := json.Unmarshal(reply, &v); err != nil {
		return v, fmt.Errorf("the radio's reply is malformed: %w", err)
	}
	return v, nil
}

func tell[T any](ctx context.Context, c *Client, r request, v T) error {
	body, err := json.Marshal(v)
	if err != nil {
		return err
	}
	return c.do(ctx, r, body)
}
