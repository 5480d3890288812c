package store

import "encoding/json"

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

func radioIn(r row) (radio Radio, err error) {
	err = json.Unmarshal(r.body, &radio)
	radio.setID(r.id)
	return radio, err
}
