package store

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"keywright/serialproto/p25"
)

func stamp(t time.Time) string { return t.UTC().Format("20060102T150405.000") }

// Backup writes a consistent copy, even while others use the vault. It opens
// with the vault's present passphrase.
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
	if err := cmp.Or(err, file.Sync(), file.Close()); err != nil {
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

// Restore checks a backup, and puts a copy of it at path. A vault that was
// there is kept, under the name that Restore returns.
func Restore(backup, path string, passphrase p25.Secret, operator string) (kept string, err error) {
	if SameFile(backup, path) {
		return "", errors.New("the backup is the vault itself; name the copy to restore")
	}
	if _, err := os.Stat(backup); err != nil {
		return "", fmt.Errorf("there is no backup to restore: %w; check its name", err)
	}
	source, _, err := unlock(backup, passphrase, operator)
	if err != nil {
		return "", err
	}
	defer func() { _ = source.Close() }()
	fresh := path + ".restoring"
	if err := source.View(func(tx *Tx) error { _, err := tx.Verify(""); return err }); err != nil {
		return "", fmt.Errorf("the backup was not restored: %w", err)
	}
	if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o700), source.Backup(fresh)); err != nil {
		return "", err
	}
	kept = fmt.Sprintf("%s.replaced.%s.bak", path, stamp(time.Now()))
	if err := os.Rename(path, kept); errors.Is(err, fs.ErrNotExist) {
		kept = ""
	} else if err != nil {
		return "", err
	}
	// A journal that a crash left belongs to the old file.
	_ = os.Rename(path+"-journal", cmp.Or(kept, fresh)+"-journal")
	return kept, os.Rename(fresh, path)
}
