// Package wire reads and writes the big-endian fields of binary formats.
package wire

import (
	"encoding/binary"
	"errors"
)

// The ways in which a message can fail to fit its format.
var (
	ErrShort = errors.New("it ends early")
	ErrLong  = errors.New("it has bytes left over")
)

// Reader takes fields from the front of a message. Past the end it yields
// zeros and remembers, so a parser checks once, with End.
type Reader struct {
	rest  []byte
	short bool
}

// NewReader reads b without copying it.
func NewReader(b []byte) *Reader { return &Reader{rest: b} }

// Bytes returns the next n bytes, or nil if there are fewer.
func (r *Reader) Bytes(n int) []byte {
	if n < 0 || n > len(r.rest) {
		r.rest = nil
		r.short = true
		return nil
	}
	b := r.rest[:n:n]
	r.rest = r.rest[n:]
	return b
}

// Rest returns all that is left.
func (r *Reader) Rest() []byte { return r.Bytes(len(r.rest)) }

func (r *Reader) number(size int) (v uint64) {
	for _, b := range r.Bytes(size) {
		v = v<<8 | uint64(b)
	}
	return v
}

// U8 reads one byte.
func (r *Reader) U8() uint8 { return uint8(r.number(1)) }

// U16 reads two bytes.
func (r *Reader) U16() uint16 { return uint16(r.number(2)) }

// U24 reads three bytes.
func (r *Reader) U24() uint32 { return uint32(r.number(3)) }

// U32 reads four bytes.
func (r *Reader) U32() uint32 { return uint32(r.number(4)) }

// U64 reads eight bytes.
func (r *Reader) U64() uint64 { return r.number(8) }

// Err reports a read past the end.
func (r *Reader) Err() error {
	if r.short {
		return ErrShort
	}
	return nil
}

// End is Err, and also reports unread bytes.
func (r *Reader) End() error {
	if len(r.rest) > 0 {
		return ErrLong
	}
	return r.Err()
}

// List reads count items. It stops at the message's end, so a false count
// costs nothing.
func List[T any, N uint8 | uint16](r *Reader, count N, item func(*Reader) T) []T {
	var items []T
	for ; count > 0 && !r.short; count-- {
		items = append(items, item(r))
	}
	return items
}

// Append16 appends two bytes.
func Append16[T ~uint16 | ~int](b []byte, v T) []byte {
	return binary.BigEndian.AppendUint16(b, uint16(v))
}

// Append24 appends three bytes.
func Append24[T ~uint32](b []byte, v T) []byte { return append(b, byte(v>>16), byte(v>>8), byte(v)) }

// Append32 appends four bytes.
func Append32[T ~uint32 | ~int](b []byte, v T) []byte {
	return binary.BigEndian.AppendUint32(b, uint32(v))
}
