package sim

import (
	"io"
	"net"

	"keywright/internal/cable"
	"keywright/serialproto/adapter"
	"keywright/serialproto/dli"
	"keywright/serialproto/native"
	"keywright/serialproto/port"
)

// Cable shapes a simulated cable: its speed, its delay and its faults. The
// zero value is instant and perfect.
type Cable = cable.Options

// serve runs a port until it fails, which is how every port ends.
func (r *Radio) serve(p io.Closer, run func() error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closed {
		_ = p.Close()
		return
	}
	r.ports[p] = true
	r.serving.Go(func() {
		_ = run()
		_ = p.Close()
		r.mu.Lock()
		defer r.mu.Unlock()
		delete(r.ports, p)
	})
}

// Connect plugs a cable into the native port, and returns the laptop's end.
func (r *Radio) Connect(c Cable) port.Port {
	laptop, radio := cable.New(c)
	maxBaud := native.FastBaud
	if c.Baud != 0 {
		maxBaud = port.DefaultBaud // there is nothing to step up to
	}
	r.serve(radio, func() error { return r.Module.Serve(powered{Port: radio, radio: r}, maxBaud) })
	return laptop
}

// ConnectFill returns the port of a KFDshield that has the radio attached.
func (r *Radio) ConnectFill(c Cable) port.Port {
	laptop, shield := cable.New(c)
	r.serve(shield, func() error { return adapter.Emulate(shield, r.Module) })
	return laptop
}

// ListenUDP answers key fill and rekeying on a new loopback port, and
// returns its address.
func (r *Radio) ListenUDP() (string, error) {
	conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return "", err
	}
	r.serve(conn, func() error { return dli.Serve(conn, r.Module) })
	return conn.LocalAddr().String(), nil
}

// powered is a port that is dead while its radio is off.
type powered struct {
	port.Port
	radio *Radio
}

func (p powered) Read(b []byte) (int, error) {
	n, err := p.Port.Read(b)
	if !p.radio.on.Load() {
		n = 0
	}
	return n, err
}

func (p powered) Write(b []byte) (int, error) {
	if !p.radio.on.Load() {
		return len(b), nil
	}
	return p.Port.Write(b)
}
