package store

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"slices"

	"keywright/internal/passcost"
	"keywright/store/internal/sqlitefile"
)

// rawFile is a vault's rows, read without SQLite and not verified. Since the
// schema may be damaged, a row is known by its shape as well as by its table.
type rawFile struct{ sqlitefile.Contents }

func readRaw(file *os.File) (rawFile, error) {
	info, err := file.Stat()
	if err != nil {
		return rawFile{}, err
	}
	return rawFile{Contents: sqlitefile.Read(file, info.Size())}, nil
}

func readRawFile(path string) (rawFile, error) {
	file, err := os.Open(path)
	if err != nil {
		return rawFile{}, err
	}
	defer func() { _ = file.Close() }()
	return readRaw(file)
}

// format goes by the tables that the file has, and by its header only if it shows none.
func (f rawFile) format() int {
	format := 0
	for _, facts := range tableFacts {
		if _, isThere := f.Tables[string(facts.table)]; isThere {
			format = max(format, facts.format)
		}
	}
	switch {
	case f.named(string(spareHead)) != nil:
		return firstFormatWithSpares
	case f.named(string(recordsEnvelope)) != nil:
		return max(format, firstFormatWithOfficers)
	case format == 0:
		return min(max(f.UserVersion, 1), firstFormatWithSpares)
	}
	return format
}

// uncounted stands for the table of a row that may have been deleted.
const uncounted signedTable = "(uncounted)"

// all yields every row, with the table that it was found under, if any.
func (f rawFile) all(yield func(signedTable, sqlitefile.Row) bool) {
	for _, table := range slices.Sorted(maps.Keys(f.Tables)) {
		for _, r := range f.Tables[table] {
			if !yield(signedTable(table), r) {
				return
			}
		}
	}
	for _, r := range f.Strays {
		if !yield("", r) {
			return
		}
	}
	for _, r := range f.Uncounted {
		if !yield(uncounted, r) {
			return
		}
	}
}

// shaped lists the rows that have some number of columns.
func (f rawFile) shaped(columns int) (rows []sqlitefile.Row) {
	for _, r := range f.all {
		if len(r.Values) == columns {
			rows = append(rows, r)
		}
	}
	return rows
}

// named returns the blob of an envelope or a spare, or nil.
func (f rawFile) named(name string) []byte {
	for _, r := range f.shaped(2) {
		if r.Text(0) == name {
			return r.Column(1).Bytes
		}
	}
	return nil
}

// blobs lists, by row number, what may be a sealed head or a key's material.
func (f rawFile) blobs() map[int64][][]byte {
	blobs := map[int64][][]byte{}
	for _, r := range f.shaped(2) {
		if r.Text(0) == "" {
			blobs[r.ID] = append(blobs[r.ID], r.Column(1).Bytes)
		}
	}
	return blobs
}

// slots includes the one lock of formats 1 and 2.
func (f rawFile) slots() (slots []slot) {
	const dataKeyColumns, slotColumns = 6, 7
	for _, r := range f.shaped(slotColumns) {
		slots = append(slots, slot{Name: r.Text(0), IsSheet: r.Column(1).Int != 0, Lock: lockIn(r, 2)})
	}
	if len(slots) == 0 {
		for _, r := range f.shaped(dataKeyColumns) {
			slots = append(slots, slot{Lock: lockIn(r, 1)})
		}
	}
	return slots
}

func lockIn(r sqlitefile.Row, first int) lock {
	cost := passcost.Cost{
		Passes:    uint32(r.Column(first).Int),
		MemoryKiB: uint32(r.Column(first + 1).Int),
		Lanes:     uint8(r.Column(first + 2).Int),
	}
	return lock{Cost: cost, Salt: r.Column(first + 3).Bytes, Sealed: r.Column(first + 4).Bytes}
}

// entries lists the log's entries by number.
func (f rawFile) entries() map[int64][]storedEntry {
	const columns = 9
	entries := map[int64][]storedEntry{}
	for _, r := range f.shaped(columns) {
		e := storedEntry{when: r.Text(1), mac: r.Column(8).Bytes}
		e.Entry = Entry{
			Seq: r.ID, Operator: r.Text(2), Action: r.Text(3), Radio: r.Text(4), Detail: r.Text(5),
			Outcome: Outcome(r.Text(6)), Intent: r.Column(7).Int,
		}
		entries[r.ID] = append(entries[r.ID], e)
	}
	return entries
}

// origin is an early entry of a log, by which the copies of one vault know each other.
type origin struct {
	seq int64
	mac []byte
}

func (tx *Tx) origin() (o origin) {
	_ = tx.queryRow(`SELECT seq, mac FROM audit_log ORDER BY seq LIMIT 1`).Scan(&o.seq, &o.mac) // or none matches
	return o
}

func (f rawFile) startsAt(o origin) bool {
	return slices.ContainsFunc(f.entries()[o.seq], func(e storedEntry) bool { return bytes.Equal(e.mac, o.mac) })
}

// rowOf reads a row as one of a table's.
func rowOf(table signedTable, r sqlitefile.Row) row {
	if table == secretsTable {
		return row{name: r.Text(0), mac: r.Column(1).Bytes}
	}
	return row{id: r.ID, name: r.Text(1), body: r.Column(2).Bytes, mac: r.Column(3).Bytes}
}

// unverified decodes a table's rows, as far as they are JSON.
func unverified[T any, P numbered[T]](f rawFile, table signedTable) (values []T) {
	for _, r := range f.Tables[string(table)] {
		var value T
		if json.Unmarshal(rowOf(table, r).body, &value) == nil {
			P(&value).setID(r.ID)
			values = append(values, value)
		}
	}
	return values
}
