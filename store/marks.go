package store

import "keywright/serialproto/p25"

// MarkRef is a mark's number in its vault.
type MarkRef int64

// Mark says that the keys in some slots, or of one ID, are another owner's.
type Mark struct {
	Ref   MarkRef `json:"number"`
	Owner string  `json:"owner"`
	// Radio is 0 for the whole fleet.
	Radio RadioRef `json:"radio,omitempty"`
	// Keyset is 0 for every keyset.
	Keyset   p25.Keyset `json:"keyset"`
	FirstSLN p25.SLN    `json:"first_sln"`
	LastSLN  p25.SLN    `json:"last_sln"`
	// KeyID is nil for every key in those slots.
	KeyID *p25.KeyID `json:"key_id,omitempty"`
}

// UnknownKey is a key that radios list, and that the vault does not have. It is the same in any keyset.
type UnknownKey struct {
	SLN       p25.SLN       `json:"sln"`
	Algorithm p25.Algorithm `json:"algid"`
	KeyID     p25.KeyID     `json:"key_id"`
}

// KeysToErase are the unknown keys that an officer wants out of every radio.
const KeysToErase Setting[[]UnknownKey] = "unknown keys to erase"

func (m *Mark) setID(id int64) { m.Ref = MarkRef(id) }

// Marks lists all marks, oldest first.
func (tx *Tx) Marks() ([]Mark, error) { return tallied[Mark](tx, marksTable) }

// AddMark numbers and stores a mark.
func (tx *Tx) AddMark(m *Mark) error {
	id, err := putJSON(tx, marksTable, 0, m.Owner, m)
	m.setID(id)
	return err
}

// RemoveMark removes a mark.
func (tx *Tx) RemoveMark(m MarkRef) error { return tx.remove(marksTable, int64(m)) }
