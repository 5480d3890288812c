package task

import (
	"context"
	"sync"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
)

// Await shows a dialog from off the UI thread, and waits for its answer. Once
// ctx ends, the answer is the zero value. show may answer at once, and return nil.
func Await[T any](ctx context.Context, r *Runner, show func(answer func(T)) *ui.Popup) (answer T) {
	answers := make(chan T, 1)
	var dialog *ui.Popup
	r.Post(func() {
		r.asking = true
		r.Bar.pause()
		dialog = show(func(given T) {
			r.asking = false
			answers <- given
		})
	})
	defer r.Post(func() {
		r.asking = false
		if dialog != nil {
			dialog.Close()
		}
	})
	select {
	case answer = <-answers:
	case <-ctx.Done():
	}
	return answer
}

// Asker returns a function that puts questions to the officer from off the UI
// thread, one at a time, and waits. Once ctx ends, the answer is no.
func (r *Runner) Asker(ctx context.Context) func(station.Question) bool {
	var turn sync.Mutex
	return func(q station.Question) bool {
		turn.Lock()
		defer turn.Unlock()
		return Await(ctx, r, func(answer func(yes bool)) *ui.Popup {
			return r.Window.Confirm(wording.Question(q), answer)
		})
	}
}
