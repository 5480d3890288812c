package visit

import (
	"context"

	"keywright/app/station/internal/records"
	"keywright/serialproto/p25"
)

// Doubting is the intent of an operation that may empty slots.
func Doubting(action, detail string, slots func(p25.Slot) bool) Intent {
	return Intent{Action: action, Detail: detail, Prepare: func(r *records.Record, _ *Operation) error {
		r.Doubt(slots)
		return nil
	}}
}

// Erasing is work that empties slots all at once.
type Erasing struct {
	Action, Detail string
	Slots          func(p25.Slot) bool
	Work           func() error
	// Also, if set, runs once the slots are known to be empty.
	Also records.Edit
}

// Erase runs such work, and records only what the radio confirms.
func (v *Visit) Erase(ctx context.Context, e Erasing) error {
	op, err := v.Begin(ctx, Doubting(e.Action, e.Detail, e.Slots))
	if err != nil {
		return err
	}
	failure := e.Work()
	// Any device could have given a stranger's answer.
	isConfirmed := failure == nil && (v.Conn.Client == nil || v.Owned())
	return op.End(failure, e.Detail, func(r *records.Record) error {
		if Declined(failure) {
			r.Unchanged(e.Slots)
		}
		if !isConfirmed {
			return nil
		}
		r.Erased(e.Slots)
		if e.Also == nil {
			return nil
		}
		return e.Also(r)
	})
}

// PerformAndNote is Perform, for work that changes what a Keywright radio
// reports. If the new status does not come, the record asks for an audit.
func (v *Visit) PerformAndNote(ctx context.Context, intent Intent,
	work func(*Operation) error, settle records.Edit,
) error {
	isFresh := false
	refreshing := func(op *Operation) error {
		if err := work(op); err != nil {
			return err
		}
		isFresh = v.Owned() && v.Refresh(ctx) == nil
		return nil
	}
	return v.Perform(ctx, intent, refreshing, func(r *records.Record) error {
		if settle != nil {
			if err := settle(r); err != nil {
				return err
			}
		}
		if !isFresh {
			r.Seen.Security = nil
			return nil
		}
		return v.NoteStatus(r)
	})
}
