package snapshot

import (
	"slices"
	"strings"

	"keywright/app/station"
	"keywright/store"
)

// RadioCalled finds a radio by its whole name or serial number, in any case, or else by an
// asset tag or a Radio ID that no other has.
func (r *Records) RadioCalled(words string) (Radio, bool) {
	i := slices.IndexFunc(r.Radios, func(radio Radio) bool { return strings.EqualFold(radio.Name, words) })
	if i < 0 {
		i = slices.IndexFunc(r.Radios, func(radio Radio) bool { return strings.EqualFold(string(radio.Serial), words) })
	}
	if i >= 0 && words != "" {
		return r.Radios[i], true
	}
	labeled := r.Named(r.RadioNames(func(radio Radio) bool { return station.HasLabel(radio.Radio, words) }))
	if len(labeled) != 1 {
		return Radio{}, false
	}
	return *labeled[0], true
}

// Roster yields each radio's record.
func (r *Records) Roster(yield func(store.Radio) bool) {
	for i := range r.Radios {
		if !yield(r.Radios[i].Radio) {
			return
		}
	}
}

// Departments names those that have a radio.
func (r *Records) Departments() (names []string) {
	for radio := range r.Roster {
		if radio.Department != "" {
			names = append(names, radio.Department)
		}
	}
	return Distinct(names)
}

// ConsolesFirst moves them ahead, and keeps the order of the rest.
func ConsolesFirst(radios []*Radio) []*Radio {
	isConsole := func(r *Radio) bool { return r.Kind == store.Console }
	consoles := slices.DeleteFunc(slices.Clone(radios), func(r *Radio) bool { return !isConsole(r) })
	return append(consoles, slices.DeleteFunc(radios, isConsole)...)
}
