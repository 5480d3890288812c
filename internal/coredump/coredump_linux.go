package coredump

import "golang.org/x/sys/unix"

// Disable turns core dumps off. Linux ignores the size limit when it pipes a
// dump to a crash reporter, so the process is also marked as not dumpable.
func Disable() {
	_ = unix.Setrlimit(unix.RLIMIT_CORE, &unix.Rlimit{}) // lowering a limit is always allowed
	_ = unix.Prctl(unix.PR_SET_DUMPABLE, 0, 0, 0, 0)
}
