//go:build unix

package sim

import (
	"errors"
	"io"
	"os"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"keywright/serialproto/port"
)

// Terminal puts the laptop's end of a cable on a new pseudo-terminal, and
// returns that device's name.
func (r *Radio) Terminal(end port.Port) (string, error) {
	opened, device, err := pty.Open()
	if err != nil {
		return "", err
	}
	// Only a file that is non-blocking from the start lets Close end a Read.
	fd, err := unix.FcntlInt(opened.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	err = errors.Join(err, opened.Close())
	if err == nil {
		err = unix.SetNonblock(fd, true)
	}
	if err != nil {
		return "", errors.Join(err, device.Close())
	}
	t := terminal{File: os.NewFile(uintptr(fd), "pty"), device: device}
	if _, err := term.MakeRaw(int(device.Fd())); err != nil {
		return "", errors.Join(err, t.Close())
	}
	// The bare interfaces keep io.Copy to Read and Write.
	r.serve(t, func() error {
		_, err := io.Copy(struct{ io.Writer }{end}, struct{ io.Reader }{t})
		return err
	})
	r.serve(end, func() error {
		_, err := io.Copy(struct{ io.Writer }{t}, struct{ io.Reader }{end})
		return err
	})
	return device.Name(), nil
}

// terminal holds the device open too, so that it outlasts each program that uses it.
type terminal struct {
	*os.File
	device *os.File
}

// Read lifts the device's exclusive mode, which a killed program would
// otherwise leave on for good.
func (t terminal) Read(p []byte) (int, error) {
	n, err := t.File.Read(p)
	if raw, rawErr := t.device.SyscallConn(); rawErr == nil {
		_ = raw.Control(func(fd uintptr) { _ = unix.IoctlSetInt(int(fd), unix.TIOCNXCL, 0) })
	}
	return n, err
}

func (t terminal) Close() error { return errors.Join(t.File.Close(), t.device.Close()) }
