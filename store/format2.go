package store

import (
	"database/sql"
	"time"
)

const format2Schema = `
CREATE TABLE marks (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, body BLOB, mac BLOB);
CREATE TABLE auth_keys (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, body BLOB, mac BLOB);
`

// fillFormat2 works out what format 1 left unsaid.
func fillFormat2(tx *Tx) error {
	if err := createIndex(tx); err != nil {
		return err
	}
	// A damaged row stays as it is, for whatever reads it to report.
	keys := salvage[keyRow](tx, keysTable)
	for _, key := range tx.keysOfFormat1(keys) {
		if err := tx.SaveKey(&key); err != nil {
			return err
		}
	}
	var latest sql.NullString
	if err := tx.queryRow(`SELECT max(time) FROM audit_log`).Scan(&latest); err != nil {
		return err
	}
	head, err := tx.sealedHead()
	if err != nil {
		return err
	}
	head.Latest, _ = time.Parse(time.RFC3339, latest.String) // Verify finds a time that was changed
	tx.headChanged = true
	return nil
}

// keysOfFormat1 gives keys their tags, tells a stand-in from a next
// generation, and lets each compromise reach all keys of the same bytes.
func (tx *Tx) keysOfFormat1(rows []keyRow) []Key {
	keys, _ := tx.keysOf(rows, nil)
	byRef := map[KeyRef]*Key{}
	exposed := map[Tag]bool{}
	for i := range keys {
		key := &keys[i]
		byRef[key.Ref] = key
		if material, err := tx.material(*key); err == nil {
			key.Tag = tx.Tag(material)
			material.Wipe()
			exposed[key.Tag] = exposed[key.Tag] || key.Exposed
		}
		if before := byRef[key.Replaces]; before != nil {
			followInFormat1(key, before)
		}
	}
	for i := range keys {
		if key := &keys[i]; exposed[key.Tag] {
			key.Status = Compromised
			key.Exposed = true
		}
	}
	return keys
}

// followInFormat1 relies on a rotation having tied the key before it to a
// keyset, and put the next in another.
func followInFormat1(key, before *Key) {
	key.InPlace = before.Exposed && (before.Keyset == key.Keyset || before.Keyset == 0)
	if key.InPlace {
		key.Rotation = before.Rotation
	} else {
		key.Rotation.ID = RotationID(stamp(key.Created))
	}
}
