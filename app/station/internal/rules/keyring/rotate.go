package keyring

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"keywright/internal/remedy"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Usage counts, for each key, the radios in service that talk with it, by keyset.
type Usage map[store.KeyRef]map[p25.Keyset]int

// Add counts a radio, if it is in service.
func (u Usage) Add(radio Radio) {
	if !IsWorking(radio.Radio) {
		return
	}
	active := radio.ActiveKeysets()
	for _, h := range radio.Holdings {
		if !IsOurs(h) || !h.MayBeThere() || !active.Has(h.Slot()) {
			continue
		}
		if u[h.Key] == nil {
			u[h.Key] = map[p25.Keyset]int{}
		}
		u[h.Key][h.Keyset]++
	}
}

// home is the keyset in which most radios use a key, or else its own, or its crypto group's first.
func (u Usage) home(key *store.Key) p25.Keyset {
	counts := u[key.Ref]
	best := cmp.Or(key.Keyset, inGroup(1, groupOfSLN(key.SLN)))
	for _, keyset := range slices.Sorted(maps.Keys(counts)) {
		if counts[keyset] > counts[best] {
			best = keyset
		}
	}
	return best
}

// Rotation is what the officer asks for.
type Rotation struct {
	ID   store.RotationID
	Keys []store.KeyRef
	// To is the keyset of the next keys, or 0 for whichever of 1 and 2 each key is not in.
	To    p25.Keyset
	Usage Usage
	// Schedule has no keyset to choose yet. Its method defaults to the cable.
	store.Schedule
}

// Rotate plans the next generation of each traffic key that has none, and a
// stand-in for each compromised key that has none.
func (r *Ring) Rotate(rotation Rotation, alloc *Allocator) (c Change, err error) {
	var next, standIns []*store.Key
	for _, ref := range rotation.Keys {
		key := r.Key(ref)
		g := r.generations[ref]
		switch {
		case slices.Contains(next, key):
		case key.Radio != 0, key.Awaits != nil, g.key() != key:
		case key.Status == store.Compromised && r.takesStandIn(g):
			standIns = append(standIns, key)
		case key.Status == store.Active && !key.KEK && g.next() == nil:
			next = append(next, key)
		}
	}
	if len(next)+len(standIns) == 0 {
		return c, fmt.Errorf("there is no active traffic key among those to rotate; %w", remedy.ListKeys)
	}
	for _, key := range standIns {
		if err := c.follow(key, store.Awaited{Keyset: key.Keyset}, alloc); err != nil {
			return Change{}, err
		}
	}
	if len(next) == 0 {
		return c, nil
	}
	rotation.Number = alloc.JobNumber(RotationJob)
	c.Job = JobID(RotationJob, rotation.Number)
	if err := r.startRotation(&c, next, rotation, alloc); err != nil {
		return Change{}, err
	}
	return c, nil
}

func (r *Ring) takesStandIn(g *generation) bool {
	isStaged := g.next() != nil && g.hasLapsed()
	return !isStaged && !r.IsSuperseded(g.key()) && !g.isTwoBehind()
}

// startRotation gives keys their next generation. A rotation and a staged loss both come here.
func (r *Ring) startRotation(c *Change, keys []*store.Key, rotation Rotation, alloc *Allocator) error {
	if err := r.checkOverlap(rotation); err != nil {
		return err
	}
	if rotation.Method == store.ByDate {
		rotation.Choose = cmp.Or(rotation.To, otherKeyset(rotation.Usage.commonest(keys)))
	}
	for _, key := range keys {
		if err := r.rotateKey(c, key, rotation, alloc); err != nil {
			return err
		}
	}
	return nil
}

