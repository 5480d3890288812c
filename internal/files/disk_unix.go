//go:build unix

package files

import (
	"fmt"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// diskOf names a path's file system or, where Linux tells, the disk that has its partition.
func diskOf(path string) string {
	var stat unix.Stat_t
	if unix.Stat(path, &stat) != nil {
		return ""
	}
	number := uint64(stat.Dev) //nolint:unconvert // its type depends on the system
	name := fmt.Sprintf("/sys/dev/block/%d:%d", unix.Major(number), unix.Minor(number))
	device, err := filepath.EvalSymlinks(name)
	if err != nil {
		return name
	}
	if _, err := os.Stat(filepath.Join(device, "partition")); err == nil {
		return filepath.Dir(device)
	}
	return device
}
