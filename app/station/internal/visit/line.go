package visit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/rules/roster"
	"keywright/devicefw/sim"
	"keywright/internal/remedy"
	"keywright/internal/version"
	"keywright/keyloader"
	"keywright/serialproto/adapter"
	"keywright/serialproto/detect"
	"keywright/serialproto/dli"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/port"
	"keywright/serialproto/threewire"
)

// Line is an open link, to a radio that is not yet known.
type Line struct {
	Target
	// Client is set on the native link, and Adapter on a three-wire one.
	Client  *native.Client
	Adapter *adapter.Adapter
	// Session is set by BeginFill.
	Session *keyloader.Session
	// Sim is set for a built-in radio.
	Sim *sim.Radio

	serial  port.Port
	closers []io.Closer
	// routes are tried in turn until one is answered.
	routes []route
	// shown is what the radio said of its RSIs, and nil if it was not asked.
	shown *roster.Shown
	// listed is the radio's list of keys, from when it gave that in this exchange until it is changed.
	listed *keyList
	// polled is set for a bench's line, and hurrying while it polls.
	polled, hurrying bool
}

// route is a carrier, and the link that it is.
type route struct {
	link    Link
	carrier kmm.Carrier
}

// Sims switches a built-in radio on.
type Sims func(name string) (*sim.Radio, error)

// Dial opens a port, and connects to what is on it.
func Dial(ctx context.Context, t Target, sims Sims) (*Line, error) {
	message.Step(t.Officer, "Connecting")
	l, err := Open(t, sims)
	if err == nil {
		err = l.Connect(ctx)
	}
	if err != nil {
		trace(t, "no link: %v", err)
		return nil, err
	}
	trace(t, "Keywright %s, link %s", version.Number, l.Link)
	return l, nil
}

func trace(t Target, format string, args ...any) {
	if t.Trace != nil {
		_, _ = fmt.Fprintf(t.Trace, format+"\n", args...) // a trace must not stop the work
	}
}

// Open opens a port, and sends nothing. Connect must follow.
func Open(t Target, sims Sims) (*Line, error) {
	t.Link = cmp.Or(t.Link, Auto)
	if !slices.Contains(Links(), t.Link) {
		return nil, fmt.Errorf("there is no link %q; choose one of %v", string(t.Link), Links())
	}
	l := &Line{Target: t}
	if name, isSim := strings.CutPrefix(t.Port, SimPrefix); isSim {
		return l, l.atPort(l.openSim(name, sims))
	}
	if address, isUDP := UDPAddress(t.Port); isUDP {
		return l, l.atPort(l.openUDP(address))
	}
	if t.Link == DLI || t.Link == DLIMotorola {
		return nil, l.atPort(errors.New("a UDP link needs the radio's address, as HOST:PORT"))
	}
	var err error
	l.serial, err = port.Open(t.Port)
	return l, err
}

func (l *Line) atPort(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", l.Port, err)
}

func (l *Line) openSim(name string, sims Sims) (err error) {
	l.Sim, err = sims(name)
	if err != nil {
		return err
	}
	switch l.Link {
	case Auto, Native:
		l.Link = Native
		l.serial = l.Sim.Connect(l.Cable)
	case KFDshield:
		l.serial = l.Sim.ConnectFill(l.Cable)
	default:
		return fmt.Errorf("a built-in radio has the native and kfdshield links; %w", remedy.ServeUDP)
	}
	return nil
}

func (l *Line) openUDP(address string) error {
	links := udpLinks(l.Link, address)
	if links == nil {
		return fmt.Errorf("the %s link needs a serial port, not a network address", l.Link)
	}
	for _, link := range links {
		variant := dli.Standard
		if link == DLIMotorola {
			variant = dli.Motorola
		}
		carrier := dli.NewCarrier(address, variant)
		l.routes = append(l.routes, route{link: link, carrier: carrier})
		if closer, ok := carrier.(io.Closer); ok {
			l.closers = append(l.closers, closer)
		}
	}
	return nil
}

