// Package dli is P25 key fill over UDP ("data link independent"), in its
// standard form and Motorola's: one message a datagram, after a preamble.
package dli

import (
	"fmt"

	"keywright/internal/wire"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// Variant is the manufacturer byte of the preamble.
type Variant uint8

// The variants.
const (
	Standard Variant = 0x00
	Motorola Variant = 0x90
)

// MotorolaPort is where Motorola radios listen.
const MotorolaPort = 49644

// PreambleSize is the size of an encoded Preamble.
const PreambleSize = 14

// maxPadding is room for what some radios add after a message.
const maxPadding = 64

const maxDatagram = PreambleSize + kmm.MaxSize + maxPadding

// Preamble says how the message after it is encrypted. In key fill the
// algorithm is p25.Clear.
type Preamble struct {
	Variant   Variant
	Algorithm p25.Algorithm
	KeyID     p25.KeyID
	MI        p25.MI
}

// Append encodes the preamble.
func (p Preamble) Append(b []byte) []byte {
	b = append(b, 0, byte(p.Variant), byte(p.Algorithm))
	b = wire.Append16(b, p.KeyID)
	return append(b, p.MI[:]...)
}

// ParsePreamble splits a datagram.
func ParsePreamble(datagram []byte) (Preamble, []byte, error) {
	if len(datagram) < PreambleSize || len(datagram) > maxDatagram || datagram[0] != 0 {
		err := fmt.Errorf("%w: a datagram of %d bytes with no valid preamble", kmm.ErrMalformed, len(datagram))
		return Preamble{}, nil, err
	}
	r := wire.NewReader(datagram[1:])
	preamble := Preamble{
		Variant:   Variant(r.U8()),
		Algorithm: p25.Algorithm(r.U8()),
		KeyID:     p25.KeyID(r.U16()),
		MI:        p25.MI(r.Bytes(len(p25.MI{}))),
	}
	return preamble, r.Rest(), nil
}

func (v Variant) datagram(message []byte) []byte {
	return append(Preamble{Variant: v, Algorithm: p25.Clear}.Append(nil), message...)
}

// opcode is a step of session control.
type opcode uint8

const (
	ready      opcode = 0x01
	done       opcode = 0x03
	end        opcode = 0x04
	disconnect opcode = 0x06
	begin      opcode = 0x08

	fromLoader = 0x01
	fromRadio  = 0x02
)

var answers = map[opcode]opcode{ready: 0x02, begin: 0x09, done: 0x03, end: 0x05, disconnect: 0x07}

// control is the body for a step, or for its answer when source is fromRadio.
func (v Variant) control(step opcode, source byte) []byte {
	op := step
	if source == fromRadio {
		op = answers[step]
	}
	switch {
	case v != Motorola:
		return []byte{0, byte(op), source}
	case step == begin || step == end:
		const hasType, keyFill = 1, 1
		return []byte{1, byte(op), source, hasType, keyFill}
	}
	return []byte{1, byte(op), source, 0}
}
