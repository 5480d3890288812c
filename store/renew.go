package store

import (
	"database/sql"
	"encoding/json"
	"errors"
)

// renew gives the vault new data keys for a new staff, and brings every row
// under them. An auditor replaces only the key of records, having no other.
//
// It heals nothing: a row that did not verify is left as it was, and so is the
// tally of a table that did not match it.
func (tx *Tx) renew(to staff, as credential) (err error) {
	head, err := tx.sealedHead()
	if err != nil {
		return err
	}
	next := &access{staff: to, secretsHash: tx.keys.secretsHash, credential: credential{Secret: as.Clone()}}
	*tx.made = append(*tx.made, next)
	next.self, err = to.seatOf(as)
	if err != nil {
		next.self = tx.keys.self // they are leaving, and the log's last entry is theirs
	}
	if tx.OpensSecrets() {
		next.secretKeys, next.secretsHash, err = tx.sendSecrets(to)
		if err != nil {
			return err
		}
	}
	next.recordKeys, next.envelope, err = tx.sendRecords(to, next.secretsHash, head.Entries)
	if err != nil {
		return err
	}
	if err := tx.saveSlots(to.Seats); err != nil {
		return err
	}
	r := renewal{before: tx, after: &Tx{vault: tx.vault, conn: tx.conn, keys: next, made: tx.made}, head: head}
	if err := r.run(); err != nil {
		return err
	}
	tx.keys = next
	tx.headChanged = true
	// The index is signed too, so it is built again.
	tx.index = newRadioIndex()
	tx.index.isBehind = true
	return nil
}

// renewal is one transaction, seen with the old keys and with the new.
type renewal struct {
	before, after *Tx
	head          *sealedHead
}

func (r renewal) run() error {
	if err := r.resealKeys(); err != nil {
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
	mismatch := r.before.checkTally(table)
	if mismatch != nil && !errors.Is(mismatch, ErrTampered) {
		return mismatch
	}
	if err := rewrite(); err != nil || mismatch != nil {
		return err
	}
	sum, err := r.after.sumUp(table)
	r.head.Tallies[table] = sum
	return err
}

func (r renewal) resign(table signedTable) error {
	var signed []row
	var macs [][]byte
	err := r.before.each(func(rows *sql.Rows) error {
		found, err := r.before.readRow(table, rows)
		if err != nil {
			return nil
		}
		body, isNew := r.remask(table, found.body)
		found.body = body
		macs = append(macs, r.after.rowMAC(table, found))
		if !isNew {
			found.body = nil
		}
		signed = append(signed, found)
		return nil
	}, `SELECT id, name, body, mac FROM `+string(table))
	if err != nil {
		return err
	}
	update := `UPDATE ` + string(table) + ` SET mac = ?, body = coalesce(?, body) WHERE id = ?`
	for i, found := range signed {
		if err := r.after.exec(update, macs[i], found.body, found.id); err != nil {
			return err
		}
	}
	return nil
}

// remask brings a row's tag under the new masking key, if it has one.
func (r renewal) remask(table signedTable, body []byte) (_ []byte, isNew bool) {
	if table != keysTable && table != authKeysTable {
		return body, false
	}
	var fields map[string]json.RawMessage
	var stored Tag
	if json.Unmarshal(body, &fields) != nil || json.Unmarshal(fields["tag"], &stored) != nil {
		return body, false
	}
	fields["tag"], _ = json.Marshal(r.after.mask(r.before.unmask(stored))) // a string always encodes
	body, _ = json.Marshal(fields)                                         // and the rest was JSON already
	return body, true
}

func (r renewal) resealKeys() error {
	if !r.before.OpensSecrets() {
		return nil
	}
	for _, key := range salvage[keyRow](r.before, keysTable) {
		material, err := r.before.Unseal(key.Key)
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
	err := r.before.each(func(rows *sql.Rows) error {
		var name SecretName
		var sealed []byte
		if err := rows.Scan(&name, &sealed); err != nil {
			return err
		}
		if value, err := r.before.unseal(sealed, name.binding()); err == nil {
			resealed[name] = sealUnder(r.after.keys.sealing, value, name.binding())
			value.Wipe()
		}
		return nil
	}, `SELECT name, sealed FROM secrets`)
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
