package ledger

import (
	"slices"

	"keywright/app/station/internal/rules/air"
	"keywright/store"
)

// outdate marks what was heard on the air as older than what the cable now shows.
func (l *Ledger) outdate(match func(*store.Heard) bool) {
	l.Heard = slices.Clone(l.Heard) // a preview shares them with the record
	for i := range l.Heard {
		if h := &l.Heard[i]; match(h) {
			h.Outdated = true
		}
	}
}

// outdateByVisit is for a radio that has just been inspected.
func (l *Ledger) outdateByVisit() {
	if !l.OverTheAir {
		l.outdate(func(h *store.Heard) bool { return !air.OutlastsVisit(h, l.Holdings) })
	}
}

// outdateByLoad is for a key that the radio has just taken.
func (l *Ledger) outdateByLoad(key store.KeyRef) {
	l.outdate(func(h *store.Heard) bool { return h.Key == key && h.Kind == store.AirOtherBytes })
}
