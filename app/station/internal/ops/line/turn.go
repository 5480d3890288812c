package line

import (
	"context"

	"keywright/app/station/internal/base"
)

// Turn asks a keying line for another turn for a radio that is still attached.
type Turn struct {
	// Radio is the name or serial number of one that is not recognised. It makes no record.
	Radio string
	// Attended puts the radio's own questions to the officer, and does not set it aside.
	Attended bool
}

// offerTurn gives a result the means to ask for another. Only the latest
// result's is heard, so a late request cannot reach the next radio.
func (w *portWorker) offerTurn() func(Turn) {
	turns := make(chan Turn, 1)
	w.served.turns = turns
	return func(turn Turn) {
		select {
		case turns <- turn:
		default: // one is waiting already
		}
	}
}

// Count counts the radios as a keying line would at its start.
func Count(env base.Env, b Bench) (Tally, error) {
	line, err := surveyLine(env, b)
	if err != nil {
		return Tally{}, err
	}
	return line.tally(), nil
}

// keepCount counts again at each change. What was agreed at the start stays as it was.
func (b *benchRun) keepCount(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case _, isOpen := <-b.Changes:
			if !isOpen {
				return
			}
			b.recount()
		}
	}
}

func (b *benchRun) recount() {
	b.reporting.Lock()
	defer b.reporting.Unlock()
	fresh, err := surveyLine(b.env, b.Bench)
	if err != nil {
		return // the next radio's result will say what is wrong
	}
	b.line.census = fresh.census
	if b.Started != nil {
		b.Started(b.line.tally())
	}
}
