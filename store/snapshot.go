package store

import (
	"encoding/json"

	"keywright/serialproto/p25"
)

// Snapshot is what a vault knows of its fleet, for a merge.
type Snapshot struct {
	// Keys have their material, for the caller to wipe.
	Keys   []Key
	Radios []RadioHistory
	Marks  []Mark
	// AuthKeys have their material too.
	AuthKeys []AuthKey
	Kits     []Kit
	// Whole is clear if damage hid some of it.
	Whole bool
}

// RadioHistory is a radio's record, with what it holds and has held.
type RadioHistory struct {
	Radio
	Holdings []Holding
	Custody  []Span
}

// Snapshot reads all rows that verify. It passes over the rest, since a vault
// that is being replaced is often a damaged one.
func (tx *Tx) Snapshot() Snapshot {
	version, _ := tx.format() // without one, no row will verify either
	rows := salvage[keyRow](tx, keysTable)
	s := Snapshot{Whole: true}
	s.Keys, _ = tx.keysOf(rows, nil)
	if version == 1 {
		s.Keys = tx.keysOfFormat1(rows)
	} else {
		s.Marks = salvage[Mark](tx, marksTable)
		s.AuthKeys, s.Whole = tx.salvageAuthKeys()
	}
	if version >= firstFormatWithOfficers {
		s.Kits = salvage[Kit](tx, kitsTable)
	}
	for i, key := range s.Keys {
		material, err := tx.material(key)
		if err != nil && key.hasMaterial() {
			s.Keys[i].Status = Destroyed
			s.Whole = false
		}
		s.Keys[i].Material = material
	}
	for _, radio := range salvage[Radio](tx, radiosTable) {
		holdings, holdingsErr := tx.Holdings(radio.Ref)
		custody, custodyErr := tx.Custody(radio.Ref)
		s.Radios = append(s.Radios, RadioHistory{Radio: radio, Holdings: holdings, Custody: custody})
		s.Whole = s.Whole && holdingsErr == nil && custodyErr == nil
	}
	s.Whole = s.Whole && tx.isWhole(keysTable, len(s.Keys)) && tx.isWhole(radiosTable, len(s.Radios))
	return s
}

// Wipe overwrites the keys' material.
func (s Snapshot) Wipe() {
	for i := range s.Keys {
		s.Keys[i].Material.Wipe()
		s.Keys[i].Material = p25.Secret{}
	}
	for i := range s.AuthKeys {
		s.AuthKeys[i].Material.Wipe()
		s.AuthKeys[i].Material = p25.Secret{}
	}
}

func (tx *Tx) isWhole(table signedTable, read int) bool {
	head, err := tx.sealedHead()
	return err == nil && head.Tallies[table].Rows == int64(read) && tx.checkCurrent(table) == nil
}

// salvage reads the records that verify or can be corrected, and passes over the rest.
func salvage[T any, P numbered[T]](tx *Tx, table signedTable) (values []T) {
	_ = tx.scanAssessed(table, func(r row) error {
		var value T
		if r.state != unreadable && json.Unmarshal(r.body, &value) == nil {
			P(&value).setID(r.id)
			values = append(values, value)
		}
		return nil
	}, `ORDER BY id`)
	return values
}

// SaveHistory stores all of a radio's records, under the number that it has.
func (tx *Tx) SaveHistory(h *RadioHistory) error {
	if err := tx.SaveRadio(&h.Radio); err != nil {
		return err
	}
	if err := tx.SaveHoldings(h.Ref, h.Holdings); err != nil {
		return err
	}
	return tx.SaveCustody(h.Ref, h.Custody)
}
