package keying

import (
	"context"
	"fmt"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/rules/roster"
	"keywright/app/station/internal/visit"
	"keywright/serialproto/kmm"
	"keywright/store"
)

// ChangeRSI adds, replaces or deletes an RSI, and keeps the radio's record in step.
func ChangeRSI(ctx context.Context, v *visit.Visit, change kmm.RSIChange) error {
	if err := change.Check(); err != nil {
		return err
	}
	if err := checkRSI(v, &change); err != nil {
		return err
	}
	detail := fmt.Sprintf("%d to %d, message number %d", change.Old, change.New, change.Number)
	work := func(*visit.Operation) error { return v.Conn.ChangeRSI(ctx, change) }
	return v.PerformAndNote(ctx, visit.Intent{Action: "change RSI", Detail: detail}, work, func(r *records.Record) error {
		if change.New.IsIndividual() {
			r.Passed(change.Number)
		}
		if change.New.IsIndividual() || change.Old == r.RSI {
			r.RSI = change.New
		}
		return nil
	})
}

// checkRSI refuses another record's RSI. It also keeps the message number of a
// radio that this vault rekeys from going back, which would let old messages in again.
func checkRSI(v *visit.Visit, change *kmm.RSIChange) error {
	if v.Record.Ref == 0 || !change.New.IsIndividual() {
		return nil
	}
	return v.Env.Vault.View(func(tx *store.Tx) error {
		radios, err := tx.Radios()
		if err != nil {
			return err
		}
		if err := roster.CheckFree(radios, v.Record.Ref, change.New); err != nil {
			return err
		}
		ring, err := records.Ring(tx)
		if err != nil {
			return err
		}
		last := v.Record.Rekey.Number
		if len(ring.Own(v.Record.Ref)) > 0 && ledger.IsAhead(last, change.Number) {
			v.Tell(message.Note, "its message number stays at %d, since none may be used twice", last)
			change.Number = last
		}
		return nil
	})
}
