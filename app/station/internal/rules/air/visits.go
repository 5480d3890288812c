package air

import (
	"cmp"
	"slices"
	"time"

	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

// This file says what a visit on the cable does to what was heard before it.

func lastVisit(radio *store.Radio) time.Time {
	if radio.Seen.KeysetAt.After(radio.Seen.At) {
		return radio.Seen.KeysetAt // a radio that will not list its keys has only this
	}
	return radio.Seen.At
}

// OutlastsVisit is true of other bytes until the key is proven or gone, since a list shows only its ID.
func OutlastsVisit(heard *store.Heard, holdings []store.Holding) bool {
	isUnproven := func(h store.Holding) bool { return h.Key == heard.Key && h.MayBeThere() && h.Evidence != store.Proven }
	return heard.Kind == store.AirOtherBytes && slices.ContainsFunc(holdings, isUnproven)
}

// AfterVisits returns a radio's counts, with those outdated that its visits on record came after.
func AfterVisits(radio store.RadioHistory) []store.Heard {
	counts := slices.Clone(radio.Heard)
	for i := range counts {
		h := &counts[i]
		isOlder := h.Last.Before(lastVisit(&radio.Radio))
		if isOlder && (!OutlastsVisit(h, radio.Holdings) || wasFirstLoadedSince(&radio, h)) {
			h.Outdated = true
		}
	}
	return counts
}

// wasFirstLoadedSince reports whether this vault put the key in the radio only after the last call.
func wasFirstLoadedSince(radio *store.RadioHistory, h *store.Heard) bool {
	wasThere := func(span store.Span) bool { return span.Key == h.Key && !span.From.After(h.Last) }
	holder := keyring.Radio{Holdings: radio.Holdings}
	return holder.Holds(h.Key) && !slices.ContainsFunc(radio.Custody, wasThere)
}

// Join returns the counts of two copies of a radio's record. Of two that are alike, the one that knows more stands.
func Join(ours, theirs []store.Heard) []store.Heard {
	counts := WithOutdated(ours, theirs)
	for _, h := range theirs {
		i := like(counts, &h)
		switch {
		case i < 0:
			counts = append(counts, h)
		case h.Last.After(counts[i].Last):
			counts[i] = h
		case h.Last.Equal(counts[i].Last):
			counts[i].Dismissed = cmp.Or(counts[i].Dismissed, h.Dismissed)
		}
	}
	return counts
}

// WithOutdated returns our counts, with those outdated that a visit has outdated in another copy.
func WithOutdated(ours, theirs []store.Heard) []store.Heard {
	counts := slices.Clone(ours)
	for _, h := range theirs {
		if i := like(counts, &h); i >= 0 && h.Outdated && h.Last.Equal(counts[i].Last) {
			counts[i].Outdated = true
		}
	}
	return counts
}
