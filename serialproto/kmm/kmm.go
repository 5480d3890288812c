// Package kmm encodes and parses P25 key management messages (KMMs), for key
// fill and for over-the-air rekeying.
//
// A [Message] is a header and a body. Each kind of body has an Append method
// and a Parse function. Parsed bodies point into the bytes they came from, so
// clearing those bytes wipes the keys in them.
package kmm

import (
	"errors"
	"fmt"

	"keywright/internal/wire"
	"keywright/serialproto/p25"
)

// The sizes of a message, in bytes.
const (
	MaxSize    = 512
	HeaderSize = 10 // without a message number
)

// ErrMalformed wraps every failure to parse.
var ErrMalformed = errors.New("malformed key management message")

// Message is one KMM.
type Message struct {
	ID ID
	// ReplyNow is set on commands.
	ReplyNow            bool
	Destination, Source p25.RSI
	// Numbered says that Number is present.
	Numbered bool
	Number   p25.MessageNumber
	// Authenticated says that Body ends in a MAC trailer.
	Authenticated bool
	Body          []byte
}

// Bits of the format byte.
const (
	replyNowBit      = 0x80
	numberedBit      = 0x20
	authenticatedBit = 0x08
)

// Command is a key fill request.
func Command(id ID, body []byte) Message {
	m := Reply(id, body)
	m.ReplyNow = true
	return m
}

// Reply is a key fill answer.
func Reply(id ID, body []byte) Message {
	return Message{ID: id, Destination: p25.AnyRSI, Source: p25.AnyRSI, Body: body}
}

func bit(set bool, mask byte) byte {
	if set {
		return mask
	}
	return 0
}

// Append encodes the message.
func (m Message) Append(b []byte) []byte {
	length := HeaderSize - 3 + len(m.Body)
	if m.Numbered {
		length += 2
	}
	b = wire.Append16(append(b, byte(m.ID)), length)
	b = append(b, bit(m.ReplyNow, replyNowBit)|bit(m.Numbered, numberedBit)|bit(m.Authenticated, authenticatedBit))
	b = wire.Append24(wire.Append24(b, m.Destination), m.Source)
	if m.Numbered {
		b = wire.Append16(b, m.Number)
	}
	return append(b, m.Body...)
}

// Parse reads one message. It ignores bytes after the stated length, which
// some radios add.
func Parse(b []byte) (Message, error) {
	outer := wire.NewReader(b)
	m := Message{ID: ID(outer.U8())}
	length := int(outer.U16())
	r := wire.NewReader(outer.Bytes(length))
	if outer.Err() != nil || length > MaxSize-3 {
		return m, fmt.Errorf("%w: %d bytes with a length field of %d", ErrMalformed, len(b), length)
	}
	format := r.U8()
	m.ReplyNow = format&replyNowBit != 0
	m.Numbered = format&numberedBit != 0
	m.Authenticated = format&authenticatedBit != 0
	m.Destination = p25.RSI(r.U24())
	m.Source = p25.RSI(r.U24())
	if m.Numbered {
		m.Number = p25.MessageNumber(r.U16())
	}
	m.Body = r.Rest()
	return m, end(r, "header")
}

// Header returns the start of an encoded message, through its number if it
// has one.
func Header(message []byte) []byte {
	size := HeaderSize
	if len(message) > 3 && message[3]&numberedBit != 0 {
		size += 2
	}
	return message[:min(size, len(message))]
}

func end(r *wire.Reader, what string) error {
	if err := r.End(); err != nil {
		return fmt.Errorf("%w: %s: %w", ErrMalformed, what, err)
	}
	return nil
}

// parse reads a whole body with read.
func parse[T any](body []byte, what string, read func(*wire.Reader) T) (T, error) {
	r := wire.NewReader(body)
	v := read(r)
	return v, end(r, what)
}
