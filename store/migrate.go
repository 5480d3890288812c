package store

import (
	"fmt"
	"time"
)

// applicationID marks a SQLite file as a vault: "KWRT".
const applicationID = 0x4B575254

// migration takes a vault from one format to the next. A released one never changes.
type migration struct {
	schema string
	// fill, if set, brings the rows along.
	fill func(*Tx) error
}

var migrations = []migration{
	{schema: format1Schema},
	{schema: format2Schema, fill: fillFormat2},
	{schema: format3Schema, fill: fillFormat3},
	{schema: format4Schema, fill: fillFormat4},
}

const format1Schema = `
CREATE TABLE data_key (
	id INTEGER PRIMARY KEY CHECK (id = 1), passes INTEGER, memory_kib INTEGER, lanes INTEGER, salt BLOB, sealed BLOB
);
CREATE TABLE secrets (name TEXT PRIMARY KEY, sealed BLOB NOT NULL);

CREATE TABLE keys          (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, body BLOB, mac BLOB);
CREATE TABLE key_material  (id INTEGER PRIMARY KEY, sealed BLOB NOT NULL);
CREATE TABLE radios        (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, body BLOB, mac BLOB,
                            serial TEXT UNIQUE);
CREATE TABLE holdings      (id INTEGER PRIMARY KEY, name TEXT NOT NULL, body BLOB, mac BLOB);
CREATE TABLE custody       (id INTEGER PRIMARY KEY, name TEXT NOT NULL, body BLOB, mac BLOB);
CREATE TABLE audits        (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, body BLOB, mac BLOB);
CREATE TABLE personalities (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, body BLOB, mac BLOB);
CREATE TABLE packages      (hash TEXT PRIMARY KEY, manifest BLOB NOT NULL, file BLOB NOT NULL);
CREATE INDEX audits_by_radio ON audits (name);
CREATE INDEX personalities_by_name ON personalities (name);

CREATE TABLE audit_log (
	seq INTEGER PRIMARY KEY, time TEXT NOT NULL, operator TEXT NOT NULL, action TEXT NOT NULL, radio TEXT NOT NULL,
	detail TEXT NOT NULL, outcome TEXT NOT NULL, intent INTEGER NOT NULL, mac BLOB NOT NULL
);
CREATE TABLE log_head (id INTEGER PRIMARY KEY CHECK (id = 1), sealed BLOB NOT NULL);
CREATE TRIGGER audit_log_no_update BEFORE UPDATE ON audit_log
	BEGIN SELECT RAISE(ABORT, 'the audit log is append-only'); END;
CREATE TRIGGER audit_log_no_delete BEFORE DELETE ON audit_log
	BEGIN SELECT RAISE(ABORT, 'the audit log is append-only'); END;
`

// format is what the file says, which a migration changes as it goes.
func (tx *Tx) format() (format int, err error) {
	err = tx.queryRow(`PRAGMA user_version`).Scan(&format)
	return format, err
}

// version is the format, once it is known to be one that this release opens.
func (tx *Tx) version() (version int, err error) {
	var id int
	if err := tx.queryRow(`PRAGMA application_id`).Scan(&id); err != nil {
		return 0, err
	}
	version, err = tx.format()
	if err != nil {
		return 0, err
	}
	if id != applicationID || version < 1 {
		return 0, fmt.Errorf("%s is not a Keywright vault; check the file's name", tx.vault.path)
	}
	if version > len(migrations) {
		return 0, fmt.Errorf("the vault %s has format %d, from a newer release, and was left untouched; "+
			"update Keywright", tx.vault.path, version)
	}
	return version, nil
}

func (tx *Tx) migrate(from int) error {
	for i, step := range migrations[from:] {
		if err := tx.exec(step.schema + formatStamp(from+i+1)); err != nil {
			return err
		}
		if step.fill == nil {
			continue
		}
		if err := step.fill(tx); err != nil {
			return err
		}
	}
	return nil
}

func formatStamp(format int) string {
	return fmt.Sprintf(`; PRAGMA application_id = %d; PRAGMA user_version = %d`, applicationID, format)
}

// upgrade keeps the old vault as it is, even if it is damaged.
func (v *Vault) upgrade(from int) error {
	backup := fmt.Sprintf("%s.format-%d.%s.bak", v.path, from, stamp(time.Now()))
	if err := v.copyTo(backup, func(string) error { return nil }); err != nil {
		return fmt.Errorf("the vault needs an upgrade, and could not be backed up first: %w", err)
	}
	return v.Update(func(tx *Tx) error { return tx.upgrade("the old one is " + backup) })
}

// upgrade does nothing if another program got there first.
func (tx *Tx) upgrade(whereTheOldIs string) error {
	from, err := tx.version()
	if err != nil || from == len(migrations) {
		return err
	}
	if err := tx.migrate(from); err != nil {
		return err
	}
	detail := fmt.Sprintf("format %d to %d; %s", from, len(migrations), whereTheOldIs)
	_, err = tx.Log(Entry{Action: "upgrade vault", Detail: detail})
	return err
}
