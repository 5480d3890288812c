package store

import (
	"database/sql"
	"errors"
	"fmt"
	"time"

	"keywright/firmware"
)

// Revision is one saved version of a personality.
type Revision struct {
	Name   string `json:"name"`
	Number int    `json:"revision"`
	Digest string `json:"digest"`
	// Replaced marks what was read from a radio before a write. It is kept,
	// and is never a personality's latest.
	Replaced bool      `json:"replaced,omitempty"`
	Note     string    `json:"note,omitempty"`
	Saved    time.Time `json:"saved"`
	Operator string    `json:"operator"`
	YAML     string    `json:"yaml,omitempty"`
}

func (*Revision) setID(int64) {}

// Revisions lists a personality's revisions, or with "" all, oldest first.
func (tx *Tx) Revisions(name string) ([]Revision, error) {
	return tallied[Revision](tx, personalitiesTable, `WHERE ?1 IN ('', name) ORDER BY id`, lookupName(name))
}

// AddRevision numbers and stores a revision.
func (tx *Tx) AddRevision(r *Revision) error {
	next := tx.queryRow(`SELECT count(*) + 1 FROM personalities WHERE name = ?`, lookupName(r.Name))
	if err := next.Scan(&r.Number); err != nil {
		return err
	}
	r.Saved = now()
	r.Operator = tx.Officer().Name
	_, err := putJSON(tx, personalitiesTable, 0, r.Name, r)
	return err
}

// PackageInfo describes a package in the library.
type PackageInfo struct {
	Hash firmware.Hash `json:"hash"`
	firmware.Manifest
}

// Packages lists the library, oldest first. Packages carry their own MACs.
func (tx *Tx) Packages() ([]PackageInfo, error) {
	all := []PackageInfo{}
	err := tx.each(func(rows *sql.Rows) error {
		var signed []byte
		if err := rows.Scan(&signed); err != nil {
			return err
		}
		manifest, err := firmware.SignedManifest(signed).Parse()
		all = append(all, PackageInfo{Hash: firmware.SignedManifest(signed).Hash(), Manifest: manifest})
		return err
	}, `SELECT manifest FROM packages ORDER BY rowid`)
	return all, err
}

// Package reads a package from the library.
func (tx *Tx) Package(hash firmware.Hash) (*firmware.Package, error) {
	var file []byte
	err := tx.queryRow(`SELECT file FROM packages WHERE hash = ?`, hash).Scan(&file)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return nil, err
	}
	p, err := firmware.Parse(file)
	if err != nil || p.Signed.Hash() != hash {
		return nil, fmt.Errorf("a package in the library does not verify: %w", ErrTampered)
	}
	return p, nil
}

// AddPackage puts a package in the library.
func (tx *Tx) AddPackage(p *firmware.Package) error {
	return tx.exec(`REPLACE INTO packages VALUES (?, ?, ?)`, p.Signed.Hash(), []byte(p.Signed), p.Append(nil))
}

// RemovePackage takes a package out of the library.
func (tx *Tx) RemovePackage(hash firmware.Hash) error {
	return tx.exec(`DELETE FROM packages WHERE hash = ?`, hash)
}
