package visit

import (
	"context"
	"slices"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/rules/steps"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// Recall moves the radio's message number past any stored rekey message that
// this visit overtakes, so that the radio will refuse it. Its RSI stays.
func (v *Visit) Recall(ctx context.Context, work steps.Work) error {
	if len(v.Record.Rekey.Pending) == 0 || v.Conn.Session == nil {
		return nil
	}
	ring, err := records.View(v.Env.Book, records.Ring)
	if err != nil {
		return err
	}
	last, found := steps.Overtaken(ring, v.Record, work)
	if !found {
		return nil
	}
	overtaken := keyring.DescribeMessage(last)
	intent := Intent{Action: "recall rekey messages", Detail: "up to " + overtaken}
	pass := func(*Operation) error { return v.passNumber(ctx, last.Number) }
	err = v.Perform(ctx, intent, pass, func(r *records.Record) error {
		r.Passed(last.Number)
		return nil
	})
	if IsRefusal(err) {
		v.Tell(message.Warning, "%s could undo this, and the radio would not move past it; destroy every copy of it",
			overtaken)
		return nil
	}
	if err == nil {
		v.Tell(message.Note, "the radio will now refuse %s, and any before it", overtaken)
	}
	return err
}

func (v *Visit) passNumber(ctx context.Context, number p25.MessageNumber) error {
	items, err := v.Conn.Session.RSIs(ctx)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(items, func(item kmm.RSIItem) bool { return item.RSI == v.Record.RSI })
	if i < 0 {
		return kmm.Refusal{Refused: kmm.ChangeRSIID, Status: kmm.NoSuchItem}
	}
	if !ledger.IsAhead(number, items[i].Number) {
		return nil
	}
	return v.Conn.ChangeRSI(ctx, kmm.RSIChange{Old: v.Record.RSI, New: v.Record.RSI, Number: number})
}
