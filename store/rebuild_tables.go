package store

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strconv"

	"keywright/store/internal/sqlitefile"
)

type sqliteRow = sqlitefile.Row

// rowKey tells a table's rows apart: by number, or a secret by name.
type rowKey struct {
	id   int64
	name string
}

// recoveredTable is one signed table, as far as it has been recovered.
type recoveredTable struct {
	table signedTable
	kept  map[rowKey]row
	// broken are the rows that do not verify, and have not been recovered.
	broken []row
	// uncounted verify, and are kept only if the tally is out without them.
	uncounted []row
	// fixes are the rows to report, by what became of them.
	fixes []fixedRow
	// isUnproven is set if the tally could not be accounted for.
	isUnproven bool
	// older has the backup's rows, once they are needed.
	older []row
}

type fixedRow struct {
	row
	fix Fix
}

func (t *recoveredTable) keyOf(r row) rowKey {
	if t.table == secretsTable {
		return rowKey{name: r.name}
	}
	return rowKey{id: r.id}
}

// keep does not replace a row that it has.
func (t *recoveredTable) keep(r row) {
	if _, isKept := t.kept[t.keyOf(r)]; !isKept {
		t.kept[t.keyOf(r)] = r
	}
}

func (t *recoveredTable) rows() []row {
	return slices.SortedFunc(maps.Values(t.kept), func(a, b row) int {
		return cmp.Or(cmp.Compare(a.id, b.id), cmp.Compare(a.name, b.name))
	})
}

func (t *recoveredTable) has(id int64) bool {
	_, isKept := t.kept[rowKey{id: id}]
	return isKept
}

func (r *rebuilder) recoverTables() error {
	r.known = r.tx.head.Statuses.clone()
	r.tables = map[signedTable]*recoveredTable{}
	tables := append(signedTables(r.format), secretsTable)
	for _, table := range tables {
		r.tables[table] = &recoveredTable{table: table, kept: map[rowKey]row{}}
	}
	for owner, stored := range r.raw.all {
		r.sortRow(owner, stored, tables)
	}
	for _, table := range tables {
		t := r.tables[table]
		r.reconcile(t)
		if err := r.insert(t); err != nil {
			return err
		}
		r.report(t)
	}
	for _, stored := range r.raw.Tables["sqlite_sequence"] {
		if table := signedTable(stored.Text(0)); r.format < firstFormatWithSpares && r.tables[table] != nil {
			r.tx.head.Numbered[table] = stored.Column(1).Int
		}
	}
	return r.tx.exec(`UPDATE OR IGNORE radios SET serial = nullif(json_extract(CAST(body AS TEXT), '$.serial'), '')`)
}

// sortRow gives a row to the table under which it verifies, or else as a broken one to that where it was found.
func (r *rebuilder) sortRow(owner signedTable, stored sqliteRow, tables []signedTable) {
	own := r.tables[owner]
	if own != nil && r.tx.verifies(owner, rowOf(owner, stored)) {
		own.keep(rowOf(owner, stored))
		return
	}
	for _, table := range tables {
		fits := len(stored.Values) == 4 || len(stored.Values) == 5
		if table == secretsTable {
			fits = len(stored.Values) == 2 && stored.Text(0) != "" && r.tx.OpensSecrets()
		}
		found, t := rowOf(table, stored), r.tables[table]
		if !fits || !r.tx.verifies(table, found) {
			continue
		}
		if owner == uncounted {
			t.uncounted = append(t.uncounted, found)
		} else {
			t.keep(found)
		}
		return
	}
	if own == nil {
		return
	}
	found := r.tx.assess(owner, rowOf(owner, stored))
	if found.state == unreadable {
		own.broken = append(own.broken, found)
		return
	}
	own.keep(found)
	own.fixes = append(own.fixes, fixedRow{row: found, fix: Corrected})
}

// older returns the backup's rows of a table, signed as this vault would sign them.
func (r *rebuilder) older(t *recoveredTable) []row {
	if r.backup == nil || t.older != nil {
		return t.older
	}
	t.older = []row{}
	_ = r.backup.scanAssessed(t.table, func(found row) error { // a damaged or older backup gives what it has
		if found.state == unreadable {
			return nil
		}
		if t.table == secretsTable {
			if r.tx.verifies(t.table, found) {
				t.older = append(t.older, found)
			}
			return nil
		}
		if !r.backup.keys.masking.Equal(r.tx.keys.masking) {
			found.body, _ = remask(t.table, found.body, r.backup, r.tx)
		}
		found.mac = r.tx.rowMAC(t.table, found)
		t.older = append(t.older, found)
		return nil
	}, ``)
	return t.older
}

// guess is one change to a table that may help to account for its tally.
type guess struct {
	fixedRow
	// isExtra says that the row is there, and should not be.
	isExtra bool
}

// guesses lists first what accidents cause, and then what only tampering does.
func (r *rebuilder) guesses(t *recoveredTable) (likely, unlikely []guess) {
	for _, older := range r.older(t) {
		g := guess{fixedRow: fixedRow{row: older, fix: FromBackup}}
		if kept, isKept := t.kept[t.keyOf(older)]; !isKept {
			likely = append(likely, g)
		} else if !bytes.Equal(kept.mac, older.mac) {
			unlikely = append(unlikely, g)
		}
	}
	isGuessed := map[string]bool{}
	for _, g := range likely {
		isGuessed[string(g.mac)] = true
	}
	for _, broken := range t.broken {
		// Either its body is damaged and its MAC right, or the reverse.
		either := []fixedRow{{row: broken, fix: SetAside}}
		if t.table != secretsTable {
			broken.mac = r.tx.rowMAC(t.table, broken)
			either = append(either, fixedRow{row: broken, fix: Corrected})
		}
		for _, option := range either {
			if !isGuessed[string(option.mac)] {
				likely = append(likely, guess{fixedRow: option})
			}
		}
	}
	for _, kept := range t.rows() {
		unlikely = append(unlikely, guess{fixedRow: fixedRow{row: kept, fix: SetAside}, isExtra: true})
	}
	return likely, unlikely
}

