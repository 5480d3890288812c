package ledger_test

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Both keys are for one slot.
var (
	patrol = placed(1)
	next   = placed(2)
	slot   = patrol.Slot()
)

func placed(ref store.KeyRef) store.PlacedKey {
	info := p25.KeyInfo{Keyset: 1, SLN: 1, KeyID: p25.KeyID(ref), Algorithm: p25.AES256}
	return store.PlacedKey{KeyInfo: info, Key: ref}
}

func day(n int) time.Time { return time.Date(2026, time.March, n, 0, 0, 0, 0, time.UTC) }

// holding has Patrol with some evidence, or nothing.
func holding(evidence store.Evidence) *ledger.Ledger {
	l := &ledger.Ledger{Radio: &store.Radio{}, Now: day(10)}
	if evidence != 0 {
		l.Holdings = []store.Holding{{PlacedKey: patrol, Evidence: evidence}}
	}
	return l
}

// showing lists Patrol's IDs with some evidence, or nothing.
func showing(evidence store.Evidence) ledger.Inventory {
	inventory := ledger.Inventory{Active: keyring.Keysets{1}}
	if evidence != 0 {
		candidates := map[store.KeyRef]store.Evidence{patrol.Key: evidence}
		inventory.Lines = []ledger.Sighting{{KeyInfo: patrol.KeyInfo, Candidates: candidates}}
	}
	return inventory
}

