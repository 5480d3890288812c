package store

import "database/sql"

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
	const query = `SELECT id, ifnull(name, ''), body, mac, '', NULL, NULL FROM radios ORDER BY name`
	return tx.eachRadio(query, func(radio Radio, _ row) error { return use(radio) })
}

// EachRadioWithHoldings is EachRadio, and [Tx.Holdings] of each in the same
// query. A radio whose holdings are damaged is marked Damaged. If they cannot
// be read at all, it comes as one that was never checked.
func (tx *Tx) EachRadioWithHoldings(use func(Radio, []Holding) error) error {
	const query = `SELECT r.id, ifnull(r.name, ''), r.body, r.mac, ifnull(h.name, ''), h.body, h.mac
		FROM radios AS r LEFT JOIN holdings AS h ON h.id = r.id ORDER BY r.name`
	return tx.eachRadio(query, func(radio Radio, held row) error {
		held = tx.assess(holdingsTable, held)
		radio.Damaged = radio.Damaged || held.state != sound
		if held.state == unreadable || held.id != int64(radio.Ref) {
			radio.Seen = Sighting{}
			return use(radio, nil)
		}
		return use(radio, unpackHoldings(held.body))
	})
}

// eachRadio counts the radios too, since SQLite sorts them by an index that no MAC covers.
func (tx *Tx) eachRadio(query string, use func(radio Radio, held row) error) error {
	if err := tx.checkCurrent(radiosTable); err != nil {
		return err
	}
	var seen idSet
	left := tx.head.Tallies[radiosTable].Rows
	err := tx.each(func(rows *sql.Rows) error {
		var own, held row
		err := rows.Scan(&own.id, &own.name, &own.body, &own.mac, &held.name, &held.body, &held.mac)
		if err != nil {
			return damaged(PartRadio, "")
		}
		radio, err := decode[Radio](tx, radiosTable, tx.assess(radiosTable, own))
		if err != nil {
			return err
		}
		held.id = int64(radio.Ref)
		if seen.has(held.id) {
			return damaged(PartRadio, "")
		}
		seen.set(held.id, true)
		left--
		return use(radio, held)
	}, query)
	if err == nil && left != 0 {
		return damaged(PartRadio, "")
	}
	return err
}
