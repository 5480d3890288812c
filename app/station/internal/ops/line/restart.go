package line

import (
	"context"
	"time"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/visit"
)

// Some radios restart after an exchange, and are silent meanwhile. That looks
// like an empty cable, but for one thing: it begins before anyone could have
// unplugged the radio. So each turn is followed at once by another poll.

// A restart is taken to last between these two.
const (
	shortestRestart = 3 * time.Second
	longestRestart  = 30 * time.Second
)

// restart is a radio that fell silent at the end of an exchange.
type restart struct {
	radio servedRadio
	since time.Time
}

// suspectRestart remembers the radio that has fallen silent. If a mere poll has
// restarted it, the port rests until the officer says that the next is on.
func (w *portWorker) suspectRestart(ctx context.Context) {
	radio := w.served
	if !radio.hasRestarted {
		w.detach()
		w.restart = &restart{radio: radio, since: time.Now()}
		return
	}
	w.awaitOfficer(ctx)
	if !radio.needsScan && w.bench.line.scans.isReady() {
		w.detach() // a scan names the next radio, even one that looks the same
	} else if w.served.isAttached() {
		w.detach()
		w.restart = &restart{radio: radio, since: time.Now().Add(-shortestRestart)}
	}
}

// resumeAfterRestart reports whether a radio is the one that fell silent, and then takes it as served.
func (w *portWorker) resumeAfterRestart(seen visit.Fingerprint) bool {
	suspected := w.restart
	w.restart = nil
	if suspected == nil || suspected.radio.fingerprint != seen {
		return false
	}
	if silence := time.Since(suspected.since); silence < shortestRestart || silence > longestRestart {
		return false
	}
	w.awaitScan(suspected.radio.needsScan)
	w.served = suspected.radio
	w.served.hasRestarted = true
	if w.bench.Returned != nil {
		w.toFront(func() { w.bench.Returned(w.target.Port) })
	}
	return true
}

// awaitOfficer sends nothing until there is a scan, a key press or a request for another turn.
func (w *portWorker) awaitOfficer(ctx context.Context) {
	scans := &w.bench.line.scans
	before := scans.counted()
	w.tellPaused(true)
	for scans.counted() == before && len(w.served.turns) == 0 && pause(ctx, tick) {
	}
	w.tellPaused(false)
}

func (w *portWorker) tellPaused(isPaused bool) {
	if w.bench.Paused != nil {
		w.toFront(func() { w.bench.Paused(w.target.Port, isPaused) })
	} else if isPaused {
		message.Tell(w.target.Officer, message.Waiting, "this radio restarts each time that it is asked anything, "+
			"so the line has stopped asking; plug in the next radio, and then scan it or press Enter")
	}
}