// difference is what a table's tally has that its kept rows do not.
func (r *rebuilder) difference(t *recoveredTable) tally {
	difference := r.tx.head.Tallies[t.table]
	for _, kept := range t.kept {
		r.tx.count(&difference, kept.mac, -1)
	}
	return difference
}

// reconcile looks for the rows that make a table's tally come out.
func (r *rebuilder) reconcile(t *recoveredTable) {
	difference := r.difference(t)
	if difference != (tally{}) {
		for _, found := range t.uncounted {
			t.keep(found)
		}
		difference = r.difference(t)
	}
	if difference == (tally{}) && !r.isHeadless {
		t.broken = nil // they never belonged here
		return
	}
	likely, unlikely := r.guesses(t)
	for _, guesses := range [][]guess{likely, slices.Concat(unlikely, likely)} {
		shares := make([]setHash, len(guesses))
		for i, g := range guesses {
			shares[i] = r.tx.share(g.mac)
		}
		if chosen, ok := explain(difference.Sum, shares); ok && !r.isHeadless {
			t.accept(guesses, chosen)
			return
		}
	}
	t.isUnproven = true
	// A backup's row with a broken row's MAC is as good as the rows that verify.
	t.broken = slices.DeleteFunc(t.broken, func(broken row) bool {
		i := slices.IndexFunc(likely, func(g guess) bool { return g.fix == FromBackup && bytes.Equal(g.mac, broken.mac) })
		if i >= 0 {
			t.keep(likely[i].row)
			t.fixes = append(t.fixes, likely[i].fixedRow)
		}
		return i >= 0
	})
}

func (t *recoveredTable) accept(guesses []guess, chosen []int) {
	var lost []row
	for _, i := range chosen {
		if g := guesses[i]; g.fix == SetAside {
			lost = append(lost, g.row)
			if g.isExtra {
				delete(t.kept, t.keyOf(g.row))
			}
		}
	}
	for _, i := range chosen {
		if g := guesses[i]; g.fix != SetAside {
			t.keep(g.row)
			t.fixes = append(t.fixes, g.fixedRow)
		}
	}
	t.broken = slices.DeleteFunc(lost, func(r row) bool {
		_, isReplaced := t.kept[t.keyOf(r)]
		return isReplaced
	})
}

func (r *rebuilder) insert(t *recoveredTable) (err error) {
	for _, kept := range t.rows() {
		if t.table == secretsTable {
			err = r.tx.exec(`INSERT INTO secrets VALUES (?, ?)`, kept.name, kept.mac)
		} else {
			err = r.tx.exec(`INSERT INTO `+string(t.table)+` (id, name, body, mac) VALUES (?, ?, ?, ?)`,
				kept.id, kept.name, kept.body, kept.mac)
		}
		if isTwin(err) { // one of the two was put back
			delete(t.kept, t.keyOf(kept))
			t.broken = append(t.broken, kept)
		} else if err != nil {
			return err
		}
	}
	return r.tx.retally(t.table)
}

// report leaves the lost rows of keys and radios to the steps that make records in their place.
func (r *rebuilder) report(t *recoveredTable) {
	fixes := t.fixes
	if t.table != keysTable && t.table != radiosTable && !t.table.isOfRadio() {
		for _, broken := range t.broken {
			fixes = append(fixes, fixedRow{row: broken, fix: SetAside})
		}
	}
	for _, fixed := range fixes {
		r.note(t.table.part(), labelIn(t.table, fixed.row), fixed.fix)
	}
	if t.isUnproven {
		r.note(t.table.part(), "", Unproven)
	}
}

// labelIn gives a radio's number for the rows that [rebuilder.nameRadiosRows] names.
func labelIn(table signedTable, r row) string {
	switch {
	case table.isOfRadio():
		return RadioRef(r.id).rowName()
	case table == libraryTable:
		if listed, err := decodeJSON[libraryRow](r.body); err == nil {
			return listed.label()
		}
	}
	return r.label()
}

// nameRadiosRows waits until every radio has a record again.
func (r *rebuilder) nameRadiosRows() {
	for i, d := range r.damage {
		id, err := strconv.ParseInt(d.Name, 10, 64)
		if err == nil && (d.Part == PartHoldings || d.Part == PartCustody || d.Part == PartAudit) {
			r.damage[i].Name = r.tx.radioName(id)
		}
	}
}

// olderRecord returns the backup's version of a record that was lost, which may be out of date.
func olderRecord[T any](r *rebuilder, table signedTable, id int64) (value T, ok bool) {
	body, ok := r.olderBody(table, id)
	value, err := decodeJSON[T](body)
	return value, ok && err == nil
}

func (r *rebuilder) olderBody(table signedTable, id int64) (body []byte, ok bool) {
	if !r.isRelated {
		return nil, false
	}
	_ = r.backup.scan(table, func(found row) error { // one that is damaged there too is not found
		body, _ = remask(table, found.body, r.backup, r.tx)
		ok = true
		return nil
	}, `WHERE id = ?`, id)
	return body, ok
}

// brokenRow returns what is left of a row, which may be only its number.
func (t *recoveredTable) brokenRow(id int64) row {
	if i := slices.IndexFunc(t.broken, func(r row) bool { return r.id == id }); i >= 0 {
		return t.broken[i]
	}
	return row{id: id}
}
