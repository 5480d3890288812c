package ledger

import (
	"maps"
	"slices"

	"keywright/store"
)

// Custody opens a span for each key that has arrived, and closes those of
// keys that have gone. A new holder of the radio does both.
func (l *Ledger) Custody(spans []store.Span) []store.Span {
	certain := map[store.KeyRef]bool{}
	for _, h := range l.Holdings {
		if h.Key != 0 && h.MayBeThere() {
			certain[h.Key] = certain[h.Key] || isCertain(h)
		}
	}
	for i := range spans {
		span := &spans[i]
		isSure, isHeld := certain[span.Key]
		switch {
		case span.Ended == store.EndedOverTheAir && l.inspected:
			span.Ended = store.EndedInHand // the radio has come home since
		case !span.Until.IsZero():
		case isHeld && span.Holder == l.Holder:
			span.Uncertain = span.Uncertain && !isSure
			delete(certain, span.Key)
		default:
			span.Until = l.Now
			span.Ended = l.ending(span.Key)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(certain)) {
		spans = append(spans, store.Span{Key: key, Holder: l.Holder, From: l.Now, Uncertain: !certain[key]})
	}
	return spans
}

// Unaccounted notes that the radio's keys went while it was in other hands.
func (l *Ledger) Unaccounted() {
	for _, h := range l.Holdings {
		l.vanished = append(l.vanished, h.Key)
	}
}

// isCertain is false for a key that was only sent, declared, or listed under the same IDs.
func isCertain(h store.Holding) bool {
	return h.Evidence == store.Proven || h.Evidence != store.Unknown && !h.Foreign && !h.Declared
}

func (l *Ledger) ending(key store.KeyRef) store.Ending {
	switch {
	case slices.Contains(l.vanished, key):
		return store.EndedUnexplained
	case l.OverTheAir:
		return store.EndedOverTheAir
	}
	return store.EndedInHand
}