// checkOverlap keeps a change by date apart from other staged ones, since a user changes all SLNs over at once.
func (r *Ring) checkOverlap(rotation Rotation) error {
	if rotation.Method == store.AtOnce {
		return nil
	}
	for _, key := range r.keys {
		g := r.generations[key.Ref]
		before := g.previous()
		switch {
		case key.Status != store.Active || before == nil:
		case key.Rotation.Method == store.ByDate && !key.Rotation.ChangedOver:
			return fmt.Errorf("users are to change keysets on %s, for key %q, and that would change these keys too; "+
				"wait until then, call that job off, or replace these at once", Moment(key.Rotation.On), key.Label())
		case rotation.Method == store.ByDate && (!key.Rotation.ChangedOver || len(rotation.Usage[before.key().Ref]) > 0):
			return fmt.Errorf("the change from key %q is not finished, and a user changes all keys over at once; "+
				"finish its changeover first, or choose another method", before.key().Label())
		}
	}
	return nil
}

// Moment words a day and an hour, in the laptop's time zone.
func Moment(t time.Time) string { return t.Local().Format("Monday 2 January 2006 at 15:04 MST") }

// commonest is the keyset of the first crypto group in which most radios use any of the keys.
func (u Usage) commonest(keys []*store.Key) p25.Keyset {
	counts := map[p25.Keyset]int{}
	for _, key := range keys {
		for keyset, radios := range u[key.Ref] {
			counts[inGroup(keyset, 0)] += radios
		}
	}
	return Usage{0: counts}.home(&store.Key{})
}

func (r *Ring) rotateKey(c *Change, key *store.Key, rotation Rotation, alloc *Allocator) error {
	if before := r.generations[key.Ref].previous(); before != nil {
		if err := c.retireUnused(before, key, rotation.Usage); err != nil {
			return err
		}
	}
	place := store.Awaited{Keyset: key.Keyset, Rotation: rotation.ID, Schedule: rotation.Schedule}
	if rotation.Method == store.AtOnce {
		if canGenerateNext(key) {
			key.Status = store.Retired
			c.edit(key)
		}
		return c.follow(key, place, alloc)
	}
	home := rotation.Usage.home(key)
	place.Keyset = cmp.Or(rotation.Choose, rotation.To, otherKeyset(home))
	if groupOfSLN(key.SLN) != 0 && groupOfKeyset(home) == groupOfSLN(key.SLN) {
		place.Keyset = inGroup(place.Keyset, groupOfKeyset(home))
	}
	if place.Keyset == home && rotation.Choose != 0 {
		home = otherKeyset(home) // its radios are moved there when they are keyed
	}
	if err := r.checkFree(key, home, p25.Slot{Keyset: place.Keyset, SLN: key.SLN}); err != nil {
		return err
	}
	// Once it has a successor, it matters which keyset the present key is in.
	if canGenerateNext(key) {
		key.Keyset = home
		c.edit(key)
	}
	return c.follow(key, place, alloc)
}

// checkFree refuses a slot for a key's successor that is the key's own, or another's in the same radios.
func (r *Ring) checkFree(key *store.Key, home p25.Keyset, slot p25.Slot) error {
	if slot.Keyset == home {
		return fmt.Errorf("key %q is in keyset %d already; choose the idle one", key.Label(), home)
	}
	for _, other := range r.keys {
		sharesRadios := len(key.Groups) == 0 || InGroups(*other, key.Groups)
		if other != key && other.Status == store.Active && other.Slot() == slot && sharesRadios {
			return fmt.Errorf("key %q already has %v, where the successor of %q would go; retire one of them first",
				other.Label(), slot, key.Label())
		}
	}
	return nil
}

// retireUnused ends the generation before a key, since a radio has room for two.
func (c *Change) retireUnused(before *generation, key *store.Key, usage Usage) error {
	old := before.key()
	if len(usage[old.Ref]) > 0 {
		return fmt.Errorf("radios still talk with key %q, whose slot the next key needs; "+
			"finish the last changeover first", old.Label())
	}
	c.retire(old, key)
	c.note("key %q was retired, to free its slot", old.Label())
	return nil
}

// retire takes a key out of use that another follows. One that is compromised keeps that status.
func (c *Change) retire(old, next *store.Key) {
	if old.Status == store.Active {
		old.Status = store.Retired
		c.edit(old)
	} else if next.Rotation.ForLoss {
		next.Rotation.ChangedOver = true
		next.Rotation.OldRetired = true
		c.edit(next)
	}
}
