package coredump_test

import (
	"testing"

	"golang.org/x/sys/unix"

	"keywright/internal/coredump"
	. "keywright/internal/testkit"
)

func TestTheKernelWillNotDumpTheProcess(t *testing.T) {
	coredump.Disable()
	var limit unix.Rlimit
	OK(t, unix.Getrlimit(unix.RLIMIT_CORE, &limit))
	Equal(t, unix.Rlimit{}, limit)
	Equal(t, 0, Must(unix.PrctlRetInt(unix.PR_GET_DUMPABLE, 0, 0, 0, 0))(t))
}
