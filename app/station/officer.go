package station

import (
	"errors"
	"fmt"
	"time"
)

// Officer is how an operation talks to whoever runs it. Any part may be nil.
type Officer struct {
	Progress func(Progress)
	// Notice gets warnings, and things worth knowing.
	Notice func(string)
	// Confirm answers a question. Without it only routine ones pass.
	Confirm func(Question) bool
}

// Progress is how far an operation has got.
type Progress struct {
	Step string
	// Total is 0 where the step has no measure.
	Done, Total int
	// Left is an estimate, and 0 without one.
	Left time.Duration
}

// Question asks leave to go on.
type Question struct {
	// Action is a phrase such as `Erase all keys in radio "Unit 7"`.
	Action  string
	Details []string
	// Routine is set where nothing is destroyed or weakened, so that a
	// script need not be asked.
	Routine bool
}

// ErrDeclined means that the officer did not confirm, and nothing was done.
var ErrDeclined = errors.New("not confirmed, so nothing was changed")

func (o Officer) report(p Progress) {
	if o.Progress != nil {
		o.Progress(p)
	}
}

func (o Officer) step(name string) { o.report(Progress{Step: name}) }

func (o Officer) notice(format string, args ...any) {
	if o.Notice != nil {
		o.Notice(fmt.Sprintf(format, args...))
	}
}

func (o Officer) ask(q Question) error {
	if o.Confirm == nil && q.Routine || o.Confirm != nil && o.Confirm(q) {
		return nil
	}
	return ErrDeclined
}

func (o Officer) confirm(format string, args ...any) error {
	return o.ask(Question{Action: fmt.Sprintf(format, args...)})
}
