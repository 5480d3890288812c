package keyloader

import (
	"bytes"

	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// Offer is one item of another key loader's message.
type Offer struct {
	// Key has the name that the loader gave it, if any, unchecked. Its material
	// is wiped once the message is answered.
	Key
	// Erase asks for the slot to be emptied, and Wrapped says that the material is under a KEK.
	Erase, Wrapped bool
}

// Receiver is the radio that another key loader sends its keys to. It is a
// [kmm.Handler], and returns a status for each offer of a message, in order.
type Receiver func([]Offer) []kmm.Status

// Fill implements kmm.Handler.
func (r Receiver) Fill(message []byte) []byte {
	m, err := kmm.Parse(message)
	switch {
	case err != nil:
		return refuse(m.ID, kmm.NotDone)
	case m.ID == kmm.InventoryID:
		return listAsReceiver(m.Body)
	case m.ID == kmm.ModifyKeyID:
		return r.take(m.Body)
	}
	return refuse(m.ID, kmm.BadMessageID)
}

// EndFill implements kmm.Handler.
func (Receiver) EndFill() {}

func refuse(id kmm.ID, status kmm.Status) []byte {
	refusal := kmm.Refusal{Refused: id, Status: status}
	return kmm.Reply(kmm.RefusalID, refusal.Append(nil)).Append(nil)
}

// listAsReceiver answers another loader's inventory request as a new radio would. It never lists the
// keys that were received.
func listAsReceiver(request []byte) []byte {
	var inventory kmm.Inventory
	switch {
	case bytes.HasPrefix(request, []byte{byte(kmm.ListRSIs)}):
		// A KVL 4000 gives up unless the radio lists an RSI.
		inventory = kmm.Inventory{Type: kmm.ListRSIs, RSIs: []kmm.RSIItem{{RSI: p25.FirstIndividualRSI}}}
	case bytes.HasPrefix(request, []byte{byte(kmm.ListActiveKeysets)}):
		inventory = kmm.Inventory{Type: kmm.ListActiveKeysets}
	default:
		return refuse(kmm.InventoryID, kmm.BadMessageID)
	}
	return kmm.Reply(kmm.InventoryReplyID, inventory.Append(nil)).Append(nil)
}

func (r Receiver) take(body []byte) []byte {
	m, err := kmm.ParseModifyKey(body)
	if err != nil {
		return refuse(kmm.ModifyKeyID, kmm.NotDone)
	}
	var offers []Offer
	for _, item := range m.Items {
		info := p25.KeyInfo{Keyset: m.Keyset, SLN: item.SLN, KeyID: item.KeyID, Algorithm: m.Algorithm}
		offers = append(offers, Offer{
			Key:     Key{Name: item.Name, KeyInfo: info, KEK: item.KEK, Material: item.Key},
			Erase:   item.Erase,
			Wrapped: m.KEK.Algorithm != p25.Clear,
		})
	}
	ack := kmm.RekeyAck{Answers: kmm.ModifyKeyID}
	for i, status := range r(offers) {
		name := kmm.KeyName{Algorithm: m.Algorithm, KeyID: offers[i].KeyID}
		ack.Keys = append(ack.Keys, kmm.KeyStatus{KeyName: name, Status: status})
	}
	return kmm.Reply(kmm.RekeyAckID, ack.Append(nil)).Append(nil)
}
