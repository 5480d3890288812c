package sims

import (
	"errors"
	"fmt"
	"path/filepath"

	"keywright/app/station/internal/records"
	"keywright/devicefw/sim"
	"keywright/internal/remedy"
	"keywright/internal/secret"
	"keywright/personality/profile"
	"keywright/serialproto/p25"
	"keywright/store"
)

// A built-in radio's flash lies beside the vault, and would give up all that
// the vault gave it. So it is sealed just before it gets its first secret.

// sealingKeys has the key that seals radios now, and then those that did. The
// oldest comes from the fleet's identity.
func sealingKeys(book records.Book) (keys []p25.Secret, err error) {
	sources, err := book.Addresses()
	if err != nil {
		return nil, err
	}
	identity, err := book.Secret(records.IdentitySecret)
	sources = append(sources, identity)
	defer sources.Wipe()
	if err != nil {
		return nil, err
	}
	for _, source := range sources {
		keys = append(keys, records.Derive(source, "keywright built-in radios 1"))
	}
	return keys, nil
}

func wipeAll(secrets []p25.Secret) {
	for _, value := range secrets {
		value.Wipe()
	}
}

// Seal encrypts a radio's flash under the vault. It also moves a radio from
// under a key that a former passphrase reached.
func Seal(book records.Book, radio *sim.Radio) error {
	keys, err := sealingKeys(book)
	if err != nil {
		return err
	}
	defer wipeAll(keys)
	return radio.Seal(keys[0])
}

// open asks for the vault only if the radio is sealed.
func (s *Set) open(name string, kind profile.Name) (*sim.Radio, error) {
	folder := filepath.Join(s.folder, name)
	radio, err := sim.Open(folder, kind)
	if !errors.Is(err, sim.ErrSealed) {
		return radio, err
	}
	sealed := fmt.Errorf("simulated radio %q is sealed under the vault that gave it its secrets; %w",
		name, remedy.UnlockVault)
	if s.vault == nil {
		s.vault, err = s.unlock()
		if err != nil {
			return nil, fmt.Errorf("simulated radio %q is sealed under its vault: %w", name, err)
		}
	}
	if s.vault == nil {
		return nil, sealed
	}
	keys, err := sealingKeys(records.Book{Vault: s.vault})
	if err != nil {
		return nil, err
	}
	defer wipeAll(keys)
	for _, key := range keys {
		radio, err = sim.OpenSealed(folder, kind, key)
		if !errors.Is(err, sim.ErrWrongKey) {
			return radio, err
		}
	}
	return nil, sealed
}

// simsSealed is set once no built-in radio is left from a release that did not seal them.
const simsSealed store.SecretName = "built-in radios are sealed"

// MarkSealed records that no radio is left to seal.
func MarkSealed(tx *store.Tx) error { return tx.SetSecret(simsSealed, secret.FromString("yes")) }

// SealEarlier seals the radios that such a release left. It never fails: what it
// cannot do now, as with a radio that is running, it tries again next time.
func (s *Set) SealEarlier(book records.Book) {
	mark, err := records.View(book, func(tx *store.Tx) (p25.Secret, error) { return tx.Secret(simsSealed) })
	if err != nil || mark.Len() > 0 || book.Vault.Officer().Role == store.Auditor {
		return
	}
	for _, name := range s.Names() {
		err = errors.Join(err, s.sealIfUsed(book, name))
	}
	if err == nil {
		_ = book.Vault.Update(MarkSealed)
	}
}

func (s *Set) sealIfUsed(book records.Book, name string) error {
	radio, err := sim.Open(filepath.Join(s.folder, name), "")
	if errors.Is(err, sim.ErrSealed) {
		return nil
	}
	if err != nil {
		return err
	}
	if status := radio.Module.Status(); status.Owner != "" || status.Keys > 0 {
		err = Seal(book, radio)
	}
	return errors.Join(err, radio.Close())
}
