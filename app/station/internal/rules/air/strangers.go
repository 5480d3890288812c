package air

import (
	"cmp"
	"maps"
	"slices"

	"keywright/internal/airlog"
	"keywright/serialproto/p25"
	"keywright/store"
)

// MostStrangers is how many the vault keeps: those that are believed first, and then the latest.
const MostStrangers = 2000

type strangerID struct {
	unit       p25.UnitID
	home, key  string
	generation int
}

func idOf(s *store.Stranger) strangerID {
	return strangerID{unit: s.Unit, home: s.Home, key: s.KeyName, generation: s.Generation}
}

func (id strangerID) with(h store.Heard) store.Stranger {
	return store.Stranger{Unit: id.unit, Home: id.home, KeyName: id.key, Generation: id.generation, Heard: h}
}

// strangers counts the calls under our keys from IDs that are not on the roster.
type strangers struct {
	counted map[strangerID][]store.Seconds
	tallies map[strangerID]*Tally
}

func newStrangers(known []store.Stranger) strangers {
	s := strangers{counted: map[strangerID][]store.Seconds{}, tallies: map[strangerID]*Tally{}}
	for i := range known {
		s.counted[idOf(&known[i])] = known[i].Counted
	}
	return s
}

// audit passes over a key that another agency issued or a kit lent, since the roster lacks most of its users.
func (s *strangers) audit(call *airlog.Call, use keyUse, isOfOurSystem bool) {
	if use.Key == nil || use.outcome == OtherBytes || use.Issuer != "" || use.Loan != nil {
		return
	}
	id := strangerID{unit: call.From, key: use.Name, generation: use.Generation}
	if !isOfOurSystem {
		id.home = call.Network.String()
	}
	t := s.tallies[id]
	if t == nil {
		s.makeRoom()
		t = &Tally{counted: s.counted[id]}
		s.tallies[id] = t
	}
	t.add(heard(store.AirStranger, use.basis(), 0, call))
}

// makeRoom keeps memory flat, however many IDs bit errors make up.
func (s *strangers) makeRoom() {
	if len(s.tallies) < 4*MostStrangers {
		return
	}
	for _, stranger := range s.list()[2*MostStrangers:] {
		delete(s.tallies, idOf(&stranger))
	}
}

func (s *strangers) list() (all []store.Stranger) {
	for id, t := range s.tallies {
		all = append(all, id.with(t.All))
	}
	slices.SortFunc(all, byWeight)
	return all
}

func byWeight(a, b store.Stranger) int {
	if a.Repeated != b.Repeated {
		if a.Repeated {
			return -1
		}
		return 1
	}
	return cmp.Or(b.Last.Compare(a.Last), cmp.Compare(a.Unit, b.Unit),
		cmp.Compare(a.Home, b.Home), cmp.Compare(a.KeyName, b.KeyName))
}

// Strangers returns the vault's strangers with this import's added, and this import's alone.
func (a *Auditor) Strangers(known []store.Stranger) (kept, found []store.Stranger) {
	all := map[strangerID]store.Stranger{}
	for _, stranger := range known {
		all[idOf(&stranger)] = stranger
	}
	found = a.strangers.list()
	for i := range found {
		id := idOf(&found[i])
		now := a.strangers.tallies[id].AddTo(all[id].Heard)
		all[id] = id.with(now)
		found[i].Heard = AsKept(found[i].Heard, now)
	}
	kept = slices.SortedFunc(maps.Values(all), byWeight)
	return kept[:min(len(kept), MostStrangers)], found[:min(len(found), MostStrangers)]
}
