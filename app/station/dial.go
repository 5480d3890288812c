package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strconv"
	"strings"

	"keywright/devicefw/sim"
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

// Link is a way of reaching a radio.
type Link string

// The links. Auto is also the zero value's meaning.
const (
	Auto        Link = "auto"
	Native      Link = "native"
	KFDshield        = Link(adapter.KFDshield)
	KFD100           = Link(adapter.KFD100)
	DLI         Link = "dli"
	DLIMotorola Link = "dli-motorola"
)

// Links lists them all.
func Links() []Link { return []Link{Auto, Native, KFDshield, KFD100, DLI, DLIMotorola} }

// Target says where a radio is.
type Target struct {
	// Port is a serial device, HOST:PORT for UDP, or sim:NAME.
	Port string
	Link Link
	// Radio names the record of a radio that cannot prove who it is. A new
	// name makes a new record.
	Radio string
	// Trace, if set, gets each key management message, with keys blanked.
	Trace io.Writer
	// Cable shapes the cable to a simulated radio.
	Cable sim.Cable
	Officer
}

func (t Target) udpPort() (number int, ok bool) {
	_, digits, err := net.SplitHostPort(t.Port)
	number, notNumber := strconv.Atoi(digits)
	return number, err == nil && notNumber == nil && !strings.HasPrefix(t.Port, SimPrefix) && !strings.HasPrefix(t.Port, "/")
}

// line is an open link, to a radio that is not yet known.
type line struct {
	Target
	// One of client and adapter is set for a serial port.
	client  *native.Client
	adapter *adapter.Adapter
	closer  io.Closer
	// carriers are tried in turn until one is answered.
	carriers []kmm.Carrier
	session  *keyloader.Session
}

func (d *Desk) dial(ctx context.Context, t Target) (*line, error) {
	t.Link = cmp.Or(t.Link, Auto)
	l := &line{Target: t}
	t.step("Connecting")
	var err error
	if !slices.Contains(Links(), t.Link) {
		return nil, fmt.Errorf("there is no link %q; choose one of %v", string(t.Link), Links())
	} else if name, isSim := strings.CutPrefix(t.Port, SimPrefix); isSim {
		err = d.dialSim(ctx, l, name)
	} else if _, isUDP := t.udpPort(); isUDP {
		err = l.overUDP(t.Port)
	} else if t.Link == DLI || t.Link == DLIMotorola {
		err = errors.New("a UDP link needs the radio's address, as HOST:PORT")
	} else {
		var p port.Port
		if p, err = port.Open(t.Port); err != nil {
			return nil, err
		}
		err = l.overSerial(ctx, p)
	}
	if err != nil {
		if t.Trace != nil {
			_, _ = fmt.Fprintf(t.Trace, "no link: %v\n", err)
		}
		return nil, fmt.Errorf("%s: %w", t.Port, err)
	}
	if t.Trace != nil {
		_, _ = fmt.Fprintf(t.Trace, "Keywright %s, link %s\n", version.Number, l.Link)
	}
	return l, nil
}

func (d *Desk) dialSim(ctx context.Context, l *line, name string) error {
	radio, err := d.Sim(name, "")
	if err != nil {
		return err
	}
	switch l.Link {
	case Auto, Native:
		l.Link = Native
		return l.overSerial(ctx, radio.Connect(l.Cable))
	case KFDshield:
		return l.overSerial(ctx, radio.ConnectFill(l.Cable))
	}
	return errors.New("a built-in radio has the native and kfdshield links; run `kwradio sim` for UDP")
}

func (l *line) overUDP(address string) error {
	variants := map[Link][]dli.Variant{Auto: {dli.Standard, dli.Motorola}, DLI: {dli.Standard}, DLIMotorola: {dli.Motorola}}[l.Link]
	if variants == nil {
		return fmt.Errorf("the %s link needs a serial port, not a network address", l.Link)
	}
	if number, _ := l.udpPort(); number == dli.MotorolaPort {
		slices.Reverse(variants)
	}
	for _, variant := range variants {
		l.carriers = append(l.carriers, dli.NewCarrier(address, variant))
	}
	return nil
}

// overSerial owns the port, even on failure.
func (l *line) overSerial(ctx context.Context, p port.Port) (err error) {
	if l.Link == Auto {
		found, err := detect.Probe(ctx, p)
		if err != nil {
			_ = p.Close()
			return err
		}
		if l.Link = Link(found.Family); found.Native {
			l.Link = Native
		}
	}
	if l.Link == Native {
		if l.client, err = native.Dial(ctx, p); err == nil {
			l.closer, l.carriers = l.client, []kmm.Carrier{l.client.Carrier()}
		}
		return err
	}
	if l.adapter, err = adapter.Open(ctx, p, adapter.Family(l.Link)); err != nil {
		_ = p.Close()
		return err
	}
	l.closer, l.carriers = p, []kmm.Carrier{threewire.NewCarrier(l.adapter)}
	return nil
}

// beginFill opens the line's one key fill session.
func (l *line) beginFill(ctx context.Context) (err error) {
	for _, carrier := range l.carriers {
		if l.Trace != nil {
			carrier = kmm.Trace(carrier, l.Trace)
		}
		if l.session, err = keyloader.Open(ctx, carrier); !errors.Is(err, dli.ErrNoRadio) {
			break
		}
	}
	return err
}

// endFill ends the exchange; the session begins another if it is used again.
// A failure cannot undo what the radio has acknowledged, so it is only a notice.
func (l *line) endFill(ctx context.Context) {
	if l.session == nil {
		return
	}
	if err := l.session.Close(ctx); err != nil && l.client == nil && !errors.Is(err, port.ErrUnplugged) {
		l.notice("the radio did not confirm the end of the exchange; switch it off and on if it stays in key loading")
	}
}

func (l *line) close(ctx context.Context) {
	if l.endFill(ctx); l.closer != nil {
		_ = l.closer.Close()
	}
}

// Adapter reads a key fill adapter's details and, if asked, has it test its
// wiring, for which the radio must be detached.
func (d *Desk) Adapter(ctx context.Context, t Target, selfTest bool) (adapter.Details, error) {
	l, err := d.dial(ctx, t)
	if err != nil {
		return adapter.Details{}, err
	}
	defer l.close(ctx)
	if l.adapter == nil {
		return adapter.Details{}, fmt.Errorf("%s is not a key fill adapter; choose the adapter's port", t.Port)
	}
	details, err := l.adapter.Details(ctx)
	if err == nil && selfTest {
		err = l.adapter.SelfTest(ctx)
	}
	return details, err
}
