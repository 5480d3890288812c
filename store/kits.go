package store

import (
	"time"

	"keywright/serialproto/p25"
)

// KitID names a kit in both vaults.
type KitID string

// KitState is where a kit is.
type KitState string

// The states. The first four are the issuing vault's, and the rest the other's.
const (
	KitOut    KitState = "out"
	KitMerged KitState = "merged"
	// KitWithdrawn is one whose file was never written.
	KitWithdrawn KitState = "withdrawn"
	// KitLost is one whose laptop or file was reported lost.
	KitLost     KitState = "lost"
	KitOpen     KitState = "open"
	KitReturned KitState = "returned"
)

// Kit is the record of radios and keys that one vault lent to another.
//
// Its files number each key and radio by its place in Keys and Radios, from 1.
type Kit struct {
	Row   int64    `json:"-"`
	ID    KitID    `json:"id"`
	State KitState `json:"state"`
	// Peer is the other vault's address.
	Peer string `json:"peer"`
	// Holder is who has the other laptop, as its issuer noted.
	Holder  string    `json:"holder,omitempty"`
	Issued  time.Time `json:"issued"`
	Expires time.Time `json:"expires"`
	// Signer is the public key of what the other vault sends.
	Signer []byte `json:"signer"`
	// Keys are all whose records it has. Those that came with their bytes are in some radio's.
	Keys   []KeyRef   `json:"keys"`
	Radios []KitRadio `json:"radios"`

	// Merged has the digests of the returns that have come home.
	Merged []string  `json:"merged,omitempty"`
	Lost   time.Time `json:"lost,omitzero"`

	// Marks came with it, and LogFrom is the first entry since it was opened.
	Marks   []MarkRef `json:"marks,omitempty"`
	LogFrom int64     `json:"log_from,omitempty"`
	// Strangers are the RSIs, on no record here, of the radios on a keying line while it was open.
	Strangers []p25.RSI `json:"strangers,omitempty"`
	// Returned is when its keys left, and Had their names.
	Returned time.Time `json:"returned,omitzero"`
	Had      []string  `json:"had,omitempty"`
}

// KitRadio is one radio of a kit.
type KitRadio struct {
	Ref RadioRef `json:"ref"`
	// Keys are those that it may be given.
	Keys []KeyRef `json:"keys"`
	// Contact is its record's, when the kit was issued.
	Contact time.Time `json:"contact,omitzero"`
}

// Loan is the terms on which a vault has another's key.
type Loan struct {
	Kit     KitID     `json:"kit"`
	Expires time.Time `json:"expires"`
	// Radios may be given the key. With none, only its record came.
	Radios []RadioRef `json:"radios,omitempty"`
}

// IsWithheld reports whether a kit brought only the key's record.
func (k *Key) IsWithheld() bool { return k.Loan != nil && len(k.Loan.Radios) == 0 }

func (k *Kit) setID(id int64) { k.Row = id }

// Kits lists all kits, oldest first.
func (tx *Tx) Kits() ([]Kit, error) { return tallied[Kit](tx, kitsTable) }

// SaveKit stores a kit, and numbers a new one.
func (tx *Tx) SaveKit(kit *Kit) (err error) {
	if kit.State == KitOpen {
		tx.kit = kit.ID
	}
	kit.Row, err = putJSON(tx, kitsTable, kit.Row, string(kit.ID), kit)
	return err
}
