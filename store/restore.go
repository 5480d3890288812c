package store

import (
	"bytes"
	"cmp"
	"database/sql"
	"encoding/json"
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
	return Restoration{Backup: backup, Path: path, Passphrase: passphrase, Operator: operator}.Run()
}

// Restoration is Restore, with a say in the result.
//
// Where the vault at Path can be opened, the restored copy takes over its
// officers, under new data keys. So a restore brings back no old passphrase.
type Restoration struct {
	Backup, Path string
	// Passphrase opens the backup.
	Passphrase p25.Secret
	Operator   string
	// Current, if set, is asked for the passphrase of the vault at Path, where
	// that has changed. It may give an empty one.
	Current func() (p25.Secret, error)
	// Amend, if set, edits the copy before that takes the vault's place.
	Amend func(restored *Tx, replaced Replaced) error
}

// Replaced is what can be read of the vault that a restore replaces. It is
// empty if there is none, or that is another fleet's or ruined.
type Replaced struct {
	Tx *Tx
	// Locked is set in its place where no passphrase opened the vault.
	Locked *Hearsay
}

// Hearsay is records that could not be verified.
type Hearsay struct {
	Keys   []Key
	Radios []Radio
}

// Run returns where the replaced vault was kept, if there was one.
func (r Restoration) Run() (kept string, err error) {
	if SameFile(r.Backup, r.Path) {
		return "", errors.New("the backup is the vault itself; name the copy to restore")
	}
	if _, err := os.Stat(r.Backup); err != nil {
		return "", fmt.Errorf("there is no backup to restore: %w; check its name", err)
	}
	source, _, err := unlock(r.Backup, r.Passphrase, r.Operator)
	if err != nil {
		return "", err
	}
	defer func() { _ = source.Close() }()
	if err := source.View(checkBackup); err != nil {
		return "", fmt.Errorf("the backup was not restored: %w", err)
	}
	if err := os.MkdirAll(filepath.Dir(r.Path), 0o700); err != nil {
		return "", err
	}
	fresh := r.Path + ".restoring"
	if err := source.Backup(fresh); err != nil {
		return "", err
	}
	if err := r.amendCopy(source, fresh); err != nil {
		return "", errors.Join(fmt.Errorf("the backup was not restored: %w", err), os.Remove(fresh))
	}
	return swapIn(fresh, r.Path)
}

func checkBackup(tx *Tx) error {
	if !tx.OpensSecrets() {
		return ErrNoSecrets
	}
	_, err := tx.Verify("")
	return err
}

func (r Restoration) amendCopy(source *Vault, fresh string) error {
	restored, _, err := unlock(fresh, r.Passphrase, r.Operator)
	if err != nil {
		return err
	}
	defer func() { _ = restored.Close() }()
	replaced, locked, err := r.openReplaced(source)
	if err != nil {
		return err
	}
	if replaced == nil {
		return restored.Update(func(tx *Tx) error { return r.amend(tx, Replaced{Locked: locked}) })
	}
	defer func() { _ = replaced.Close() }()
	return restored.Update(func(tx *Tx) error {
		return replaced.View(func(old *Tx) error { return r.amend(tx, Replaced{Tx: old}) })
	})
}

func (r Restoration) amend(tx *Tx, replaced Replaced) error {
	if err := tx.upgrade("the backup is unchanged"); err != nil {
		return err
	}
	if old := replaced.Tx; old != nil && old.keys.envelope != nil {
		if err := tx.renew(old.keys.staff, old.keys.credential); err != nil {
			return err
		}
	}
	if r.Amend == nil {
		return nil
	}
	return r.Amend(tx, replaced)
}

// openReplaced takes a vault that cannot be read for none.
func (r Restoration) openReplaced(source *Vault) (_ *Vault, locked *Hearsay, err error) {
	replaced, _, refusal := unlock(r.Path, r.Passphrase, r.Operator)
	if refusal == nil {
		replaced, err = source.ifSameFleet(replaced)
		return replaced, nil, err
	}
	if replaced := source.sibling(r.Path); replaced != nil {
		return replaced, nil, nil
	}
	locked = source.overhear(r.Path)
	if locked == nil || r.Current == nil || !errors.Is(refusal, ErrPassphrase) {
		return nil, locked, nil
	}
	current, err := r.Current()
	if err != nil || current.Len() == 0 {
		return nil, locked, err
	}
	defer current.Wipe()
	replaced, _, err = unlock(r.Path, current, r.Operator)
	if err != nil {
		return nil, nil, fmt.Errorf("the vault that it would replace: %w", err)
	}
	replaced, err = source.ifSameFleet(replaced)
	return replaced, nil, err
}

// ifSameFleet returns the other vault, or closes it. All copies of a vault share the tagging key.
func (v *Vault) ifSameFleet(other *Vault) (*Vault, error) {
	theirs := other.keys.Load().tagging
	if theirs.Equal(v.keys.Load().tagging) {
		return other, nil
	}
	if theirs.Len() == 0 {
		return nil, errors.Join(ErrNoSecrets, other.Close())
	}
	return nil, other.Close()
}

// sibling opens another file with this vault's data keys, or returns nil. That
// serves where its key slots are damaged, or its format had only one data key.
// Closing either wipes the keys of both.
func (v *Vault) sibling(path string) *Vault {
	other, err := connectExisting(path, v.operator)
	if err != nil {
		return nil
	}
	keys := *v.keys.Load()
	keys.envelope = nil
	other.keys.Store(&keys)
	var opens bool
	err = other.View(func(tx *Tx) error {
		opens = tx.sharesDataKey()
		return nil
	})
	if err != nil || !opens {
		_ = other.db.Close()
		return nil
	}
	return other
}

// overhear reads another copy of this vault with no key, or returns nil.
func (v *Vault) overhear(path string) (heard *Hearsay) {
	other, err := connectExisting(path, v.operator)
	if err != nil {
		return nil
	}
	defer func() { _ = other.Close() }()
	const firstEntry = `SELECT mac FROM audit_log WHERE seq = 1`
	var ours, theirs []byte
	isRead := v.db.QueryRow(firstEntry).Scan(&ours) == nil && other.db.QueryRow(firstEntry).Scan(&theirs) == nil
	if !isRead || !bytes.Equal(ours, theirs) {
		return nil
	}
	// What cannot be read is not heard.
	_ = other.View(func(tx *Tx) error {
		heard = &Hearsay{Radios: unverified[Radio](tx, radiosTable)}
		for _, row := range unverified[keyRow](tx, keysTable) {
			heard.Keys = append(heard.Keys, row.Key)
		}
		return nil
	})
	return heard
}

func unverified[T any, P numbered[T]](tx *Tx, table signedTable) (values []T) {
	_ = tx.each(func(rows *sql.Rows) error {
		var id int64
		var body []byte
		var value T
		if rows.Scan(&id, &body) == nil && json.Unmarshal(body, &value) == nil {
			P(&value).setID(id)
			values = append(values, value)
		}
		return nil
	}, `SELECT id, body FROM `+string(table))
	return values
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
