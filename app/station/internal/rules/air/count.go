package air

import (
	"cmp"
	"slices"
	"time"

	"keywright/store"
)

// This file counts calls, in a record whose size does not depend on how many there were.

const (
	// oneCall is how far apart two programs may put one call, since some log its start and some its end.
	oneCall = time.Minute
	// mostSpans is how many stretches of time a count keeps apart.
	mostSpans = 4
)

// add takes other calls into a count.
func add(h, more *store.Heard) {
	if h.Calls == 0 {
		*h = *more
		return
	}
	apart := more.Last.Sub(h.Last).Abs()
	if apart > 0 || more.Calls > 1 {
		h.Calls += more.Calls
	}
	h.Repeated = h.Repeated || more.Repeated || apart > oneCall || apart > 0 && more.Source == h.Source
	takeBasis(h, more)
	if more.First.Before(h.First) {
		h.First = more.First
	}
	if more.Last.After(h.Last) {
		h.Last, h.Talkgroup, h.Source = more.Last, more.Talkgroup, more.Source
		h.Outdated, h.Dismissed = more.Outdated, more.Dismissed
	}
}

// takeBasis keeps the latest call's, and the firmer where two programs have that call.
func takeBasis(h, more *store.Heard) {
	later := more.Last.Sub(h.Last)
	if later > oneCall || later >= -oneCall && more.Basis == store.Recorded {
		h.Basis = more.Basis
	}
}

// Tally is the calls of one kind from one transmitter, in one import.
type Tally struct {
	// All are those in the files, and fresh those that the vault has not counted.
	All, fresh store.Heard
	counted    []store.Seconds
}

func (t *Tally) add(call *store.Heard) {
	add(&t.All, call)
	second := call.Last.Unix()
	if !slices.ContainsFunc(t.counted, func(s store.Seconds) bool { return s[0] <= second && second <= s[1] }) {
		add(&t.fresh, call)
	}
}

// AddTo returns the vault's count, which may be empty, with the calls that are new to it.
func (t *Tally) AddTo(kept store.Heard) store.Heard {
	if fresh := t.fresh; fresh.Calls > 0 {
		spans := append(slices.Clone(kept.Counted), store.Seconds{fresh.First.Unix(), fresh.Last.Unix()})
		add(&kept, &fresh)
		kept.Counted = joinSpans(spans)
	}
	takeBasis(&kept, &t.All)
	kept.Repeated = kept.Repeated || t.All.Repeated
	return kept
}

// joinSpans joins those that overlap, and then the nearest. A call that is later found
// between two that were joined is not counted.
func joinSpans(spans []store.Seconds) []store.Seconds {
	slices.SortFunc(spans, func(a, b store.Seconds) int { return cmp.Compare(a[0], b[0]) })
	gap := func(i int) int64 { return spans[i][0] - spans[i-1][1] }
	for len(spans) > 1 {
		nearest := 1
		for i := 2; i < len(spans); i++ {
			if gap(i) < gap(nearest) {
				nearest = i
			}
		}
		if gap(nearest) > 0 && len(spans) <= mostSpans {
			break
		}
		spans[nearest-1][1] = max(spans[nearest-1][1], spans[nearest][1])
		spans = slices.Delete(spans, nearest, nearest+1)
	}
	return spans
}

// like returns the place of a count of the same kind of call, or -1.
func like(counts []store.Heard, h *store.Heard) int {
	return slices.IndexFunc(counts, func(other store.Heard) bool { return other.IsLike(h) })
}

// Keep returns a radio's counts with an import's tallies added. It does not change the radio.
func Keep(radio store.RadioHistory, tallies []*Tally) []store.Heard {
	counts := slices.Clone(radio.Heard)
	for _, t := range tallies {
		i := like(counts, &t.All)
		if i < 0 {
			i = len(counts)
			counts = append(counts, store.Heard{})
		}
		counts[i] = t.AddTo(counts[i])
	}
	radio.Heard = counts
	return AfterVisits(radio)
}