func evidenceOf(l *ledger.Ledger, key store.PlacedKey) store.Evidence {
	if h := l.Find(key); h != nil {
		return h.Evidence
	}
	return 0
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func TestInspect(t *testing.T) {
	for name, tc := range map[string]struct {
		had, shown, want store.Evidence
		foreign          bool
	}{
		"listed":                    {had: store.Acknowledged, shown: store.Listed, want: store.Listed},
		"proven":                    {had: store.Acknowledged, shown: store.Proven, want: store.Proven},
		"a list is no proof":        {had: store.Proven, shown: store.Listed, want: store.Listed},
		"a failed proof":            {had: store.Proven, shown: store.OtherBytes, want: store.OtherBytes},
		"a list undoes no disproof": {had: store.OtherBytes, shown: store.Listed, want: store.OtherBytes},
		"gone":                      {had: store.Listed, want: store.Missing},
		"gone after a pulled cable": {had: store.Unknown},
		"not loaded by us":          {shown: store.Listed, want: store.Listed, foreign: true},
		"back without our doing":    {had: store.Missing, shown: store.Listed, want: store.Listed, foreign: true},
	} {
		t.Run(name, func(t *testing.T) {
			l := holding(tc.had)
			l.Inspect(showing(tc.shown))
			same(t, "evidence", evidenceOf(l, patrol), tc.want)
			same(t, "seen", l.Seen.At, day(10))
			same(t, "its ID is never to be reused", len(l.ForeignIDs) > 0, tc.foreign)
			for _, h := range l.Holdings {
				same(t, "foreign", h.Foreign, tc.foreign)
			}
		})
	}
}

func TestDoubtfulInventoryAddsNothing(t *testing.T) {
	anonymous := showing(store.Listed)
	anonymous.Anonymous = true
	for name, inventory := range map[string]ledger.Inventory{"refused": {Refused: true}, "anonymous": anonymous} {
		l := holding(store.Acknowledged)
		l.Inspect(inventory)
		same(t, name, evidenceOf(l, patrol), store.Acknowledged)
	}
}

func TestListAfterAPulledCableDoesNotMakeAKeyOurs(t *testing.T) {
	load := func(l *ledger.Ledger) { l.Sending(patrol) }
	erase := func(l *ledger.Ledger) { l.Doubt(ledger.At(slot)) }
	for name, tc := range map[string]struct {
		had    store.Evidence
		cutOff func(*ledger.Ledger)
	}{
		"a first load":             {cutOff: load},
		"a load over other bytes":  {had: store.OtherBytes, cutOff: load},
		"an erasure of a gone key": {had: store.Missing, cutOff: erase},
	} {
		l := holding(tc.had)
		tc.cutOff(l)
		l.Inspect(showing(store.Listed))
		same(t, name, keyring.IsHeld(*l.Find(patrol)), false)
	}
}

func TestAnswerToALoad(t *testing.T) {
	for result, want := range map[keyloader.Result]struct{ old, sent store.Evidence }{
		keyloader.Loaded:  {sent: store.Acknowledged},
		keyloader.Refused: {old: store.Proven},
		keyloader.NotSent: {old: store.Proven},
		keyloader.Unknown: {old: store.Unknown, sent: store.Unknown},
	} {
		l := holding(store.Proven)
		l.Sending(next)
		l.Answered(next, result)
		same(t, string(result)+": the old key", evidenceOf(l, patrol), want.old)
		same(t, string(result)+": the new key", evidenceOf(l, next), want.sent)
	}
}

func TestAnswerToAnErasure(t *testing.T) {
	elsewhere := next
	elsewhere.SLN = 2
	for result, want := range map[keyloader.Result]store.Evidence{
		keyloader.Erased:  0,
		keyloader.Empty:   0,
		keyloader.Refused: store.Listed,
		keyloader.Unknown: store.Unknown,
	} {
		l := holding(store.Listed)
		l.Loaded(elsewhere)
		l.Doubt(ledger.At(slot))
		l.Answered(ledger.Vacancy(slot), result)
		same(t, string(result), evidenceOf(l, patrol), want)
		same(t, string(result)+": another slot", evidenceOf(l, elsewhere), store.Acknowledged)
	}
}

func TestCustody(t *testing.T) {
	open := store.Span{Key: patrol.Key, From: day(1)}
	ended := func(how store.Ending) store.Span {
		return store.Span{Key: patrol.Key, From: day(1), Until: day(10), Ended: how}
	}
	for name, tc := range map[string]struct {
		edit func(*ledger.Ledger)
		want []store.Span
	}{
		"still there": {
			edit: func(l *ledger.Ledger) { l.Inspect(showing(store.Listed)) },
			want: []store.Span{open},
		},
		"erased on the cable": {
			edit: func(l *ledger.Ledger) { l.Erased(ledger.Everywhere) },
			want: []store.Span{ended(store.EndedInHand)},
		},
		"zeroized over the air": {
			edit: func(l *ledger.Ledger) {
				l.Post(zeroize)
				l.Settle(zeroize, []ledger.Outcome{{Result: keyloader.Loaded}})
			},
			want: []store.Span{ended(store.EndedOverTheAir)},
		},
		"gone unexplained": {
			edit: func(l *ledger.Ledger) { l.Inspect(showing(0)) },
			want: []store.Span{ended(store.EndedUnexplained)},
		},
		"perhaps overwritten": {
			edit: func(l *ledger.Ledger) { l.Sending(next) },
			want: []store.Span{open, {Key: next.Key, From: day(10), Uncertain: true}},
		},
		"handed over": {
			edit: func(l *ledger.Ledger) { l.Holder = "Engine 7" },
			want: []store.Span{ended(store.EndedInHand), {Key: patrol.Key, Holder: "Engine 7", From: day(10)}},
		},
	} {
		l := holding(store.Listed)
		tc.edit(l)
		same(t, name, l.Custody([]store.Span{open}), tc.want)
	}
}

func TestOnlyACableVisitClearsAnErasureOverTheAir(t *testing.T) {
	l := holding(0)
	spans := l.Custody([]store.Span{{Key: patrol.Key, From: day(1), Until: day(5), Ended: store.EndedOverTheAir}})
	same(t, "before", spans[0].Ended, store.EndedOverTheAir)
	l.Inspect(showing(0))
	same(t, "after", l.Custody(spans)[0].Ended, store.EndedInHand)
}
