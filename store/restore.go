package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"keywright/serialproto/p25"
)

// Restore checks a backup, and puts a copy of it at path. A vault that was
// there is kept, under the name that Restore returns.
func Restore(backup, path string, passphrase p25.Secret, operator string) (kept string, err error) {
	return RestoreWith(backup, path, passphrase, operator, func(_, _ *Tx) error { return nil })
}

// RestoreWith is Restore, and lets amend edit the copy before it takes the
// vault's place. replaced reads the vault that is there, even under another
// passphrase. It is nil if there is none, or that is another fleet's or ruined.
func RestoreWith(backup, path string, passphrase p25.Secret, operator string,
	amend func(restored, replaced *Tx) error,
) (kept string, err error) {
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
	err = source.View(func(tx *Tx) error {
		_, err := tx.Verify("")
		return err
	})
	if err != nil {
		return "", fmt.Errorf("the backup was not restored: %w", err)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return "", err
	}
	fresh := path + ".restoring"
	if err := source.Backup(fresh); err != nil {
		return "", err
	}
	if err := source.amendCopy(fresh, path, amend); err != nil {
		return "", errors.Join(fmt.Errorf("the backup was not restored: %w", err), os.Remove(fresh))
	}
	return swapIn(fresh, path)
}

// sibling opens another file with this vault's data key, which all its copies share.
func (v *Vault) sibling(path string) (*Vault, error) {
	other, err := connect(path, v.operator)
	if err != nil {
		return nil, err
	}
	other.keys = newVaultKeys(v.keys.data.Clone())
	return other, nil
}

func (v *Vault) amendCopy(fresh, path string, amend func(restored, replaced *Tx) error) error {
	restored, err := v.sibling(fresh)
	if err != nil {
		return err
	}
	defer func() { _ = restored.Close() }()
	replaced, err := v.sibling(path)
	if err != nil {
		return err
	}
	defer func() { _ = replaced.Close() }()
	return restored.Update(func(tx *Tx) error {
		if err := tx.upgrade("the backup is unchanged"); err != nil {
			return err
		}
		var isOurs bool
		var amendErr error
		// A vault that cannot be read is as good as none.
		_ = replaced.View(func(old *Tx) error {
			isOurs = old.sharesDataKey()
			if isOurs {
				amendErr = amend(tx, old)
			}
			return nil
		})
		if !isOurs {
			return amend(tx, nil)
		}
		return amendErr
	})
}

// sharesDataKey reports whether anything in the vault opens with the key that it was given.
func (tx *Tx) sharesDataKey() bool {
	if _, err := tx.version(); err != nil {
		return false
	}
	_, err := tx.sealedHead()
	return err == nil || len(salvage[keyRow](tx, keysTable)) > 0
}

func swapIn(fresh, path string) (kept string, err error) {
	kept = fmt.Sprintf("%s.replaced.%s.bak", path, stamp(time.Now()))
	err = os.Rename(path, kept)
	if errors.Is(err, fs.ErrNotExist) {
		kept = ""
	} else if err != nil {
		return "", err
	}
	// A journal that a crash left belongs to the old file.
	_ = os.Rename(path+"-journal", cmp.Or(kept, fresh)+"-journal")
	return kept, os.Rename(fresh, path)
}
