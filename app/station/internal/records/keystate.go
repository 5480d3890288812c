package records

import (
	"maps"
	"slices"

	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/p25"
	"keywright/store"
)

// KeyState is what the rules need to decide about keys.
type KeyState struct {
	Ring      *keyring.Ring
	Fleet     *Fleet
	Allocator *keyring.Allocator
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
	foreign := map[p25.KeyID]bool{}
	for radio := range d.Fleet.Roster {
		for _, id := range radio.ForeignIDs {
			foreign[id] = true
		}
		if len(radio.Losses) > 0 || len(radio.Rekey.Pending) > 0 {
			d.Eventful = append(d.Eventful, radio)
		}
	}
	d.Allocator = d.Ring.Allocator(d.Eventful, Now())
	d.Allocator.Avoid(slices.Collect(maps.Keys(foreign)))
	d.Allocator.InRadios = d.Fleet.keyIDs
	return d, d.Fleet.Err()
}

// keyIDs has those of every key that any radio may hold, or nil if the fleet cannot be read.
func (f *Fleet) keyIDs() map[p25.KeyID]bool {
	ids := map[p25.KeyID]bool{}
	for radio := range f.All {
		for _, h := range radio.Holdings {
			ids[h.KeyID] = ids[h.KeyID] || h.Evidence != store.Missing
		}
	}
	if f.err != nil {
		return nil
	}
	return ids
}

// Recalls words every kit and stored message that carries a compromised key.
func (d KeyState) Recalls() (notes []string) {
	notes = d.Ring.KitRecalls()
	for _, radio := range d.Eventful {
		notes = append(notes, d.Ring.Recalls(radio)...)
	}
	return notes
}
