package keyring

import (
	"slices"

	"keywright/store"
)

// traces is what jobs need to know of one radio's keys. It is worked out once
// for all jobs, and its maps are used again for the next radio.
type traces struct {
	radio     Radio
	suspected map[store.KeyRef]bool
	// lines goes by the first generation of each.
	lines map[*generation]lineTrace
	// loans is for the whole fleet.
	loans map[store.RadioRef][]loan
}

// lineTrace is how far a radio has got along one line of generations.
type lineTrace struct {
	// wasLoaded is set if this vault put any of them there.
	wasLoaded bool
	// has and talks count generations, up to the latest of which it holds an
	// active key, and the latest with which it talks.
	has, talks int
}

func (r *Ring) newTraces() *traces {
	return &traces{suspected: map[store.KeyRef]bool{}, lines: map[*generation]lineTrace{}, loans: r.untoldLoans()}
}

func (r *Ring) trace(t *traces, radio Radio) {
	t.radio = radio
	clear(t.suspected)
	clear(t.lines)
	for _, ref := range r.suspected(radio) {
		t.suspected[ref] = true
	}
	active := radio.Active()
	for _, h := range radio.Holdings {
		g := r.generations[h.Key]
		if g == nil || !IsOurs(h) {
			continue
		}
		line := t.lines[g.line]
		line.wasLoaded = line.wasLoaded || !h.Foreign
		if IsHeld(h) && r.Key(h.Key).Status == store.Active {
			line.has = max(line.has, g.number+1)
			if h.Keyset == active {
				line.talks = max(line.talks, g.number+1)
			}
		}
		t.lines[g.line] = line
	}
}

// weigh finds how the radio stands in a job.
func (t *traces) weigh(job *Job) (s standing) {
	radio := &t.radio.Radio
	for _, p := range job.pairs {
		mayHoldOld := slices.ContainsFunc(p.old, func(key *store.Key) bool { return t.suspected[key.Ref] })
		line := t.lines[p.next.line]
		needsNext := p.isNeededBy(radio, line)
		hasNext := line.has > p.next.number
		talksWithNext := line.talks > p.next.number
		s.involved = s.involved || mayHoldOld || needsNext
		s.mayHoldOld = s.mayHoldOld || mayHoldOld
		switch {
		case p.stage != job.Stage:
		case p.stage == Loading:
			s.left = s.left || needsNext && !hasNext
		case p.stage == ChangingOver:
			s.left = s.left || needsNext && !talksWithNext
		case mayHoldOld:
			s.left = true
			s.urgent = s.urgent || p.stage == Replacing
		case job.closed:
		case p.stage == Erasing:
			s.left = s.left || needsNext && !talksWithNext
		case !hasNext && t.mayHaveFromKit(p.old, job):
			s.involved = true
			s.left = true
			s.urgent = true
		case needsNext && !hasNext, p.isUncheckedIn(radio):
			s.involved = true
			s.left = true
		}
	}
	return s
}

// mayHaveFromKit reports whether another laptop could have given the radio
// one of a job's exposed keys, which no visit has looked for since.
func (t *traces) mayHaveFromKit(exposed []*store.Key, job *Job) bool {
	for _, l := range t.loans[t.radio.Ref] {
		until := l.lost
		if until.IsZero() {
			until = job.Started
		}
		wasSeenSince := !until.IsZero() && !t.radio.Seen.At.Before(until)
		isLent := func(key *store.Key) bool { return slices.Contains(l.keys, key.Ref) }
		if !wasSeenSince && slices.ContainsFunc(exposed, isLent) {
			return true
		}
	}
	return false
}

// isNeededBy reports whether a sync would give the radio the new keys.
func (p pair) isNeededBy(radio *store.Radio, line lineTrace) bool {
	next := p.next.activeFrom()
	if next == nil {
		return false
	}
	if len(radio.Plan.Groups) > 0 {
		return InGroups(*next.key(), radio.Plan.Groups)
	}
	return line.wasLoaded
}

// isUncheckedIn reports whether another loader may have given the radio the old key.
func (p pair) isUncheckedIn(radio *store.Radio) bool {
	wasNeverSeen := radio.Seen.At.IsZero() && !radio.Seen.Unlisted
	return wasNeverSeen && InGroups(*p.old[0], radio.Plan.Groups)
}
