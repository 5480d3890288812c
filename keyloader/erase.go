package keyloader

import (
	"context"
	"fmt"
	"slices"

	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// The results of an erasure, beside Refused, Unknown and NotSent.
const (
	// Erased means that the slot held a key, and no longer does.
	Erased Result = "erased"
	// Empty means that the slot held no key.
	Empty Result = "empty"
)

// Erasure is what became of one slot.
type Erasure struct {
	p25.Slot
	Result Result `json:"result"`
	Reason string `json:"reason,omitempty"`

	status kmm.Status
}

// Err is nil if the slot is now empty.
func (e Erasure) Err() error {
	switch {
	case e.Result == Erased, e.Result == Empty:
		return nil
	case e.status != kmm.Done:
		return fmt.Errorf("%v: %w", e.Slot, refusal(kmm.ModifyKeyID, e.status))
	}
	return fmt.Errorf("%v: %s", e.Slot, e.Reason)
}

// EraseSlots empties slots in as few messages as fit. A refusal stops no other
// slot. Even with an error there is a result for each, in their order.
func (s *Session) EraseSlots(ctx context.Context, slots ...p25.Slot) ([]Erasure, error) {
	erasures := make([]Erasure, len(slots))
	for i, slot := range slots {
		erasures[i] = Erasure{Slot: slot, Result: NotSent, Reason: "the exchange stopped before this slot; erase it again"}
	}
	for _, message := range s.groupErasures(erasures) {
		if err := s.sendErasures(ctx, message); err != nil {
			return erasures, err
		}
	}
	return erasures, nil
}

// groupErasures fills messages, each with one keyset and key type.
func (s *Session) groupErasures(erasures []Erasure) (messages [][]*Erasure) {
	const itemSize = kmm.ItemOverhead + 8
	most := (s.peer.MaxMessage - kmm.ModifyKeyOverhead) / itemSize
	for i := range erasures {
		e := &erasures[i]
		fits := slices.IndexFunc(messages, func(m []*Erasure) bool {
			return len(m) < most && m[0].Keyset == e.Keyset && m[0].SLN.IsKEK() == e.SLN.IsKEK()
		})
		if fits < 0 {
			messages = append(messages, []*Erasure{e})
		} else {
			messages[fits] = append(messages[fits], e)
		}
	}
	return messages
}

func (s *Session) sendErasures(ctx context.Context, message []*Erasure) error {
	var slns []p25.SLN
	for _, e := range message {
		slns = append(slns, e.SLN)
	}
	block := kmm.EraseBlock(message[0].Keyset, slns...)
	settle := func(item int, a answer) { message[item].settle(a) }
	return s.modify(ctx, kmm.ModifyKey{KEK: kmm.NoKEK, KeyBlock: block}, settle)
}

func (e *Erasure) settle(a answer) {
	status := a.status
	e.Reason = ""
	switch {
	case a.isLost:
		e.Result = Unknown
		e.Reason = "no answer came; audit the radio, or erase it again"
	case status == kmm.NoSuchItem && !a.wasRepeated:
		e.Result = Empty
	case status == kmm.Done, status == kmm.KeyErased, status == kmm.NoSuchItem:
		e.Result = Erased
	case a.wasRepeated, status == kmm.ModuleFailure:
		e.Result = Unknown
		e.Reason = "it may have been erased before this: " + status.String()
		e.status = status
	default:
		e.Result = Refused
		e.Reason = status.String()
		e.status = status
	}
}

// Erase empties slots of one keyset, and reports whether each held a key, up
// to the first that was not emptied.
func (s *Session) Erase(ctx context.Context, keyset p25.Keyset, slns ...p25.SLN) (held []bool, err error) {
	var slots []p25.Slot
	for _, sln := range slns {
		slots = append(slots, p25.Slot{Keyset: keyset, SLN: sln})
	}
	erasures, failure := s.EraseSlots(ctx, slots...)
	for _, e := range erasures {
		if e.Err() == nil {
			held = append(held, e.Result == Erased)
		} else if failure != nil {
			return held, failure
		} else {
			return held, e.Err()
		}
	}
	return held, failure
}
