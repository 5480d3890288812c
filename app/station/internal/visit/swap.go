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

// guard is a carrier that makes sure of the radio each time that an exchange
// starts again. A session resumes after a lost reply, and would otherwise give
// the rest of one radio's keys to the next.
type guard struct {
	kmm.Carrier
	line *Line
	// wasSilent is set once the radio has left a message unanswered.
	wasSilent bool
}

func (g *guard) Exchange(ctx context.Context, message []byte) ([]byte, error) {
	reply, err := g.Carrier.Exchange(ctx, message)
	g.wasSilent = g.wasSilent || errors.Is(err, threewire.ErrSilent)
	return reply, err
}

func (g *guard) Begin(ctx context.Context) (kmm.Peer, error) {
	peer, err := g.Carrier.Begin(ctx)
	expected := g.line.shown
	if err != nil || expected == nil {
		return peer, err
	}
	// At a bench, the next radio is seconds away, and may have no RSI either.
	cannotTell := g.wasSilent && g.line.polled && expected.RSI() == 0
	shown, err := g.listRSIs(ctx)
	if err != nil || shown.Equal(*expected) && !cannotTell {
		return peer, err
	}
	_ = g.Carrier.End(ctx) // the error that matters is the swap
	return peer, ErrSwapped
}

func (g *guard) listRSIs(ctx context.Context) (roster.Shown, error) {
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

func (l *Line) listRSIs(ctx context.Context) (roster.Shown, error) {
	items, err := l.Session.RSIs(ctx)
	if IsRefusal(err) {
		return roster.Shown{}, nil
	}
	return roster.Show(items), err
}

// askRSIs learns which radio the line is to stay with.
func (l *Line) askRSIs(ctx context.Context) error {
	l.shown = nil
	if l.Session.Peer().KeyLoader {
		return nil
	}
	shown, err := l.listRSIs(ctx)
	if err == nil {
		l.shown = &shown
	}
	return err
}

func (l *Line) recheck(ctx context.Context) error {
	if l.shown == nil {
		return nil
	}
	shown, err := l.listRSIs(ctx)
	if err == nil && !shown.Equal(*l.shown) {
		return ErrSwapped
	}
	return err
}

// ChangeRSI adds, replaces or deletes an RSI, and stays with the radio under its new one.
func (l *Line) ChangeRSI(ctx context.Context, change kmm.RSIChange) error {
	if l.shown == nil || change.Old == change.New {
		return l.Session.ChangeRSI(ctx, change)
	}
	l.shown = nil
	if err := l.Session.ChangeRSI(ctx, change); err != nil {
		return err
	}
	return l.askRSIs(ctx)
}

// pollPatience is how long a poll waits for a byte, so that a radio is noticed within 2 s.
const pollPatience = 1200 * time.Millisecond

// hurried is a three-wire line that waits less while its Line polls.
type hurried struct {
	threewire.Line
	line *Line
}

func (h hurried) Receive(ctx context.Context, timeout time.Duration) (byte, error) {
	if h.line.hurrying {
		timeout = min(timeout, pollPatience)
	}
	return h.Line.Receive(ctx, timeout)
}

// Glimpse tells one attached radio from the next. It is never empty.
type Glimpse string

// Poll opens an exchange with whichever radio is attached, and asks it as
// little as will tell it from others. A visit can go on in that exchange.
// EndPoll must follow.
func (l *Line) Poll(ctx context.Context) (Glimpse, error) {
	l.polled = true
	l.hurrying = true
	defer func() { l.hurrying = false }()
	l.shown = nil
	l.listed = nil
	l.Session = nil
	if err := l.BeginFill(ctx); err != nil {
		return "", err
	}
	if err := l.askRSIs(ctx); err != nil {
		return "", err
	}
	return l.Glimpse(ctx)
}

// Glimpse goes by the radio's RSIs or, if it has none of its own, by its keys.
func (l *Line) Glimpse(ctx context.Context) (Glimpse, error) {
	switch {
	case l.shown == nil:
		return "a key loader", nil
	case l.shown.RSI() != 0:
		return Glimpse(fmt.Sprint("RSIs ", l.shown.RSIs)), nil
	}
	list, err := l.listKeys(ctx)
	if err != nil {
		return "", err
	}
	return Glimpse(fmt.Sprint("keys ", list.keys)), nil
}

// EndPoll closes the exchange, if the radio is still there.
func (l *Line) EndPoll(ctx context.Context) {
	if l.Session == nil {
		return
	}
	l.hurrying = true
	_ = l.Session.Close(ctx)
	l.hurrying = false
	l.listed = nil
	l.Session = nil
}
