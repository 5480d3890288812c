package store

import (
	"database/sql"
	"errors"
	"fmt"
	"time"

	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// KeyRef is a key's number in its vault. 0 is none.
type KeyRef int64

// KeyStatus is where a key is in its life.
type KeyStatus string

// The statuses. Only an active key is part of any plan.
const (
	Active      KeyStatus = "active"
	Retired     KeyStatus = "retired"
	Compromised KeyStatus = "compromised"
	Destroyed   KeyStatus = "destroyed"
)

// Key is a key's record. Its material is filled in only by Tx.Unseal.
type Key struct {
	Ref KeyRef `json:"ref"`
	keyloader.Key
	CheckValue keyloader.CheckValue `json:"check_value"`
	Status     KeyStatus            `json:"status"`
	// Exposed outlasts the Compromised status, when such a key is destroyed.
	Exposed bool      `json:"exposed,omitempty"`
	Created time.Time `json:"created"`
	// Expires ends the key's crypto period, if it has one.
	Expires time.Time `json:"expires,omitzero"`
	// Replaces is the key that this one follows.
	Replaces KeyRef `json:"replaces,omitempty"`
	// Radio is set for a key that is one radio's alone.
	Radio RadioRef `json:"radio,omitempty"`
}

func (k *Key) setID(id int64) { k.Ref = KeyRef(id) }

// binding leaves out the keyset, which a rotation may pin.
func (k *Key) binding() string {
	return fmt.Sprintf("key %d (SLN %d, key ID %d, algorithm %d, KEK %t)", k.Ref, k.SLN, k.KeyID, uint8(k.Algorithm), k.KEK)
}

// Keys lists all keys, oldest first.
func (tx *Tx) Keys() ([]Key, error) { return tallied[Key](tx, keysTable, `ORDER BY id`) }

// Key finds a key by name, in any case.
func (tx *Tx) Key(name string) (Key, error) {
	key, err := first(list[Key](tx, keysTable, `WHERE name = ?`, lookupName(name)))
	return key, missing(err, "key", name, "see `kwctl key list`")
}

// AddKey stores a new, active key with its material.
func (tx *Tx) AddKey(key *Key) error {
	key.Ref, key.Status, key.CheckValue, key.Created = 0, Active, key.Key.CheckValue(), now()
	if err := tx.SaveKey(key); err != nil {
		return err
	}
	return tx.exec(`INSERT INTO key_material VALUES (?, ?)`, key.Ref, tx.seal(key.Material, key.binding()))
}

// SaveKey stores a key's changed name, keyset, groups, period or status.
// Saving it as Destroyed overwrites its material in the file.
func (tx *Tx) SaveKey(key *Key) error {
	key.Groups = append([]string{}, key.Groups...)
	id, err := putJSON(tx, keysTable, int64(key.Ref), key.Name, key)
	if err != nil {
		return fmt.Errorf("key %q: %w", key.Name, err)
	}
	if key.setID(id); key.Status == Destroyed {
		return tx.exec(`DELETE FROM key_material WHERE id = ?`, key.Ref)
	}
	return nil
}

// Unseal returns a key's material, for the caller to wipe.
func (tx *Tx) Unseal(key Key) (p25.Secret, error) {
	if key.Status == Destroyed {
		return p25.Secret{}, fmt.Errorf("key %q was destroyed; use another", key.Name)
	}
	var sealed []byte
	if err := tx.queryRow(`SELECT sealed FROM key_material WHERE id = ?`, key.Ref).Scan(&sealed); err != nil && !errors.Is(err, sql.ErrNoRows) {
		return p25.Secret{}, err
	}
	return tx.unseal(sealed, key.binding())
}

func now() time.Time { return time.Now().UTC().Truncate(time.Second) }
