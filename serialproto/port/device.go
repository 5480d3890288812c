package port

import (
	"errors"
	"sync"
	"syscall"
	"time"

	"go.bug.st/serial"
)

// device is an open serial port. On Windows the library closes a port whose
// speed was refused, so a device can open its port again.
type device struct {
	open    func(Baud) (serial.Port, error)
	release func()

	mu      sync.Mutex
	port    serial.Port
	baud    Baud
	timeout time.Duration
	closed  bool
}

func newDevice(open func(Baud) (serial.Port, error), release func()) (*device, error) {
	p, err := open(DefaultBaud)
	if err != nil {
		return nil, err
	}
	return &device{open: open, release: release, port: p, baud: DefaultBaud, timeout: serial.NoTimeout}, nil
}

// current returns the open port. It waits for SetBaud, which may replace that.
func (d *device) current() serial.Port {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.port
}

func (d *device) Close() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return nil
	}
	d.closed = true
	defer d.release()
	return d.port.Close()
}

// Read and Write take any failure for a vanished device. Systems report that
// in many ways, and it is the only way in which an open port fails.
func (d *device) Read(b []byte) (int, error) {
	p := d.current()
	n, err := p.Read(b)
	switch {
	case err == nil:
		return n, nil
	case d.current() != p:
		return 0, nil // the port was opened again meanwhile
	}
	return 0, ErrUnplugged
}

func (d *device) Write(b []byte) (int, error) {
	for rest := b; len(rest) > 0; {
		n, err := d.current().Write(rest)
		if interrupted(err) {
			continue
		}
		if err != nil {
			return 0, ErrUnplugged
		}
		rest = rest[n:]
	}
	return len(b), nil
}

func interrupted(err error) bool { return errors.Is(err, syscall.EINTR) }

func (d *device) SetReadTimeout(timeout time.Duration) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.timeout = timeout
	return d.port.SetReadTimeout(timeout)
}

// SetBaud leaves the port working at its old speed if the new one is refused.
func (d *device) SetBaud(baud Baud) error {
	if err := d.current().Drain(); err != nil && !interrupted(err) {
		return ErrUnplugged
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return ErrUnplugged
	}
	refusal := d.port.SetMode(mode(baud))
	if refusal == nil {
		d.baud = baud
		return nil
	}
	if d.port.SetMode(mode(d.baud)) == nil {
		return refusal
	}
	if err := d.reopen(); err != nil {
		return ErrUnplugged
	}
	return refusal
}

func (d *device) reopen() error {
	_ = d.port.Close() // it may be closed already
	p, err := d.open(d.baud)
	if err != nil {
		return err
	}
	d.port = p
	return p.SetReadTimeout(d.timeout)
}

func mode(baud Baud) *serial.Mode { return &serial.Mode{BaudRate: int(baud)} }
