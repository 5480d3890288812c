// Package record keeps a value in flash so that a power cut at any write
// leaves the old value or the new one, and no stale copy outlives a save.
//
// The flash is two banks. A save fills the idle bank, and then erases the
// other. Loading takes the newest bank whose CRC holds, and erases whatever
// a cut left in the other.
package record

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"

	"keywright/devicefw/flash"
	"keywright/internal/wire"
)

// The ways in which flash can hold no usable value.
var (
	ErrDamaged = errors.New("the record in flash is damaged")
	ErrNewer   = errors.New("the record in flash was written by newer firmware")
)

// A bank is magic, format(2), generation(4), size(4), JSON and CRC-32.
const (
	magic      = "KWFL"
	format     = 1
	headerSize = len(magic) + 10
)

// Record is a value of type T in flash.
type Record[T any] struct {
	banks      [2]flash.Device
	current    int
	generation uint32
	// used counts the pages of each bank that may hold something.
	used [2]int
}

// Open loads the value, which is nil where none was ever saved. After
// ErrDamaged the record is empty, and can be saved to.
func Open[T any](device flash.Device) (*Record[T], *T, error) {
	half := device.Pages() / 2
	r := &Record[T]{banks: [2]flash.Device{flash.Region(device, 0, half), flash.Region(device, flash.Page(half), half)}}
	var newest []byte
	for i, bank := range r.banks {
		contents, err := ReadAll(bank, half*flash.PageSize)
		if err != nil {
			return nil, nil, err
		}
		defer clear(contents)
		r.used[i] = usedPages(contents)
		generation, payload, err := parse(contents)
		if errors.Is(err, ErrNewer) {
			return nil, nil, err
		}
		if err == nil && generation > r.generation {
			r.current, r.generation, newest = i, generation, payload
		}
	}
	value := new(T)
	if newest != nil && json.Unmarshal(newest, value) == nil {
		return r, value, r.scrub(1 - r.current)
	}
	if r.used == [2]int{} {
		return r, nil, nil
	}
	if err := errors.Join(r.scrub(0), r.scrub(1)); err != nil {
		return nil, nil, err
	}
	return r, nil, ErrDamaged
}

// OpenOrDiscard is Open for a value that can be done without: one that is
// damaged, or newer firmware's, is erased.
func OpenOrDiscard[T any](device flash.Device) (*Record[T], *T, error) {
	r, value, err := Open[T](device)
	switch {
	case errors.Is(err, ErrDamaged):
		return r, nil, nil
	case errors.Is(err, ErrNewer):
		r, err = Recreate[T](device)
	}
	return r, value, err
}

// Recreate erases both banks, and returns the empty record.
func Recreate[T any](device flash.Device) (*Record[T], error) {
	if err := Erase(device, 0, device.Pages()); err != nil {
		return nil, err
	}
	r, _, err := Open[T](device)
	return r, err
}

var erasedPage = bytes.Repeat([]byte{flash.Erased}, flash.PageSize)

func usedPages(contents []byte) int {
	used := len(contents) / flash.PageSize
	for used > 0 && bytes.Equal(contents[(used-1)*flash.PageSize:][:flash.PageSize], erasedPage) {
		used--
	}
	return used
}

func parse(contents []byte) (generation uint32, payload []byte, err error) {
	r := wire.NewReader(contents)
	mark, version, generation := r.Bytes(len(magic)), r.U16(), r.U32()
	payload = r.Bytes(int(r.U32()))
	if sum := r.U32(); r.Err() != nil || string(mark) != magic || sum != crc32.ChecksumIEEE(contents[:headerSize+len(payload)]) {
		return 0, nil, ErrDamaged
	}
	if version != format {
		return 0, nil, ErrNewer
	}
	return generation, payload, nil
}

// Save replaces the value. After an error, flash holds the old or the new.
func (r *Record[T]) Save(value *T) error {
	payload, err := json.Marshal(value)
	if err != nil {
		return err
	}
	defer clear(payload)
	b := append(make([]byte, 0, headerSize+len(payload)+crc32.Size), magic...)
	b = append(wire.Append32(wire.Append32(wire.Append16(b, format), r.generation+1), len(payload)), payload...)
	b = binary.BigEndian.AppendUint32(b, crc32.ChecksumIEEE(b))
	defer clear(b)
	next := 1 - r.current
	if PagesFor(len(b)) > r.banks[next].Pages() {
		return fmt.Errorf("a record of %d bytes does not fit in flash", len(b))
	}
	if err := r.scrub(next); err != nil {
		return err
	}
	r.used[next] = PagesFor(len(b))
	if err := WriteAll(r.banks[next], 0, b); err != nil {
		return err
	}
	r.current, r.generation = next, r.generation+1
	return r.scrub(1 - next)
}

func (r *Record[T]) scrub(bank int) error {
	if err := Erase(r.banks[bank], 0, r.used[bank]); err != nil {
		return err
	}
	r.used[bank] = 0
	return nil
}

// PagesFor is how many pages a number of bytes takes.
func PagesFor(size int) int { return (size + flash.PageSize - 1) / flash.PageSize }

// ReadAll returns the start of a device.
func ReadAll(device flash.Device, size int) ([]byte, error) {
	if size < 0 || size > device.Pages()*flash.PageSize {
		return nil, ErrDamaged
	}
	contents := make([]byte, size)
	for at := 0; at < size; at += flash.PageSize {
		if err := device.Read(flash.Page(at/flash.PageSize), contents[at:min(size, at+flash.PageSize)]); err != nil {
			return nil, err
		}
	}
	return contents, nil
}

// WriteAll durably writes erased pages.
func WriteAll(device flash.Device, page flash.Page, data []byte) error {
	for chunk := range slices.Chunk(data, flash.PageSize) {
		if err := device.Write(page, chunk); err != nil {
			return err
		}
		page++
	}
	return device.Sync()
}

// Erase durably erases those of a run of pages that hold anything.
func Erase(device flash.Device, first flash.Page, pages int) error {
	contents, changed := make([]byte, flash.PageSize), false
	defer clear(contents)
	for page := first; page < first+flash.Page(pages); page++ {
		if err := device.Read(page, contents); err != nil {
			return err
		}
		if !bytes.Equal(contents, erasedPage) {
			if err := device.Erase(page); err != nil {
				return err
			}
			changed = true
		}
	}
	if !changed {
		return nil
	}
	return device.Sync()
}
