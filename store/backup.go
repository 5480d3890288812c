package store

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"keywright/internal/files"
)

func stamp(t time.Time) string { return t.UTC().Format("20060102T150405.000") }

// Backup writes a consistent copy, even while others use the vault. It opens
// with the officers' present passphrases. The copy is read back and verified
// before it takes the place of any file.
func (v *Vault) Backup(path string) error {
	if SameFile(path, v.path) {
		return errors.New("a backup cannot replace the vault itself; choose another file")
	}
	return v.copyTo(path, func(draft string) error {
		if err := v.verifyCopy(draft); err != nil {
			return fmt.Errorf("no backup was made, and any earlier one is untouched: %w", err)
		}
		return nil
	})
}

func (v *Vault) verifyCopy(path string) error {
	other, err := v.openCopy(path)
	if err != nil {
		return err
	}
	defer func() { _ = other.Close() }()
	return other.View(verifyContents)
}

func verifyContents(tx *Tx) error {
	_, err := tx.Verify("")
	return err
}

// copyTo writes a draft beside path, and renames it once accept has passed it.
func (v *Vault) copyTo(path string, accept func(draft string) error) error {
	if err := v.checkInPlace(); err != nil {
		return err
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
	if err := errors.Join(err, file.Close()); errors.Is(v.explain(err), ErrTampered) {
		return fmt.Errorf("no backup was made, and any earlier one is untouched: %w", v.explain(err))
	} else if err != nil {
		return fmt.Errorf("the backup cannot be written: %w; check the free space there", err)
	}
	if err := accept(file.Name()); err != nil {
		return err
	}
	return files.Rename(file.Name(), path)
}

// OutdatedCopies lists the copies of this vault, in its own folder, that a
// passphrase or recovery sheet opens which the vault itself no longer takes.
func (v *Vault) OutdatedCopies() (paths []string, err error) {
	var start origin
	var current []slot
	err = v.View(func(tx *Tx) error {
		start = tx.origin()
		current = slotsOf(tx.keys.Accounts)
		return nil
	})
	if err != nil {
		return nil, err
	}
	isOutdated := func(s slot) bool {
		return !slices.ContainsFunc(current, func(c slot) bool { return bytes.Equal(c.Lock.Salt, s.Lock.Salt) })
	}
	folder := filepath.Dir(v.path)
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		if !entry.Type().IsRegular() || SameFile(path, v.path) || !IsDatabase(path) {
			continue
		}
		raw, err := readRawFile(path)
		if err == nil && raw.startsAt(start) && slices.ContainsFunc(raw.slots(), isOutdated) {
			paths = append(paths, path)
		}
	}
	return paths, err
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
