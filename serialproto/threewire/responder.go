package threewire

import "keywright/serialproto/kmm"

// Responder is a radio's end of the line.
type Responder struct {
	Handler kmm.Handler
	awake   bool
	pending assembler
}

// Signature tells the radio that a key signature came.
func (r *Responder) Signature() {
	r.awake = true
	r.discard()
}

// Feed takes one byte from the line, and returns any answer.
func (r *Responder) Feed(b byte) []byte {
	if !r.awake {
		return nil
	}
	if len(r.pending) == 0 {
		switch b {
		case ReadyRequest:
			return []byte{readyRadio}
		case transferDone:
			return []byte{transferDone}
		case disconnect:
			r.awake = false
			r.Handler.EndFill()
			return []byte{disconnectAck}
		}
	}
	message, err := r.pending.add(b)
	if message == nil && err == nil {
		return nil
	}
	defer r.discard()
	if err != nil {
		return nil
	}
	if reply := r.Handler.Fill(message); reply != nil {
		return frame(reply)
	}
	return nil
}

// discard wipes the frame, whose buffer is never outgrown and so never copied.
func (r *Responder) discard() {
	if r.pending == nil {
		r.pending = make(assembler, 0, maxFrame)
	}
	clear(r.pending)
	r.pending = r.pending[:0]
}
