package store

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"
)

func stamp(t time.Time) string { return t.UTC().Format("20060102T150405.000") }

// Backup writes a consistent copy, even while others use the vault. It opens
// with the officers' present passphrases.
func (v *Vault) Backup(path string) error {
	if SameFile(path, v.path) {
		return errors.New("a backup cannot replace the vault itself; choose another file")
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".keywright-*")
	if err != nil {
		return fmt.Errorf("the backup cannot be written: %w; choose a folder that you can write to", err)
	}
	defer func() { _ = os.Remove(file.Name()) }()
	_, err = v.db.Exec(`VACUUM INTO ?`, file.Name())
	if err == nil {
		err = file.Sync()
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return fmt.Errorf("the backup cannot be written: %w; check the free space there", err)
	}
	return os.Rename(file.Name(), path)
}

// SameFile reports whether two names lead to one file.
func SameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

// IsDatabase reports whether a file may be a vault or a backup, without opening it as one.
func IsDatabase(path string) bool {
	const magic = "SQLite format 3\x00"
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	start := make([]byte, len(magic))
	_, err = io.ReadFull(file, start)
	return err == nil && string(start) == magic
}
