package port

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"syscall"

	"go.bug.st/serial"
)

// Open opens a serial device at DefaultBaud.
func Open(name string) (Port, error) {
	release, err := claim(name)
	if err != nil {
		return nil, explain(name, err)
	}
	p, err := serial.Open(name, &serial.Mode{BaudRate: int(DefaultBaud)})
	if err != nil {
		release()
		return nil, explain(name, err)
	}
	d := device{p, sync.OnceFunc(release)}
	// Bytes may be left from an earlier user of the port.
	if err := p.ResetInputBuffer(); err != nil {
		_ = d.Close()
		return nil, explain(name, err)
	}
	return d, nil
}

var errBusy = errors.New("busy")

func interrupted(err error) bool { return errors.Is(err, syscall.EINTR) }

func explain(name string, err error) error {
	code := serial.PortErrorCode(-1)
	if portError, ok := errors.AsType[*serial.PortError](err); ok {
		code = portError.Code()
	}
	switch {
	case code == serial.PortNotFound || errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("there is no port %s; plug the cable in, and see `kwctl ports` for the names", name)
	case code == serial.PortBusy || errors.Is(err, errBusy):
		return fmt.Errorf("port %s is busy; close the other program that has it open", name)
	case code == serial.PermissionDenied || errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("you may not open port %s; join its group (sudo usermod -aG dialout $USER), then log in again", name)
	}
	return fmt.Errorf("%s cannot be opened as a serial port (%w); see `kwctl ports` for the names", name, err)
}

type device struct {
	serial.Port
	release func()
}

func (d device) Close() error {
	defer d.release()
	return d.Port.Close()
}

// Systems report a vanished device in many ways, and it is the only way in
// which an open port fails.
func unplugged(n int, err error) (int, error) {
	if err != nil {
		return 0, ErrUnplugged
	}
	return n, nil
}

func (d device) Read(p []byte) (int, error) { return unplugged(d.Port.Read(p)) }

func (d device) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		n, err := d.Port.Write(rest)
		if interrupted(err) {
			continue
		} else if err != nil {
			return unplugged(n, err)
		}
		rest = rest[n:]
	}
	return len(p), nil
}

func (d device) SetBaud(baud Baud) error {
	if err := d.Drain(); err != nil && !interrupted(err) {
		return ErrUnplugged
	}
	return d.SetMode(&serial.Mode{BaudRate: int(baud)})
}

// Info describes a serial port.
type Info struct {
	Name string `json:"name"`
	// Product, USBID and Serial are empty for a port that is not on USB.
	Product string `json:"product"`
	USBID   string `json:"usb_id"`
	Serial  string `json:"serial"`
}

// List names the machine's serial ports, and opens none.
func List() ([]Info, error) {
	ports, err := list()
	if err != nil {
		return nil, fmt.Errorf("the serial ports cannot be listed: %w", err)
	}
	slices.SortFunc(ports, func(a, b Info) int { return strings.Compare(a.Name, b.Name) })
	return ports, nil
}
