//go:build unix && !linux

package coredump

import "golang.org/x/sys/unix"

// Disable turns core dumps off.
func Disable() {
	_ = unix.Setrlimit(unix.RLIMIT_CORE, &unix.Rlimit{}) // lowering a limit is always allowed
}
