package visit

import (
	"context"
	"errors"
	"fmt"
	"time"

	"keywright/app/station/internal/rules/roster"
	"keywright/serialproto/kmm"
	"keywright/serialproto/threewire"
)

// ErrSwapped means that the radio that answers now may not be the one that was identified.
var ErrSwapped = errors.New("another radio may be on the cable now, so nothing more was sent; " +
	"attach the first one, and try again")

// swapGuard is a carrier that makes sure of the radio each time that an exchange
// starts again. A session resumes after a lost reply, and would otherwise give
// the rest of one radio's keys to the next.
type swapGuard struct {
	kmm.Carrier
	conn *Conn
	// wasSilent is set once the radio has left a message unanswered.
	wasSilent bool
}

func (g *swapGuard) Exchange(ctx context.Context, message []byte) ([]byte, error) {
	reply, err := g.Carrier.Exchange(ctx, message)
	g.wasSilent = g.wasSilent || errors.Is(err, threewire.ErrSilent)
	return reply, err
}

func (g *swapGuard) Begin(ctx context.Context) (kmm.Peer, error) {
	peer, err := g.Carrier.Begin(ctx)
	expected := g.conn.shown
	if err != nil || expected == nil {
		return peer, err
	}
	// At a bench, the next radio is seconds away, and may have no RSI either.
	cannotTell := g.wasSilent && g.conn.onKeyingLine && expected.RSI() == 0
	shown, err := g.listRSIs(ctx)
	if err != nil || shown.Equal(*expected) && !cannotTell {
		return peer, err
	}
	_ = g.Carrier.End(ctx) // the error that matters is the swap
	return peer, ErrSwapped
}

func (g *swapGuard) listRSIs(ctx context.Context) (roster.Shown, error) {
	request := kmm.InventoryRequest{Type: kmm.ListRSIs}
	encoded, err := g.Carrier.Exchange(ctx, kmm.Command(kmm.InventoryID, request.Append(nil)).Append(nil))
	if err != nil {
		return roster.Shown{}, err
	}
	reply, err := kmm.Parse(encoded)
	if err != nil || reply.ID == kmm.RefusalID {
		return roster.Shown{}, err
	}
	inventory, err := kmm.ParseInventory(reply.Body)
	return roster.Show(inventory.RSIs), err
}

func (c *Conn) listRSIs(ctx context.Context) (roster.Shown, error) {
	items, err := c.Session.RSIs(ctx)
	if IsRefusal(err) {
		return roster.Shown{}, nil
	}
	return roster.Show(items), err
}

// Shown is what the radio said of its RSIs.
func (c *Conn) Shown() roster.Shown {
	if c.shown == nil {
		return roster.Shown{}
	}
	return *c.shown
}

// askRSIs learns which radio the line is to stay with.
func (c *Conn) askRSIs(ctx context.Context) error {
	c.shown = nil
	if c.Session.Peer().KeyLoader {
		return nil
	}
	shown, err := c.listRSIs(ctx)
	if err == nil {
		c.shown = &shown
	}
	return err
}

func (c *Conn) recheck(ctx context.Context) error {
	if c.shown == nil {
		return nil
	}
	shown, err := c.listRSIs(ctx)
	if err == nil && !shown.Equal(*c.shown) {
		return ErrSwapped
	}
	return err
}

// ChangeRSI adds, replaces or deletes an RSI, and stays with the radio under its new one.
func (c *Conn) ChangeRSI(ctx context.Context, change kmm.RSIChange) error {
	if c.shown == nil || change.Old == change.New {
		return c.Session.ChangeRSI(ctx, change)
	}
	c.shown = nil
	if err := c.Session.ChangeRSI(ctx, change); err != nil {
		return err
	}
	return c.askRSIs(ctx)
}

// pollPatience is how long a poll waits for its first byte, so that a radio is noticed within 2 s.
const pollPatience = 1200 * time.Millisecond

// pollingLine is a three-wire line that waits less while its Conn polls.
type pollingLine struct {
	threewire.Line
	conn *Conn
}

func (h pollingLine) Receive(ctx context.Context, timeout time.Duration) (byte, error) {
	if h.conn.polling {
		timeout = min(timeout, pollPatience)
	}
	b, err := h.Line.Receive(ctx, timeout)
	if err == nil {
		h.conn.polling = false // a radio that has answered gets its full time
	}
	return b, err
}

// Fingerprint tells one attached radio from the next. The zero value is no radio.
type Fingerprint struct {
	// Label is its RSIs or serial number, and is empty for a radio that has none of its own.
	Label string
	// Keys is its list of keys, on a key fill link.
	Keys string
}

// Poll opens an exchange with whichever radio is attached, and asks for its RSIs
// and keys. A visit can go on in that exchange, and uses the same answers.
// EndPoll must follow.
func (c *Conn) Poll(ctx context.Context) (Fingerprint, error) {
	c.onKeyingLine = true
	c.polling = true
	defer func() { c.polling = false }()
	c.shown = nil
	c.listed = nil
	c.Session = nil
	if err := c.BeginFill(ctx); err != nil {
		return Fingerprint{}, err
	}
	if err := c.askRSIs(ctx); err != nil {
		return Fingerprint{}, err
	}
	return c.Fingerprint(ctx)
}

// Fingerprint lists the radio's keys, unless nothing has changed since it last did.
func (c *Conn) Fingerprint(ctx context.Context) (f Fingerprint, err error) {
	if c.shown == nil {
		return Fingerprint{Label: "a key loader"}, nil
	}
	if c.shown.RSI() != 0 {
		f.Label = fmt.Sprint("RSIs ", c.shown.RSIs)
	}
	list, err := c.listKeys(ctx)
	f.Keys = fmt.Sprint(list.keys)
	return f, err
}

// EndPoll closes the exchange, if the radio is still there.
func (c *Conn) EndPoll(ctx context.Context) {
	if c.Session == nil {
		return
	}
	c.polling = true
	_ = c.Session.Close(ctx)
	c.polling = false
	c.listed = nil
	c.Session = nil
}
