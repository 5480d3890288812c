// Package station is the officer's operations: program, load, update, audit,
// and the upkeep of the fleet's records. The desktop and the command line
// are both thin fronts on it.
//
// An operation on a radio takes a context and a [Target], which says where
// the radio is and how to talk to the officer meanwhile. It logs its intent
// before it changes the radio and its outcome after, and records only what
// the radio confirmed.
package station

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/user"
	"path/filepath"
	"time"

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

// Open unlocks a vault.
func Open(path string, passphrase p25.Secret, operator string) (*Station, error) {
	return open(store.Open, path, passphrase, operator)
}

func open(how func(string, p25.Secret, string) (*store.Vault, error), path string, passphrase p25.Secret, operator string) (*Station, error) {
	if err := text.CheckName(operator, maxName); err != nil {
		return nil, fmt.Errorf("the operator: %w; give another", err)
	}
	vault, err := how(path, passphrase, operator)
	if err != nil {
		return nil, err
	}
	s := &Station{NewDesk(path), vault}
	if err := s.ensureFleetSecrets(); err != nil {
		return nil, errors.Join(err, vault.Close())
	}
	return s, nil
}

// Close locks the vault, and switches off the simulated radios.
func (s *Station) Close() error { return errors.Join(s.Desk.Close(), s.vault.Close()) }

// Path is the vault's file.
func (s *Station) Path() string { return s.vault.Path() }

// Operator is whose name goes on log entries.
func (s *Station) Operator() string { return s.vault.Operator() }

const maxName = 64

// The fleet's own secrets.
const (
	identitySecret store.SecretName = "fleet identity"
	seedSecret     store.SecretName = "firmware seed"
	transferSecret store.SecretName = "transfer identity"
)

// ensureFleetSecrets makes them once, right after the vault itself.
func (s *Station) ensureFleetSecrets() error {
	isNew := func(tx *store.Tx) (bool, error) {
		head, err := tx.Head()
		existing, _ := tx.Secret(identitySecret) // whatever uses it reports damage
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
		identity := secret.Random(native.IdentitySize)
		for _, err := native.NewIdentity(identity); err != nil; _, err = native.NewIdentity(identity) {
			identity = secret.Random(native.IdentitySize)
		}
		defer identity.Wipe()
		return cmp.Or(tx.SetSecret(identitySecret, identity), setNewSeed(tx), setTransferIdentity(tx))
	})
}

func fleetSecret(tx *store.Tx, name store.SecretName) (p25.Secret, error) {
	value, err := tx.Secret(name)
	if err == nil && value.Len() == 0 {
		err = fmt.Errorf("the vault has lost its %s: %w", name, store.ErrTampered)
	}
	return value, err
}

func (s *Station) secret(name store.SecretName) (p25.Secret, error) {
	return view(s, func(tx *store.Tx) (p25.Secret, error) { return fleetSecret(tx, name) })
}

func view[T any](s *Station, read func(*store.Tx) (T, error)) (value T, err error) {
	err = s.vault.View(func(tx *store.Tx) error {
		value, err = read(tx)
		return err
	})
	return value, err
}

var errDryRun = errors.New("dry run")

// change edits the vault, and logs that in the same transaction. The edit
// fills in the entry; with errDryRun it is undone, and not an error.
func (s *Station) change(action string, edit func(*store.Tx, *store.Entry) error) error {
	err := s.vault.Update(func(tx *store.Tx) error {
		entry := store.Entry{Action: action}
		if err := edit(tx, &entry); err != nil {
			return err
		}
		_, err := tx.Log(entry)
		return err
	})
	if errors.Is(err, errDryRun) {
		return nil
	}
	return err
}

// note logs something that changed no record.
func (s *Station) note(action, radio, detail string) error {
	return s.change(action, func(_ *store.Tx, entry *store.Entry) error {
		entry.Radio, entry.Detail = radio, detail
		return nil
	})
}

func now() time.Time { return time.Now().UTC().Truncate(time.Second) }
