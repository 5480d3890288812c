package store

import (
	"cmp"
	"crypto/hmac"
	"database/sql"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
)

// Verify checks the log's chain, and that everything else is there as it was
// last saved. It stops at the first damage; [SignIn.Check] lists all. Given the
// head hash of an earlier report, it also checks that the log still passes through it.
func (tx *Tx) Verify(earlier string) (Head, error) {
	head, err := tx.sealedHead()
	if err != nil {
		return Head{}, err
	}
	if err := tx.verifyLog(head, earlier); err != nil {
		return head.Head, err
	}
	return head.Head, tx.verifyTables()
}

func (tx *Tx) verifyLog(head *sealedHead, earlier string) error {
	var reached Head
	passed := earlier == ""
	reach := func(next Head) {
		passed = passed || strings.EqualFold(next.Hash, earlier)
		reached = next
		if gap, isGap := head.gapAt(next.Entries + 1); isGap {
			reached = Head{Entries: gap.Through, Hash: gap.Hash}
			passed = passed || strings.EqualFold(gap.Hash, earlier)
		}
	}
	reach(Head{})
	err := tx.eachEntry(func(e storedEntry) error {
		if e.Seq != reached.Entries+1 {
			return fmt.Errorf("entry %d of the audit log is missing: %w", reached.Entries+1, ErrTampered)
		}
		if !hmac.Equal(e.mac, tx.entryMAC(reached.Hash, e)) {
			return fmt.Errorf("entry %d of the audit log does not verify: %w", e.Seq, ErrTampered)
		}
		reach(Head{Entries: e.Seq, Hash: hex.EncodeToString(e.mac)})
		return nil
	})
	switch {
	case err != nil:
		return err
	case reached != head.Head:
		return fmt.Errorf("the audit log ends at entry %d, and should at %d: %w", reached.Entries, head.Entries, ErrTampered)
	case !passed:
		return fmt.Errorf("the audit log never had that head, so this is another vault or an older copy: %w", ErrTampered)
	}
	return nil
}

func (tx *Tx) verifyTables() error {
	format, err := tx.format()
	if err != nil {
		return err
	}
	for _, table := range append(signedTables(format), secretsTable) {
		if err := tx.scan(table, func(row) error { return nil }, ``); err != nil {
			return err
		}
		if err := tx.checkTally(table); err != nil {
			return err
		}
	}
	if err := tx.verifyMaterial(format); err != nil {
		return err
	}
	if err := tx.verifyEssentials(format); err != nil {
		return err
	}
	if format < firstFormatWithSpares {
		return tx.verifyReleasedPackages()
	}
	return tx.verifyPackages()
}

func (tx *Tx) verifyMaterial(format int) error {
	keys, err := tx.Keys()
	if err != nil {
		return err
	}
	for _, key := range keys {
		if !key.hasMaterial() || !tx.OpensSecrets() {
			continue
		}
		material, err := tx.material(key)
		material.Wipe()
		if err != nil {
			return err
		}
	}
	if format < firstFormatWithSpares {
		return nil
	}
	return tx.checkTally(materialTable)
}

// verifyFile checks what no answer rests on, and so no MAC covers: SQLite's
// own structure, the schema, the column of serial numbers, and the radios' index.
func (tx *Tx) verifyFile() error {
	format, err := tx.format()
	if err != nil {
		return err
	}
	var integrity string
	if err := tx.queryRow(`PRAGMA integrity_check(1)`).Scan(&integrity); err != nil {
		return err
	}
	if integrity != "ok" {
		return damaged(PartFile, "")
	}
	if format < firstFormatWithSpares {
		return nil
	}
	var wrongSerials int
	err = tx.queryRow(`SELECT count(*) FROM radios WHERE json_valid(CAST(body AS TEXT))
		AND serial IS NOT nullif(json_extract(CAST(body AS TEXT), '$.serial'), '')`).Scan(&wrongSerials)
	if err != nil {
		return err
	}
	if wrongSerials > 0 {
		return damaged(PartFile, "")
	}
	return tx.verifySchema(format)
}

func (tx *Tx) verifySchema(format int) error {
	blank, err := newScratch(tx.vault.path, "", format)
	if err != nil {
		return err
	}
	defer func() { _ = blank.Close() }()
	return blank.View(func(expected *Tx) error {
		want, wantErr := expected.schema()
		got, gotErr := tx.schema()
		if err := cmp.Or(wantErr, gotErr); err != nil || slices.Equal(want, got) {
			return err
		}
		return damaged(PartFile, "")
	})
}

// schema leaves out white space, in which releases differ.
func (tx *Tx) schema() (statements []string, err error) {
	err = tx.each(func(rows *sql.Rows) error {
		var statement sql.NullString
		err := rows.Scan(&statement)
		statements = append(statements, strings.Join(strings.Fields(statement.String), ""))
		return err
	}, `SELECT sql FROM sqlite_schema WHERE name NOT LIKE 'sqlite_stat%' ORDER BY name`)
	return statements, err
}

// verifyAll is every check that there is.
func (tx *Tx) verifyAll() error {
	if _, err := tx.Verify(""); err != nil {
		return err
	}
	if err := tx.verifyFile(); err != nil {
		return err
	}
	return tx.verifyIndex()
}
