package gui

import (
	"cmp"
	"slices"
	"strings"

	"keywright/app/station"
	"keywright/store"
)

// records is the screens' copy of what the vault holds.
type records struct {
	radios    []fleetRadio
	keys      []store.Key
	revisions []store.Revision
	library   []store.PackageInfo
	warnings  []string
	rollouts  []station.Rollout
	// reading numbers the reloads, so that a slow one cannot overwrite a
	// later. read is the last that has finished.
	reading, read int
}

// fleetRadio is a radio's record, and its audit less the keys that are as planned.
type fleetRadio struct {
	store.Radio
	audit station.Audit
	// verdicts has a code for each of records.keys, and one more for strangers' keys.
	verdicts []verdictCode
}

type verdictCode uint8

var verdictCodes = []station.Verdict{
	"", station.Proven, station.Listed, station.Acknowledged, station.Unknown, station.Missing, station.Stale, station.Unexpected, station.OtherBytes,
}

func readRecords(s *station.Station) (r records, err error) {
	var keysErr, revisionsErr, libraryErr, rolloutsErr error
	r.keys, keysErr = s.Keys()
	r.revisions, revisionsErr = s.Revisions("")
	r.library, libraryErr = s.Library()
	r.rollouts, rolloutsErr = s.Rollouts()
	radios, radiosErr := s.Radios()
	byName, places := map[string]store.Radio{}, map[store.KeyRef]int{}
	for _, radio := range radios {
		byName[radio.Name] = radio
	}
	r.keys = slices.SortedStableFunc(slices.Values(r.keys), func(a, b store.Key) int { return cmp.Compare(min(a.Radio, 1), min(b.Radio, 1)) })
	for _, key := range r.fleetKeys() {
		places[key.Ref] = len(places)
	}
	r.warnings, err = s.AuditFleet(func(a station.Audit) {
		radio := fleetRadio{byName[a.Radio], a.Gaps(), make([]verdictCode, len(places)+1)}
		for _, f := range a.Keys {
			place, known := places[f.Key]
			if !known {
				place = len(places)
			}
			radio.verdicts[place] = max(radio.verdicts[place], verdictCode(slices.Index(verdictCodes, f.Verdict)))
		}
		r.radios = append(r.radios, radio)
	})

	return r, cmp.Or(keysErr, revisionsErr, libraryErr, rolloutsErr, radiosErr, err)
}

func (u *ui) reload() {
	u.records.reading++
	reading := u.records.reading
	u.fetch(func(s *station.Station) func() {
		r, err := readRecords(s)
		return func() {
			if r.reading, r.read = reading, reading; reading != u.records.reading {
				return
			}
			if u.records = r; err != nil {
				u.fail("The vault cannot be read", err)
			}
			u.shell.current.refresh()
		}
	})
}

// fleetKeys leaves out those that are one radio's own, which come last.
func (r records) fleetKeys() []store.Key {
	if i := slices.IndexFunc(r.keys, func(k store.Key) bool { return k.Radio != 0 }); i >= 0 {
		return r.keys[:i]
	}
	return r.keys
}

func (r records) keyNames(match func(store.Key) bool) (names []string) {
	for _, key := range r.fleetKeys() {
		if match(key) {
			names = append(names, key.Name)
		}
	}
	return names
}

func distinct(names []string) []string {
	slices.SortFunc(names, func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) })
	return slices.CompactFunc(names, strings.EqualFold)
}

func (r records) groups() (names []string) {
	for _, key := range r.keys {
		if key.Status == store.Active {
			names = append(names, key.Groups...)
		}
	}
	return distinct(names)
}

func (r records) personalities() (names []string) {
	for _, revision := range r.revisions {
		if !revision.Replaced {
			names = append(names, revision.Name)
		}
	}
	return distinct(names)
}

func (r records) radioNames(match func(fleetRadio) bool) (names []string) {
	for _, radio := range r.radios {
		if match(radio) {
			names = append(names, radio.Name)
		}
	}
	return names
}
