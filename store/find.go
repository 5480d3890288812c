package store

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"keywright/serialproto/p25"
)

// indexEntry is the hash of a label, the radio that has it, and for the label
// of a row, the hash of its body.
type indexEntry [indexEntrySize]byte

const (
	labelSize      = 8
	refSize        = 8
	indexEntrySize = labelSize + refSize + 16
)

func newEntry(label string, radio RadioRef) (e indexEntry) {
	hash := sha256.Sum256([]byte(label))
	copy(e[:labelSize], hash[:])
	binary.BigEndian.PutUint64(e[labelSize:], uint64(radio))
	return e
}

func (e indexEntry) bucket() int { return int(binary.BigEndian.Uint16(e[:])) % indexBuckets }

func (e indexEntry) radio() RadioRef { return RadioRef(binary.BigEndian.Uint64(e[labelSize:])) }

// textLabel is the same for all that strings.EqualFold takes for equal.
func textLabel(nameOrSerial string) string {
	return "text " + strings.ToLower(strings.ToUpper(nameOrSerial))
}

func numberLabel(number p25.RSI) string { return fmt.Sprint("number ", uint32(number)) }

func rowLabel(radio RadioRef) string { return "row " + radio.rowName() }

// indexedRadio is a record and its entries, of which its row's is the first.
// The zero value is a radio that has no row.
type indexedRadio struct {
	Radio
	entries []indexEntry
}

// numbers are the RSIs by which a radio could be known. RSI 1 is every new radio's.
func (r *Radio) numbers() (numbers []p25.RSI) {
	if r.RSI > 1 {
		numbers = append(numbers, r.RSI)
	}
	if r.ID != 0 {
		numbers = append(numbers, p25.RSI(r.ID))
	}
	return append(numbers, r.FormerRSIs...)
}

func indexedIn(r row) (indexedRadio, error) {
	var radio Radio
	err := json.Unmarshal(r.body, &radio)
	radio.setID(r.id)
	own := newEntry(rowLabel(radio.Ref), radio.Ref)
	hash := sha256.Sum256(r.body)
	copy(own[labelSize+refSize:], hash[:])
	entries := []indexEntry{own, newEntry(textLabel(radio.Name), radio.Ref)}
	if radio.Serial != "" {
		entries = append(entries, newEntry(textLabel(string(radio.Serial)), radio.Ref))
	}
	for _, number := range radio.numbers() {
		entries = append(entries, newEntry(numberLabel(number), radio.Ref))
	}
	return indexedRadio{Radio: radio, entries: entries}, err
}

// readIndexed gives the index up if the row cannot be read.
func (tx *Tx) readIndexed(ref RadioRef) (radio indexedRadio) {
	err := tx.scan(radiosTable, func(r row) (err error) {
		radio, err = indexedIn(r)
		return err
	}, `WHERE id = ?`, ref)
	if err != nil {
		tx.index.tally = nil
	}
	return radio
}

// readVouched also gives it up unless the row is as the index has it.
func (tx *Tx) readVouched(ref RadioRef) indexedRadio {
	radio := tx.readIndexed(ref)
	expected := tx.entriesFrom(newEntry(rowLabel(ref), ref), labelSize+refSize)
	if !slices.Equal(expected, radio.entries[:min(1, len(radio.entries))]) {
		tx.index.tally = nil
	}
	return radio
}

func (tx *Tx) reindex(before, after indexedRadio) {
	for _, e := range before.entries {
		if !slices.Contains(after.entries, e) {
			tx.setEntry(e, false)
		}
	}
	for _, e := range after.entries {
		if !slices.Contains(before.entries, e) {
			tx.setEntry(e, true)
		}
	}
	tx.index.numbered += int64(min(1, len(after.numbers())) - min(1, len(before.numbers())))
}

// changeRadio keeps the index in step with a write of one row, which returns
// the row's number. It never vouches for a row that follows a forged one.
func (tx *Tx) changeRadio(ref RadioRef, write func() (RadioRef, error)) error {
	x, holds := tx.currentIndex()
	x.isBehind = true
	var before indexedRadio
	if holds && ref != 0 {
		before = tx.readVouched(ref)
	}
	ref, err := write()
	if err != nil || x.tally == nil {
		return err
	}
	*x.tally, _ = tx.radiosTally() // the write has read it
	tx.reindex(before, tx.readIndexed(ref))
	return nil
}

// Clues are what is known of a radio whose record is wanted.
type Clues struct {
	// Text is a name or a serial number, in any case.
	Text string
	// RSIs may each be a record's RSI, a former one, or its unit ID.
	RSIs []p25.RSI
}

// RadiosLike lists by name every radio that fits a clue, and may list others.
// It is as sure of those as [Tx.Radios], without reading the rest.
func (tx *Tx) RadiosLike(clues Clues) ([]Radio, error) {
	x, holds := tx.currentIndex()
	if !holds {
		return tx.radiosWithoutIndex(nil)
	}
	labels := []string{textLabel(clues.Text)}
	for _, rsi := range clues.RSIs {
		labels = append(labels, numberLabel(rsi))
	}
	var refs []RadioRef
	for _, label := range labels {
		for _, e := range tx.entriesFrom(newEntry(label, 0), labelSize) {
			refs = append(refs, e.radio())
		}
	}
	slices.Sort(refs)
	var radios []Radio
	for _, ref := range slices.Compact(refs) {
		radios = append(radios, tx.readVouched(ref).Radio)
	}
	if x.tally == nil {
		return tx.radiosWithoutIndex(refs)
	}
	slices.SortFunc(radios, func(a, b Radio) int { return strings.Compare(lookupName(a.Name), lookupName(b.Name)) })
	return radios, nil
}

// radiosWithoutIndex lists all radios. It refuses if a damaged record is one
// that fits, or might be, since its radio would otherwise pass for a new one.
func (tx *Tx) radiosWithoutIndex(fitting []RadioRef) ([]Radio, error) {
	radios, err := tx.Radios()
	for _, radio := range radios {
		isBlank := radio.Serial == "" && len(radio.numbers()) == 0
		if radio.Damaged && (isBlank || slices.Contains(fitting, radio.Ref)) {
			return nil, radio.Readable()
		}
	}
	return radios, err
}

// HasNumberedRadio reports whether any RSI could name a record.
func (tx *Tx) HasNumberedRadio() (bool, error) {
	if x, holds := tx.currentIndex(); holds {
		return x.numbered > 0, nil
	}
	radios, err := tx.Radios()
	return slices.ContainsFunc(radios, func(r Radio) bool { return len(r.numbers()) > 0 }), err
}
