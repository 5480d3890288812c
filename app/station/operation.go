package station

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"keywright/app/station/internal/ledger"
	"keywright/firmware"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/store"
)

// record is a radio's records, open for editing in one transaction.
type record struct {
	tx *store.Tx
	*store.Radio
	ledger.Ledger
}

// edit is a change to a radio's records. For a radio that has none, it runs
// and is dropped.
type edit func(*record) error

// editRecord leaves the custody history alone for an edit that only doubts.
func editRecord(tx *store.Tx, radio *store.Radio, settles bool, change edit) (err error) {
	r := &record{tx, radio, ledger.Ledger{Now: now()}}
	if change == nil {
		return nil
	} else if radio.Ref == 0 {
		return change(r)
	}
	if *radio, err = tx.RadioByRef(radio.Ref); err != nil {
		return err
	}
	if r.Holdings, err = tx.Holdings(radio.Ref); err != nil {
		return err
	}
	spans, err := tx.Custody(radio.Ref)
	if err != nil {
		return err
	}
	if !settles {
		spans = r.Custody(spans, radio.Holder) // what an earlier crash left in doubt
	}
	if err := change(r); err != nil {
		return err
	}
	if settles {
		spans = r.Custody(spans, radio.Holder)
	}
	return cmp.Or(tx.SaveRadio(radio), tx.SaveHoldings(radio.Ref, r.Holdings), tx.SaveCustody(radio.Ref, spans))
}

// operation is an intent in the log, awaiting its outcome.
type operation struct {
	s      *Station
	radio  *store.Radio
	intent store.Entry
}

func (s *Station) begin(radio *store.Radio, intent store.Entry, doubt edit) (*operation, error) {
	intent.Outcome = store.Started
	op := &operation{s, radio, intent}
	return op, s.vault.Update(func(tx *store.Tx) (err error) {
		if err = editRecord(tx, radio, false, doubt); err == nil {
			op.intent.Seq, err = tx.Log(intent)
		}
		return err
	})
}

// begin logs an intent, and doubts what the operation will touch.
func (v *attached) begin(action, detail string, doubt edit) (*operation, error) {
	if err := v.trustRecord(); err != nil {
		return nil, err
	}
	return v.s.begin(&v.radio, store.Entry{Action: action, Radio: v.logName(), Detail: detail}, doubt)
}

// end logs the outcome, settles the record, and returns the failure.
func (op *operation) end(failure error, detail string, settle edit) error {
	entry := store.Entry{Action: op.intent.Action, Radio: op.intent.Radio, Detail: detail, Intent: op.intent.Seq}
	if failure != nil {
		entry.Outcome, entry.Detail = store.Failed, strings.TrimPrefix(detail+"; "+failure.Error(), "; ")
	}
	err := op.s.vault.Update(func(tx *store.Tx) error {
		if err := editRecord(tx, op.radio, true, settle); err != nil {
			return err
		}
		_, err := tx.Log(entry)
		return err
	})
	if err != nil {
		err = fmt.Errorf("the outcome could not be recorded, so audit this radio: %w", err)
	}
	return errors.Join(failure, err)
}

// perform is the simplest operation: it settles only on success.
func (v *attached) perform(action, detail string, work func() error, settle edit) error {
	op, err := v.begin(action, detail, nil)
	if err != nil {
		return err
	}
	if err = work(); err != nil {
		settle = nil
	}
	return op.end(err, detail, settle)
}

// declined reports whether a radio answered that it changed nothing.
func declined(err error) bool {
	if refusal, ok := errors.AsType[kmm.Refusal](err); ok {
		return refusal.Status != kmm.ModuleFailure
	}
	refusal, ok := errors.AsType[*native.Refusal](err)
	return ok && refusal.Reason != native.Failed
}

// noteStatus records what the radio has told its owner.
func (v *attached) noteStatus(r *record) error {
	if v.owned() {
		seen, status := &r.Seen, v.status
		seen.StatusAt, seen.State, seen.Firmware, seen.Faults = r.Now, status.State, firmware.Version(status.Version), status.Faults
		seen.Personality, seen.Unit, seen.ActiveKeyset, seen.SingleKey = status.Personality, status.Unit, status.ActiveKeyset, status.SingleKey
		seen.Assignments, seen.OtherIdentity = status.Assignments, false
	}
	return nil
}
