package records

import (
	"context"
	"errors"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

// Watch is who follows a pass over the fleet, and can end it. Its zero value is nobody.
type Watch struct {
	Context context.Context
	Officer message.Officer
}

// reportEvery is about a fiftieth of a second's work.
const reportEvery = 250

// Note tells how far a step has got, now and then, and returns an error once it is to stop.
func (w Watch) Note(step string, done, total int) error {
	if done%reportEvery != 0 {
		return nil
	}
	if done > 0 {
		message.Report(w.Officer, message.Progress{Step: step, Done: done, Total: total})
	}
	if w.Context == nil {
		return nil
	}
	return w.Context.Err()
}

// Fleet reads radios by name, one at a time, so that a fleet of any size takes the same memory.
type Fleet struct {
	tx    *store.Tx
	watch Watch
	err   error
}

// NewFleet reads nothing yet. Check Err after using it.
func NewFleet(tx *store.Tx) *Fleet { return &Fleet{tx: tx} }

// Fleet is NewFleet, with its passes watched.
func (w Watch) Fleet(tx *store.Tx) *Fleet { return &Fleet{tx: tx, watch: w} }

// Roster yields the records alone. It ends early on an error.
func (f *Fleet) Roster(yield func(store.Radio) bool) {
	pass(f, "Reading the roster", f.tx.EachRadio, yield)
}

// All is a keyring.Fleet. It ends early on an error.
func (f *Fleet) All(yield func(keyring.Radio) bool) {
	each := func(use func(keyring.Radio) error) error {
		return f.tx.EachRadioWithHoldings(func(radio store.Radio, holdings []store.Holding) error {
			return use(keyring.Radio{Radio: radio, Holdings: holdings})
		})
	}
	pass(f, "Checking the radios", each, yield)
}

var errEnough = errors.New("no more radios are wanted")

func pass[R any](f *Fleet, step string, each func(use func(R) error) error, yield func(R) bool) {
	if f.err != nil {
		return
	}
	total, err := f.tx.CountRadios()
	if err != nil {
		f.err = err
		return
	}
	done := 0
	err = each(func(radio R) error {
		if err := f.watch.Note(step, done, total); err != nil {
			return err
		}
		done++
		if !yield(radio) {
			return errEnough
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		f.err = err
	}
}

// Err is the first failure to read.
func (f *Fleet) Err() error { return f.err }
