package port

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"go.bug.st/serial"

	"keywright/internal/remedy"
)

// The ways in which Open fails on a port that is there. Their words are parts
// of its messages.
var (
	ErrBusy   = errors.New("busy")
	ErrDenied = errors.New("you may not open")
)

// Open opens a serial device at DefaultBaud.
func Open(name string) (Port, error) {
	release, err := claim(name)
	if err != nil {
		return nil, explain(name, err)
	}
	open := func(baud Baud) (serial.Port, error) { return serial.Open(name, mode(baud)) }
	d, err := newDevice(open, release)
	if err != nil {
		release()
		return nil, explain(name, err)
	}
	// Bytes may be left from an earlier user of the port.
	if err := d.port.ResetInputBuffer(); err != nil {
		_ = d.Close()
		return nil, explain(name, err)
	}
	return d, nil
}

func explain(name string, err error) error {
	code := serial.PortErrorCode(-1)
	if portError, ok := errors.AsType[*serial.PortError](err); ok {
		code = portError.Code()
	}
	switch {
	case code == serial.PortNotFound || errors.Is(err, fs.ErrNotExist):
		return remedy.Advise(fmt.Errorf("there is no port %s", name), "plug the cable in, and %w", remedy.ListPorts)
	case code == serial.PortBusy || errors.Is(err, ErrBusy):
		return remedy.Advise(fmt.Errorf("port %s is %w", name, ErrBusy), "close the other program that has it open")
	case code == serial.PermissionDenied || errors.Is(err, fs.ErrPermission):
		return remedy.Advise(fmt.Errorf("%w port %s", ErrDenied, name),
			"join its group (sudo usermod -aG dialout $USER), then log in again")
	}
	return remedy.Advise(fmt.Errorf("%s cannot be opened as a serial port (%w)", name, err), "%w", remedy.ListPorts)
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
