package devicefw

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"keywright/devicefw/internal/state"
	"keywright/devicefw/keywrap"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// fillTimeout ends key loading where the loader never says so, as when its
// cable is pulled.
const fillTimeout = 10 * time.Second

// Fill answers a message from the standard key fill port, as the fill port's
// policy allows. Traffic is suspended until EndFill.
func (m *Module) Fill(message []byte) []byte {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.phase == native.Off {
		return nil
	}
	request, err := kmm.Parse(message)
	if err != nil {
		return refuse(request, kmm.NotDone).Append(nil)
	}
	reply, err := m.fill(keyLoader, request)
	if native.Refused(err, native.WrongState) {
		reply = refuse(request, kmm.ModuleFailure)
	} else if err != nil {
		reply = refuse(request, kmm.NotDone)
	}
	return reply.Append(nil)
}

// EndFill says that the key loader has finished.
func (m *Module) EndFill() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.loadingUntil = time.Time{}
}

func refuse(request kmm.Message, status kmm.Status) kmm.Message {
	return kmm.Reply(kmm.RefusalID, kmm.Refusal{Refused: request.ID, Number: request.Number, Status: status}.Append(nil))
}

// fill is the one handler below every carrier.
func (m *Module) fill(who role, request kmm.Message) (kmm.Message, error) {
	if request.ID == kmm.ZeroizeID {
		if err := m.permit(zeroizeKeys, who); err != nil {
			return kmm.Message{}, err
		} else if m.zeroize() != nil {
			return refuse(request, kmm.ModuleFailure), nil
		}
		return kmm.Reply(kmm.ZeroizeReplyID, nil), nil
	}
	if err := m.permit(manageKeys, who); err != nil {
		return kmm.Message{}, err
	}
	if who == keyLoader && !policyAllows(m.state.Config.FillPort, request) {
		return refuse(request, kmm.NotDone), nil
	}
	m.loadingUntil = m.hw.Now().Add(fillTimeout)
	switch request.ID {
	case kmm.ForwardID:
		if answer := m.rekey(request.Body); answer != nil && len(answer) <= kmm.MaxSize-kmm.HeaderSize {
			return kmm.Reply(kmm.ForwardID, answer), nil
		}
		return refuse(request, kmm.NotDone), nil
	case kmm.InventoryID, kmm.CapabilitiesID:
		return m.obey(m.state, request), nil
	}
	next := m.state.Clone()
	reply := m.obey(next, request)
	if reply.ID != kmm.RefusalID && m.commit(next) != nil {
		reply = refuse(request, kmm.ModuleFailure)
	}
	return reply, nil
}

func policyAllows(policy native.FillPolicy, request kmm.Message) bool {
	if policy != native.FillWrappedOnly {
		return policy == native.FillOpen
	}
	if request.ID == kmm.ModifyKeyID {
		// An erase proves no knowledge of the KEK that it names.
		body, err := kmm.ParseModifyKey(request.Body)
		return err == nil && body.KEK.Algorithm != p25.Clear && !slices.ContainsFunc(body.Items, func(item kmm.KeyItem) bool { return item.Erase })
	}
	return request.ID == kmm.InventoryID || request.ID == kmm.ForwardID
}

// handler applies a message's body to a draft. With a status other than Done
// the message is refused, and the draft dropped.
type handler func(m *Module, next *state.State, body []byte) ([]byte, kmm.Status)

func handle[T any](parse func([]byte) (T, error), apply func(*Module, *state.State, T) ([]byte, kmm.Status)) handler {
	return func(m *Module, next *state.State, body []byte) ([]byte, kmm.Status) {
		parsed, err := parse(body)
		if err != nil {
			return nil, kmm.NotDone
		}
		return apply(m, next, parsed)
	}
}

