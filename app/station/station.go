// Package station is the officer's operations: program, load, update, audit,
// and the upkeep of the fleet's records. The desktop and the command line
// are both thin fronts on it.
//
// An operation checks the officer's role, reads records, asks a rule, acts, and
// records. One on a radio takes a context and a [Target], which says where the
// radio is and how to talk to the officer meanwhile. It logs its intent before
// it changes the radio and its outcome after, and records only what the radio
// confirmed.
//
// The rules are in the packages under internal, and touch no vault or port.
package station

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/user"
	"path/filepath"
	"time"

	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/secret"
	"keywright/internal/text"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Station is an unlocked vault, and the radios at hand. It is safe for
// concurrent use.
type Station struct {
	*Desk
	vault *store.Vault
	// watch is a pointer to keep Station comparable, as released.
	watch *records.Watch
	// second is set for one operation under the two-person rule.
	second string
}

// DefaultVault is the vault in the user's config folder, or that which
// KEYWRIGHT_VAULT names.
func DefaultVault() string {
	folder, _ := os.UserConfigDir() // without one, the current folder
	return cmp.Or(os.Getenv("KEYWRIGHT_VAULT"), filepath.Join(folder, "keywright", "vault.db"))
}

// DefaultOperator is the user's login name, or what KEYWRIGHT_OPERATOR says.
func DefaultOperator() string {
	name := "unknown"
	if current, err := user.Current(); err == nil {
		name = current.Username
	}
	return cmp.Or(os.Getenv("KEYWRIGHT_OPERATOR"), name)
}

// Create makes a new vault, with a new fleet identity and firmware seed.
func Create(path string, passphrase p25.Secret, operator string) (*Station, error) {
	return open(store.Create, path, passphrase, operator)
}

// Open unlocks a vault. Where it has several officers, the operator says which signs in.
func Open(path string, passphrase p25.Secret, operator string) (*Station, error) {
	return open(store.Open, path, passphrase, operator)
}

type vaultOpener func(path string, passphrase p25.Secret, operator string) (*store.Vault, error)

func open(how vaultOpener, path string, passphrase p25.Secret, operator string) (*Station, error) {
	if err := checkOperator(operator); err != nil {
		return nil, err
	}
	vault, err := how(path, passphrase, operator)
	if err != nil {
		return nil, err
	}
	s := &Station{Desk: NewDesk(path), vault: vault, watch: &records.Watch{}}
	s.Unlock = func() (*Station, error) { return s, nil }
	if err := s.ensureFleetSecrets(); err != nil {
		return nil, errors.Join(err, vault.Close())
	}
	s.sealEarlierSims()
	return s, nil
}

func checkOperator(operator string) error {
	if err := text.CheckName(operator, roster.MaxName); err != nil {
		return fmt.Errorf("the operator: %w; give another", err)
	}
	return nil
}

// Close locks the vault, and switches off the simulated radios.
func (s *Station) Close() error { return errors.Join(s.Desk.Close(), s.vault.Close()) }

// Path is the vault's file.
func (s *Station) Path() string { return s.vault.Path() }

// Operator is whose name goes on log entries.
func (s *Station) Operator() string { return s.vault.Operator() }

// ensureFleetSecrets makes them once, right after the vault itself.
func (s *Station) ensureFleetSecrets() error {
	isNew := func(tx *store.Tx) (bool, error) {
		head, err := tx.Head()
		existing, _ := tx.Secret(records.IdentitySecret) // whatever uses it reports damage
		defer existing.Wipe()
		return err == nil && head.Entries == 1 && existing.Len() == 0, nil
	}
	if needed, err := view(s, isNew); err != nil || !needed {
		return err
	}
	return s.vault.Update(func(tx *store.Tx) error {
		if needed, _ := isNew(tx); !needed {
			return nil
		}
		if err := setIdentity(tx); err != nil {
			return err
		}
		if err := setNewSeed(tx); err != nil {
			return err
		}
		if err := records.NewAddress(tx, nil); err != nil {
			return err
		}
		return markSimsSealed(tx)
	})
}

func setIdentity(tx *store.Tx) error {
	for {
		identity := secret.Random(native.IdentitySize)
		// Not every number is a private key.
		if _, err := native.NewIdentity(identity); err == nil {
			defer identity.Wipe()
			return tx.SetSecret(records.IdentitySecret, identity)
		}
	}
}

func (s *Station) book() records.Book {
	return records.Book{Vault: s.vault, Wording: s.Wording, Second: s.second}
}

func view[T any](s *Station, read func(*store.Tx) (T, error)) (T, error) {
	return records.View(s.book(), read)
}

// errDryRun undoes a change, and is not passed on.
var errDryRun = records.ErrNoChange

// change edits the vault, and logs that in the same transaction.
func (s *Station) change(action string, edit func(*store.Tx, *store.Entry) error) error {
	return s.book().Change(action, edit)
}

func now() time.Time { return records.Now() }
