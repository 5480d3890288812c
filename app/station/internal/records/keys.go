package records

import (
	"fmt"
	"slices"

	"keywright/app/station/internal/rules/keyring"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Ring reads the keys, the marks, the kits and the settings.
func Ring(tx *store.Tx) (*keyring.Ring, error) {
	keys, err := tx.Keys()
	if err != nil {
		return nil, err
	}
	marks, err := tx.Marks()
	if err != nil {
		return nil, err
	}
	kits, err := tx.Kits()
	if err != nil {
		return nil, err
	}
	settings, err := readSettings(tx)
	return keyring.New(keys, marks).WithKits(kits).With(settings), err
}

func readSettings(tx *store.Tx) (settings keyring.Settings, err error) {
	settings.Now = Now()
	settings.Models, err = store.ModelAbilities.Get(tx)
	if err != nil {
		return settings, err
	}
	settings.Notes, err = store.JobNotes.Get(tx)
	if err != nil {
		return settings, err
	}
	settings.ToErase, err = store.KeysToErase.Get(tx)
	if err != nil {
		return settings, err
	}
	settings.KeyIDs, err = store.OwnKeyIDs.Get(tx)
	return settings, err
}

// Apply stores a decision, and generates its new keys.
func Apply(tx *store.Tx, change *keyring.Change) error {
	if err := stamp(tx, change.Edited); err != nil {
		return err
	}
	for _, key := range change.Edited {
		if err := tx.SaveKey(key); err != nil {
			return err
		}
	}
	for i := range change.Successions {
		succession := &change.Successions[i]
		if err := Generate(tx, &succession.New); err != nil {
			return fmt.Errorf("key %q: %w", succession.Old.Label(), err)
		}
	}
	return nil
}

// stamp dates the edits that put keys into use, or take them out.
func stamp(tx *store.Tx, edited []*store.Key) error {
	if len(edited) == 0 {
		return nil
	}
	keys, err := tx.Keys()
	if err != nil {
		return err
	}
	stored := keyring.New(keys, nil)
	for _, key := range edited {
		keyring.Stamp(key, stored.Key(key.Ref), Now())
	}
	return nil
}

// SignDestruction notes the officers and the time on each key that a decision is about to destroy.
func (b Book) SignDestruction(tx *store.Tx, change keyring.Change) error {
	for _, key := range change.Edited {
		if key.Status != store.Destroyed {
			continue
		}
		stored, err := tx.Key(key.Name)
		if err != nil {
			return err
		}
		if stored.Status != store.Destroyed {
			key.Destruction = store.Destruction{At: Now(), By: b.Vault.Operator(), Witness: b.Second}
		}
	}
	return nil
}

// Generate stores a key with random material, and keeps no copy of that.
func Generate(tx *store.Tx, key *store.Key) (err error) {
	key.Material, err = keyloader.Generate(key.Algorithm)
	if err != nil {
		return err
	}
	err = tx.AddKey(key)
	key.Material.Wipe()
	key.Material = p25.Secret{}
	return err
}

// HandOut keeps where a key went that no radio's record shows.
func HandOut(tx *store.Tx, key *store.Key, to string) error {
	earlier := slices.DeleteFunc(slices.Clone(key.Handouts), func(h store.Handout) bool { return h.To == to })
	key.Handouts = append(earlier, store.Handout{To: to, At: Now()})
	return tx.SaveKey(key)
}

// RetireOwn retires a radio's own keys, which no reset radio may get again.
func (r *Record) RetireOwn() error {
	ring, err := Ring(r.Tx)
	if err != nil {
		return err
	}
	change := ring.RetireOwn(r.Ref)
	return Apply(r.Tx, &change)
}
