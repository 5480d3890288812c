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

// Conn is an open link, to a radio that is not yet known.
type Conn struct {
	Target Target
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
	// onKeyingLine is set by the first poll, and polling until a radio answers one.
	onKeyingLine, polling bool
	skipsSilence          bool
}

// route is a carrier, and the link that it is.
type route struct {
	link    Link
	carrier kmm.Carrier
}

// Sims switches a built-in radio on.
type Sims func(name string) (*sim.Radio, error)

// Dial opens a port, and connects to what is on it.
func Dial(ctx context.Context, t Target, sims Sims) (*Conn, error) {
	return dial(ctx, t, sims, false)
}

// Redial is Dial for a port that had a Keywright radio, and so has no adapter that needs a silence to start.
func Redial(ctx context.Context, t Target, sims Sims) (*Conn, error) { return dial(ctx, t, sims, true) }

func dial(ctx context.Context, t Target, sims Sims, skipsSilence bool) (*Conn, error) {
	message.Step(t.Officer, "Connecting")
	c, err := Open(t, sims)
	if err == nil {
		c.skipsSilence = skipsSilence
		err = c.Connect(ctx)
	}
	if err != nil {
		trace(t, "no link: %v", err)
		return nil, err
	}
	trace(t, "Keywright %s, link %s", version.Number, c.Target.Link)
	return c, nil
}

func trace(t Target, format string, args ...any) {
	if t.Trace != nil {
		_, _ = fmt.Fprintf(t.Trace, format+"\n", args...) // a trace must not stop the work
	}
}

// Open opens a port, and sends nothing. Connect must follow.
func Open(t Target, sims Sims) (*Conn, error) {
	t.Link = cmp.Or(t.Link, Auto)
	if !slices.Contains(Links(), t.Link) {
		return nil, fmt.Errorf("there is no link %q; choose one of %v", string(t.Link), Links())
	}
	c := &Conn{Target: t}
	if name, isSim := strings.CutPrefix(t.Port, SimPrefix); isSim {
		return c, c.atPort(c.openSim(name, sims))
	}
	if address, isUDP := UDPAddress(t.Port); isUDP {
		return c, c.atPort(c.openUDP(address))
	}
	if t.Link == DLI || t.Link == DLIMotorola {
		return nil, c.atPort(errors.New("a UDP link needs the radio's address, as HOST:PORT"))
	}
	var err error
	c.serial, err = port.Open(t.Port)
	return c, err
}

func (c *Conn) atPort(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", c.Target.Port, err)
}

func (c *Conn) openSim(name string, sims Sims) (err error) {
	c.Sim, err = sims(name)
	if err != nil {
		return err
	}
	switch c.Target.Link {
	case Auto, Native:
		c.Target.Link = Native
		c.serial = c.Sim.Connect(c.Target.Cable)
	case KFDshield:
		c.serial = c.Sim.ConnectFill(c.Target.Cable)
	default:
		return fmt.Errorf("a built-in radio has the native and kfdshield links; %w", remedy.ServeUDP)
	}
	return nil
}

func (c *Conn) openUDP(address string) error {
	links := udpLinks(c.Target.Link, address)
	if links == nil {
		return fmt.Errorf("the %s link needs a serial port, not a network address", c.Target.Link)
	}
	for _, link := range links {
		variant := dli.Standard
		if link == DLIMotorola {
			variant = dli.Motorola
		}
		carrier := dli.NewCarrier(address, variant)
		c.routes = append(c.routes, route{link: link, carrier: carrier})
		if closer, ok := carrier.(io.Closer); ok {
			c.closers = append(c.closers, closer)
		}
	}
	return nil
}

// A Mega 2560 stays in its bootloader for as long as bytes keep coming, so it
// is found only after a silence. It then answers at once.
const (
	bootSilence = 3 * time.Second
	lastTry     = time.Second
)

// Connect finds the radio or adapter on a serial port. On failure it closes the port.
func (c *Conn) Connect(ctx context.Context) error {
	link := c.Target.Link
	err := c.connect(ctx)
	mayBeBooting := errors.Is(err, detect.ErrNothing) || errors.Is(err, adapter.ErrDeaf) && link == KFDshield
	if !mayBeBooting || c.Sim != nil || c.skipsSilence {
		return err
	}
	if c.connectAfterSilence(ctx) == nil {
		return nil
	}
	return cmp.Or(ctx.Err(), err)
}

func (c *Conn) connectAfterSilence(ctx context.Context) (err error) {
	c.serial, err = port.Open(c.Target.Port)
	if err != nil {
		return err
	}
	select {
	case <-ctx.Done():
	case <-time.After(bootSilence):
	}
	limited, cancel := context.WithTimeout(ctx, lastTry)
	defer cancel()
	return c.connect(limited)
}

func (c *Conn) connect(ctx context.Context) error {
	if c.serial == nil {
		return nil
	}
	if c.Target.Link == Auto {
		found, err := detect.Probe(ctx, c.serial)
		if err != nil {
			_ = c.serial.Close()
			return c.atPort(err)
		}
		c.Target.Link = Link(found.Family)
		if found.Native {
			c.Target.Link = Native
		}
	}
	if c.Target.Link == Native {
		return c.atPort(c.connectNative(ctx))
	}
	return c.atPort(c.connectAdapter(ctx))
}

func (c *Conn) connectNative(ctx context.Context) (err error) {
	c.Client, err = native.Dial(ctx, c.serial)
	if err != nil {
		return err
	}
	c.closers = []io.Closer{c.Client}
	c.routes = []route{{link: Native, carrier: c.Client.Carrier()}}
	return nil
}

func (c *Conn) connectAdapter(ctx context.Context) (err error) {
	c.Adapter, err = adapter.Open(ctx, c.serial, adapter.Family(c.Target.Link))
	if err != nil {
		_ = c.serial.Close()
		return err
	}
	c.closers = []io.Closer{c.serial}
	c.routes = []route{{link: c.Target.Link, carrier: threewire.NewCarrier(pollingLine{Line: c.Adapter, conn: c})}}
	return nil
}

// firstTry is one answer's time. Where two UDP variants are possible, each has
// that before either is asked again.
const firstTry = 5500 * time.Millisecond

// BeginFill opens a key fill session.
func (c *Conn) BeginFill(ctx context.Context) error {
	if len(c.routes) == 1 {
		return c.beginOn(ctx, c.routes[0])
	}
	var refusal error
	for _, r := range c.routes {
		limited, cancel := context.WithTimeout(ctx, firstTry)
		err := c.beginOn(limited, r)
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
	return c.beginOn(ctx, c.routes[0])
}

func (c *Conn) beginOn(ctx context.Context, r route) error {
	carrier := r.carrier
	if c.Target.Trace != nil {
		carrier = kmm.Trace(carrier, c.Target.Trace)
	}
	session, err := keyloader.Open(ctx, &swapGuard{Carrier: carrier, conn: c})
	if err != nil {
		return err
	}
	c.Session = session
	c.Target.Link = r.link
	c.routes = []route{r}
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
func (c *Conn) EndFill(ctx context.Context) {
	if c.Session == nil {
		return
	}
	c.listed = nil
	err := c.Session.Close(ctx)
	if err != nil && c.Client == nil && !errors.Is(err, port.ErrUnplugged) {
		message.Tell(c.Target.Officer, message.Unchecked,
			"the radio did not confirm the end of the exchange; switch it off and on if it stays in key loading")
	}
}

// Close ends any exchange, and closes the port.
func (c *Conn) Close(ctx context.Context) {
	c.EndFill(ctx)
	for _, closer := range c.closers {
		_ = closer.Close()
	}
}
