package store

import (
	"encoding/json"
	"errors"
)

// renew gives the vault new data keys for a new staff, and brings every row
// under them. An auditor replaces only the key of records, having no other.
//
// A row that cannot be read is left as it was, and so is the tally of a table
// that did not match it, so renewing hides no damage.
func (tx *Tx) renew(to staff, as credential) (err error) {
	head, err := tx.sealedHead()
	if err != nil {
		return err
	}
	next := &access{staff: to, secretsHash: tx.keys.secretsHash, credential: credential{Secret: as.Clone()}}
	next.ancestors = tx.keys.lineage()
	next.factor = tx.keys.factor
	*tx.made = append(*tx.made, next)
	next.self, err = to.accountOf(as)
	if err != nil {
		next.self = tx.keys.self // they are leaving, and the log's last entry is theirs
	}
	if tx.OpensSecrets() {
		next.secretKeys, next.secretsHash, err = tx.renewSecrets(to)
		if err != nil {
			return err
		}
	}
	next.recordKeys, next.envelope, err = tx.renewRecords(to, next.secretsHash, head.Entries)
	if err != nil {
		return err
	}
	next.seen = next.envelope
	if err := tx.saveSlots(to.Accounts); err != nil {
		return err
	}
	r := renewal{before: tx, after: &Tx{vault: tx.vault, conn: tx.conn, keys: next, made: tx.made, head: head}}
	if err := r.run(); err != nil {
		return err
	}
	tx.keys = next
	tx.headChanged = true
	tx.rebuildIndexLater() // it is signed too
	return nil
}

// renewal is one transaction, seen with the old keys and with the new.
type renewal struct {
	before, after *Tx
}

func (r renewal) run() error {
	if err := r.retally(materialTable, r.resealKeys); err != nil {
		return err
	}
	if err := r.retally(secretsTable, r.resealSecrets); err != nil {
		return err
	}
	format, err := r.before.format()
	if err != nil {
		return err
	}
	for _, table := range signedTables(format) {
		if err := r.retally(table, func() error { return r.resign(table) }); err != nil {
			return err
		}
	}
	return nil
}

func (r renewal) retally(table signedTable, rewrite func() error) error {
	mismatch := r.before.checkCurrent(table)
	if mismatch != nil && !errors.Is(mismatch, ErrTampered) {
		return mismatch
	}
	if err := rewrite(); err != nil || mismatch != nil {
		return err
	}
	return r.after.retally(table)
}

func (r renewal) resign(table signedTable) error {
	var signed []row
	err := r.before.scanStored(table, func(stored row) error {
		found := r.before.assess(table, stored)
		if found.state == unreadable || found.id != stored.id {
			return nil
		}
		body, isNew := remask(table, found.body, r.before, r.after)
		found.body = body
		found.mac = r.after.rowMAC(table, found)
		if !isNew && found.state == sound {
			found.body = nil
		}
		signed = append(signed, found)
		return nil
	}, ``)
	if err != nil {
		return err
	}
	for _, found := range signed {
		update := `UPDATE ` + string(table) + ` SET mac = ?, body = coalesce(?, body) WHERE id = ?`
		err := r.after.exec(update, found.mac, found.body, found.id)
		if err == nil && found.state == corrected {
			err = r.after.exec(`UPDATE OR IGNORE `+string(table)+` SET name = ? WHERE id = ?`, found.name, found.id)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// remask brings a row's tag from one masking key to another, if it has a tag.
func remask(table signedTable, body []byte, from, to *Tx) (_ []byte, isNew bool) {
	if table != keysTable && table != authKeysTable {
		return body, false
	}
	var fields map[string]json.RawMessage
	var stored Tag
	if json.Unmarshal(body, &fields) != nil || json.Unmarshal(fields["tag"], &stored) != nil {
		return body, false
	}
	fields["tag"], _ = json.Marshal(to.mask(from.unmask(stored))) // a string always encodes
	body, _ = json.Marshal(fields)                                // and the rest was JSON already
	return body, true
}

func (r renewal) resealKeys() error {
	if !r.before.OpensSecrets() {
		return nil
	}
	for _, key := range salvage[keyRow](r.before, keysTable) {
		material, err := r.before.material(key.Key)
		if err != nil {
			continue
		}
		key.Material = material
		err = r.after.saveMaterial(&key.Key)
		material.Wipe()
		if err != nil {
			return err
		}
	}
	return nil
}

func (r renewal) resealSecrets() error {
	if !r.before.OpensSecrets() {
		return nil
	}
	resealed := map[SecretName][]byte{}
	err := r.before.scanStored(secretsTable, func(stored row) error {
		name := SecretName(stored.name)
		if value, err := r.before.unseal(stored.mac, name.binding()); err == nil {
			resealed[name] = sealUnder(r.after.keys.sealing, value, name.binding())
			value.Wipe()
		}
		return nil
	}, ``)
	if err != nil {
		return err
	}
	for name, sealed := range resealed {
		if err := r.after.exec(`UPDATE secrets SET sealed = ? WHERE name = ?`, sealed, name); err != nil {
			return err
		}
	}
	return nil
}
