package devicefw

import (
	"maps"
	"slices"

	"keywright/devicefw/internal/state"
	"keywright/devicefw/keywrap"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

const maxReplyBody = kmm.MaxSize - kmm.HeaderSize

// draft is a copy of the state, on which one key management message works.
type draft struct {
	m    *Module
	next *state.State
	// public is set on the standard links. The native link keeps its own
	// forms of two replies.
	public bool
}

// handler applies a message's body to a draft. With a status other than Done
// the message is refused, and the draft dropped.
type handler func(d draft, body []byte) ([]byte, kmm.Status)

func handle[T any](parse func([]byte) (T, error), apply func(draft, T) ([]byte, kmm.Status)) handler {
	return func(d draft, body []byte) ([]byte, kmm.Status) {
		parsed, err := parse(body)
		if err != nil {
			return nil, kmm.NotDone
		}
		return apply(d, parsed)
	}
}

var handlers = map[kmm.ID]handler{
	kmm.InventoryID:     handle(kmm.ParseInventoryRequest, draft.inventory),
	kmm.ModifyKeyID:     handle(kmm.ParseModifyKey, draft.modifyKey),
	kmm.RekeyID:         handle(kmm.ParseRekey, draft.rekey),
	kmm.DeleteKeyID:     handle(kmm.ParseDeleteKeys, draft.deleteKeys),
	kmm.DeleteKeysetID:  draft.deleteKeysets,
	kmm.NameKeysetID:    draft.nameKeysets,
	kmm.KeyAssignmentID: handle(kmm.ParseAssignment, draft.assign),
	kmm.ChangeoverID:    handle(kmm.ParseChangeover, draft.changeover),
	kmm.ChangeRSIID:     handle(kmm.ParseChangeRSI, draft.changeRSIs),
	kmm.LoadConfigID:    handle(kmm.ParseConfig, draft.loadConfig),
}

func (m *Module) applyMessage(next *state.State, who role, request kmm.Message) kmm.Message {
	d := draft{m: m, next: next, public: who == keyLoader}
	if request.ID == kmm.CapabilitiesID {
		return kmm.Reply(kmm.CapabilitiesReplyID, d.capabilities())
	}
	apply, known := handlers[request.ID]
	if !known {
		return refuse(request, kmm.BadMessageID)
	}
	body, status := apply(d, request.Body)
	if status != kmm.Done {
		return refuse(request, status)
	}
	if len(body) > maxReplyBody {
		return refuse(request, kmm.OutOfMemory)
	}
	return kmm.Reply(request.ID.Reply(), body)
}

func (d draft) capabilities() []byte {
	var reply kmm.PublicCapabilities
	reply.Algorithms = d.m.algorithms()
	reply.Messages = append(slices.Collect(maps.Keys(handlers)), kmm.CapabilitiesID, kmm.ZeroizeID)
	if d.m.limits.Rekey {
		reply.Messages = append(reply.Messages, kmm.HelloID, kmm.WarmStartID, kmm.ForwardID)
		reply.Services = []kmm.Service{kmm.MessageNumbers}
	}
	slices.Sort(reply.Messages)
	if !d.public {
		return reply.Capabilities.Append(nil)
	}
	return reply.Append(nil)
}

func (d draft) inventory(request kmm.InventoryRequest) ([]byte, kmm.Status) {
	s := d.next
	reply := kmm.Inventory{Type: request.Type, Active: []p25.Keyset{s.Active}, RSIs: s.RSIs, Config: s.KMF}
	switch request.Type {
	case kmm.ListActiveKeysets, kmm.ListRSIs, kmm.ListKMF, kmm.ListMNP:
	case kmm.ListKeysets:
		reply.Keysets = s.OfferedKeysets()
	case kmm.ListKeys:
		pageSize := max(1, min(request.Most, kmm.MaxPageSize))
		first := min(int(request.Marker), len(s.Keys))
		end := min(first+pageSize, len(s.Keys))
		for _, key := range s.Keys[first:end] {
			reply.Keys = append(reply.Keys, key.KeyInfo)
		}
		if end < len(s.Keys) {
			reply.Next = kmm.Marker(end)
		}
	default:
		return nil, kmm.NotDone
	}
	return reply.Append(nil), kmm.Done
}

func (d draft) modifyKey(body kmm.ModifyKey) ([]byte, kmm.Status) {
	return d.modifyKeys(kmm.ModifyKeyID, body.KEK, body.KeyBlock)
}

func (d draft) rekey(body kmm.Rekey) ([]byte, kmm.Status) {
	return d.modifyKeys(kmm.RekeyID, body.KEK, body.Keysets...)
}

func (d draft) modifyKeys(id kmm.ID, kekName kmm.KeyName, blocks ...kmm.KeyBlock) ([]byte, kmm.Status) {
	var kek p25.Secret
	if kekName.Algorithm != p25.Clear {
		var found bool
		kek, found = d.m.kek(kekName)
		if !found {
			return nil, kmm.CannotDecrypt
		}
		defer kek.Wipe()
	}
	ack := kmm.RekeyAck{Answers: id}
	for _, block := range blocks {
		for _, item := range block.Items {
			ack.Keys = append(ack.Keys, kmm.KeyStatus{
				KeyName: kmm.KeyName{Algorithm: block.Algorithm, KeyID: item.KeyID},
				Status:  d.modifyItem(block, item, kek),
			})
		}
	}
	return ack.Append(nil), kmm.Done
}

// kek returns the material of a KEK that is there and usable.
func (m *Module) kek(name kmm.KeyName) (p25.Secret, bool) {
	stored, found := m.state.Find(func(k state.Key) bool { return k.KEK && k.KeyName() == name })
	if !found {
		return p25.Secret{}, false
	}
	material, err := m.unwrap(stored)
	return material, err == nil
}

func (d draft) modifyItem(block kmm.KeyBlock, item kmm.KeyItem, kek p25.Secret) kmm.Status {
	key := Key{KEK: item.KEK, Name: item.Name, Material: item.Key}
	key.KeyInfo = p25.KeyInfo{Keyset: block.Keyset, SLN: item.SLN, KeyID: item.KeyID, Algorithm: block.Algorithm}
	if item.Erase {
		return d.next.DeleteKeys(func(k state.Key) bool { return k.Slot() == key.Slot() })
	}
	if kek.Len() > 0 {
		return d.m.setWrappedKey(d.next, key, kek)
	}
	return d.m.setKey(d.next, key)
}

func (m *Module) setWrappedKey(next *state.State, key Key, kek p25.Secret) kmm.Status {
	material, err := keywrap.Unwrap(kek, key.Material.Reveal())
	if err != nil {
		return kmm.CannotDecrypt
	}
	defer material.Wipe()
	key.Material = material
	return m.setKey(next, key)
}

func (d draft) deleteKeys(names kmm.DeleteKeys) ([]byte, kmm.Status) {
	var reply kmm.KeyStatuses
	for _, name := range names {
		status := d.next.DeleteKeys(func(k state.Key) bool { return k.KeyName() == name })
		reply = append(reply, kmm.KeyStatus{KeyName: name, Status: status})
	}
	if !d.public {
		return kmm.RekeyAck{Answers: kmm.DeleteKeyID, Keys: reply}.Append(nil), kmm.Done
	}
	return reply.Append(nil), kmm.Done
}

// deleteKeysets also takes one keyset with no count, and answers in that form.
func (d draft) deleteKeysets(body []byte) ([]byte, kmm.Status) {
	keysets, err := kmm.ParseDeleteKeysets(body)
	if err != nil && len(body) == 1 {
		return body, d.next.DeleteKeyset(p25.Keyset(body[0]))
	}
	if err != nil || len(keysets) == 0 {
		return nil, kmm.NotDone
	}
	var reply kmm.KeysetStatuses
	for _, keyset := range keysets {
		reply = append(reply, kmm.KeysetStatus{Keyset: keyset, Status: d.next.DeleteKeyset(keyset)})
	}
	return reply.Append(nil), kmm.Done
}

// nameKeysets also takes one keyset with no count, and answers in that form.
// If such a body reads as a list at all, the list is empty or starts with
// keyset 0, which cannot be named.
func (d draft) nameKeysets(body []byte) ([]byte, kmm.Status) {
	keysets, err := kmm.ParseKeysetAttributes(body)
	if err != nil || len(keysets) == 0 || keysets[0].Keyset == p25.ActiveKeyset {
		return handle(kmm.ParseKeysetInfo, draft.nameOneKeyset)(d, body)
	}
	var reply kmm.KeysetStatuses
	for _, keyset := range keysets {
		status := d.next.NameKeyset(keyset.Keyset, keyset.Name)
		reply = append(reply, kmm.KeysetStatus{Keyset: keyset.Keyset, Status: status})
	}
	return reply.Append(nil), kmm.Done
}

func (d draft) nameOneKeyset(keyset kmm.KeysetInfo) ([]byte, kmm.Status) {
	return []byte{byte(keyset.Keyset)}, d.next.NameKeyset(keyset.Keyset, keyset.Name)
}

func (d draft) assign(a kmm.Assignment) ([]byte, kmm.Status) {
	return a.Append(nil), d.next.Assign(a)
}

func (d draft) changeover(changes kmm.Changeover) ([]byte, kmm.Status) {
	for _, change := range changes {
		if status := d.next.Changeover(change); status != kmm.Done {
			return nil, status
		}
	}
	return changes.Append(nil), kmm.Done
}

func (d draft) changeRSIs(changes kmm.ChangeRSI) ([]byte, kmm.Status) {
	var reply kmm.ChangeRSIReply
	for _, change := range changes {
		reply = append(reply, kmm.RSIStatus{Old: change.Old, New: change.New, Status: d.next.ChangeRSI(change)})
	}
	return reply.Append(nil), kmm.Done
}

func (d draft) loadConfig(config kmm.Config) ([]byte, kmm.Status) {
	status := d.next.SetKMF(config)
	return append(config.Append(nil), byte(status)), kmm.Done
}
