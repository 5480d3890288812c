package records

import (
	"time"

	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/store"
)

// Record is a radio's records, open for editing in one transaction.
type Record struct {
	Tx *store.Tx
	ledger.Ledger
}

// Edit is a change to a radio's records. For a radio that has none, it runs
// and is dropped.
type Edit func(*Record) error

// Value is the record as rules take it.
func (r *Record) Value() keyring.Radio { return keyring.Radio{Radio: *r.Radio, Holdings: r.Holdings} }

// Open reads a radio's records afresh, into radio too. Nothing is saved.
func Open(tx *store.Tx, radio *store.Radio) (*Record, error) {
	r := &Record{Tx: tx, Ledger: ledger.Ledger{Radio: radio, Now: Now()}}
	if radio.Ref == 0 {
		return r, nil
	}
	fresh, err := tx.RadioByRef(radio.Ref)
	if err != nil {
		return nil, err
	}
	*radio = fresh
	r.Holdings, err = tx.Holdings(radio.Ref)
	return r, err
}

// Settle saves an edit that follows a radio's answers.
func Settle(tx *store.Tx, radio *store.Radio, edit Edit) error {
	return save(tx, radio, func(r *Record, spans []store.Span) ([]store.Span, error) {
		if err := edit(r); err != nil {
			return nil, err
		}
		r.Contact = time.Now().UTC()
		return r.Custody(spans), nil
	})
}

// Doubt saves an edit that comes before them. The custody history takes in
// only what an earlier crash left in doubt.
func Doubt(tx *store.Tx, radio *store.Radio, edit Edit) error {
	return save(tx, radio, func(r *Record, spans []store.Span) ([]store.Span, error) {
		spans = r.Custody(spans)
		r.Contact = time.Now().UTC()
		return spans, edit(r)
	})
}

// HandOver passes the custody of a radio's keys to the holder on its saved record.
func HandOver(tx *store.Tx, radio *store.Radio) error {
	return save(tx, radio, func(r *Record, spans []store.Span) ([]store.Span, error) { return r.Custody(spans), nil })
}

func save(tx *store.Tx, radio *store.Radio, edit func(*Record, []store.Span) ([]store.Span, error)) error {
	r, err := Open(tx, radio)
	if err != nil {
		return err
	}
	if radio.Ref == 0 {
		_, err := edit(r, nil)
		return err
	}
	spans, err := tx.Custody(radio.Ref)
	if err != nil {
		return err
	}
	spans, err = edit(r, spans)
	if err != nil {
		return err
	}
	return tx.SaveHistory(&store.RadioHistory{Radio: *radio, Holdings: r.Holdings, Custody: spans})
}

// Named reads one radio.
func Named(tx *store.Tx, name string) (keyring.Radio, error) {
	radio, err := tx.Radio(name)
	if err != nil {
		return keyring.Radio{}, err
	}
	holdings, err := tx.Holdings(radio.Ref)
	return keyring.Radio{Radio: radio, Holdings: holdings}, err
}

// History reads all of one radio's records.
func History(tx *store.Tx, radio store.RadioRef) (h store.RadioHistory, err error) {
	h.Radio, err = tx.RadioByRef(radio)
	if err != nil {
		return h, err
	}
	h.Holdings, err = tx.Holdings(radio)
	if err != nil {
		return h, err
	}
	h.Custody, err = tx.Custody(radio)
	return h, err
}
