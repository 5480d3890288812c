package history

import (
	"net"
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
	// isByOthers is set for one of our keys that another loader put there, before the vault took over.
	isByOthers bool
}

// radio is the truth about one radio. Another maker's is nothing more.
type radio struct {
	name string
	rsi  p25.RSI
	// active has a keyset for each of its crypto groups.
	active []p25.Keyset
	keys   map[p25.Slot]stored

	// isOwn marks the Keywright radio, whose keys are read from its module.
	isOwn bool
	quirks

	isLost, isMissing, isInRepair bool
	// isUserTold is set from a changeover's date until the vault next asks for its keyset.
	isUserTold bool
	// sinceVisit has all bytes that it has held since it was last listed on the cable.
	sinceVisit map[keyloader.CheckValue]bool
	// meddled has the slots that others have changed since then.
	meddled map[p25.Slot]bool
	// arrivals are the keys that this vault gave it in the present step.
	arrivals  []stored
	lastSteps []string
	// violations are the messages that no key loader should have sent it.
	violations []string
}

func newRadio(name string, rsi p25.RSI) *radio {
	return &radio{
		name:       name,
		rsi:        rsi,
		active:     []p25.Keyset{1},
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
	r.isUserTold = false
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
	key, has := r.keys[r.slotFor(sln)]
	return key, has
}

// slotFor is the one that it talks from.
func (r *radio) slotFor(sln p25.SLN) p25.Slot {
	return p25.Slot{Keyset: r.active[r.groupOf(sln)], SLN: sln}
}

func (r *radio) groupOf(sln p25.SLN) int { return min(int(sln)/4096, len(r.active)-1) }

// hears reports whether it has a key in any keyset.
func (r *radio) hears(key stored) bool {
	for _, have := range r.keys {
		if have.KeyID == key.KeyID && have.Algorithm == key.Algorithm && have.bytes == key.bytes {
			return true
		}
	}
	return false
}

func (r *radio) isAway() bool { return r.isLost || r.isMissing || r.isInRepair }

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
