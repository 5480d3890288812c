// Package message holds what an operation tells and asks the officer, as
// values. Its calls are functions, so that they stay out of the methods that
// station exports.
package message

import (
	"errors"
	"fmt"
	"slices"
	"time"
)

// Officer is how an operation talks to whoever runs it. Any part may be nil.
type Officer struct {
	Progress func(Progress)
	// Notice gets warnings, and things worth knowing.
	Notice func(string)
	// Confirm answers a question. Without it only routine ones pass.
	Confirm func(Question) bool
	// Notify, if set, gets each notice as a value, in place of Notice.
	Notify func(Item)
	// Choose, if set, answers a question whose items have choices, in place of
	// Confirm. It returns a choice for each item, or nil to decline.
	Choose func(Question) []Choice
}

// Progress is how far an operation has got.
type Progress struct {
	Step string
	// Total is 0 where the step has no measure.
	Done, Total int
	// Left is an estimate, and 0 without one.
	Left time.Duration
}

// Question asks whether to go on.
type Question struct {
	// Action is a phrase such as `Erase all keys in radio "Unit 7"`.
	Action string
	// Details are the texts of Items. Ask fills them in.
	Details []string
	// Routine is set where nothing is destroyed or weakened, so that a
	// script need not be asked.
	Routine bool

	Kind Kind
	// Radio names the one that it concerns, if any.
	Radio string
	Items []Item
}

// Add appends an item to a question.
func Add(q *Question, kind Kind, format string, args ...any) {
	q.Items = append(q.Items, Itemf(kind, format, args...))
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

// Notify gives notices.
func Notify(o Officer, notices ...Item) {
	for _, notice := range notices {
		if o.Notify != nil {
			o.Notify(notice)
		} else if o.Notice != nil {
			o.Notice(notice.Text)
		}
	}
}

// Tell gives a notice that concerns no one radio or key.
func Tell(o Officer, kind Kind, format string, args ...any) { Notify(o, Itemf(kind, format, args...)) }

// TellAll gives several of one kind.
func TellAll(o Officer, kind Kind, notices []string) { Notify(o, Items(kind, notices...)...) }

// Ask returns ErrDeclined unless the officer agrees.
func Ask(o Officer, q Question) error {
	q.Details = append(q.Details, Texts(q.Items)...)
	agreed := q.Routine
	if o.Confirm != nil {
		agreed = o.Confirm(q)
	}
	if !agreed {
		return ErrDeclined
	}
	return nil
}

// AskEach returns the officer's choice for each item, all of which must have
// choices. Where the officer can only agree, that takes each item's default.
func AskEach(o Officer, q Question) (choices []Choice, err error) {
	if o.Choose == nil {
		for _, item := range q.Items {
			choices = append(choices, item.Choices[0])
		}
		return choices, Ask(o, q)
	}
	q.Details = Texts(q.Items)
	choices = o.Choose(q)
	isOffered := func(item Item, choice Choice) bool { return slices.Contains(item.Choices, choice) }
	if !slices.EqualFunc(q.Items, choices, isOffered) {
		return nil, ErrDeclined
	}
	return choices, nil
}

// Confirm asks a question that has no items, and is not routine.
func Confirm(o Officer, kind Kind, format string, args ...any) error {
	return Ask(o, Question{Kind: kind, Action: fmt.Sprintf(format, args...)})
}

// Unattended returns an officer who hears the same, and answers only routine questions.
func Unattended(o Officer) Officer {
	o.Confirm = nil
	o.Choose = nil
	return o
}
