package store

import (
	"cmp"
	"crypto/hmac"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"keywright/internal/remedy"

	"github.com/mattn/go-sqlite3"
)

// signedTable has the columns id, name, body and mac.
type signedTable string

const (
	keysTable          signedTable = "keys"
	radiosTable        signedTable = "radios"
	holdingsTable      signedTable = "holdings"
	custodyTable       signedTable = "custody"
	auditsTable        signedTable = "audits"
	personalitiesTable signedTable = "personalities"
	marksTable         signedTable = "marks"
	authKeysTable      signedTable = "auth_keys"
	kitsTable          signedTable = "kits"
	settingsTable      signedTable = "settings"

	// secretsTable differs: its rows' seals serve as their MACs.
	secretsTable signedTable = "secrets"
)

func (t signedTable) macColumn() string {
	if t == secretsTable {
		return "sealed"
	}
	return "mac"
}

// signedTables lists those of a format.
func signedTables(format int) []signedTable {
	tables := []signedTable{keysTable, radiosTable, holdingsTable, custodyTable, auditsTable, personalitiesTable}
	if format >= 2 {
		tables = append(tables, marksTable, authKeysTable)
	}
	if format >= 3 {
		tables = append(tables, kitsTable)
	}
	if format >= 4 {
		tables = append(tables, settingsTable)
	}
	return tables
}

type row struct {
	id   int64
	name string
	body []byte
}

func (tx *Tx) rowMAC(table signedTable, r row) []byte {
	return tx.mac([]byte(table), strconv.AppendInt(nil, r.id, 10), []byte(r.name), r.body)
}

// lookupName makes names that differ only in case the same.
func lookupName(name string) string { return strings.ToLower(name) }

var errNameTaken = errors.New("the name is taken; choose another")

// put stores a row, and numbers a new one.
func (tx *Tx) put(table signedTable, r row) (id int64, err error) {
	if r.id == 0 {
		err = tx.queryRow(`INSERT INTO `+string(table)+` (name) VALUES (?) RETURNING id`, r.name).Scan(&r.id)
	}
	if err == nil {
		mac := tx.rowMAC(table, r)
		upsert := `INSERT INTO ` + string(table) + ` (id, name, body, mac) VALUES (?1, ?2, ?3, ?4)
			ON CONFLICT (id) DO UPDATE SET name = ?2, body = ?3, mac = ?4`
		err = tx.write(table, mac, `id = ?1`, upsert, r.id, r.name, r.body, mac)
	}
	if isTwin(err) {
		err = errNameTaken
	}
	return r.id, err
}

func (tx *Tx) remove(table signedTable, id int64) error {
	return tx.write(table, nil, `id = ?1`, `DELETE FROM `+string(table)+` WHERE id = ?1`, id)
}

func isTwin(err error) bool {
	failure, ok := errors.AsType[sqlite3.Error](err)
	return ok && failure.ExtendedCode == sqlite3.ErrConstraintUnique
}

func putJSON[T any](tx *Tx, table signedTable, id int64, name string, value T) (int64, error) {
	body, err := json.Marshal(value)
	if err != nil {
		return 0, err
	}
	return tx.put(table, row{id: id, name: lookupName(name), body: body})
}

// scan passes on only rows whose MACs hold.
func (tx *Tx) scan(table signedTable, use func(row) error, clause string, args ...any) error {
	return tx.each(func(rows *sql.Rows) error {
		r, err := tx.readRow(table, rows)
		if err != nil {
			return err
		}
		return use(r)
	}, `SELECT id, name, body, mac FROM `+string(table)+` `+clause, args...)
}

func (tx *Tx) readRow(table signedTable, rows *sql.Rows) (r row, err error) {
	var mac []byte
	if err := rows.Scan(&r.id, &r.name, &r.body, &mac); err != nil {
		return row{}, err
	}
	if err := tx.checkRow(table, r, mac); err != nil {
		return row{}, err
	}
	return r, nil
}

func (tx *Tx) checkRow(table signedTable, r row, mac []byte) error {
	if !hmac.Equal(mac, tx.rowMAC(table, r)) {
		return fmt.Errorf("row %d of the vault's %s does not verify: %w", r.id, table, ErrTampered)
	}
	return nil
}

// numbered is a record that learns its row's ID.
type numbered[T any] interface {
	*T
	setID(int64)
}

func list[T any, P numbered[T]](tx *Tx, table signedTable, clause string, args ...any) ([]T, error) {
	values := []T{}
	err := tx.scan(table, func(r row) error {
		var value T
		err := json.Unmarshal(r.body, &value)
		P(&value).setID(r.id)
		values = append(values, value)
		return err
	}, clause, args...)
	return values, err
}

// tallied is list for records that decisions rest on: it also checks that the
// table is whole, at a cost that grows with the table.
func tallied[T any, P numbered[T]](tx *Tx, table signedTable, clause string, args ...any) ([]T, error) {
	values, err := list[T, P](tx, table, clause, args...)
	if err == nil {
		err = tx.checkTally(table)
	}
	return values, err
}

// first takes list's results.
func first[T any](values []T, err error) (value T, _ error) {
	if err != nil || len(values) == 0 {
		return value, cmp.Or(err, ErrNotFound)
	}
	return values[0], nil
}

// missing words ErrNotFound for one record.
func missing(err error, what, name string, cure remedy.Remedy) error {
	if errors.Is(err, ErrNotFound) {
		return fmt.Errorf("%s %q was %w in the vault; %w", what, name, ErrNotFound, cure)
	}
	return err
}
