package keyring

import (
	"cmp"
	"fmt"
	"sync"
	"time"

	"keywright/devicefw/otar"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Allocator names and numbers new keys and jobs.
type Allocator struct {
	// Chosen has the key IDs that the officer chose, by the key that each is to follow.
	Chosen map[store.KeyRef]p25.KeyID
	// InRadios, if set, lists the key IDs that any radio may hold. It is asked only once every ID has been used.
	InRadios func() map[p25.KeyID]bool

	ring   *Ring
	radios []store.Radio
	now    time.Time
	names  text.Names
	// used has every ID that the vault or a radio has had, and live those that are never used again.
	used, live map[p25.KeyID]bool
	// nearOthers has the IDs that another agency is likely to use next.
	nearOthers map[p25.KeyID]bool
	last       p25.KeyID
	inRadios   func() map[p25.KeyID]bool
	jobIDs     map[string]bool
}

// issuersMargin is how many IDs after another agency's are left for its next keys.
const issuersMargin = 255

// Allocator avoids the key IDs that the vault has had, and those seen in any
// radio. radios has at least those that were ever lost.
func (r *Ring) Allocator(radios []store.Radio, now time.Time) *Allocator {
	a := &Allocator{ring: r, radios: radios, now: now}
	a.used = map[p25.KeyID]bool{}
	a.live = map[p25.KeyID]bool{}
	a.nearOthers = map[p25.KeyID]bool{}
	for _, key := range r.keys {
		a.names.Take(key.Name)
		a.used[key.KeyID] = true
		a.live[key.KeyID] = a.live[key.KeyID] || key.Status != store.Destroyed
		switch {
		case key.KEK || key.Radio != 0:
		case key.Issuer == "":
			a.last = key.KeyID
		case key.Status != store.Destroyed:
			for i := range p25.KeyID(issuersMargin) {
				a.nearOthers[key.KeyID+i+1] = true
			}
		}
	}
	for _, radio := range radios {
		a.Avoid(radio.ForeignIDs)
	}
	return a
}

// Avoid keeps new keys from more IDs.
func (a *Allocator) Avoid(ids []p25.KeyID) {
	for _, id := range ids {
		a.used[id] = true
		a.live[id] = true
	}
}

// AllKeyIDs is the range of a vault that has set none.
var AllKeyIDs = store.KeyIDRange{Low: 1, High: otar.WarmStartKeyID - 1}

// KeyID returns the next in the vault's range that was never used, after that of
// its own newest traffic key. Failing that, it is a destroyed key's that no radio has.
func (a *Allocator) KeyID() (p25.KeyID, error) {
	ids := cmp.Or(a.ring.KeyIDs, AllKeyIDs)
	if a.InRadios != nil && a.inRadios == nil {
		a.inRadios = sync.OnceValue(a.InRadios)
	}
	isReusable := func(id p25.KeyID) bool {
		return a.inRadios != nil && !a.live[id] && a.inRadios() != nil && !a.inRadios()[id]
	}
	for _, isFree := range []func(p25.KeyID) bool{
		func(id p25.KeyID) bool { return !a.used[id] && !a.nearOthers[id] },
		func(id p25.KeyID) bool { return !a.used[id] },
		isReusable,
	} {
		id := a.last
		for range int(ids.High-ids.Low) + 1 {
			if id < ids.Low || id > ids.High {
				id = ids.Low
			}
			if isFree(id) {
				a.Avoid([]p25.KeyID{id})
				a.last = id
				return id, nil
			}
			id++
		}
	}
	return 0, fmt.Errorf("every key ID from %d to %d is in use; destroy keys that have left the radios, or %w",
		ids.Low, ids.High, remedy.SetKeyIDRange)
}

// Choose takes an officer's key ID for the successor of a key. It refuses one that another key has.
func (a *Allocator) Choose(old *store.Key, id p25.KeyID) error {
	if err := a.ring.CheckOwnID(id); err != nil {
		return err
	}
	for _, other := range a.ring.keys {
		if other.Status != store.Destroyed && other.Algorithm == old.Algorithm && other.KeyID == id && !other.KEK {
			return fmt.Errorf("key %q has key ID %d, so a receiver could pick the wrong key; choose another", other.Label(), id)
		}
	}
	for ref, chosen := range a.Chosen {
		if chosen == id && ref != old.Ref {
			return fmt.Errorf("key ID %d was chosen for two keys; choose one for each", id)
		}
	}
	if a.Chosen == nil {
		a.Chosen = map[store.KeyRef]p25.KeyID{}
	}
	a.Chosen[old.Ref] = id
	a.Avoid([]p25.KeyID{id})
	return nil
}

// CheckOwnID refuses a key ID outside the range that the officer has set.
func (r *Ring) CheckOwnID(id p25.KeyID) error {
	if ids := r.KeyIDs; ids != (store.KeyIDRange{}) && (id < ids.Low || id > ids.High) {
		return fmt.Errorf("key ID %d is outside this vault's range, %d to %d; choose another, or %w",
			id, ids.Low, ids.High, remedy.SetKeyIDRange)
	}
	return nil
}

// JobNumber is the next of a kind. It passes over the IDs of jobs from before they were numbered.
func (a *Allocator) JobNumber(kind JobKind) int {
	if a.jobIDs == nil {
		a.jobIDs = map[string]bool{}
		for _, job := range a.ring.listJobs(a.radios) {
			a.jobIDs[job.ID] = true
		}
	}
	number := 1
	for a.jobIDs[JobID(kind, number)] {
		number++
	}
	a.jobIDs[JobID(kind, number)] = true
	return number
}

// FreeSLN returns the lowest traffic SLN that no active key has, above those kept for interoperability.
func (r *Ring) FreeSLN() p25.SLN {
	taken := map[p25.SLN]bool{}
	for _, key := range r.keys {
		taken[key.SLN] = taken[key.SLN] || r.generations[key.Ref].isInUse()
	}
	sln := lastInteropSLN + 1
	for taken[sln] && sln < p25.LastTEKSLN {
		sln++
	}
	return sln
}
