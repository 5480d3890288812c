// Package records reads the vault into the values that rules take, and stores
// what they decide. It decides nothing itself.
package records

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"keywright/internal/remedy"
	"keywright/store"
)

// Book is an unlocked vault, and the words in which its log gives remedies.
type Book struct {
	Vault   *store.Vault
	Wording remedy.Wording
	// Second is the second officer, for the log.
	Second string
}

// Now is the time, as records keep it.
func Now() time.Time { return time.Now().UTC().Truncate(time.Second) }

// View reads one value from a consistent snapshot.
func View[T any](b Book, read func(*store.Tx) (T, error)) (value T, err error) {
	err = b.Vault.View(func(tx *store.Tx) error {
		value, err = read(tx)
		return err
	})
	return value, err
}

// ErrNoChange undoes a change, and is not passed on.
var ErrNoChange = errors.New("no change")

// Change edits the vault, and logs that in the same transaction. The edit
// fills in the entry.
func (b Book) Change(action string, edit func(*store.Tx, *store.Entry) error) error {
	err := b.Vault.Update(func(tx *store.Tx) error {
		entry := store.Entry{Action: action}
		if err := edit(tx, &entry); err != nil {
			return err
		}
		_, err := tx.Log(b.Seconded(entry))
		return err
	})
	if errors.Is(err, ErrNoChange) {
		return nil
	}
	return err
}

// Seconded returns an entry that also names the second officer, if there is one.
func (b Book) Seconded(entry store.Entry) store.Entry {
	if b.Second != "" {
		entry.Detail = strings.TrimPrefix(fmt.Sprintf("%s; second officer %q", entry.Detail, b.Second), "; ")
	}
	return entry
}

// Note logs something that changed no record.
func (b Book) Note(action, radio, detail string) error {
	return b.Change(action, func(_ *store.Tx, entry *store.Entry) error {
		entry.Radio = radio
		entry.Detail = detail
		return nil
	})
}
