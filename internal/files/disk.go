package files

import (
	"os"
	"path/filepath"
)

// Rename replaces a file in one step, and then syncs its folder, so that the
// new name survives a power cut.
func Rename(from, to string) error {
	if err := os.Rename(from, to); err != nil {
		return err
	}
	SyncFolder(filepath.Dir(to))
	return nil
}

// SyncFolder writes a folder's list of names to its disk. Windows, and some
// file systems, cannot do that, so a failure is not reported.
func SyncFolder(path string) {
	folder, err := os.Open(path)
	if err != nil {
		return
	}
	_ = folder.Sync()
	_ = folder.Close()
}

// SameDisk reports whether two existing paths are known to be on one disk.
func SameDisk(a, b string) bool {
	disk := diskOf(a)
	return disk != "" && disk == diskOf(b)
}
