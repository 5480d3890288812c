// Package station is the officer's operations: program, load, update, audit,
// and the upkeep of the fleet's records. The desktop and the command line
// are both thin fronts on it.
//
// A method checks the officer's right, and calls an operation under
// internal/ops. That reads records, asks a rule under internal/rules, acts, and
// records. One on a radio takes a context and a [Target], which says where the
// radio is and how to talk to the officer meanwhile. It logs its intent before
// it changes the radio and its outcome after, and records only what the radio
// confirmed.
package station

import (
	"cmp"
	"context"
	"errors"
	"os"
	"os/user"
	"path/filepath"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/ops/kits"
	"keywright/app/station/internal/ops/vaults"
	"keywright/app/station/internal/records"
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

// OpenAs is Open, for an officer who may have a second factor.
func OpenAs(path string, in SignIn) (*Station, error) {
	how := func(string, p25.Secret, string) (*store.Vault, error) { return in.Open(path) }
	return open(how, path, in.Passphrase, in.Operator)
}

type vaultOpener func(path string, passphrase p25.Secret, operator string) (*store.Vault, error)

func open(how vaultOpener, path string, passphrase p25.Secret, operator string) (*Station, error) {
	if err := vaults.CheckOperator(operator); err != nil {
		return nil, err
	}
	vault, err := how(path, passphrase, operator)
	if err != nil {
		return nil, err
	}
	s := &Station{Desk: NewDesk(path), vault: vault, watch: &records.Watch{}}
	s.Unlock = func() (*Station, error) { return s, nil }
	if err := vaults.EnsureFleetSecrets(s.env()); err != nil {
		return nil, errors.Join(err, vault.Close())
	}
	s.sims.SealEarlier(s.env().Book)
	kits.NoteExpiry(s.env())
	return s, nil
}

// Close locks the vault, and switches off the simulated radios.
func (s *Station) Close() error {
	kits.NoteExpiry(s.env())
	return errors.Join(s.Desk.Close(), s.vault.Close())
}

// Path is the vault's file.
func (s *Station) Path() string { return s.vault.Path() }

// Operator is whose name goes on log entries.
func (s *Station) Operator() string { return s.vault.Operator() }

// Watching returns the same station, for work that goes through the whole
// fleet: an audit, a report, jobs, a rotation or a loss. That work then reports
// its progress to o, and stops with nothing changed once ctx ends.
func (s *Station) Watching(ctx context.Context, o Officer) *Station {
	watched := *s
	watched.watch = &records.Watch{Context: ctx, Officer: o}
	return &watched
}

// env is what an operation gets in place of the Station.
func (s *Station) env() base.Env {
	return base.Env{
		Book:      records.Book{Vault: s.vault, Wording: s.Wording},
		Watch:     *s.watch,
		Sims:      s.sims,
		AskSecond: s.AskSecond,
	}
}
