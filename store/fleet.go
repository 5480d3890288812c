package store

import (
	"database/sql"
	"encoding/json"
)

// CountRadios is the size of the roster.
func (tx *Tx) CountRadios() (int, error) {
	head, err := tx.sealedHead()
	if err != nil {
		return 0, err
	}
	return int(head.Tallies[radiosTable].Rows), nil
}

// EachRadio is [Tx.Radios], one at a time. use may read, and must not save a radio.
func (tx *Tx) EachRadio(use func(Radio) error) error {
	if err := tx.checkTally(radiosTable); err != nil {
		return err
	}
	return tx.scan(radiosTable, func(r row) error {
		radio, err := radioIn(r)
		if err != nil {
			return err
		}
		return use(radio)
	}, `ORDER BY name`)
}

// EachRadioWithHoldings is EachRadio, and [Tx.Holdings] of each in the same query.
func (tx *Tx) EachRadioWithHoldings(use func(Radio, []Holding) error) error {
	if err := tx.checkTally(radiosTable); err != nil {
		return err
	}
	return tx.each(func(rows *sql.Rows) error {
		var own, held row
		var ownMAC, heldMAC []byte
		if err := rows.Scan(&own.id, &own.name, &own.body, &ownMAC, &held.name, &held.body, &heldMAC); err != nil {
			return err
		}
		held.id = own.id
		if err := tx.checkRow(radiosTable, own, ownMAC); err != nil {
			return err
		}
		radio, err := radioIn(own)
		if err != nil {
			return err
		}
		if heldMAC == nil {
			return lostRow(holdingsTable, radio.Ref)
		}
		if err := tx.checkRow(holdingsTable, held, heldMAC); err != nil {
			return err
		}
		return use(radio, unpackHoldings(held.body))
	}, `SELECT r.id, r.name, r.body, r.mac, ifnull(h.name, ''), h.body, h.mac
		FROM radios AS r LEFT JOIN holdings AS h ON h.id = r.id ORDER BY r.name`)
}

func radioIn(r row) (radio Radio, err error) {
	err = json.Unmarshal(r.body, &radio)
	radio.setID(r.id)
	return radio, err
}
