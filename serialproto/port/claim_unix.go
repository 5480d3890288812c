//go:build unix

package port

import (
	"errors"

	"golang.org/x/sys/unix"
)

// claim locks the device against other programs. The serial library's own
// exclusive mode does not stop root.
func claim(name string) (release func(), err error) {
	fd, err := unix.Open(name, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err == nil {
		err = unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB)
		if err != nil {
			_ = unix.Close(fd)
		}
	}
	if errors.Is(err, unix.EBUSY) || errors.Is(err, unix.EWOULDBLOCK) {
		err = ErrBusy
	}
	return func() {
		// Unlock first: a child that is being forked may share the descriptor.
		_ = unix.Flock(fd, unix.LOCK_UN)
		_ = unix.Close(fd)
	}, err
}
