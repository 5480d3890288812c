package keyring

import (
	"cmp"
	"slices"
	"time"

	"keywright/store"
)

// This file says when a key went out of use, and what the air has shown of a changeover.

// End is when radios were to stop talking with a key.
type End struct {
	// At is zero for a key that they are still to talk with.
	At time.Time
	// IsGuess is set where the vault kept no time, so that At is only the earliest that it can have been.
	IsGuess bool
}

// HasEnded reports whether the key was out of use at a time.
func (e End) HasEnded(at time.Time) bool { return !e.At.IsZero() && !at.Before(e.At) }

// EndOfUse is when a key was retired, compromised or destroyed, or left behind by a changeover.
func (r *Ring) EndOfUse(key *store.Key) (end End) {
	take := func(kept, earliest time.Time) {
		next := End{At: cmp.Or(kept, earliest), IsGuess: kept.IsZero()}
		if end.At.IsZero() || end.IsGuess && !next.IsGuess || end.IsGuess == next.IsGuess && next.At.Before(end.At) {
			end = next
		}
	}
	earliest := key.Created
	for later := r.generations[key.Ref].after; later != nil; later = later.after {
		first := later.keys[0]
		inUse := cmp.Or(first.InUse, later.key().InUse)
		switch rotation := later.key().Rotation; {
		case !rotation.ChangedOver || rotation.CalledOff:
			continue
		case rotation.Method == store.AtOnce:
			take(first.Created, first.Created)
		case r.dates[later.key().Ref] && (inUse.IsZero() || inUse.After(rotation.On)):
			take(rotation.On, first.Created)
		default:
			take(inUse, first.Created)
		}
		earliest = first.Created
	}
	if key.Status != store.Active {
		take(key.Ended, earliest)
	}
	return end
}

// Stamp keeps when an edit put a key into use or took it out, which calls are compared with.
// before is the key as it was.
func Stamp(key, before *store.Key, now time.Time) {
	switch {
	case key.Status == store.Active:
		key.Ended = time.Time{}
	case before.Status == store.Active:
		key.Ended = now
	}
	if key.Rotation.ChangedOver && !before.Rotation.ChangedOver {
		key.InUse = now
	}
}

// isTalk reports whether calls bore a key's ID while that was in use, or decrypted under it.
func isTalk(h *store.Heard) bool { return h.Kind == store.AirConfirmed || h.Kind == store.AirKeyID }

// heardWith lists the keys that a radio's ID has talked with since its last visit.
func heardWith(radio *store.Radio) (keys []store.KeyRef) {
	for _, h := range radio.Heard {
		if h.Key != 0 && h.Kind != store.AirOtherBytes && h.Stands() {
			keys = append(keys, h.Key)
		}
	}
	return keys
}

// firstHeardOn is when a radio's ID was first heard talking with a key, and zero if never.
func firstHeardOn(radio *store.Radio, key store.KeyRef) (first time.Time) {
	for _, h := range radio.Heard {
		if h.Key == key && isTalk(&h) && h.Dismissed == nil && (first.IsZero() || h.First.Before(first)) {
			first = h.First
		}
	}
	return first
}

// heardChange is what the air shows of a radio's changeover by date.
type heardChange int

const (
	notHeard heardChange = iota
	heardOnNew
	heardOnOld
)

// heardSinceDate goes by the latest call since the date, with any of the new keys or those that they follow.
func (r *Ring) heardSinceDate(radio *Radio) (change heardChange) {
	var latest time.Time
	for _, h := range radio.Heard {
		g := r.generations[h.Key]
		if g == nil || !h.Stands() || h.Last.Before(latest) {
			continue
		}
		isSinceDateOf := func(key *store.Key) bool { return r.dates[key.Ref] && !h.Last.Before(key.Rotation.On) }
		switch next := g.next(); {
		case h.Kind == store.AirOldKey && next != nil && isSinceDateOf(next.key()):
			change, latest = heardOnOld, h.Last
		case isTalk(&h) && isSinceDateOf(r.Key(h.Key)):
			change, latest = heardOnNew, h.Last
		}
	}
	return change
}

// HeardDay is the radios that were first heard on a job's new keys on one day.
type HeardDay struct {
	// Day is its first moment, by this computer's clock.
	Day    time.Time `json:"day"`
	Radios []string  `json:"radios"`
	// Total also counts those of the days before.
	Total int `json:"total"`
}

// addHeard leaves out a radio that has been found to have other bytes under a new key's ID.
func (j *Job) addHeard(radio *store.Radio) {
	if len(radio.Heard) == 0 {
		return
	}
	var first time.Time
	for _, p := range j.pairs {
		if slices.Contains(p.old, p.next.key()) {
			continue // the job has no new key for it
		}
		key := p.next.key().Ref
		if radio.HasHeard(store.AirOtherBytes, key) {
			return
		}
		if at := firstHeardOn(radio, key); !at.IsZero() && (first.IsZero() || at.Before(first)) {
			first = at
		}
	}
	if first.IsZero() {
		return
	}
	year, month, date := first.Local().Date()
	day := time.Date(year, month, date, 0, 0, 0, 0, time.Local)
	i, isThere := slices.BinarySearchFunc(j.Heard, day, func(d HeardDay, day time.Time) int { return d.Day.Compare(day) })
	if !isThere {
		j.Heard = slices.Insert(j.Heard, i, HeardDay{Day: day})
	}
	j.Heard[i].Radios = append(j.Heard[i].Radios, radio.Name)
	total := 0
	for i := range j.Heard {
		total += len(j.Heard[i].Radios)
		j.Heard[i].Total = total
	}
}
