// Package message is how an operation talks to whoever runs it. Its calls are
// functions, so that they stay out of the methods that station exports.
package message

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

// Report tells how far an operation has got.
func Report(o Officer, p Progress) {
	if o.Progress != nil {
		o.Progress(p)
	}
}

// Step reports a step that has no measure.
func Step(o Officer, name string) { Report(o, Progress{Step: name}) }

// Tell gives a notice.
func Tell(o Officer, format string, args ...any) {
	if o.Notice != nil {
		o.Notice(fmt.Sprintf(format, args...))
	}
}

// TellAll gives several.
func TellAll(o Officer, notices []string) {
	for _, notice := range notices {
		Tell(o, "%s", notice)
	}
}

// Ask returns ErrDeclined unless the officer agrees.
func Ask(o Officer, q Question) error {
	agreed := q.Routine
	if o.Confirm != nil {
		agreed = o.Confirm(q)
	}
	if !agreed {
		return ErrDeclined
	}
	return nil
}

// Confirm asks a question that has no details, and is not routine.
func Confirm(o Officer, format string, args ...any) error {
	return Ask(o, Question{Action: fmt.Sprintf(format, args...)})
}
