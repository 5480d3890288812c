package store

import (
	"cmp"
	"slices"
)

// statuses repeats, in the sealed head, which keys and radios exist and which
// must not be used. So a damaged row cannot take that knowledge with it.
type statuses struct {
	Keys    idSet `json:"keys,omitempty"`
	Ended   idSet `json:"ended,omitempty"`
	Exposed idSet `json:"exposed,omitempty"`
	Radios  idSet `json:"radios,omitempty"`
	Lost    idSet `json:"lost,omitempty"`
	Retired idSet `json:"retired,omitempty"`
	// Complete is clear in older formats, and where rows were damaged before the upgrade.
	Complete bool `json:"complete,omitempty"`
}

func (s statuses) clone() statuses {
	for _, set := range []*idSet{&s.Keys, &s.Ended, &s.Exposed, &s.Radios, &s.Lost, &s.Retired} {
		*set = slices.Clone(*set)
	}
	return s
}

func (s *statuses) noteKey(key *Key) {
	id := int64(key.Ref)
	s.Keys.set(id, true)
	s.Ended.set(id, key.Status != Active)
	if key.Exposed || key.Status == Compromised {
		s.Exposed.set(id, true)
	}
}

func (s *statuses) noteRadio(radio *Radio) {
	id := int64(radio.Ref)
	s.Radios.set(id, true)
	s.Lost.set(id, radio.Status == Lost)
	s.Retired.set(id, radio.Status == RetiredRadio)
}

func (s *statuses) forget(table signedTable, id int64) {
	switch table {
	case keysTable:
		s.Keys.set(id, false)
	case radiosTable:
		s.Radios.set(id, false)
	}
}

// mayBeExposed is for a key whose record cannot be read.
func (s *statuses) mayBeExposed(id int64) bool { return !s.Complete || s.Exposed.has(id) }

// ofUnreadRadio is the status of a radio whose record cannot be read.
func (s *statuses) ofUnreadRadio(id int64) RadioStatus {
	switch {
	case !s.Complete || s.Lost.has(id):
		return Lost
	case s.Retired.has(id):
		return RetiredRadio
	}
	return InRepair
}

// idSet is a set of row numbers, as sorted runs.
type idSet []idRun

// idRun is the first and last of some consecutive numbers.
type idRun [2]int64

// find returns the first run that does not end before a number.
func (s idSet) find(id int64) int {
	i, _ := slices.BinarySearchFunc(s, id, func(run idRun, id int64) int { return cmp.Compare(run[1], id) })
	return i
}

func (s idSet) has(id int64) bool {
	i := s.find(id)
	return i < len(s) && s[i][0] <= id
}

func (s *idSet) set(id int64, isMember bool) {
	if s.has(id) == isMember {
		return
	}
	runs := *s
	i := runs.find(id)
	if !isMember {
		rest := []idRun{{runs[i][0], id - 1}, {id + 1, runs[i][1]}}
		rest = slices.DeleteFunc(rest, func(run idRun) bool { return run[0] > run[1] })
		*s = slices.Replace(runs, i, i+1, rest...)
		return
	}
	run, from, to := idRun{id, id}, i, i
	if i > 0 && runs[i-1][1] == id-1 {
		from--
		run[0] = runs[from][0]
	}
	if i < len(runs) && runs[i][0] == id+1 {
		to++
		run[1] = runs[i][1]
	}
	*s = slices.Replace(runs, from, to, run)
}

func (s idSet) all(yield func(int64) bool) {
	for _, run := range s {
		for id := run[0]; id <= run[1]; id++ {
			if !yield(id) {
				return
			}
		}
	}
}
