package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"keywright/internal/secret"
)

// Head is the end of the log. Its hash depends on every entry.
type Head struct {
	Entries int64  `json:"entries"`
	Hash    string `json:"hash"`
}

// sealedHead is sealed as one, so that no table can go back without the log.
type sealedHead struct {
	Head
	Tallies map[signedTable]tally `json:"tallies"`
	// Latest is the latest time of any entry.
	Latest time.Time `json:"latest,omitzero"`
	// Seed names the firmware seed, for an auditor, who cannot open it.
	Seed string `json:"seed,omitempty"`
	// Agency is whose vault it is.
	Agency string `json:"agency,omitempty"`
}

func newHead() *sealedHead { return &sealedHead{Tallies: map[signedTable]tally{}} }

const headBinding = "log head"

// Head returns the sealed head.
func (tx *Tx) Head() (Head, error) {
	head, err := tx.sealedHead()
	if err != nil {
		return Head{}, err
	}
	return head.Head, nil
}

// Latest returns the latest time in the log.
func (tx *Tx) Latest() (time.Time, error) {
	head, err := tx.sealedHead()
	if err != nil {
		return time.Time{}, err
	}
	return head.Latest, nil
}

// SeedName returns what SetSeedName was last given.
func (tx *Tx) SeedName() (string, error) {
	head, err := tx.sealedHead()
	if err != nil {
		return "", err
	}
	return head.Seed, nil
}

// SetSeedName keeps the firmware seed's name where an auditor can read it.
func (tx *Tx) SetSeedName(name string) error {
	head, err := tx.sealedHead()
	if err != nil {
		return err
	}
	head.Seed = name
	tx.headChanged = true
	return nil
}

// Agency returns what SetAgency was last given.
func (tx *Tx) Agency() (string, error) {
	head, err := tx.sealedHead()
	if err != nil {
		return "", err
	}
	return head.Agency, nil
}

// SetAgency keeps the name of whose vault it is.
func (tx *Tx) SetAgency(name string) error {
	head, err := tx.sealedHead()
	if err != nil {
		return err
	}
	head.Agency = name
	tx.headChanged = true
	return nil
}

// sealedHead is read once in a transaction. Whoever changes it sets headChanged.
func (tx *Tx) sealedHead() (*sealedHead, error) {
	if tx.head != nil {
		return tx.head, nil
	}
	var sealed []byte
	err := tx.queryRow(`SELECT sealed FROM log_head`).Scan(&sealed)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return nil, err
	}
	plain, err := unsealUnder(tx.keys.heading, sealed, headBinding)
	if err != nil {
		return nil, err
	}
	head := newHead()
	if err := json.Unmarshal(plain.Reveal(), head); err != nil {
		return nil, err
	}
	tx.head = head
	return head, nil
}

func (tx *Tx) saveHead() error {
	if !tx.headChanged {
		return nil
	}
	plain, _ := json.Marshal(tx.head) // numbers and strings always encode
	return tx.exec(`REPLACE INTO log_head VALUES (1, ?)`, sealUnder(tx.keys.heading, secret.New(plain), headBinding))
}
