package devicefw

import (
	"slices"
	"time"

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
	body := kmm.Refusal{Refused: request.ID, Number: request.Number, Status: status}
	return kmm.Reply(kmm.RefusalID, body.Append(nil))
}

// fill answers one key management message. The fill port, UDP and the native link all call it.
func (m *Module) fill(who role, request kmm.Message) (kmm.Message, error) {
	if request.ID == kmm.ZeroizeID {
		if err := m.permit(zeroizeKeys, who); err != nil {
			return kmm.Message{}, err
		}
		if m.zeroize() != nil {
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
		answer := m.rekey(who, request.Body)
		if answer == nil || len(answer) > maxReplyBody {
			return refuse(request, kmm.NotDone), nil
		}
		return kmm.Reply(kmm.ForwardID, answer), nil
	case kmm.InventoryID, kmm.CapabilitiesID:
		return m.applyMessage(m.state, who, request), nil
	}
	next := m.state.Clone()
	reply := m.applyMessage(next, who, request)
	if reply.ID == kmm.RefusalID {
		return reply, nil
	}
	if m.commit(next) != nil {
		return refuse(request, kmm.ModuleFailure), nil
	}
	return reply, nil
}

func policyAllows(policy native.FillPolicy, request kmm.Message) bool {
	if policy != native.FillWrappedOnly {
		return policy == native.FillOpen
	}
	if request.ID != kmm.ModifyKeyID {
		return request.ID == kmm.InventoryID || request.ID == kmm.ForwardID
	}
	body, err := kmm.ParseModifyKey(request.Body)
	if err != nil || body.KEK.Algorithm == p25.Clear {
		return false
	}
	// An erase carries no wrapped key, so it does not prove that its sender has the KEK.
	return !slices.ContainsFunc(body.Items, func(item kmm.KeyItem) bool { return item.Erase })
}
