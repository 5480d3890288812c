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
	// Usage is empty unless a [Census] was asked to count it.
	Usage keyring.Usage
}

// Census is what the rules about keys need to know of the whole fleet. An operation keeps
// one from its preview to its real run, which then reads the fleet only if the vault has changed.
type Census struct {
	// CountsUsage asks for [KeyState.Usage], which takes each radio's keys too.
	CountsUsage bool

	digest   string
	foreign  map[p25.KeyID]bool
	eventful []store.Radio
	usage    keyring.Usage
}

// ReadKeyState goes through the roster once.
func ReadKeyState(tx *store.Tx, watch Watch) (KeyState, error) {
	return new(Census).ReadKeyState(tx, watch)
}

// ReadKeyState goes through the fleet once, unless the census is current.
func (c *Census) ReadKeyState(tx *store.Tx, watch Watch) (d KeyState, err error) {
	d.Ring, err = Ring(tx)
	if err != nil {
		return d, err
	}
	digests, err := tx.Digests()
	if err != nil {
		return d, err
	}
	d.Fleet = watch.Fleet(tx)
	if c.digest != digests.All {
		c.take(d.Ring, d.Fleet)
	}
	if err := d.Fleet.Err(); err != nil {
		return d, err
	}
	c.digest = digests.All
	d.Eventful = c.eventful
	d.Usage = c.usage
	d.Allocator = d.Ring.Allocator(d.Eventful, Now())
	d.Allocator.Avoid(slices.Collect(maps.Keys(c.foreign)))
	d.Allocator.InRadios = d.Fleet.keyIDs
	return d, nil
}

func (c *Census) take(ring *keyring.Ring, fleet *Fleet) {
	*c = Census{CountsUsage: c.CountsUsage, foreign: map[p25.KeyID]bool{}, usage: keyring.Usage{}}
	if !c.CountsUsage {
		for radio := range fleet.Roster {
			c.add(radio)
		}
		return
	}
	for radio := range fleet.All {
		c.add(radio.Radio)
		c.usage.Add(ring.Presume(radio))
	}
}

func (c *Census) add(radio store.Radio) {
	for _, id := range radio.ForeignIDs {
		c.foreign[id] = true
	}
	if len(radio.Losses) > 0 || len(radio.Rekey.Pending) > 0 {
		c.eventful = append(c.eventful, radio)
	}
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
