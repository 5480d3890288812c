// Package record keeps a value in flash so that a power cut at any write
// leaves the old value or the new one, and no stale copy outlives a save.
//
// The flash is two banks. A save fills the idle bank, and then erases the
// other. Opening takes the newest bank whose CRC holds, and writes nothing:
// what it means, and whether it can be read at all, is for the caller to say.
//
// The layout is frozen, since a board's boot stage and factory image read it
// and cannot be updated.
package record

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"

	"keywright/devicefw/flash"
	"keywright/internal/wire"
)

// ErrDamaged means that the flash holds something, and no CRC in it holds.
var ErrDamaged = errors.New("the record in flash is damaged")

// A bank is magic, format(2), generation(4), size(4), payload and CRC-32. An
// annex may follow: size(2), its bytes and their CRC-32.
const (
	magic      = "KWFL"
	headerSize = len(magic) + 10
)

// Format says how a payload is to be read. Each record numbers its own.
type Format uint16

// Value is what a record holds.
type Value struct {
	Format  Format
	Payload []byte
	// Annex is saved with the payload, where firmware of release 0.1.0 does not look.
	Annex []byte
}

// Decode reads a JSON payload, and reports whether it has the format and fits.
func (v *Value) Decode(format Format, into any) bool {
	return v != nil && v.Format == format && json.Unmarshal(v.Payload, into) == nil
}

// Record is a place in flash for one value.
type Record struct {
	banks      [2]flash.Device
	current    int
	generation uint32
	// used counts the pages of each bank that may hold something.
	used [2]int
}

// Open returns the value, which is nil where none was ever saved. With
// ErrDamaged the record is empty, and can be saved to.
func Open(device flash.Device) (*Record, *Value, error) {
	half := device.Pages() / 2
	r := &Record{banks: [2]flash.Device{flash.Region(device, 0, half), flash.Region(device, flash.Page(half), half)}}
	var found [2]bank
	for i, device := range r.banks {
		contents, err := ReadAll(device, half*flash.PageSize)
		if err != nil {
			return nil, nil, err
		}
		r.used[i] = usedPages(contents)
		found[i] = parse(contents)
		clear(contents)
	}
	if found[1].supersedes(found[0]) {
		r.current = 1
	}
	clear(found[1-r.current].Payload)
	r.generation = found[r.current].generation

	switch {
	case r.generation > 0:
		return r, &found[r.current].Value, nil
	case r.used == [2]int{}:
		return r, nil, nil
	}
	return r, nil, ErrDamaged
}

// OpenOrDiscard is Open for a value that can be done without.
func OpenOrDiscard(device flash.Device) (*Record, *Value, error) {
	r, value, err := Open(device)
	if errors.Is(err, ErrDamaged) {
		return r, nil, nil
	}
	return r, value, err
}

// Tidy erases what a power cut or damage left beside the value.
func (r *Record) Tidy() error {
	if r.generation == 0 {
		if err := r.scrub(r.current); err != nil {
			return err
		}
	}
	return r.scrub(1 - r.current)
}

func usedPages(contents []byte) int {
	used := len(contents) / flash.PageSize
	for used > 0 && bytes.Equal(contents[(used-1)*flash.PageSize:][:flash.PageSize], erasedPage) {
		used--
	}
	return used
}

// bank is what one bank holds. Its generation is 0 where no CRC holds.
type bank struct {
	Value
	generation uint32
}

// supersedes prefers an older bank that has its annex: the save of the newer
// one was cut before its end.
func (b bank) supersedes(other bank) bool {
	if (b.Annex == nil) != (other.Annex == nil) {
		return b.Annex != nil
	}
	return b.generation > other.generation
}

func parse(contents []byte) bank {
	r := wire.NewReader(contents)
	mark := r.Bytes(len(magic))
	format := Format(r.U16())
	generation := r.U32()
	payload := r.Bytes(int(r.U32()))
	sum := r.U32()
	if r.Err() != nil || string(mark) != magic || sum != crc32.ChecksumIEEE(contents[:headerSize+len(payload)]) {
		return bank{}
	}
	b := bank{Value: Value{Format: format, Payload: bytes.Clone(payload)}, generation: generation}

	annex := r.Bytes(int(r.U16()))
	sum = r.U32()
	if r.Err() == nil && len(annex) > 0 && sum == crc32.ChecksumIEEE(annex) {
		b.Annex = bytes.Clone(annex)
	}
	return b
}

func (b bank) encode() []byte {
	// The room is all there from the start, so that growing leaves no copy behind.
	out := make([]byte, 0, headerSize+len(b.Payload)+2+len(b.Annex)+2*crc32.Size)
	out = append(out, magic...)
	out = wire.Append16(out, b.Format)
	out = wire.Append32(out, b.generation)
	out = wire.Append32(out, len(b.Payload))
	out = append(out, b.Payload...)
	out = wire.Append32(out, crc32.ChecksumIEEE(out))
	if len(b.Annex) == 0 {
		return out
	}
	out = wire.Append16(out, len(b.Annex))
	out = append(out, b.Annex...)
	return wire.Append32(out, crc32.ChecksumIEEE(b.Annex))
}

// Save replaces the value. After an error, flash holds the old or the new.
func (r *Record) Save(value Value) error {
	encoded := bank{Value: value, generation: r.generation + 1}.encode()
	defer clear(encoded)
	next := 1 - r.current
	if PagesFor(len(encoded)) > r.banks[next].Pages() {
		return fmt.Errorf("a record of %d bytes does not fit in flash", len(encoded))
	}
	if err := r.scrub(next); err != nil {
		return err
	}
	r.used[next] = PagesFor(len(encoded))
	if err := WriteAll(r.banks[next], 0, encoded); err != nil {
		return err
	}
	r.current = next
	r.generation++
	return r.scrub(1 - next)
}

// SaveJSON is Save for a payload of JSON that holds no secret.
func (r *Record) SaveJSON(format Format, value any) error {
	payload, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return r.Save(Value{Format: format, Payload: payload})
}

func (r *Record) scrub(bank int) error {
	if err := Erase(r.banks[bank], 0, r.used[bank]); err != nil {
		return err
	}
	r.used[bank] = 0
	return nil
}
