package store

import (
	"bytes"
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"keywright/firmware"
)

// PackageInfo describes a package in the library.
type PackageInfo struct {
	Hash firmware.Hash `json:"hash"`
	firmware.Manifest
}

// libraryRow vouches for one row of the table packages, which is too large to read for a list.
type libraryRow struct {
	id       int64
	Manifest firmware.SignedManifest `json:"manifest"`
	// Digest is the SHA-256 of the package's file.
	Digest []byte `json:"digest"`
}

func (r *libraryRow) setID(id int64) { r.id = id }

func (r libraryRow) vouchesFor(file []byte) bool {
	digest := sha256.Sum256(file)
	return bytes.Equal(digest[:], r.Digest)
}

// label is empty if the manifest cannot be read.
func (r libraryRow) label() string {
	manifest, err := r.Manifest.Parse()
	if err != nil {
		return ""
	}
	return fmt.Sprint(manifest.Version, " for ", manifest.Profile)
}

func (tx *Tx) library(hash firmware.Hash) ([]libraryRow, error) {
	return talliedByName[libraryRow](tx, libraryTable, string(hash))
}

// Packages lists the library, oldest first.
func (tx *Tx) Packages() ([]PackageInfo, error) {
	rows, err := tx.library("")
	if err != nil {
		return nil, err
	}
	all := make([]PackageInfo, len(rows))
	for i, listed := range rows {
		all[i].Hash = listed.Manifest.Hash()
		all[i].Manifest, err = listed.Manifest.Parse()
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// Package reads a package from the library.
func (tx *Tx) Package(hash firmware.Hash) (*firmware.Package, error) {
	listed, err := first(tx.library(hash))
	if errors.Is(err, ErrNotFound) || hash == "" {
		return nil, damaged(PartFirmware, string(hash))
	}
	if err != nil {
		return nil, err
	}
	file, err := tx.packageFile(listed)
	if err != nil {
		return nil, err
	}
	return firmware.Parse(file)
}

func (tx *Tx) packageFile(listed libraryRow) ([]byte, error) {
	manifest, file, err := tx.storedPackage(listed.Manifest.Hash())
	if err != nil && !errors.Is(err, ErrTampered) {
		return nil, err
	}
	if !listed.vouchesFor(file) || !bytes.Equal(manifest, listed.Manifest) {
		return nil, damaged(PartFirmware, listed.label())
	}
	return file, nil
}

func (tx *Tx) storedPackage(hash firmware.Hash) (manifest, file []byte, err error) {
	err = tx.queryRow(`SELECT manifest, file FROM packages WHERE hash = ?`, hash).Scan(&manifest, &file)
	if errors.Is(err, sql.ErrNoRows) {
		err = damaged(PartFirmware, string(hash))
	}
	return manifest, file, err
}

func (tx *Tx) storedPackages() (hashes []firmware.Hash, err error) {
	err = tx.each(func(rows *sql.Rows) error {
		var hash sql.NullString
		err := rows.Scan(&hash)
		hashes = append(hashes, firmware.Hash(hash.String))
		return err
	}, `SELECT hash FROM packages ORDER BY rowid`)
	return hashes, err
}

func (tx *Tx) verifyPackages() error {
	rows, err := tx.library("")
	if err != nil {
		return err
	}
	for _, listed := range rows {
		if _, err := tx.packageFile(listed); err != nil {
			return err
		}
	}
	hashes, err := tx.storedPackages()
	for _, hash := range hashes {
		if !slices.ContainsFunc(rows, func(listed libraryRow) bool { return listed.Manifest.Hash() == hash }) {
			return notCurrent("packages")
		}
	}
	return err
}

// AddPackage puts a package in the library.
func (tx *Tx) AddPackage(p *firmware.Package) error {
	hash := p.Signed.Hash()
	if err := tx.RemovePackage(hash); err != nil {
		return err
	}
	file := p.Append(nil)
	digest := sha256.Sum256(file)
	listed := libraryRow{Manifest: p.Signed, Digest: digest[:]}
	if _, err := putJSON(tx, libraryTable, 0, string(hash), listed); err != nil {
		return err
	}
	return tx.savePackageFile(p.Signed, file)
}

func (tx *Tx) savePackageFile(manifest firmware.SignedManifest, file []byte) error {
	return tx.exec(`REPLACE INTO packages VALUES (?, ?, ?)`, manifest.Hash(), []byte(manifest), file)
}

// RemovePackage takes a package out of the library.
func (tx *Tx) RemovePackage(hash firmware.Hash) error {
	listed, err := first(tx.library(hash))
	if errors.Is(err, ErrNotFound) || hash == "" {
		return nil
	}
	if err != nil {
		return err
	}
	if err := tx.remove(libraryTable, listed.id); err != nil {
		return err
	}
	return tx.exec(`DELETE FROM packages WHERE hash = ?`, hash)
}
