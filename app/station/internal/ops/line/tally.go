package line

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"keywright/app/station/internal/ops/keying"
	"keywright/app/station/internal/rules/audit"
	"keywright/internal/text"
)

// Tally is how far a keying line has got with the radios in service that have a plan.
type Tally struct {
	// Done counts those that have all that they should, from this run or an earlier.
	Done  int `json:"done"`
	Total int `json:"total"`
	// Compromised counts those of Done that must keep a compromised key for now, so that a job still waits for them.
	Compromised int `json:"compromised,omitempty"`
	// ToCome names the rest. Declared counts those of them that another loader keyed,
	// and Short those that have all that keying can give, which is less than their plan.
	ToCome   []string `json:"-"`
	Declared int      `json:"declared,omitempty"`
	Short    int      `json:"short,omitempty"`
	// Today has the radios that were on the cable today, in this run or an earlier. The latest is first.
	Today []Visited `json:"-"`
}

// Visited is a radio's latest time on the cable.
type Visited struct {
	Radio string
	At    time.Time
	// IsDone is set if it has all that it should.
	IsDone bool
}

// String is such as "143 of 200".
func (t Tally) String() string { return fmt.Sprintf("%d of %d", t.Done, t.Total) }

// StillToCome names the first few radios that are not done, and counts the rest.
func (t Tally) StillToCome() string { return text.Some(t.ToCome) }

// Remarks say why the count is not what the officer, or a job, might expect.
func (t Tally) Remarks() (remarks []string) {
	add := func(count int, words string) {
		if count > 0 {
			remarks = append(remarks, fmt.Sprintf("%s: %d.", words, count))
		}
	}
	add(t.Compromised, "Done for now, but still in a job for a compromised key")
	add(t.Short, "Not counted, since keying cannot give them all of their plan yet")
	add(t.Declared, "Declared as keyed, and still to come")
	return remarks
}

// census is what a Tally is made from, by the radios' names.
type census struct {
	standings map[string]standing
	visits    map[string]time.Time
}

// standing is how one radio counts.
type standing struct{ isDone, isShort, isDeclared, isCompromised bool }

func newCensus() census {
	return census{standings: map[string]standing{}, visits: map[string]time.Time{}}
}

// add takes the audit of a radio, which is settled if keying has nothing more to give it.
func (c census) add(a audit.Audit, isSettled bool) {
	c.standings[a.Radio] = standing{
		isDone:        isSettled && len(a.Cannot) == 0,
		isShort:       isSettled && len(a.Cannot) > 0,
		isDeclared:    a.Counts[audit.Declared] > 0,
		isCompromised: slices.ContainsFunc(a.Keys, func(f audit.KeyFinding) bool { return f.Compromised }),
	}
}

func (c census) noteVisit(radio string, at time.Time) {
	if isToday(at) {
		c.visits[radio] = at
	}
}

func isToday(t time.Time) bool {
	return t.Local().Format(time.DateOnly) == time.Now().Format(time.DateOnly)
}

// count takes a radio's result.
func (c census) count(r BenchResult) Tally {
	last := *cmp.Or(r.After, &r.Before)
	if last.Radio != "" {
		c.noteVisit(r.Radio, time.Now())
	}
	last.Radio = r.Radio
	_, isCounted := c.standings[r.Radio]
	switch {
	case r.Outcome == Barred, errors.Is(r.Cause, keying.ErrInRepair):
		delete(c.standings, r.Radio)
	case isCounted, r.Outcome == Keyed:
		c.add(last, r.isSettled)
	}
	return c.tally()
}

func (c census) tally() Tally {
	t := Tally{Total: len(c.standings)}
	for name, s := range c.standings {
		switch {
		case s.isDone && s.isCompromised:
			t.Compromised++
		case s.isDone:
		case s.isShort:
			t.Short++
		case s.isDeclared:
			t.Declared++
		}
		if !s.isDone {
			t.ToCome = append(t.ToCome, name)
		}
	}
	slices.Sort(t.ToCome)
	t.Done = t.Total - len(t.ToCome)
	for name, at := range c.visits {
		if isToday(at) {
			t.Today = append(t.Today, Visited{Radio: name, At: at, IsDone: c.standings[name].isDone})
		}
	}
	slices.SortFunc(t.Today, func(a, b Visited) int { return cmp.Or(b.At.Compare(a.At), cmp.Compare(a.Radio, b.Radio)) })
	return t
}
