package history

import (
	"maps"
	"net"
	"slices"
	"sync"

	"keywright/keyloader"
	"keywright/serialproto/dli"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// stored is a key in a radio. Its check value stands for its bytes.
type stored struct {
	p25.KeyInfo
	bytes keyloader.CheckValue
	// isOurs is clear for one that another loader put there.
	isOurs bool
}

// radio is the truth about one radio. Another maker's is nothing more.
type radio struct {
	name   string
	rsi    p25.RSI
	active p25.Keyset
	keys   map[p25.Slot]stored

	// isOwn marks the Keywright radio, whose keys are read from its module.
	isOwn bool
	// hidesKeys refuses to list them, and hatesTwins refuses one key ID in two slots.
	hidesKeys, hatesTwins bool

	isLost bool
	// sinceVisit has all bytes that it has held since it was last listed on the cable.
	sinceVisit map[keyloader.CheckValue]bool
	// meddled has the slots that others have changed since then.
	meddled map[p25.Slot]bool
	// arrivals are the keys that this vault gave it in the present step.
	arrivals []stored
}

func newRadio(name string, rsi p25.RSI) *radio {
	return &radio{
		name:       name,
		rsi:        rsi,
		active:     1,
		keys:       map[p25.Slot]stored{},
		sinceVisit: map[keyloader.CheckValue]bool{},
		meddled:    map[p25.Slot]bool{},
	}
}

func (r *radio) put(key stored) {
	r.keys[key.Slot()] = key
	r.sinceVisit[key.bytes] = true
	if key.isOurs {
		r.arrivals = append(r.arrivals, key)
		delete(r.meddled, key.Slot())
	} else {
		r.meddled[key.Slot()] = true
	}
}

func (r *radio) wipedByOthers() {
	for slot := range r.keys {
		r.meddled[slot] = true
	}
	clear(r.keys)
}

// wasListed notes that the vault has just seen all that the radio holds.
func (r *radio) wasListed() {
	if r.hidesKeys {
		return
	}
	clear(r.meddled)
	r.wasInHand()
}

// wasInHand forgets the keys that had left the radio before a visit listed it.
func (r *radio) wasInHand() {
	if r.hidesKeys {
		return
	}
	clear(r.sinceVisit)
	for _, key := range r.keys {
		r.sinceVisit[key.bytes] = true
	}
}

// wasErasedByCable forgets the keys that left the radio while it was in our hands.
func (r *radio) wasErasedByCable(before map[p25.Slot]stored) {
	for _, key := range before {
		delete(r.sinceVisit, key.bytes)
	}
	for _, key := range r.keys {
		r.sinceVisit[key.bytes] = true
	}
}

func (r *radio) talksOn(sln p25.SLN) (stored, bool) {
	key, has := r.keys[p25.Slot{Keyset: r.active, SLN: sln}]
	return key, has
}

func (r *radio) answer(request kmm.Message) kmm.Message {
	var body []byte
	switch request.ID {
	case kmm.InventoryID:
		body = r.list(request.Body)
	case kmm.ModifyKeyID:
		body = r.modify(request.Body)
	case kmm.ChangeoverID:
		changes, _ := kmm.ParseChangeover(request.Body)
		r.active = changes[0].New
		body = request.Body
	}
	if body == nil {
		return kmm.Reply(kmm.RefusalID, []byte{byte(request.ID), byte(kmm.NotDone)})
	}
	return kmm.Reply(request.ID.Reply(), body)
}

func (r *radio) list(body []byte) []byte {
	request, _ := kmm.ParseInventoryRequest(body)
	if request.Type == kmm.ListKeys && r.hidesKeys {
		return nil
	}
	reply := kmm.Inventory{Type: request.Type, Active: []p25.Keyset{r.active}, RSIs: []kmm.RSIItem{{RSI: r.rsi}}}
	for _, slot := range slices.SortedFunc(maps.Keys(r.keys), p25.Slot.Compare) {
		reply.Keys = append(reply.Keys, r.keys[slot].KeyInfo)
	}
	return reply.Append(nil)
}

func (r *radio) modify(body []byte) []byte {
	request, _ := kmm.ParseModifyKey(body)
	ack := kmm.RekeyAck{Answers: kmm.ModifyKeyID}
	for _, item := range request.Items {
		info := p25.KeyInfo{Keyset: request.Keyset, SLN: item.SLN, KeyID: item.KeyID, Algorithm: request.Algorithm}
		status := kmm.KeyStatus{KeyName: kmm.KeyName{Algorithm: info.Algorithm, KeyID: info.KeyID}}
		switch {
		case item.Erase:
			delete(r.keys, info.Slot())
		case r.hatesTwins && r.hasTwin(info):
			status.Status = kmm.BadKeyID
		default:
			key := keyloader.Key{KeyInfo: info, Material: item.Key}
			r.put(stored{KeyInfo: info, bytes: key.CheckValue(), isOurs: true})
		}
		ack.Keys = append(ack.Keys, status)
	}
	return ack.Append(nil)
}

func (r *radio) hasTwin(info p25.KeyInfo) bool {
	for slot, key := range r.keys {
		if slot != info.Slot() && key.KeyID == info.KeyID && key.Algorithm == info.Algorithm {
			return true
		}
	}
	return false
}

// mishap is what happens to a cable at one of its messages.
type mishap struct {
	// at counts from 1, and is 0 for never.
	at int
	// isObeyed says whether the radio acts on that message.
	isObeyed bool
	// next is the radio that is then plugged in, or nil.
	next *radio
}

// cable is a loopback UDP port with another maker's radio on it. A pulled
// cable garbles one answer and refuses every session, so that nothing has to time out.
type cable struct {
	net.PacketConn
	serving sync.WaitGroup
	radio   *radio
	mishap  mishap
	heard   int
}

func plugIn(r *radio, m mishap) *cable {
	conn, err := net.ListenPacket("udp", "127.0.0.1:0")
	must(err)
	c := &cable{PacketConn: conn, radio: r, mishap: m}
	c.serving.Go(func() { _ = dli.Serve(c, c) })
	return c
}

func (c *cable) unplug() {
	_ = c.Close()
	c.serving.Wait()
}

// ReadFrom passes nothing on once the radio is off.
func (c *cable) ReadFrom(p []byte) (int, net.Addr, error) {
	for {
		n, peer, err := c.PacketConn.ReadFrom(p)
		if err != nil || c.radio != nil {
			return n, peer, err
		}
		refusal := kmm.Refusal{Refused: kmm.SessionControlID, Status: kmm.ModuleFailure}
		reply := kmm.Reply(kmm.RefusalID, refusal.Append(nil)).Append(p[:dli.PreambleSize:dli.PreambleSize])
		_, _ = c.WriteTo(reply, peer)
	}
}

func (c *cable) Fill(message []byte) []byte {
	request, _ := kmm.Parse(message)
	c.heard++
	if c.heard != c.mishap.at {
		return c.radio.answer(request).Append(nil)
	}
	if c.mishap.isObeyed {
		c.radio.answer(request)
	}
	c.radio = c.mishap.next
	return kmm.Reply(kmm.HelloID, nil).Append(nil)
}

func (c *cable) EndFill()            {}
func (c *cable) Rekey([]byte) []byte { return nil }
