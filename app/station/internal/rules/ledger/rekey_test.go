package ledger_test

import (
	"testing"

	"keywright/app/station/internal/rules/ledger"
	"keywright/keyloader"
	"keywright/keyloader/rekey"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

var (
	load       = store.PendingMessage{Number: 5, ID: kmm.ModifyKeyID, Built: day(10), Keys: []store.PlacedKey{next}}
	zeroize    = store.PendingMessage{Number: 5, ID: kmm.ZeroizeID, Built: day(10)}
	changeover = store.PendingMessage{Number: 5, ID: kmm.ChangeoverID, Built: day(10), Keyset: 2}
)

func acknowledgment(number p25.MessageNumber, key store.PlacedKey, status kmm.Status) rekey.Answer {
	return rekey.Answer{
		Number:   number,
		ID:       kmm.ModifyKeyID.Reply(),
		Answers:  kmm.ModifyKeyID,
		Keys:     []kmm.KeyName{{Algorithm: key.Algorithm, KeyID: key.KeyID}},
		Statuses: []kmm.Status{status},
	}
}

func TestFits(t *testing.T) {
	zeroized := rekey.Answer{Number: 5, ID: kmm.ZeroizeID.Reply()}
	refusalOf := func(id kmm.ID) rekey.Answer { return rekey.Answer{Number: 5, ID: kmm.RefusalID, Answers: id} }
	changedTo := func(keyset p25.Keyset) rekey.Answer {
		return rekey.Answer{Number: 5, ID: kmm.ChangeoverID.Reply(), Changeover: kmm.Changeover{{Old: 1, New: keyset}}}
	}
	for name, tc := range map[string]struct {
		message store.PendingMessage
		answer  rekey.Answer
		want    bool
	}{
		"its acknowledgment":     {message: load, answer: acknowledgment(5, next, kmm.Done), want: true},
		"another number":         {message: load, answer: acknowledgment(4, next, kmm.Done)},
		"another key":            {message: load, answer: acknowledgment(5, patrol, kmm.Done)},
		"a load's for a zeroize": {message: zeroize, answer: acknowledgment(5, next, kmm.Done)},
		"a zeroize's":            {message: zeroize, answer: zeroized, want: true},
		"its refusal":            {message: load, answer: refusalOf(kmm.ModifyKeyID), want: true},
		"another's refusal":      {message: load, answer: refusalOf(kmm.ZeroizeID)},
		"its changeover":         {message: changeover, answer: changedTo(2), want: true},
		"another keyset":         {message: changeover, answer: changedTo(3)},
	} {
		same(t, name, ledger.Fits(tc.message, tc.answer), tc.want)
	}
}

func TestSettle(t *testing.T) {
	stale := acknowledgment(5, patrol, kmm.Done)
	answer := func(status kmm.Status) rekey.Answer { return acknowledgment(5, next, status) }
	for name, tc := range map[string]struct {
		answer    rekey.Answer
		old, sent store.Evidence
		pending   int
	}{
		"taken":         {answer: answer(kmm.Done), sent: store.Acknowledged},
		"refused":       {answer: answer(kmm.OutOfMemory), old: store.Listed},
		"sent twice":    {answer: answer(kmm.BadMessageNumber), old: store.Unknown, sent: store.Unknown, pending: 1},
		"an old answer": {answer: stale, old: store.Unknown, sent: store.Unknown, pending: 1},
	} {
		t.Run(name, func(t *testing.T) {
			l := holding(store.Listed)
			l.Post(load)
			l.Settle(load, ledger.Read(load, tc.answer))
			same(t, "the old key", evidenceOf(l, patrol), tc.old)
			same(t, "the new key", evidenceOf(l, next), tc.sent)
			same(t, "pending", len(l.Rekey.Pending), tc.pending)
		})
	}
}

func TestLateAnswerClaimsNothingOverALaterVisit(t *testing.T) {
	for name, message := range map[string]store.PendingMessage{"load": load, "zeroize": zeroize} {
		l := holding(0)
		l.Post(message)
		l.Now = day(11)
		l.Inspect(showing(0))
		l.Loaded(patrol)
		l.Settle(message, []ledger.Outcome{{Result: keyloader.Loaded}})
		same(t, name, evidenceOf(l, patrol), store.Unknown)
	}
}

func TestNumbersOnlyGoForward(t *testing.T) {
	for name, tc := range map[string]struct {
		edit func(*ledger.Ledger)
		want p25.MessageNumber
	}{
		"after another":         {edit: func(l *ledger.Ledger) { l.NextNumber() }, want: 9},
		"after a skip":          {edit: func(l *ledger.Ledger) { l.Rekey.Skip = 100 }, want: 108},
		"after a reset":         {edit: (*ledger.Ledger).ForgetContents, want: 8},
		"a radio that is ahead": {edit: func(l *ledger.Ledger) { l.Passed(20) }, want: 21},
		"a radio that lags":     {edit: func(l *ledger.Ledger) { l.Passed(3) }, want: 8},
		"one that lags past 0":  {edit: func(l *ledger.Ledger) { l.Passed(65530) }, want: 8},
	} {
		l := holding(0)
		l.Rekey.Number = 7
		tc.edit(l)
		same(t, name, l.NextNumber(), tc.want)
		same(t, name+", and again", l.NextNumber(), tc.want+1)
	}
}

func TestPassedDropsOvertakenMessages(t *testing.T) {
	l := holding(0)
	l.Rekey.Pending = []store.PendingMessage{{Number: 65535}, {Number: 1}, {Number: 2}}
	l.Passed(1)
	same(t, "pending", l.Rekey.Pending, []store.PendingMessage{{Number: 2}})
}
