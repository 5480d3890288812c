package store

import (
	"bytes"
	"database/sql"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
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

	// The rest came with format 4. Format repeats the file's, which no MAC covers.
	Format int `json:"format,omitempty"`
	// Serial counts the head's changes, to tell which of its two copies is the later.
	Serial int64 `json:"serial,omitempty"`
	// Numbered has each table's highest row number, so that none is used twice.
	Numbered map[signedTable]int64 `json:"numbered,omitempty"`
	Statuses statuses              `json:"statuses,omitzero"`
	// Gaps are in order, and none touches the next.
	Gaps []Gap `json:"gaps,omitempty"`
}

func newHead() *sealedHead {
	return &sealedHead{Tallies: map[signedTable]tally{}, Numbered: map[signedTable]int64{}}
}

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
	failure := tx.queryRow(`SELECT sealed FROM log_head`).Scan(&sealed)
	head, err := tx.openHead(sealed)
	if err != nil {
		head, err = tx.openHead(tx.spare(spareHead))
	}
	if err != nil && failure != nil && !errors.Is(failure, sql.ErrNoRows) {
		return nil, failure
	}
	tx.head = head
	return head, err
}

// mainHead is nil if it cannot be read.
func (tx *Tx) mainHead() (sealed []byte) {
	_ = tx.queryRow(`SELECT sealed FROM log_head`).Scan(&sealed)
	return sealed
}

// decodedHead is a head, and its JSON. Only whoever has the vault's one connection uses it.
type decodedHead struct {
	plain []byte
	head  *sealedHead
}

func (h sealedHead) clone() *sealedHead {
	h.Tallies = maps.Clone(h.Tallies)
	h.Numbered = maps.Clone(h.Numbered)
	h.Statuses = h.Statuses.clone()
	h.Gaps = slices.Clone(h.Gaps)
	return &h
}

func (tx *Tx) openHead(sealed []byte) (*sealedHead, error) {
	plain, err := unsealUnder(tx.keys.heading, sealed, headBinding)
	if err != nil {
		return nil, err
	}
	if last := tx.vault.lastHead; last == nil || !bytes.Equal(last.plain, plain.Reveal()) {
		head := newHead()
		if err := json.Unmarshal(plain.Reveal(), head); err != nil {
			return nil, err
		}
		tx.vault.lastHead = &decodedHead{plain: bytes.Clone(plain.Reveal()), head: head}
	}
	return tx.vault.lastHead.head.clone(), nil
}

func (tx *Tx) saveHead() error {
	if !tx.headChanged {
		return nil
	}
	tx.head.Serial++
	plain, _ := json.Marshal(tx.head) // numbers and strings always encode
	tx.vault.lastHead = &decodedHead{plain: bytes.Clone(plain), head: tx.head.clone()}
	sealed := sealUnder(tx.keys.heading, secret.New(plain), headBinding)
	if err := tx.exec(`REPLACE INTO log_head VALUES (1, ?)`, sealed); err != nil {
		return err
	}
	return tx.saveSpare(spareHead, sealed)
}

// Digests tell whether a vault has changed. The log and the settings do not count.
type Digests struct {
	// Vital changes with the keys, secrets, officers, kits and losses, which no visit to a radio could bring back.
	Vital string `json:"vital"`
	All   string `json:"all"`
}

// Digests returns the vault's present ones.
func (tx *Tx) Digests() (Digests, error) {
	head, err := tx.sealedHead()
	if err != nil {
		return Digests{}, err
	}
	digest := func(tables ...signedTable) string {
		state := fmt.Append(nil, head.Statuses.Lost)
		for _, table := range tables {
			state = fmt.Append(state, head.Tallies[table])
		}
		return hex.EncodeToString(tx.mac([]byte("digest"), state))
	}
	vital := []signedTable{keysTable, secretsTable, authKeysTable, kitsTable}
	rest := []signedTable{radiosTable, holdingsTable, custodyTable, personalitiesTable, marksTable, libraryTable}
	return Digests{Vital: digest(vital...), All: digest(append(rest, vital...)...)}, nil
}
