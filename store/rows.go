package store

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/mattn/go-sqlite3"

	"keywright/internal/remedy"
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
	libraryTable       signedTable = "library"
	kitEntriesTable    signedTable = "kit_entries"

	// These two differ: their rows' seals serve as their MACs.
	secretsTable  signedTable = "secrets"
	materialTable signedTable = "key_material"
)

// tableFacts has each signed table, with the format that brought it.
var tableFacts = []struct {
	table  signedTable
	part   Part
	format int
}{
	{table: keysTable, part: PartKey, format: 1},
	{table: radiosTable, part: PartRadio, format: 1},
	{table: holdingsTable, part: PartHoldings, format: 1},
	{table: custodyTable, part: PartCustody, format: 1},
	{table: auditsTable, part: PartAudit, format: 1},
	{table: personalitiesTable, part: PartPersonality, format: 1},
	{table: marksTable, part: PartMark, format: 2},
	{table: authKeysTable, part: PartAuthKey, format: 2},
	{table: kitsTable, part: PartKit, format: 3},
	{table: settingsTable, part: PartSetting, format: 4},
	{table: libraryTable, part: PartFirmware, format: 4},
	{table: kitEntriesTable, part: PartKitEntry, format: 4},
}

// signedTables lists those of a format.
func signedTables(format int) (tables []signedTable) {
	for _, facts := range tableFacts {
		if facts.format <= format {
			tables = append(tables, facts.table)
		}
	}
	return tables
}

func (t signedTable) part() Part {
	for _, facts := range tableFacts {
		if facts.table == t {
			return facts.part
		}
	}
	return PartSecret
}

func (t signedTable) isSealed() bool { return t == secretsTable || t == materialTable }

// isOfRadio reports whether the table has a row for each radio, under the radio's number.
func (t signedTable) isOfRadio() bool { return t == holdingsTable || t == custodyTable }

// columns selects a row's id, name, body and MAC.
func (t signedTable) columns() string {
	switch t {
	case secretsTable:
		return `0, ifnull(name, ''), NULL, sealed`
	case materialTable:
		return `id, '', NULL, sealed`
	}
	return `id, ifnull(name, ''), body, mac`
}

type row struct {
	id        int64
	name      string
	body, mac []byte
	state     rowState
}

func (tx *Tx) rowMAC(table signedTable, r row) []byte {
	return tx.mac([]byte(table), strconv.AppendInt(nil, r.id, 10), []byte(r.name), r.body)
}

// lookupName makes names that differ only in case the same.
func lookupName(name string) string { return strings.ToLower(name) }

var errNameTaken = errors.New("the name is taken; choose another")

// put stores a row, and numbers a new one.
func (tx *Tx) put(table signedTable, r row) (id int64, err error) {
	head, err := tx.sealedHead()
	if err != nil {
		return 0, err
	}
	if r.id == 0 {
		r.id = head.Numbered[table] + 1
	}
	mac := tx.rowMAC(table, r)
	upsert := `INSERT INTO ` + string(table) + ` (id, name, body, mac) VALUES (?1, ?2, ?3, ?4)
		ON CONFLICT (id) DO UPDATE SET name = ?2, body = ?3, mac = ?4`
	err = tx.write(table, mac, `id = ?1`, upsert, r.id, r.name, r.body, mac)
	if isTwin(err) {
		return 0, errNameTaken
	}
	head.Numbered[table] = max(head.Numbered[table], r.id)
	return r.id, err
}

func (tx *Tx) remove(table signedTable, id int64) error {
	if err := tx.write(table, nil, `id = ?1`, `DELETE FROM `+string(table)+` WHERE id = ?1`, id); err != nil {
		return err
	}
	tx.head.Statuses.forget(table, id)
	return nil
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

func decodeJSON[T any](body []byte) (value T, err error) {
	err = json.Unmarshal(body, &value)
	return value, err
}

// scanStored passes on rows as they are stored, without verifying them.
func (tx *Tx) scanStored(table signedTable, use func(row) error, clause string, args ...any) error {
	return tx.each(func(rows *sql.Rows) error {
		var r row
		if err := rows.Scan(&r.id, &r.name, &r.body, &r.mac); err != nil {
			return damaged(table.part(), "")
		}
		return use(r)
	}, `SELECT `+table.columns()+` FROM `+string(table)+` `+clause, args...)
}

// scanAssessed passes on every row, with its state.
func (tx *Tx) scanAssessed(table signedTable, use func(row) error, clause string, args ...any) error {
	return tx.scanStored(table, func(r row) error { return use(tx.assess(table, r)) }, clause, args...)
}

// scan stops at a row that is not sound.
func (tx *Tx) scan(table signedTable, use func(row) error, clause string, args ...any) error {
	return tx.scanAssessed(table, func(r row) error {
		if r.state != sound {
			return tx.rowError(table, r)
		}
		return use(r)
	}, clause, args...)
}

// numbered is a record that learns its row's ID.
type numbered[T any] interface {
	*T
	setID(int64)
}

// markable is a record that can be listed although its row is damaged.
type markable interface{ markDamaged(row, *statuses) }

// decode reads an assessed row.
func decode[T any, P numbered[T]](tx *Tx, table signedTable, r row) (value T, err error) {
	record, isMarkable := any(&value).(markable)
	switch {
	case r.state != unreadable:
		err = json.Unmarshal(r.body, &value)
	case !isMarkable:
		return value, tx.rowError(table, r)
	}
	P(&value).setID(r.id)
	if err != nil || r.state == sound || !isMarkable {
		return value, err
	}
	head, err := tx.sealedHead()
	if err != nil {
		return value, err
	}
	record.markDamaged(r, &head.Statuses)
	return value, nil
}

// list reads records that are wanted for themselves, so a damaged one is an error.
func list[T any, P numbered[T]](tx *Tx, table signedTable, clause string, args ...any) ([]T, error) {
	values := []T{}
	err := tx.scan(table, func(r row) error {
		value, err := decode[T, P](tx, table, r)
		values = append(values, value)
		return err
	}, clause, args...)
	return values, err
}

// tallied reads a table that decisions rest on. It checks that no row was
// removed or put back, at a cost that grows with the table, and goes on past
// the damage that [decode] can.
func tallied[T any, P numbered[T]](tx *Tx, table signedTable) ([]T, error) {
	return talliedByName[T, P](tx, table, "")
}

// talliedByName is tallied, for the rows of one name. It reads
// the others too, since one of them may be a wanted row whose name is damaged.
func talliedByName[T any, P numbered[T]](tx *Tx, table signedTable, name string) ([]T, error) {
	name = lookupName(name)
	values := []T{}
	var found tally
	err := tx.scanStored(table, func(r row) error {
		tx.count(&found, r.mac, +1)
		r = tx.assess(table, r)
		renamed := r
		renamed.name = name
		if name != "" && r.name != name && (r.state != unreadable || !tx.verifies(table, renamed)) {
			return nil
		}
		value, err := decode[T, P](tx, table, r)
		values = append(values, value)
		return err
	}, `ORDER BY id`)
	if err != nil {
		return values, err
	}
	if head, err := tx.sealedHead(); err != nil || found == head.Tallies[table] {
		return values, err
	}
	return values, tx.checkCurrent(table)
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
