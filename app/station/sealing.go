package station

import (
	"crypto/hkdf"
	"crypto/sha256"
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

// simKey comes from the fleet's identity, which every backup of the vault shares.
func (s *Station) simKey() (p25.Secret, error) {
	identity, err := s.book().Secret(records.IdentitySecret)
	if err != nil {
		return p25.Secret{}, err
	}
	defer identity.Wipe()
	key, err := hkdf.Key(sha256.New, identity.Reveal(), nil, "keywright built-in radios 1", sim.KeySize)
	return secret.New(key), err
}

func (s *Station) sealSim(radio *sim.Radio) error {
	if radio.Sealed() {
		return nil
	}
	key, err := s.simKey()
	if err != nil {
		return err
	}
	defer key.Wipe()
	return radio.Seal(key)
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
	key, err := d.unlocked.simKey()
	if err != nil {
		return nil, err
	}
	defer key.Wipe()
	radio, err = sim.OpenSealed(folder, kind, key)
	if errors.Is(err, sim.ErrWrongKey) {
		return nil, sealed
	}
	return radio, err
}

// simsSealed is set once no built-in radio is left from a release that did not seal them.
const simsSealed store.SecretName = "built-in radios are sealed"

func markSimsSealed(tx *store.Tx) error { return tx.SetSecret(simsSealed, secret.FromString("yes")) }

// sealEarlierSims does not stand in the way of opening the vault. What it
// cannot do now, as with a radio that is running, it tries again next time.
func (s *Station) sealEarlierSims() {
	mark, err := view(s, func(tx *store.Tx) (p25.Secret, error) { return tx.Secret(simsSealed) })
	if err != nil || mark.Len() > 0 {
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
