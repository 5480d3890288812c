// Package port opens and lists serial ports, and words their failures for an
// officer. Links are written against [Port], so a simulated cable can stand
// in for a real one.
package port

import (
	"errors"
	"io"
	"time"

	"keywright/internal/remedy"
)

// Baud is a line speed in bits a second.
type Baud int

// DefaultBaud is the speed at which every link starts.
const DefaultBaud Baud = 115200

// ErrUnplugged is returned by a port whose device has gone.
var ErrUnplugged = remedy.Advise(errors.New("the cable was pulled or the device was switched off"),
	"reconnect it and try again")

// Port is one end of a serial cable, 8N1. One goroutine may read while
// another writes.
type Port interface {
	// Read returns 0, nil when the read timeout passes with no byte. Close
	// interrupts a Read.
	io.ReadWriteCloser
	SetReadTimeout(time.Duration) error
	// SetBaud changes speed once what was written has left.
	SetBaud(Baud) error
}
