package keyring

import (
	"slices"

	"keywright/store"
)

// Rollout is how far one key's successor has got.
type Rollout struct {
	Succession
	// Have and Lack name the radios in service that hold either key or are
	// planned to, by whether they hold the new one. Using names those that
	// talk with it. Rollouts share a list that they have in common.
	Have  []string `json:"have"`
	Lack  []string `json:"lack"`
	Using []string `json:"using"`
}

// Rollouts lists the successions whose old key is still active, or whose new
// key has yet to reach a radio in service.
func (r *Ring) Rollouts(fleet Fleet) []Rollout {
	rollouts := r.successions()
	if len(rollouts) == 0 {
		return rollouts
	}
	counts := make([]rolloutCount, len(rollouts))
	var names []string
	keys := map[store.KeyRef]presence{}
	for radio := range r.InService(fleet) {
		r.findPresence(keys, radio)
		for i := range rollouts {
			counts[i].add(len(names), &rollouts[i], radio.Plan.Groups, keys)
		}
		names = append(names, radio.Name)
	}
	lists := nameLists{names: names, made: map[string][]string{}}
	for i, count := range counts {
		rollouts[i].Have = lists.of(count.have)
		rollouts[i].Lack = lists.of(count.lack)
		rollouts[i].Using = lists.of(count.using)
	}
	return slices.DeleteFunc(rollouts, func(r Rollout) bool { return r.Old.Status != store.Active && len(r.Lack) == 0 })
}

// successions pairs each active key with the key that it stands in for, and
// with the generation before it.
func (r *Ring) successions() []Rollout {
	rollouts := []Rollout{}
	add := func(old, next *store.Key) {
		rollouts = append(rollouts, Rollout{Succession: Succession{Old: *old, New: *next}})
	}
	for _, key := range r.keys {
		if key.Status != store.Active || r.Key(key.Replaces) == nil {
			continue
		}
		if key.InPlace {
			add(r.Key(key.Replaces), key)
		}
		if before := r.generations[key.Ref].before; before != nil {
			add(before.key(), key)
		}
	}
	return rollouts
}

// presence is how a key is in a radio.
type presence struct{ isSuspected, isHeld, isInUse bool }

func (r *Ring) findPresence(keys map[store.KeyRef]presence, radio Radio) {
	clear(keys)
	for _, ref := range r.suspected(radio) {
		keys[ref] = presence{isSuspected: true}
	}
	active := radio.ActiveKeysets()
	for _, h := range radio.Holdings {
		if IsHeld(h) {
			p := keys[h.Key]
			p.isHeld = true
			p.isInUse = p.isInUse || active.Has(h.Slot())
			keys[h.Key] = p
		}
	}
}

// rolloutCount is a rollout's lists, while they are gathered.
type rolloutCount struct{ have, lack, using radioSet }

func (c *rolloutCount) add(place int, r *Rollout, groups []string, keys map[store.KeyRef]presence) {
	next := keys[r.New.Ref]
	isOver := r.Old.Status == store.Destroyed
	if next.isHeld {
		c.have.add(place)
	} else if keys[r.Old.Ref].isSuspected || !isOver && InGroups(r.New, groups) {
		c.lack.add(place)
	}
	if next.isInUse {
		c.using.add(place)
	}
}
