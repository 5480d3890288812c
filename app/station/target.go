package station

import (
	"context"
	"fmt"

	"keywright/app/station/internal/visit"
	"keywright/devicefw/sim"
	"keywright/serialproto/adapter"
)

type (
	// Link is a way of reaching a radio.
	Link = visit.Link
	// Target says where a radio is, and how to talk to the officer meanwhile.
	// Its Port is a serial device, an IP address or HOST:PORT, or sim:NAME.
	Target = visit.Target
)

// The links. Auto is also the zero value's meaning.
const (
	Auto        = visit.Auto
	Native      = visit.Native
	KFDshield   = visit.KFDshield
	KFD100      = visit.KFD100
	DLI         = visit.DLI
	DLIMotorola = visit.DLIMotorola
)

// Links lists them all.
func Links() []Link { return visit.Links() }

// SimPrefix starts the port name of a built-in radio.
const SimPrefix = visit.SimPrefix

// APXAddress is where a Motorola APX is on its USB cable. It is there for a
// front to offer, and is never contacted unless it is given as a port.
const APXAddress = "192.168.128.1"

// IsNetworkPort reports whether a port is an address, which is the only kind that carries authentication keys.
func IsNetworkPort(port string) bool {
	_, isUDP := visit.UDPAddress(port)
	return isUDP
}

func (d *Desk) anySim(name string) (*sim.Radio, error) { return d.Sim(name, "") }

func (d *Desk) dial(ctx context.Context, t Target) (*visit.Conn, error) {
	return visit.Dial(ctx, t, d.anySim)
}

// Adapter reads a key fill adapter's details and, if asked, has it test its
// wiring, for which the radio must be detached.
func (d *Desk) Adapter(ctx context.Context, t Target, selfTest bool) (adapter.Details, error) {
	conn, err := d.dial(ctx, t)
	if err != nil {
		return adapter.Details{}, err
	}
	defer conn.Close(ctx)
	if conn.Adapter == nil {
		return adapter.Details{}, fmt.Errorf("%s is not a key fill adapter; choose the adapter's port", t.Port)
	}
	details, err := conn.Adapter.Details(ctx)
	if err == nil && selfTest {
		err = conn.Adapter.SelfTest(ctx)
	}
	return details, err
}
