package store

import (
	"database/sql"
	"errors"

	"keywright/firmware"
)

const firstFormatWithSpares = 4

const format4Schema = `
CREATE TABLE settings    (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, body BLOB, mac BLOB);
CREATE TABLE library     (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, body BLOB, mac BLOB);
CREATE TABLE kit_entries (id INTEGER PRIMARY KEY, name TEXT NOT NULL, body BLOB, mac BLOB);
CREATE TABLE spares      (name TEXT PRIMARY KEY, body BLOB NOT NULL);
`

// fillFormat4 brings under the sealed head what format 3 left outside it. It
// needs no secret, since an auditor may be the first to open the vault.
func fillFormat4(tx *Tx) error {
	head, err := tx.sealedHead()
	if err != nil {
		return err
	}
	head.Format = firstFormatWithSpares
	tx.rebuildIndexLater()
	for _, step := range []func() error{
		tx.saveEssentials,
		func() error { return tx.retally(materialTable) },
		tx.readNumbering,
		tx.readStatuses,
		tx.listPackages,
		tx.readReleasedLog,
	} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// readNumbering takes over the numbering of rows, which SQLite kept where no MAC covers it.
func (tx *Tx) readNumbering() error {
	for _, table := range signedTables(firstFormatWithOfficers) {
		var last sql.NullInt64
		err := tx.queryRow(`SELECT max(n) FROM (SELECT max(id) AS n FROM `+string(table)+`
			UNION SELECT CAST(seq AS INTEGER) FROM sqlite_sequence WHERE name = ?)`, table).Scan(&last)
		if err != nil {
			return err
		}
		tx.head.Numbered[table] = max(tx.head.Numbered[table], last.Int64)
	}
	return nil
}

func (tx *Tx) readStatuses() error {
	known := &tx.head.Statuses
	keys := salvage[keyRow](tx, keysTable)
	for _, key := range keys {
		known.noteKey(&key.Key)
	}
	radios := salvage[Radio](tx, radiosTable)
	for _, radio := range radios {
		known.noteRadio(&radio)
	}
	known.Complete = tx.isWhole(keysTable, len(keys)) && tx.isWhole(radiosTable, len(radios))
	return nil
}

// listPackages leaves a damaged package out of the library, where a check finds it.
func (tx *Tx) listPackages() error {
	hashes, err := tx.storedPackages()
	if err != nil {
		return err
	}
	for _, hash := range hashes {
		_, file, err := tx.storedPackage(hash)
		if err != nil && !errors.Is(err, ErrTampered) {
			return err
		}
		p := tx.releasedPackage(hash, file)
		if p == nil {
			continue
		}
		if err := tx.AddPackage(p); err != nil {
			return err
		}
	}
	return nil
}

// releasedPackage reads one that no library vouches for. It is nil for one that is damaged.
func (tx *Tx) releasedPackage(hash firmware.Hash, file []byte) *firmware.Package {
	seed, _ := tx.Secret(releasedSeedSecret) // without it, a push still checks the package's MACs
	defer seed.Wipe()
	p, err := firmware.Parse(file)
	if err != nil || p.Signed.Hash() != hash || seed.Len() > 0 && p.Verify(seed) != nil {
		return nil
	}
	return p
}

func (tx *Tx) verifyReleasedPackages() error {
	hashes, err := tx.storedPackages()
	for _, hash := range hashes {
		if _, file, _ := tx.storedPackage(hash); tx.releasedPackage(hash, file) == nil {
			return damaged(PartFirmware, string(hash))
		}
	}
	return err
}
