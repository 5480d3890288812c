package keyring

import (
	"bytes"
	"slices"
)

// radioSet has a bit for each radio, by its place in the fleet.
type radioSet []byte

func (s *radioSet) add(place int) {
	for len(*s) <= place/8 {
		*s = append(*s, 0)
	}
	(*s)[place/8] |= 1 << (place % 8)
}

// nameLists makes each set's list once. The keys of a rotation go to the same
// radios, and a list for each would be a hundred times the fleet.
type nameLists struct {
	names []string
	made  map[string][]string
}

func (l nameLists) of(set radioSet) []string {
	list, isMade := l.made[string(set)]
	if isMade {
		return list
	}
	list = []string{}
	for place, name := range l.names[:min(len(l.names), 8*len(set))] {
		if set[place/8]&(1<<(place%8)) != 0 {
			list = append(list, name)
		}
	}
	l.made[string(set)] = slices.Clip(list)
	return slices.Clip(list)
}

// without is the radios of the set that none of the others has.
func (s radioSet) without(others ...radioSet) radioSet {
	rest := slices.Clone(s)
	for _, other := range others {
		for i := range min(len(rest), len(other)) {
			rest[i] &^= other[i]
		}
	}
	return slices.Clip(bytes.TrimRight(rest, "\x00"))
}

func (s *radioSet) addAll(other radioSet) {
	for i, bits := range other {
		if i == len(*s) {
			*s = append(*s, 0)
		}
		(*s)[i] |= bits
	}
}
