package records

import (
	"keywright/app/station/internal/rules/authkey"
	"keywright/store"
)

// AuthFleet reads the roster and the authentication keys.
func AuthFleet(tx *store.Tx) (fleet authkey.Fleet, err error) {
	fleet.Radios, err = tx.Radios()
	if err != nil {
		return fleet, err
	}
	fleet.Keys, err = tx.AuthKeys()
	return fleet, err
}

// SaveAuthKeys stores keys' records, and numbers those that are new.
func SaveAuthKeys(tx *store.Tx, keys []store.AuthKey) error {
	for i := range keys {
		if err := tx.SaveAuthKey(&keys[i]); err != nil {
			return err
		}
	}
	return nil
}
