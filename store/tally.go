package store

import (
	"crypto/sha256"
	"crypto/subtle"
	"database/sql"
	"errors"
	"fmt"
)

// tally sums up a table. A row's MAC cannot show that the row was removed, or
// put back as it once was; the table's tally, sealed with the log's head, does.
// It is the keyed XOR set hash of Clarke et al. (2003), so a write costs the
// same in a table of any size, and never hides an earlier mismatch.
type tally struct {
	Rows int64             `json:"rows"`
	Sum  [sha256.Size]byte `json:"sum"`
}

// count adds a row, known by its MAC, or with -1 takes it out.
func (tx *Tx) count(t *tally, mac []byte, rows int64) {
	t.Rows += rows
	subtle.XORBytes(t.Sum[:], t.Sum[:], tx.mac([]byte("tally"), mac))
}

// write runs a statement that gives one row a new MAC, or with nil removes it,
// and keeps the tally in step. where finds that row by the first argument.
func (tx *Tx) write(table signedTable, mac []byte, where, statement string, args ...any) error {
	head, err := tx.sealedHead()
	if err != nil {
		return err
	}
	var old []byte
	err = tx.queryRow(`SELECT `+table.macColumn()+` FROM `+string(table)+` WHERE `+where, args[0]).Scan(&old)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return err
	}
	if err := tx.exec(statement, args...); err != nil {
		return err
	}
	t := head.Tallies[table]
	if old != nil {
		tx.count(&t, old, -1)
	}
	if mac != nil {
		tx.count(&t, mac, +1)
	}
	head.Tallies[table] = t
	tx.headChanged = true
	return nil
}

func (tx *Tx) sumUp(table signedTable) (found tally, err error) {
	err = tx.each(func(rows *sql.Rows) error {
		var mac sql.RawBytes
		err := rows.Scan(&mac)
		tx.count(&found, mac, +1)
		return err
	}, `SELECT `+table.macColumn()+` FROM `+string(table))
	return found, err
}

func (tx *Tx) checkTally(table signedTable) error {
	head, err := tx.sealedHead()
	if err != nil {
		return err
	}
	found, err := tx.sumUp(table)
	if err == nil && found != head.Tallies[table] {
		err = fmt.Errorf("a row of the vault's %s was removed, added or put back to an older state: %w", table, ErrTampered)
	}
	return err
}
