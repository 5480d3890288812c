package store

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"time"

	"keywright/internal/wire"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// Evidence is what was last learnt of a key in a radio.
type Evidence uint8

// The kinds of evidence. They are stored, so their numbers never change.
const (
	// Unknown means that an operation on the slot has no outcome.
	Unknown Evidence = iota + 1
	// Acknowledged is the radio's word that it took the key.
	Acknowledged
	// Listed is the key's ID in an inventory.
	Listed
	// Proven is a proof of the key's bytes.
	Proven
	// Missing is a key that was loaded, and is no longer listed.
	Missing
	// OtherBytes is a failed proof under the key's ID.
	OtherBytes
)

// PlacedKey is a vault's key in a radio's slot.
type PlacedKey struct {
	p25.KeyInfo
	// Key is 0 for a key that the vault does not know.
	Key KeyRef `json:"key"`
}

// Holding is what is known of one key in one radio. A slot may have several:
// a key that is missing, say, and a stranger's in its place.
type Holding struct {
	PlacedKey
	Evidence Evidence
	At       time.Time
	// Before is the evidence to return to if an operation is refused, and 0
	// where the holding would then not exist.
	Before Evidence
	// Foreign is set where this vault did not put the key there.
	Foreign bool
	// Unanswered is set where the key's load was never acknowledged.
	Unanswered bool
	// Declared is set where only an officer's word says that the key is the vault's. No radio
	// has acknowledged it, and a list of its IDs does not end that: only a load or a proof does.
	Declared bool
}

// MayBeThere reports whether the radio holds the key, or might.
func (h Holding) MayBeThere() bool { return h.Evidence != Missing && h.Evidence != OtherBytes }

// A radio's holdings are packed in one row under one MAC, so that none can
// be removed alone, and a large fleet is read quickly.
const (
	holdingSize = kmm.KeyInfoSize + 4 + 3 + 8

	foreignFlag    = 1
	unansweredFlag = 2
	declaredFlag   = 4
)

// SaveHoldings replaces all that is known of a radio's keys.
func (tx *Tx) SaveHoldings(radio RadioRef, holdings []Holding) error {
	body := make([]byte, 0, len(holdings)*holdingSize)
	for _, h := range holdings {
		var flags byte
		if h.Foreign {
			flags |= foreignFlag
		}
		if h.Unanswered {
			flags |= unansweredFlag
		}
		if h.Declared {
			flags |= declaredFlag
		}
		body = wire.Append32(kmm.AppendKeyInfo(body, h.KeyInfo), uint32(h.Key))
		body = append(body, byte(h.Evidence), byte(h.Before), flags)
		body = binary.BigEndian.AppendUint64(body, uint64(h.At.Unix()))
	}
	_, err := tx.put(holdingsTable, row{id: int64(radio), body: body})
	return err
}

// radioRow reads a row that every radio has.
func (tx *Tx) radioRow(table signedTable, radio RadioRef) (body []byte, err error) {
	found := false
	err = tx.scan(table, func(r row) error {
		body = r.body
		found = true
		return nil
	}, `WHERE id = ?`, radio)
	if err == nil && !found {
		err = fmt.Errorf("the vault has lost the %s of radio %q: %w", table, tx.radioName(int64(radio)), ErrTampered)
	}
	return body, err
}

// Holdings returns what is known of a radio's keys.
func (tx *Tx) Holdings(radio RadioRef) ([]Holding, error) {
	body, err := tx.radioRow(holdingsTable, radio)
	return unpackHoldings(body), err
}

func unpackHoldings(body []byte) []Holding {
	holdings := make([]Holding, len(body)/holdingSize)
	for i := range holdings {
		h := &holdings[i]
		packed := body[i*holdingSize:]
		rest := packed[kmm.KeyInfoSize:holdingSize]
		h.KeyInfo = kmm.ParseKeyInfo([kmm.KeyInfoSize]byte(packed))
		h.Key = KeyRef(binary.BigEndian.Uint32(rest))
		h.Evidence = Evidence(rest[4])
		h.Before = Evidence(rest[5])
		flags := rest[6]
		h.Foreign = flags&foreignFlag != 0
		h.Unanswered = flags&unansweredFlag != 0
		h.Declared = flags&declaredFlag != 0
		h.At = time.Unix(int64(binary.BigEndian.Uint64(rest[7:])), 0).UTC()
	}
	return holdings
}

// Span is a time in which a radio held a key.
type Span struct {
	Key KeyRef `json:"key"`
	// Holder is who had the radio. A hand-over starts a new span.
	Holder string    `json:"holder,omitempty"`
	From   time.Time `json:"from"`
	// Until is when the key was erased, or found gone.
	Until time.Time `json:"until,omitzero"`
	// Uncertain is set where the key was sent, and never seen there.
	Uncertain bool `json:"uncertain,omitempty"`
	// Ended is empty for a span that is open, or ended under format 1.
	Ended Ending `json:"ended,omitempty"`
}

// Ending is how a key left a radio.
type Ending string

// The endings.
const (
	// EndedInHand is an end that was seen on the cable, and is explained.
	EndedInHand Ending = "in-hand"
	// EndedOverTheAir is an erasure in a radio that has not been on the cable since.
	EndedOverTheAir Ending = "over-the-air"
	// EndedUnexplained is a key that went missing.
	EndedUnexplained Ending = "unexplained"
)

// Custody lists every key that a radio has held.
func (tx *Tx) Custody(radio RadioRef) (spans []Span, err error) {
	body, err := tx.radioRow(custodyTable, radio)
	if err == nil {
		err = json.Unmarshal(body, &spans)
	}
	return spans, err
}

// SaveCustody replaces a radio's spans.
func (tx *Tx) SaveCustody(radio RadioRef, spans []Span) error {
	_, err := putJSON(tx, custodyTable, int64(radio), "", spans)
	return err
}
