package history

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"keywright/keyloader"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// This file is how another maker's radio answers.

// quirks are how a radio differs from an ideal one.
type quirks struct {
	// hidesKeys refuses to list them, and hidesKeyset names none as active.
	hidesKeys, hidesKeyset bool
	// refusesCopies refuses one key ID in two slots.
	refusesCopies bool
	// hasOneKeyset refuses keys for another, and ignoresKeyset puts them into its one.
	hasOneKeyset, ignoresKeyset        bool
	refusesChangeover, erasesOldKeyset bool
	isAESOnly, stopsAtRefusal          bool
	// room is 0 for no limit.
	room int
}

func (w *world) giveQuirks(r *radio) {
	r.hidesKeyset = w.oneIn(7)
	r.refusesCopies = r.refusesCopies || w.oneIn(12)
	r.hasOneKeyset = w.oneIn(8)
	r.ignoresKeyset = w.oneIn(10)
	r.refusesChangeover = r.hasOneKeyset || r.ignoresKeyset || w.oneIn(7)
	r.erasesOldKeyset = w.oneIn(6)
	r.isAESOnly = w.oneIn(5)
	r.stopsAtRefusal = w.oneIn(4)
	if w.oneIn(4) {
		r.room = 3 + w.random.IntN(5)
	}
	if r.hasOneKeyset || r.ignoresKeyset || r.hidesKeyset {
		r.active[0] = 1
	}
	if !r.hasOneKeyset && !r.ignoresKeyset && w.oneIn(5) {
		r.active = append(r.active, 17)
	}
	w.say(nil, "# %s is on keysets %v, with %s", r.name, r.active, r.quirks.String())
}

func (q quirks) String() string {
	words := []string{fmt.Sprint("room ", q.room)}
	value := reflect.ValueOf(q)
	for field, set := range value.Fields() {
		if set.Kind() == reflect.Bool && set.Bool() {
			words = append(words, field.Name)
		}
	}
	return strings.Join(words, ", ")
}

func (r *radio) keysets() []p25.Keyset {
	switch {
	case r.hasOneKeyset, r.ignoresKeyset:
		return []p25.Keyset{1}
	case len(r.active) > 1:
		return []p25.Keyset{1, 2, 17, 18}
	}
	return []p25.Keyset{1, 2}
}

func (r *radio) answer(request kmm.Message) kmm.Message {
	var body []byte
	switch request.ID {
	case kmm.InventoryID:
		body = r.list(request.Body)
	case kmm.ModifyKeyID:
		body = r.modify(request.Body)
	case kmm.ChangeoverID:
		body = r.changeOver(request.Body)
	case kmm.ZeroizeID:
		clear(r.keys)
		body = []byte{}
	}
	if body == nil {
		return kmm.Reply(kmm.RefusalID, []byte{byte(request.ID), byte(kmm.NotDone)})
	}
	return kmm.Reply(request.ID.Reply(), body)
}

func (r *radio) changeOver(body []byte) []byte {
	changes, _ := kmm.ParseChangeover(body)
	from, to := changes[0].Old, changes[0].New
	if r.refusesChangeover || !slices.Contains(r.keysets(), to) {
		return nil
	}
	if (from-1)/16 != (to-1)/16 {
		r.violations = append(r.violations, "a changeover ran from one crypto group to another")
	}
	if r.erasesOldKeyset && from != to {
		for slot := range r.keys {
			if slot.Keyset != from {
				continue
			}
			delete(r.keys, slot)
			if r.hidesKeys { // nothing can show the vault that
				r.meddled[slot] = true
			}
		}
	}
	r.active[(to-1)/16] = to
	return body
}

func (r *radio) list(body []byte) []byte {
	request, _ := kmm.ParseInventoryRequest(body)
	if request.Type == kmm.ListKeys && r.hidesKeys {
		return nil
	}
	reply := kmm.Inventory{Type: request.Type, RSIs: []kmm.RSIItem{{RSI: r.rsi}}}
	if !r.hidesKeyset {
		reply.Active = r.active
	}
	for _, keyset := range r.keysets() {
		if !r.ignoresKeyset {
			reply.Keysets = append(reply.Keysets, kmm.KeysetInfo{Keyset: keyset})
		}
	}
	for _, slot := range slices.SortedFunc(maps.Keys(r.keys), p25.Slot.Compare) {
		reply.Keys = append(reply.Keys, r.keys[slot].KeyInfo)
	}
	return reply.Append(nil)
}

func (r *radio) modify(body []byte) []byte {
	request, _ := kmm.ParseModifyKey(body)
	if r.ignoresKeyset && request.Keyset != p25.KEKKeyset {
		request.Keyset = 1
	}
	ack := kmm.RekeyAck{Answers: kmm.ModifyKeyID}
	for _, item := range request.Items {
		info := p25.KeyInfo{Keyset: request.Keyset, SLN: item.SLN, KeyID: item.KeyID, Algorithm: request.Algorithm}
		status := kmm.KeyStatus{KeyName: kmm.KeyName{Algorithm: info.Algorithm, KeyID: info.KeyID}}
		if item.Erase {
			delete(r.keys, info.Slot())
		} else if status.Status = r.statusFor(info); status.Status == kmm.Done {
			key := keyloader.Key{KeyInfo: info, Material: item.Key}
			r.put(stored{KeyInfo: info, bytes: key.CheckValue(), isOurs: true})
		}
		ack.Keys = append(ack.Keys, status)
		if r.stopsAtRefusal && status.Status != kmm.Done {
			break
		}
	}
	return ack.Append(nil)
}

func (r *radio) statusFor(info p25.KeyInfo) kmm.Status {
	_, isOverwrite := r.keys[info.Slot()]
	isInGroup := len(r.active) == 1 || int(info.Keyset-1)/16 == r.groupOf(info.SLN)
	switch {
	case !slices.Contains(r.keysets(), info.Keyset) || !isInGroup:
		return kmm.NotDone
	case r.isAESOnly && info.Algorithm != p25.AES256:
		return kmm.BadAlgorithm
	case r.refusesCopies && r.hasIDElsewhere(info):
		return kmm.BadKeyID
	case r.isFull() && !isOverwrite:
		return kmm.OutOfMemory
	}
	return kmm.Done
}

func (r *radio) isFull() bool { return r.room != 0 && len(r.keys) >= r.room }

func (r *radio) hasIDElsewhere(info p25.KeyInfo) bool {
	for slot, key := range r.keys {
		if slot != info.Slot() && key.KeyID == info.KeyID && key.Algorithm == info.Algorithm {
			return true
		}
	}
	return false
}

// cannotTake reports whether it has a true reason to be without a key.
func (r *radio) cannotTake(key store.Key) bool {
	info := key.KeyInfo
	info.Keyset = r.slotFor(key.SLN).Keyset
	// Of one that lists no keys, the vault can only go by its room and its keys as they last were.
	return r.hidesKeys || r.isAESOnly && key.Algorithm != p25.AES256 || r.isFull() || r.hasIDElsewhere(info)
}
