package store

import (
	"cmp"
	"fmt"
	"time"
)

// applicationID marks a SQLite file as a vault: "KWRT".
const applicationID = 0x4B575254

// migrations take a vault from each version to the next. A released one
// never changes.
var migrations = []string{`
CREATE TABLE data_key (id INTEGER PRIMARY KEY CHECK (id = 1), passes INTEGER, memory_kib INTEGER, lanes INTEGER, salt BLOB, sealed BLOB);
CREATE TABLE secrets (name TEXT PRIMARY KEY, sealed BLOB NOT NULL);

CREATE TABLE keys          (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, body BLOB, mac BLOB);
CREATE TABLE key_material  (id INTEGER PRIMARY KEY, sealed BLOB NOT NULL);
CREATE TABLE radios        (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, body BLOB, mac BLOB, serial TEXT UNIQUE);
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
CREATE TRIGGER audit_log_no_update BEFORE UPDATE ON audit_log BEGIN SELECT RAISE(ABORT, 'the audit log is append-only'); END;
CREATE TRIGGER audit_log_no_delete BEFORE DELETE ON audit_log BEGIN SELECT RAISE(ABORT, 'the audit log is append-only'); END;
`}

func (tx *Tx) version() (version int, err error) {
	var id int
	if err := cmp.Or(tx.queryRow(`PRAGMA application_id`).Scan(&id), tx.queryRow(`PRAGMA user_version`).Scan(&version)); err != nil {
		return 0, err
	}
	if id != applicationID || version < 1 {
		return 0, fmt.Errorf("%s is not a Keywright vault; check the file's name", tx.vault.path)
	}
	if version > len(migrations) {
		return 0, fmt.Errorf("the vault %s has format %d, from a newer release, and was left untouched; update Keywright", tx.vault.path, version)
	}
	return version, nil
}

func (tx *Tx) migrate(from int) error {
	for _, step := range migrations[from:] {
		if err := tx.exec(step); err != nil {
			return err
		}
	}
	return tx.exec(fmt.Sprintf(`PRAGMA application_id = %d; PRAGMA user_version = %d`, applicationID, len(migrations)))
}

func (v *Vault) upgrade(from int) error {
	backup := fmt.Sprintf("%s.format-%d.%s.bak", v.path, from, stamp(time.Now()))
	if err := v.Backup(backup); err != nil {
		return fmt.Errorf("the vault needs an upgrade, and could not be backed up first: %w", err)
	}
	return v.Update(func(tx *Tx) error {
		// Another program may have got there first.
		from, err := tx.version()
		if err != nil || from == len(migrations) {
			return err
		}
		if err := tx.migrate(from); err != nil {
			return err
		}
		_, err = tx.Log(Entry{Action: "upgrade vault", Detail: fmt.Sprintf("format %d to %d; the old one is %s", from, len(migrations), backup)})
		return err
	})
}