// Connect finds the radio or adapter on a serial port. On failure it closes the port.
func (l *Line) Connect(ctx context.Context) error {
	if l.serial == nil {
		return nil
	}
	if l.Link == Auto {
		found, err := detect.Probe(ctx, l.serial)
		if err != nil {
			_ = l.serial.Close()
			return l.atPort(err)
		}
		l.Link = Link(found.Family)
		if found.Native {
			l.Link = Native
		}
	}
	if l.Link == Native {
		return l.atPort(l.connectNative(ctx))
	}
	return l.atPort(l.connectAdapter(ctx))
}

func (l *Line) connectNative(ctx context.Context) (err error) {
	l.Client, err = native.Dial(ctx, l.serial)
	if err != nil {
		return err
	}
	l.closers = []io.Closer{l.Client}
	l.routes = []route{{link: Native, carrier: l.Client.Carrier()}}
	return nil
}

func (l *Line) connectAdapter(ctx context.Context) (err error) {
	l.Adapter, err = adapter.Open(ctx, l.serial, adapter.Family(l.Link))
	if err != nil {
		_ = l.serial.Close()
		return err
	}
	l.closers = []io.Closer{l.serial}
	l.routes = []route{{link: l.Link, carrier: threewire.NewCarrier(hurried{Line: l.Adapter, line: l})}}
	return nil
}

// firstTry is one answer's time. Where two UDP variants are possible, each has
// that before either is asked again.
const firstTry = 5500 * time.Millisecond

// BeginFill opens a key fill session.
func (l *Line) BeginFill(ctx context.Context) error {
	if len(l.routes) == 1 {
		return l.beginOn(ctx, l.routes[0])
	}
	var refusal error
	for _, r := range l.routes {
		limited, cancel := context.WithTimeout(ctx, firstTry)
		err := l.beginOn(limited, r)
		cancel()
		if err == nil || ctx.Err() != nil {
			return err
		}
		if RefusesSession(err) {
			refusal = err
		}
	}
	if refusal != nil {
		return refusal // it says more than the other variant's silence
	}
	return l.beginOn(ctx, l.routes[0])
}

func (l *Line) beginOn(ctx context.Context, r route) error {
	carrier := r.carrier
	if l.Trace != nil {
		carrier = kmm.Trace(carrier, l.Trace)
	}
	session, err := keyloader.Open(ctx, &guard{Carrier: carrier, line: l})
	if err != nil {
		return err
	}
	l.Session = session
	l.Link = r.link
	l.routes = []route{r}
	return nil
}

// IsRefusal reports whether a radio refused the key management message that it was sent.
func IsRefusal(err error) bool {
	refusal, ok := errors.AsType[kmm.Refusal](err)
	return ok && refusal.Refused != kmm.SessionControlID
}

// RefusesSession reports whether a radio would not open an exchange, and so was sent nothing.
func RefusesSession(err error) bool {
	refusal, ok := errors.AsType[kmm.Refusal](err)
	return ok && refusal.Refused == kmm.SessionControlID
}

// EndFill ends the exchange; the session begins another if it is used again.
// A failure cannot undo what the radio has acknowledged, so it is only a notice.
func (l *Line) EndFill(ctx context.Context) {
	if l.Session == nil {
		return
	}
	l.listed = nil
	err := l.Session.Close(ctx)
	if err != nil && l.Client == nil && !errors.Is(err, port.ErrUnplugged) {
		l.Tell("the radio did not confirm the end of the exchange; switch it off and on if it stays in key loading")
	}
}

// Close ends any exchange, and closes the port.
func (l *Line) Close(ctx context.Context) {
	l.EndFill(ctx)
	for _, closer := range l.closers {
		_ = closer.Close()
	}
}

// Tell gives the officer a notice.
func (l *Line) Tell(format string, args ...any) { message.Tell(l.Officer, format, args...) }

// Step reports a step that has no measure.
func (l *Line) Step(name string) { message.Step(l.Officer, name) }

// Report tells how far a step has got.
func (l *Line) Report(p message.Progress) { message.Report(l.Officer, p) }
