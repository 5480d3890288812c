package station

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

// simKeys has the key that seals radios now, and then those that did. The
// oldest comes from the fleet's identity.
func (s *Station) simKeys() (keys []p25.Secret, err error) {
	sources, err := s.book().Addresses()
	if err != nil {
		return nil, err
	}
	identity, err := s.book().Secret(records.IdentitySecret)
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

// sealSim also moves a radio from under a key that a former passphrase reached.
func (s *Station) sealSim(radio *sim.Radio) error {
	keys, err := s.simKeys()
	if err != nil {
		return err
	}
	defer wipeAll(keys)
	return radio.Seal(keys[0])
}

// openSim asks for the vault only if the radio is sealed.
func (d *Desk) openSim(name string, kind profile.Name) (*sim.Radio, error) {
	folder := filepath.Join(d.folder, name)
	radio, err := sim.Open(folder, kind)
	if !errors.Is(err, sim.ErrSealed) {
		return radio, err
	}
	sealed := fmt.Errorf("simulated radio %q is sealed under the vault that gave it its secrets; %w",
		name, remedy.UnlockVault)
	if d.Unlock == nil {
		return nil, sealed
	}
	if d.unlocked == nil {
		d.unlocked, err = d.Unlock()
		if err != nil {
			return nil, fmt.Errorf("simulated radio %q is sealed under its vault: %w", name, err)
		}
	}
	keys, err := d.unlocked.simKeys()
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

func markSimsSealed(tx *store.Tx) error { return tx.SetSecret(simsSealed, secret.FromString("yes")) }

// sealEarlierSims does not stand in the way of opening the vault. What it
// cannot do now, as with a radio that is running, it tries again next time.
func (s *Station) sealEarlierSims() {
	mark, err := view(s, func(tx *store.Tx) (p25.Secret, error) { return tx.Secret(simsSealed) })
	if err != nil || mark.Len() > 0 || s.Role() == store.Auditor {
		return
	}
	for _, name := range s.Sims() {
		err = errors.Join(err, s.sealIfUsed(name))
	}
	if err == nil {
		_ = s.vault.Update(markSimsSealed)
	}
}

func (s *Station) sealIfUsed(name string) error {
	radio, err := sim.Open(filepath.Join(s.folder, name), "")
	if errors.Is(err, sim.ErrSealed) {
		return nil
	}
	if err != nil {
		return err
	}
	if status := radio.Module.Status(); status.Owner != "" || status.Keys > 0 {
		err = s.sealSim(radio)
	}
	return errors.Join(err, radio.Close())
}
