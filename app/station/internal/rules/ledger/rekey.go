package ledger

import (
	"slices"

	"keywright/keyloader"
	"keywright/keyloader/rekey"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Window is how far ahead of its last a radio takes a message's number.
const Window p25.MNP = 1000

// Outcome is what became of one key of a rekey message, or of a message with none.
type Outcome struct {
	// Result is Loaded for anything that was done.
	Result keyloader.Result
	Reason string
}

// NextNumber spends a message number.
func (l *Ledger) NextNumber() p25.MessageNumber {
	l.Rekey.Number += 1 + l.Rekey.Skip
	l.Rekey.Skip = 0
	return l.Rekey.Number
}

// IsAhead reports whether a is later than b, modulo 65536.
func IsAhead(a, b p25.MessageNumber) bool { return int16(a-b) > 0 }

// Post doubts what a message touches, and keeps it until its answer comes.
func (l *Ledger) Post(m store.PendingMessage) {
	if m.ID == kmm.ZeroizeID {
		l.Doubt(Everywhere)
	}
	for _, key := range m.Keys {
		if key.Key == 0 {
			l.Doubt(At(key.Slot()))
		} else {
			l.Sending(key)
		}
	}
	pending := append(l.Rekey.Pending, m)
	// Older messages are outside the radio's window.
	l.Rekey.Pending = pending[max(0, len(pending)-int(Window)):]
}

// Fits reports whether an answer is to this very message: by its number, its
// type and its contents.
func Fits(m store.PendingMessage, answer rekey.Answer) bool {
	namesAnother := answer.Answers != 0 && answer.Answers != m.ID
	if answer.Number != m.Number || namesAnother {
		return false
	}
	if answer.ID != m.ID.Reply() {
		return answer.ID == kmm.RefusalID
	}
	if m.ID == kmm.ChangeoverID {
		return len(answer.Changeover) == 1 && answer.Changeover[0].New == m.Keyset
	}
	return len(m.Keys) == 0 || slices.EqualFunc(m.Keys, answer.Keys, func(key store.PlacedKey, name kmm.KeyName) bool {
		return key.Key == 0 || name == kmm.KeyName{Algorithm: key.Algorithm, KeyID: key.KeyID}
	})
}

// Without gives each subject of a message that had no answer the same outcome.
func Without(m store.PendingMessage, outcome Outcome) []Outcome {
	return slices.Repeat([]Outcome{outcome}, max(1, len(m.Keys)))
}

// Read gives each subject of a message its outcome.
func Read(m store.PendingMessage, answer rekey.Answer) []Outcome {
	outcomes := Without(m, Outcome{Result: keyloader.Unknown, Reason: "the answer does not fit the message"})
	statuses := answer.Statuses
	if answer.Refusal != kmm.Done {
		statuses = slices.Repeat([]kmm.Status{answer.Refusal}, len(outcomes))
	}
	if !Fits(m, answer) || len(statuses) != len(outcomes) {
		return outcomes
	}
	for i, status := range statuses {
		switch {
		case status == kmm.Done, status == kmm.NoSuchItem && m.ID == kmm.ModifyKeyID:
			outcomes[i] = Outcome{Result: keyloader.Loaded}
		case status == kmm.BadMessageNumber, status == kmm.ModuleFailure: // an earlier copy may have got through
			outcomes[i] = Outcome{Result: keyloader.Unknown, Reason: status.String()}
		default:
			outcomes[i] = Outcome{Result: keyloader.Refused, Reason: status.String()}
		}
	}
	return outcomes
}

// Settle records a message's outcomes, and may add to their reasons. A stored
// message may have arrived before a later visit or after it, so where the two
// disagree the slots are unknown.
func (l *Ledger) Settle(m store.PendingMessage, outcomes []Outcome) {
	l.OverTheAir = true
	isOpen := slices.ContainsFunc(outcomes, func(o Outcome) bool { return o.Result == keyloader.Unknown })
	if !isOpen {
		isThis := func(p store.PendingMessage) bool { return p.Number == m.Number }
		l.Rekey.Pending = slices.DeleteFunc(l.Rekey.Pending, isThis)
	}
	for i, key := range m.Keys {
		if key.Key == 0 {
			l.settleErasure(At(key.Slot()), outcomes[i].Result)
		} else {
			l.settleLoad(key, &outcomes[i])
		}
	}
	if m.ID == kmm.ZeroizeID {
		l.settleErasure(Everywhere, outcomes[0].Result)
	}
	if m.Keyset != 0 && outcomes[0].Result == keyloader.Loaded {
		l.settleChangeover(m, &outcomes[0])
	}
	l.doubtPending()
}

func (l *Ledger) settleErasure(slots func(p25.Slot) bool, result keyloader.Result) {
	if result == keyloader.Loaded {
		l.erasedIfDoubted(slots)
	} else if result != keyloader.Unknown {
		l.Unchanged(slots)
	}
}

func (l *Ledger) settleLoad(key store.PlacedKey, outcome *Outcome) {
	h := l.Find(key)
	switch {
	case h != nil && h.Evidence == store.Unknown:
		l.Answered(key, outcome.Result)
	case outcome.Result != keyloader.Loaded:
	case h == nil || !h.MayBeThere():
		l.Sending(key)
		outcome.Reason = "the radio was seen without it since the message was built; audit the radio"
	}
}

func (l *Ledger) settleChangeover(m store.PendingMessage, outcome *Outcome) {
	if l.Seen.At.After(m.Built) && l.Seen.ActiveKeyset != m.Keyset {
		l.Doubt(Everywhere)
		outcome.Reason = "the radio was seen on another keyset since the message was built; audit the radio"
	}
	l.Seen.ActiveKeyset = m.Keyset
}

// doubtPending keeps in doubt what a message that is still out may change,
// whatever another's answer has said of the same slots.
func (l *Ledger) doubtPending() {
	for _, m := range l.Rekey.Pending {
		if m.Built.Before(l.Seen.At) {
			continue
		}
		for i := range l.Holdings {
			h := &l.Holdings[i]
			if h.Evidence == store.Acknowledged && Touches(m, At(h.Slot())) {
				h.Before = h.Evidence
				h.Evidence = store.Unknown
			}
		}
	}
}

// Touches reports whether a message would change any of the matching slots.
func Touches(m store.PendingMessage, match func(p25.Slot) bool) bool {
	isMatched := func(key store.PlacedKey) bool { return match(key.Slot()) }
	return m.ID == kmm.ZeroizeID || slices.ContainsFunc(m.Keys, isMatched)
}

// Passed records that the radio has moved past a number, and will refuse the
// messages up to it.
func (l *Ledger) Passed(number p25.MessageNumber) {
	isPassed := func(m store.PendingMessage) bool { return !IsAhead(m.Number, number) }
	l.Rekey.Pending = slices.DeleteFunc(l.Rekey.Pending, isPassed)
	if IsAhead(number, l.Rekey.Number) {
		l.Rekey.Number = number
	}
}