var handlers = map[kmm.ID]handler{
	kmm.InventoryID: handle(kmm.ParseInventoryRequest, (*Module).inventory),
	kmm.ModifyKeyID: handle(kmm.ParseModifyKey, func(m *Module, next *state.State, body kmm.ModifyKey) ([]byte, kmm.Status) {
		return m.modifyKeys(next, kmm.ModifyKeyID, body.KEK, body.KeyBlock)
	}),
	kmm.RekeyID: handle(kmm.ParseRekey, func(m *Module, next *state.State, body kmm.Rekey) ([]byte, kmm.Status) {
		return m.modifyKeys(next, kmm.RekeyID, body.KEK, body.Keysets...)
	}),
	kmm.DeleteKeyID: handle(kmm.ParseDeleteKeys, func(_ *Module, next *state.State, names kmm.DeleteKeys) ([]byte, kmm.Status) {
		ack := kmm.RekeyAck{Answers: kmm.DeleteKeyID}
		for _, name := range names {
			ack.Keys = append(ack.Keys, kmm.KeyStatus{KeyName: name, Status: next.DeleteKeys(func(k state.Key) bool { return k.Called() == name })})
		}
		return fitting(ack.Append(nil))
	}),
	kmm.DeleteKeysetID: func(_ *Module, next *state.State, body []byte) ([]byte, kmm.Status) {
		if len(body) != 1 {
			return nil, kmm.NotDone
		}
		return body, next.DeleteKeyset(p25.Keyset(body[0]))
	},
	kmm.NameKeysetID: handle(kmm.ParseKeysetInfo, func(_ *Module, next *state.State, keyset kmm.KeysetInfo) ([]byte, kmm.Status) {
		return []byte{byte(keyset.Keyset)}, next.NameKeyset(keyset.Keyset, keyset.Name)
	}),
	kmm.KeyAssignmentID: handle(kmm.ParseAssignment, func(_ *Module, next *state.State, a kmm.Assignment) ([]byte, kmm.Status) {
		return a.Append(nil), next.Assign(a)
	}),
	kmm.ChangeoverID: handle(kmm.ParseChangeover, func(_ *Module, next *state.State, changes kmm.Changeover) (_ []byte, status kmm.Status) {
		for _, change := range changes {
			status = cmp.Or(status, next.Changeover(change))
		}
		return changes.Append(nil), status
	}),
	kmm.ChangeRSIID: handle(kmm.ParseChangeRSI, func(_ *Module, next *state.State, changes kmm.ChangeRSI) ([]byte, kmm.Status) {
		var reply kmm.ChangeRSIReply
		for _, change := range changes {
			reply = append(reply, kmm.RSIStatus{Old: change.Old, New: change.New, Status: next.ChangeRSI(change)})
		}
		return reply.Append(nil), kmm.Done
	}),
	kmm.LoadConfigID: handle(kmm.ParseConfig, func(_ *Module, next *state.State, config kmm.Config) ([]byte, kmm.Status) {
		return append(config.Append(nil), byte(next.SetKMF(config))), kmm.Done
	}),
}

// fitting refuses a command whose reply would not fit in a message.
func fitting(reply []byte) ([]byte, kmm.Status) {
	if len(reply) > kmm.MaxSize-kmm.HeaderSize {
		return nil, kmm.OutOfMemory
	}
	return reply, kmm.Done
}

func (m *Module) obey(next *state.State, request kmm.Message) kmm.Message {
	if request.ID == kmm.CapabilitiesID {
		ids := append(slices.Collect(maps.Keys(handlers)), kmm.CapabilitiesID, kmm.ZeroizeID)
		if m.limits.Rekey {
			ids = append(ids, kmm.HelloID, kmm.WarmStartID, kmm.ForwardID)
		}
		slices.Sort(ids)
		return kmm.Reply(kmm.CapabilitiesReplyID, kmm.Capabilities{Algorithms: m.algorithms(), Messages: ids}.Append(nil))
	}
	apply, known := handlers[request.ID]
	if !known {
		return refuse(request, kmm.BadMessageID)
	}
	body, status := apply(m, next, request.Body)
	if status != kmm.Done {
		return refuse(request, status)
	}
	return kmm.Reply(request.ID.Reply(), body)
}

func (m *Module) inventory(s *state.State, request kmm.InventoryRequest) ([]byte, kmm.Status) {
	reply := kmm.Inventory{Type: request.Type, Active: []p25.Keyset{s.Active}, RSIs: s.RSIs, Config: s.KMF}
	switch request.Type {
	case kmm.ListActiveKeysets, kmm.ListRSIs, kmm.ListKMF, kmm.ListMNP:
	case kmm.ListKeysets:
		reply.Keysets = s.Keysets()
	case kmm.ListKeys:
		first := min(int(request.Marker), len(s.Keys))
		end := min(first+max(1, min(request.Most, kmm.MaxPageSize)), len(s.Keys))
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

func (m *Module) modifyKeys(next *state.State, id kmm.ID, kekName kmm.KeyName, blocks ...kmm.KeyBlock) ([]byte, kmm.Status) {
	var kek p25.Secret
	if kekName.Algorithm != p25.Clear {
		stored, found := m.state.Find(func(k state.Key) bool { return k.KEK && k.Called() == kekName })
		if found {
			kek, _ = m.unwrap(stored)
		}
		if kek.Len() == 0 {
			return nil, kmm.CannotDecrypt
		}
		defer kek.Wipe()
	}
	ack := kmm.RekeyAck{Answers: id}
	for _, block := range blocks {
		for _, item := range block.Items {
			name := kmm.KeyName{Algorithm: block.Algorithm, KeyID: item.KeyID}
			ack.Keys = append(ack.Keys, kmm.KeyStatus{KeyName: name, Status: m.modifyKey(next, block, item, kek)})
		}
	}
	return ack.Append(nil), kmm.Done
}

func (m *Module) modifyKey(next *state.State, block kmm.KeyBlock, item kmm.KeyItem, kek p25.Secret) kmm.Status {
	key := Key{KEK: item.KEK, Name: item.Name, Material: item.Key}
	key.KeyInfo = p25.KeyInfo{Keyset: block.Keyset, SLN: item.SLN, KeyID: item.KeyID, Algorithm: block.Algorithm}
	if item.Erase {
		return next.DeleteKeys(func(k state.Key) bool { return k.Slot() == key.Slot() })
	}
	if kek.Len() > 0 {
		var err error
		if key.Material, err = keywrap.Unwrap(kek, item.Key.Reveal()); err != nil {
			return kmm.CannotDecrypt
		}
		defer key.Material.Wipe()
	}
	return m.setKey(next, key)
}
