package keyloader

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"keywright/serialproto/kmm"
)

// answer is what a radio said of one item of a modify key message.
type answer struct {
	status kmm.Status
	// isLost is set where the item was sent, and no reply came.
	isLost bool
	// wasRepeated is set where an earlier copy got no reply, and may have been obeyed.
	wasRepeated bool
}

// modify sends a message, and calls settle for each item that was sent. Setting
// or erasing a slot twice does no harm, so a message whose reply is lost is
// repeated. Some radios stop at the first item that they refuse, so the items
// after their last status go in another message.
func (s *Session) modify(ctx context.Context, m kmm.ModifyKey, settle func(item int, a answer)) error {
	first := 0
	wasRepeated := false
	for len(m.Items) > 0 {
		statuses, attempts, err := s.modifyOnce(ctx, m)
		if err != nil && (attempts > 0 || wasRepeated) {
			for i := range m.Items {
				settle(first+i, answer{isLost: true})
			}
		}
		if err != nil {
			return err
		}
		wasRepeated = wasRepeated || attempts > 1
		for i, status := range statuses {
			settle(first+i, answer{status: status, wasRepeated: wasRepeated})
		}
		first += len(statuses)
		m.Items = m.Items[len(statuses):]
	}
	return nil
}

// modifyOnce returns the statuses of the leading items, and how often the message was sent.
func (s *Session) modifyOnce(ctx context.Context, m kmm.ModifyKey) (statuses []kmm.Status, attempts int, err error) {
	body := m.Append(make([]byte, 0, kmm.MaxSize))
	defer clear(body)
	err = s.retry(ctx, func() error {
		attempts++
		reply, err := s.exchange(ctx, kmm.ModifyKeyID, body)
		if refusal, ok := errors.AsType[kmm.Refusal](err); ok {
			statuses = slices.Repeat([]kmm.Status{cmp.Or(refusal.Status, kmm.NotDone)}, len(m.Items))
			return nil
		}
		if err != nil {
			return err
		}
		statuses, err = Statuses(reply, m.Items[:answered(reply, len(m.Items))])
		return err
	})
	return statuses, attempts, err
}

// answered is how many items an acknowledgment is for: all that were sent, unless it ends early with a refusal.
func answered(body []byte, sent int) int {
	ack, err := kmm.ParseRekeyAck(body)
	if err != nil || len(ack.Keys) == 0 || ack.Keys[len(ack.Keys)-1].Status == kmm.Done {
		return sent
	}
	return min(sent, len(ack.Keys))
}

// Statuses reads an acknowledgment, and checks that it answers these items.
func Statuses(body []byte, items []kmm.KeyItem) (statuses []kmm.Status, err error) {
	ack, err := kmm.ParseRekeyAck(body)
	if err != nil {
		return nil, err
	}
	answers := func(s kmm.KeyStatus, item kmm.KeyItem) bool { return item.Erase || s.KeyID == item.KeyID }
	if !slices.EqualFunc(ack.Keys, items, answers) {
		return nil, fmt.Errorf("%w: it acknowledged other keys than were sent", kmm.ErrReplyLost)
	}
	for _, key := range ack.Keys {
		statuses = append(statuses, key.Status)
	}
	return statuses, nil
}
