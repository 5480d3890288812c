// Package snapshot is the screens' copy of what the vault holds. The shell
// reads it off the UI thread, so that drawing a screen never waits for the vault.
package snapshot

import (
	"slices"
	"strings"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// Records is the vault as it was last read.
type Records struct {
	// Read is false until the first reading has ended.
	Read bool
	// Outdated is set while a newer reading is under way.
	Outdated bool
	Radios   []Radio
	// Keys has the fleet's keys first, and then those that are one radio's own.
	Keys      []store.Key
	Revisions []store.Revision
	Library   []store.PackageInfo
	Summary   station.FleetSummary
	// Jobs are those that are open.
	Jobs    []station.Job
	Marks   []station.Mark
	Unknown []station.UnknownKey
	Staff   store.Staff
	Kits    []station.Kit
	Backups station.Backups
	// Agency heads the reports.
	Agency string
}

// Radio is a radio's record, and its audit. Of its keys the audit has only
// the first few that are not as planned, and counts all.
type Radio struct {
	store.Radio
	Audit station.Audit
	// Compromised counts the compromised keys that it holds, or may.
	Compromised int
	verdicts    []verdictCode
	// words is what a search looks in.
	words string
}

// keptGaps keeps small a large fleet that is yet to be keyed.
const keptGaps = 8

// Compromised is a radio's verdict on a compromised key that it holds, or may.
const Compromised station.Verdict = "compromised"

// verdictCode is an index into verdicts. A byte a key keeps a large fleet small.
type verdictCode uint8

// verdicts goes from the best to the worst.
var verdicts = []station.Verdict{
	"",
	station.Proven,
	station.Confirmed,
	station.Listed,
	station.Acknowledged,
	station.Declared,
	station.OtherOwner,
	station.Unknown,
	station.Missing,
	station.Stale,
	station.Unexpected,
	station.OtherBytes,
	Compromised,
}

// Verdict is that on one of FleetKeys, by its index. The index after the last
// gives the worst on all other keys. It is empty for a key that is neither
// planned nor held.
func (r *Radio) Verdict(key int) station.Verdict { return verdicts[r.verdicts[key]] }

// Read reads all that it can, so that a damaged vault still shows the rest,
// and returns the first fault.
func Read(s *station.Station) (Records, error) {
	r := Records{Read: true}
	parts := []func(*station.Station) error{
		r.readKeys, r.readRevisions, r.readLibrary, r.readJobs, r.readMarks, r.readFleet, r.readStaff, r.readKits,
		r.readAgency, r.readBackups, r.readUnknown,
	}
	var first error
	for _, read := range parts {
		err := read(s)
		if first == nil {
			first = err
		}
	}
	return r, first
}

func (r *Records) readKeys(s *station.Station) error {
	keys, err := s.Keys()
	var own []store.Key
	for _, key := range keys {
		if isOneRadios(key) {
			own = append(own, key)
		} else {
			r.Keys = append(r.Keys, key)
		}
	}
	r.Keys = append(r.Keys, own...)
	return err
}

func (r *Records) readRevisions(s *station.Station) (err error) {
	r.Revisions, err = s.Revisions("")
	return err
}

func (r *Records) readLibrary(s *station.Station) (err error) {
	r.Library, err = s.Library()
	return err
}

func (r *Records) readJobs(s *station.Station) error {
	jobs, err := s.Jobs()
	r.Jobs = slices.DeleteFunc(jobs, func(job station.Job) bool { return job.Stage == station.JobDone })
	return err
}

func (r *Records) readMarks(s *station.Station) (err error) {
	r.Marks, err = s.Marks()
	return err
}

func (r *Records) readUnknown(s *station.Station) (err error) {
	r.Unknown, err = s.UnknownKeys()
	return err
}

func (r *Records) readStaff(s *station.Station) (err error) {
	r.Staff, err = s.Staff()
	return err
}

func (r *Records) readKits(s *station.Station) (err error) {
	r.Kits, err = s.Kits()
	return err
}

func (r *Records) readBackups(s *station.Station) (err error) {
	r.Backups, err = s.Backups()
	return err
}

func (r *Records) readAgency(s *station.Station) (err error) {
	r.Agency, err = s.Agency()
	return err
}

// readFleet needs the keys to have been read.
func (r *Records) readFleet(s *station.Station) (err error) {
	radios, rosterErr := s.Radios()
	byName := map[string]store.Radio{}
	for _, radio := range radios {
		byName[radio.Name] = radio
	}
	places := map[store.KeyRef]int{}
	for i, key := range r.FleetKeys() {
		places[key.Ref] = i
	}
	r.Summary, err = s.SummarizeFleet(func(a station.Audit) {
		radio := Radio{Radio: byName[a.Radio], Audit: a.Gaps(), verdicts: codeVerdicts(a, places)}
		for i := range radio.Audit.Keys {
			if radio.Audit.Keys[i].Compromised {
				radio.Compromised++
			}
		}
		if gaps := radio.Audit.Keys; len(gaps) > keptGaps {
			radio.Audit.Keys = slices.Clone(gaps[:keptGaps])
		}
		radio.words = station.SearchText(radio.Radio)
		r.Radios = append(r.Radios, radio)
	})
	slices.SortStableFunc(r.Radios, func(a, b Radio) int { return text.Naturally(a.Name, b.Name) })
	if rosterErr != nil {
		return rosterErr
	}
	return err
}

func codeVerdicts(a station.Audit, places map[store.KeyRef]int) []verdictCode {
	codes := make([]verdictCode, len(places)+1)
	for _, finding := range a.Keys {
		place, known := places[finding.Key]
		if !known {
			place = len(places)
		}
		if finding.Compromised {
			finding.Verdict = Compromised
		}
		code := verdictCode(slices.Index(verdicts, finding.Verdict))
		codes[place] = max(codes[place], code)
	}
	return codes
}

func isOneRadios(key store.Key) bool { return key.Radio != 0 }

// FleetKeys leaves out the keys that are one radio's own.
func (r *Records) FleetKeys() []store.Key {
	if i := slices.IndexFunc(r.Keys, isOneRadios); i >= 0 {
		return r.Keys[:i]
	}
	return r.Keys
}

// KeyNames names the fleet's keys that match. A key goes by its label, unless that would find another.
func (r *Records) KeyNames(match func(store.Key) bool) []string {
	uses := map[string]int{}
	for _, key := range r.Keys {
		uses[strings.ToLower(key.Label())]++
	}
	var names []string
	for _, key := range r.FleetKeys() {
		switch {
		case !match(key):
		case uses[strings.ToLower(key.Label())] == 1:
			names = append(names, key.Label())
		default:
			names = append(names, key.Name)
		}
	}
	return names
}

// LentOut has the names of the radios that are in a kit at another laptop.
func (r *Records) LentOut() map[string]bool {
	isLent := map[string]bool{}
	for _, k := range r.Kits {
		for _, name := range k.Radios {
			isLent[name] = isLent[name] || k.State == store.KitOut
		}
	}
	return isLent
}

// RadioNames names the radios that match.
func (r *Records) RadioNames(match func(Radio) bool) []string {
	var names []string
	for _, radio := range r.Radios {
		if match(radio) {
			names = append(names, radio.Name)
		}
	}
	return names
}

// HasOnlyLentKeys reports whether every key in use came in a kit, and so can go only to that kit's radios.
func (r *Records) HasOnlyLentKeys() bool {
	isLent := func(key store.Key) bool { return key.Loan != nil }
	isOwn := func(key store.Key) bool { return key.Loan == nil && key.Status == store.Active }
	return slices.ContainsFunc(r.Keys, isLent) && !slices.ContainsFunc(r.Keys, isOwn)
}

// Groups names the groups that have an active key.
func (r *Records) Groups() []string {
	var names []string
	for _, key := range r.Keys {
		if key.Status == store.Active {
			names = append(names, key.Groups...)
		}
	}
	return Distinct(names)
}

// Personalities names the vault's personalities.
func (r *Records) Personalities() []string {
	var names []string
	for _, revision := range store.LatestRevisions(r.Revisions) {
		names = append(names, revision.Name)
	}
	return Distinct(names)
}

// HasPersonality reports whether the vault has one of a name, in any case.
func (r *Records) HasPersonality(name string) bool {
	return slices.ContainsFunc(r.Personalities(), func(other string) bool { return strings.EqualFold(other, name) })
}

// Distinct sorts names in place, and drops those that differ only in case.
func Distinct(names []string) []string {
	slices.SortFunc(names, func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) })
	return slices.CompactFunc(names, strings.EqualFold)
}

// NewestFirst reverses a copy of a list that the station gives oldest first.
func NewestFirst[T any](items []T) []T {
	items = slices.Clone(items)
	slices.Reverse(items)
	return items
}

// All points at each item, for a list that should not copy them.
func All[T any](items []T) []*T {
	all := make([]*T, len(items))
	for i := range items {
		all[i] = &items[i]
	}
	return all
}
