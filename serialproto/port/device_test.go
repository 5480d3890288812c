package port

import (
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"go.bug.st/serial"

	. "keywright/internal/testkit"
)

// windowsPort closes itself when a speed is refused, as the library does there.
type windowsPort struct {
	serial.Port
	closed  chan struct{}
	timeout time.Duration
	written []byte
}

var errClosed = errors.New("the port is closed")

func (p *windowsPort) isClosed() bool {
	select {
	case <-p.closed:
		return true
	default:
		return false
	}
}

func (p *windowsPort) Close() error {
	if !p.isClosed() {
		close(p.closed)
	}
	return nil
}

func (p *windowsPort) SetMode(m *serial.Mode) error {
	if m.BaudRate > int(DefaultBaud) || p.isClosed() {
		_ = p.Close()
		return errors.New("the speed is not supported")
	}
	return nil
}

func (p *windowsPort) Read([]byte) (int, error) {
	<-p.closed
	return 0, errClosed
}

func (p *windowsPort) Write(b []byte) (int, error) {
	if p.isClosed() {
		return 0, errClosed
	}
	p.written = append(p.written, b...)
	return len(b), nil
}

func (p *windowsPort) Drain() error { return nil }

func (p *windowsPort) SetReadTimeout(timeout time.Duration) error {
	p.timeout = timeout
	return nil
}

func TestARefusedSpeedLeavesThePortWorking(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var opened []*windowsPort
		open := func(baud Baud) (serial.Port, error) {
			Equal(t, DefaultBaud, baud)
			p := &windowsPort{closed: make(chan struct{})}
			opened = append(opened, p)
			return p, nil
		}
		d := Must(newDevice(open, func() {}))(t)
		OK(t, d.SetReadTimeout(time.Second))
		read := make(chan error)
		go func() {
			_, err := d.Read(make([]byte, 1))
			read <- err
		}()
		synctest.Wait()

		ErrorHas(t, d.SetBaud(921600), "not supported")
		OK(t, <-read)
		OK(t, d.SetBaud(DefaultBaud))
		Must(d.Write([]byte("hello")))(t)
		Equal(t, 2, len(opened))
		Equal(t, "hello", string(opened[1].written))
		Equal(t, time.Second, opened[1].timeout)

		OK(t, d.Close())
		_, err := d.Read(make([]byte, 1))
		Equal(t, true, errors.Is(err, ErrUnplugged))
	})
}
