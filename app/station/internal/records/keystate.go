package records

import (
	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

// KeyState is what the rules need to decide about keys.
type KeyState struct {
	Ring  *keyring.Ring
	Fleet *Fleet
	Mint  *keyring.Mint
	// Eventful are the radios that were ever lost, or have a rekey message on its way.
	Eventful []store.Radio
}

// ReadKeyState goes through the roster once.
func ReadKeyState(tx *store.Tx, watch Watch) (d KeyState, err error) {
	d.Ring, err = Ring(tx)
	if err != nil {
		return d, err
	}
	d.Fleet = watch.Fleet(tx)
	d.Mint = d.Ring.Mint(nil, Now())
	for radio := range d.Fleet.Roster {
		d.Mint.Avoid(radio.ForeignIDs)
		if len(radio.Losses) > 0 || len(radio.Rekey.Pending) > 0 {
			d.Eventful = append(d.Eventful, radio)
		}
	}
	return d, d.Fleet.Err()
}

// Recalls words every kit and stored message that carries a compromised key.
func (d KeyState) Recalls() (notes []string) {
	notes = d.Ring.KitRecalls()
	for _, radio := range d.Eventful {
		notes = append(notes, d.Ring.Recalls(radio)...)
	}
	return notes
}
