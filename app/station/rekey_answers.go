package station

import (
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/ledger"
	"keywright/keyloader"
	"keywright/keyloader/rekey"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// subjects words what a message is about: each of its keys, or itself.
func (c *correspondent) subjects(m store.PendingMessage) (subjects []string) {
	for _, key := range m.Keys {
		if key.Key == 0 {
			subjects = append(subjects, fmt.Sprint("erase ", key.Slot()))
		} else {
			subjects = append(subjects, fmt.Sprintf("key %q", c.names[key.Key]))
		}
	}
	if subjects == nil {
		return []string{m.ID.String()}
	}
	return subjects
}

func (c *correspondent) describe(letters []letter) string {
	var all []string
	for _, l := range letters {
		l.PendingMessage.ID = l.Command.ID
		all = append(all, c.subjects(l.PendingMessage)...)
	}
	return strings.Join(all, ", ")
}

// results gives each subject of a message its result. Without an answer they
// all get the fallback.
func (c *correspondent) results(m store.PendingMessage, answer *rekey.Answer, fallback keyloader.Result, why string) (results []RekeyResult) {
	subjects := c.subjects(m)
	for i, subject := range subjects {
		r := RekeyResult{m.Number, subject, fallback, why}
		if answer != nil && (answer.Refusal != kmm.Done || len(answer.Statuses) == len(subjects)) {
			status := answer.Refusal
			if status == kmm.Done {
				status = answer.Statuses[i]
			}
			switch {
			case status == kmm.Done, status == kmm.NoSuchItem && m.ID == kmm.ModifyKeyID:
				r.Result, r.Reason = keyloader.Loaded, ""
			case status == kmm.BadMessageNumber, status == kmm.ModuleFailure: // an earlier copy may have got through
				r.Result, r.Reason = keyloader.Unknown, status.String()
			default:
				r.Result, r.Reason = keyloader.Refused, status.String()
			}
		}
		results = append(results, r)
	}
	return results
}

// settleMessage records an answer. A stored message may have arrived before
// a later visit or after it, so where the two disagree the slots are unknown.
func settleMessage(r *record, m store.PendingMessage, results []RekeyResult) {
	if !slices.ContainsFunc(results, func(result RekeyResult) bool { return result.Result == keyloader.Unknown }) {
		r.Rekey.Pending = slices.DeleteFunc(r.Rekey.Pending, func(p store.PendingMessage) bool { return p.Number == m.Number })
	}
	erased := func(slots func(p25.Slot) bool, result keyloader.Result) {
		if result == keyloader.Loaded {
			r.ErasedIfDoubted(slots)
		} else if result != keyloader.Unknown {
			r.Unchanged(slots)
		}
	}
	for i, key := range m.Keys {
		if key.Key == 0 {
			erased(ledger.At(key.Slot()), results[i].Result)
		} else if r.Awaits(key) {
			settleKey(&r.Ledger, key, results[i].Result)
		} else if results[i].Result == keyloader.Loaded && !slices.ContainsFunc(r.Holdings, func(h store.Holding) bool { return h.PlacedKey == key && isThere(h) }) {
			r.Sending(key)
			results[i].Reason = "the radio was seen without it since the message was built; audit the radio"
		}
	}
	if m.ID == kmm.ZeroizeID {
		erased(ledger.Everywhere, results[0].Result)
	} else if m.Keyset != 0 && results[0].Result == keyloader.Loaded {
		if r.Seen.At.After(m.Built) && r.Seen.ActiveKeyset != m.Keyset {
			r.Doubt(ledger.Everywhere)
			results[0].Reason = "the radio was seen on another keyset since the message was built; audit the radio"
		}
		r.Seen.ActiveKeyset = m.Keyset
	}
}

func rekeyShortfall(results []RekeyResult) error {
	if i := slices.IndexFunc(results, func(r RekeyResult) bool { return r.Result != keyloader.Loaded }); i >= 0 {
		return fmt.Errorf("%s: %s: %s", results[i].What, results[i].Result, results[i].Reason)
	}
	return nil
}
