package store

import (
	"fmt"
	"time"

	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// AuthKeyRef is an authentication key's number in its vault. 0 is none.
type AuthKeyRef int64

// AuthState is what is known of whether a radio has an authentication key.
type AuthState string

// The states. No message on the cable proves a key, so none says more than acknowledged.
const (
	// AuthWaiting was entered, and is the next to be loaded.
	AuthWaiting AuthState = "waiting"
	// AuthUnknown follows a load or an erasure that has no outcome.
	AuthUnknown      AuthState = "unknown"
	AuthAcknowledged AuthState = "acknowledged"
	// AuthMissing is a key whose radio has since said that it has none.
	AuthMissing  AuthState = "missing"
	AuthReplaced AuthState = "replaced"
	AuthErased   AuthState = "erased"
	// AuthForgotten has no material, and no longer ties its SUID to a radio.
	AuthForgotten AuthState = "forgotten"
)

// AuthKey is the record of a key by which one SUID proves itself to a trunked system.
type AuthKey struct {
	Ref  AuthKeyRef `json:"-"`
	SUID p25.SUID   `json:"suid"`
	// Radio is 0 for a radio that has no record.
	Radio      RadioRef             `json:"radio_ref,omitempty"`
	CheckValue keyloader.CheckValue `json:"check_value"`
	State      AuthState            `json:"state"`
	// Exposed is set once the key may be in other hands.
	Exposed bool `json:"exposed,omitempty"`
	// Changed is when it took its state.
	Changed time.Time `json:"changed"`
	// Exported is when it was last put in an export for the authentication centre.
	Exported time.Time `json:"exported,omitzero"`
	Tag      Tag       `json:"-"`
	// Material is set only in a snapshot, and for a key that is about to be stored.
	Material p25.Secret `json:"-"`
}

// authKeyRow is a key as it is stored, with the tag that no listing shows.
type authKeyRow struct {
	AuthKey
	StoredTag Tag `json:"tag"`
}

func (k *authKeyRow) setID(id int64) { k.Ref = AuthKeyRef(id) }

// secretName binds the sealed material to its SUID and its record.
func (k AuthKey) secretName() SecretName {
	return SecretName(fmt.Sprintf("authentication key %d of SUID %v", k.Ref, k.SUID))
}

// AuthKeys lists all authentication keys, oldest first.
func (tx *Tx) AuthKeys() ([]AuthKey, error) {
	rows, err := tallied[authKeyRow](tx, authKeysTable)
	keys := make([]AuthKey, len(rows))
	for i, row := range rows {
		keys[i] = row.AuthKey
		keys[i].Tag = tx.unmask(row.StoredTag)
	}
	return keys, err
}

// SaveAuthKey stores a record, numbers a new one, and seals its material if it
// has any. Saving it as AuthForgotten overwrites its material in the file.
func (tx *Tx) SaveAuthKey(key *AuthKey) error {
	row := authKeyRow{AuthKey: *key, StoredTag: tx.mask(key.Tag)}
	id, err := putJSON(tx, authKeysTable, int64(key.Ref), key.SUID.String(), row)
	if err != nil {
		return err
	}
	key.Ref = AuthKeyRef(id)
	if key.State == AuthForgotten {
		return tx.SetSecret(key.secretName(), p25.Secret{})
	}
	if key.Material.Len() == 0 {
		return nil
	}
	return tx.SetSecret(key.secretName(), key.Material)
}

// RemoveAuthKey removes a record and its material.
func (tx *Tx) RemoveAuthKey(key AuthKey) error {
	if err := tx.SetSecret(key.secretName(), p25.Secret{}); err != nil {
		return err
	}
	return tx.remove(authKeysTable, int64(key.Ref))
}

// UnsealAuthKey returns a key's material, for the caller to wipe.
func (tx *Tx) UnsealAuthKey(key AuthKey) (p25.Secret, error) {
	material, err := tx.Secret(key.secretName())
	if err == nil && material.Len() == 0 {
		err = fmt.Errorf("the vault has lost its %s: %w", key.secretName(), ErrTampered)
	}
	return material, err
}

// salvageAuthKeys reads, with their material, the keys that verify.
func (tx *Tx) salvageAuthKeys() (keys []AuthKey, isWhole bool) {
	for _, row := range salvage[authKeyRow](tx, authKeysTable) {
		material, err := tx.UnsealAuthKey(row.AuthKey)
		if err == nil || row.State == AuthForgotten {
			row.Material = material
			row.Tag = tx.unmask(row.StoredTag)
			keys = append(keys, row.AuthKey)
		}
	}
	return keys, tx.isWhole(authKeysTable, len(keys))
}
