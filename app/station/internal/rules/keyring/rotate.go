package keyring

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"keywright/internal/remedy"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Usage counts, for each key, the radios in service that talk with it, by keyset.
type Usage map[store.KeyRef]map[p25.Keyset]int

// CountUsage goes through the fleet.
func CountUsage(fleet Fleet) Usage {
	usage := Usage{}
	for radio := range fleet {
		for _, h := range radio.Holdings {
			isInUse := IsOurs(h) && h.MayBeThere() && h.Keyset == radio.Active()
			if radio.Status != store.InService || !isInUse {
				continue
			}
			if usage[h.Key] == nil {
				usage[h.Key] = map[p25.Keyset]int{}
			}
			usage[h.Key][h.Keyset]++
		}
	}
	return usage
}

// home is the keyset in which most radios use a key, or else its own, or 1.
func (u Usage) home(key *store.Key) p25.Keyset {
	counts := u[key.Ref]
	best := cmp.Or(key.Keyset, 1)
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
}

// Rotate plans the next generation of each traffic key that has none, and a
// stand-in for each compromised key that has none.
func (r *Ring) Rotate(rotation Rotation, mint *Mint) (c Change, err error) {
	for _, ref := range rotation.Keys {
		key := r.Key(ref)
		g := r.generations[ref]
		switch {
		case key.Radio != 0, key.Awaits != nil, g.key() != key:
		case key.Status == store.Compromised && !r.IsSuperseded(key) && !g.isTwoBehind():
			c.follow(key, store.Awaited{Keyset: key.Keyset}, mint)
		case key.Status == store.Active && !key.KEK && g.next() == nil:
			if err := r.rotateKey(&c, key, rotation, mint); err != nil {
				return Change{}, err
			}
		}
	}
	if len(c.Successions)+len(c.Edited) == 0 {
		return c, fmt.Errorf("there is no active traffic key among those to rotate; %w", remedy.ListKeys)
	}
	return c, nil
}

func (r *Ring) rotateKey(c *Change, key *store.Key, rotation Rotation, mint *Mint) error {
	if before := r.generations[key.Ref].previous(); before != nil {
		if err := c.retireUnused(before.key(), rotation.Usage); err != nil {
			return err
		}
	}
	home := rotation.Usage.home(key)
	target := cmp.Or(rotation.To, home%2+1)
	if target == home {
		return fmt.Errorf("key %q is in keyset %d already; choose the inactive one", key.Name, target)
	}
	slot := p25.Slot{Keyset: target, SLN: key.SLN}
	for _, other := range r.keys {
		sharesRadios := len(key.Groups) == 0 || InGroups(*other, key.Groups)
		if other.Status == store.Active && other.Slot() == slot && sharesRadios {
			return fmt.Errorf("key %q already has %v, where the successor of %q would go; retire one of them first",
				other.Name, slot, key.Name)
		}
	}
	// Once it has a successor, it matters which keyset the present key is in.
	if canGenerateNext(key) {
		key.Keyset = home
		c.edit(key)
	}
	c.follow(key, store.Awaited{Keyset: target, Rotation: rotation.ID}, mint)
	return nil
}

// retireUnused ends the generation before, since a radio has room for two.
func (c *Change) retireUnused(key *store.Key, usage Usage) error {
	if len(usage[key.Ref]) > 0 {
		return fmt.Errorf("radios still talk with key %q, whose slot the next key needs; "+
			"finish the last changeover first", key.Name)
	}
	key.Status = store.Retired
	c.edit(key)
	c.note("key %q was retired, to free its slot", key.Name)
	return nil
}
