package records

import (
	"keywright/app/station/internal/rules/audit"
	"keywright/store"
)

// Auditor reads all that an audit compares a radio with.
func (b Book) Auditor(tx *store.Tx) (*audit.Auditor, error) {
	ring, err := Ring(tx)
	if err != nil {
		return nil, err
	}
	revisions, err := tx.Revisions("")
	if err != nil {
		return nil, err
	}
	library, err := tx.Packages()
	if err != nil {
		return nil, err
	}
	auditor := &audit.Auditor{Ring: ring, Catalog: audit.NewCatalog(revisions), Library: library, Wording: b.Wording}
	auditor.AuthKeys, err = tx.AuthKeys()
	if err != nil {
		return nil, err
	}
	auditor.Seed, err = SeedName(tx)
	return auditor, err
}

// Audit audits one radio from its records.
func (b Book) Audit(tx *store.Tx, name string) (audit.Result, error) {
	radio, err := Named(tx, name)
	if err != nil {
		return audit.Result{}, err
	}
	auditor, err := b.Auditor(tx)
	if err != nil {
		return audit.Result{}, err
	}
	return auditor.Audit(radio), nil
}

// PlanWarnings names what the radios' plans call for and the vault lacks.
func (b Book) PlanWarnings(tx *store.Tx, radios []store.Radio) ([]string, error) {
	auditor, err := b.Auditor(tx)
	if err != nil {
		return nil, err
	}
	return auditor.PlanWarnings(radios), nil
}
