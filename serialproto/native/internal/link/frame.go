package link

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"

	"keywright/internal/wire"
	"keywright/serialproto/port"
)

// kind is a frame's first byte.
type kind uint8

const (
	hello kind = iota + 1
	welcome
	data
	ack
	poll
	bye
	recall
	recalled
)

// sessionID seeds the CRC of a stream's frames, so that frames left over
// from another stream fail it. Greetings use noSession.
type sessionID uint32

const (
	noSession   sessionID = 0
	linkVersion           = 1
	maxSegment            = 512
	maxEncoded            = maxSegment + 32
)

// encode returns COBS(kind, body, CRC-32) and a zero.
func encode(session sessionID, k kind, body []byte) []byte {
	plain := append([]byte{byte(k)}, body...)
	plain = wire.Append32(plain, crc32.Update(uint32(session), crc32.IEEETable, plain))
	out := make([]byte, 0, len(plain)+len(plain)/254+2)
	for run := range bytes.SplitSeq(plain, []byte{0}) {
		for ; len(run) >= 254; run = run[254:] {
			out = append(append(out, 0xFF), run[:254]...)
		}
		out = append(append(out, byte(len(run)+1)), run...)
	}
	return append(out, 0)
}

// frame is a decoded frame whose CRC is yet to be checked.
type frame []byte

func decode(encoded []byte) frame {
	var plain frame
	for len(encoded) > 0 {
		code := int(encoded[0])
		if code > len(encoded) {
			return nil
		}
		plain = append(plain, encoded[1:code]...)
		encoded = encoded[code:]
		if code < 0xFF && len(encoded) > 0 {
			plain = append(plain, 0)
		}
	}
	return plain
}

func (f frame) open(session sessionID) (k kind, body []byte, ok bool) {
	end := len(f) - crc32.Size
	if end < 1 || crc32.Update(uint32(session), crc32.IEEETable, f[:end]) != binary.BigEndian.Uint32(f[end:]) {
		return 0, nil, false
	}
	return kind(f[0]), f[1:end], true
}

// splitter cuts a byte stream at its zeros.
type splitter struct{ pending []byte }

func (s *splitter) feed(received []byte, handle func(frame)) {
	for _, b := range received {
		if b == 0 {
			if len(s.pending) > 0 && len(s.pending) <= maxEncoded {
				handle(decode(s.pending))
			}
			s.pending = s.pending[:0]
		} else if len(s.pending) <= maxEncoded {
			s.pending = append(s.pending, b)
		}
	}
}

// greeting is the body of hello, with the highest speed that the laptop
// offers, and of welcome, with the speed that the radio chose.
type greeting struct {
	session sessionID
	baud    port.Baud
}

// encode leads with a zero, which ends any noise on the line.
func (g greeting) encode(k kind) []byte {
	body := wire.Append32(wire.Append32([]byte{linkVersion}, g.session), g.baud)
	return slices.Concat([]byte{0}, encode(noSession, k, body))
}

// greeting ignores the version and any further fields: a later link must
// still greet this one in these terms.
func (f frame) greeting(want kind) (greeting, bool) {
	k, body, ok := f.open(noSession)
	r := wire.NewReader(body)
	r.U8()
	g := greeting{session: sessionID(r.U32()), baud: port.Baud(r.U32())}
	return g, ok && k == want && r.Err() == nil
}

// Probe asks a radio to show itself, and opens no stream.
func Probe() []byte { return greeting{session: noSession, baud: port.DefaultBaud}.encode(hello) }

// Recognize looks for a radio's answer to Probe.
func Recognize(received []byte) (found bool) {
	new(splitter).feed(received, func(f frame) {
		_, ok := f.greeting(welcome)
		found = found || ok
	})
	return found
}
