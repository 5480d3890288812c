package records

import (
	"fmt"
	"slices"

	"keywright/firmware"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// The fleet's own secrets.
const (
	IdentitySecret store.SecretName = "fleet identity"
	SeedSecret     store.SecretName = "firmware seed"
)

// FleetSecret reads one that every vault has, for the caller to wipe.
func FleetSecret(tx *store.Tx, name store.SecretName) (p25.Secret, error) {
	value, err := tx.Secret(name)
	if err == nil && value.Len() == 0 {
		err = fmt.Errorf("the vault has lost its %s: %w", name, store.ErrTampered)
	}
	return value, err
}

// Secret is FleetSecret in a transaction of its own.
func (b Book) Secret(name store.SecretName) (p25.Secret, error) {
	return View(b, func(tx *store.Tx) (p25.Secret, error) { return FleetSecret(tx, name) })
}

// Identity is what this vault's radios know as their owner.
func (b Book) Identity() (*native.Identity, error) {
	private, err := b.Secret(IdentitySecret)
	if err != nil {
		return nil, err
	}
	defer private.Wipe()
	return native.NewIdentity(private)
}

// SeedName names the fleet's present firmware seed.
func SeedName(tx *store.Tx) (string, error) {
	if !tx.OpensSecrets() {
		return tx.SeedName()
	}
	seed, err := FleetSecret(tx, SeedSecret)
	if err != nil {
		return "", err
	}
	defer seed.Wipe()
	return firmware.SeedName(seed), nil
}

// PublishSeedName keeps that name where an auditor can read it.
func PublishSeedName(tx *store.Tx) error {
	name, err := SeedName(tx)
	if err != nil {
		return err
	}
	return tx.SetSeedName(name)
}

// Password is the vault's two memories of one of a radio's passwords. The
// wanted one is saved before it is sent, so a crash loses neither.
type Password struct {
	Radio        store.RadioRef
	Kind         native.Password
	Held, Wanted p25.Secret
}

// PasswordKinds lists them all.
var PasswordKinds = []native.Password{native.UserPassword, native.ZonePassword, native.ModulePassword}

func (p Password) name(which string) store.SecretName {
	return store.SecretName(fmt.Sprintf("%s %s password of radio %d", which, p.Kind, p.Radio))
}

// ReadPassword returns both memories, for the caller to wipe. Either may be empty.
func ReadPassword(tx *store.Tx, radio store.RadioRef, kind native.Password) (p Password, err error) {
	p = Password{Radio: radio, Kind: kind}
	p.Held, err = tx.Secret(p.name("held"))
	if err != nil {
		return p, err
	}
	p.Wanted, err = tx.Secret(p.name("wanted"))
	return p, err
}

// Password is ReadPassword in a transaction of its own.
func (b Book) Password(radio store.RadioRef, kind native.Password) (Password, error) {
	return View(b, func(tx *store.Tx) (Password, error) { return ReadPassword(tx, radio, kind) })
}

// Save stores both memories.
func (p Password) Save(tx *store.Tx) error {
	if err := tx.SetSecret(p.name("held"), p.Held); err != nil {
		return err
	}
	return p.SaveWanted(tx)
}

// SaveWanted stores only what the radio is to get.
func (p Password) SaveWanted(tx *store.Tx) error { return tx.SetSecret(p.name("wanted"), p.Wanted) }

// Arrived records that the radio now holds the wanted password.
func (p Password) Arrived(r *Record) error {
	p.Held = p.Wanted
	r.PasswordsDue = slices.DeleteFunc(r.PasswordsDue, func(kind native.Password) bool { return kind == p.Kind })
	return p.Save(r.Tx)
}

// Wipe overwrites both.
func (p Password) Wipe() {
	p.Held.Wipe()
	p.Wanted.Wipe()
}
