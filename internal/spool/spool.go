// Package spool keeps rows of text to be read again later, in the same memory
// however many there are.
//
// Totals come before a list, and are known only after it. A spool holds the
// list meanwhile, so that the source is read once, and is free again before a
// slow reader has taken the result. Past a megabyte it uses a temporary file,
// so it is not for secrets.
package spool

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/maphash"
	"io"
	"os"
)

const (
	mostInMemory = 1 << 20
	// recentFields is the size of a table of recent fields, which the reader builds again. A field that is
	// in it is stored as its index, since rows mostly repeat each other.
	recentFields = 4096
)

var seed = maphash.MakeSeed()

// Rows is a spool. Its zero value is empty, and ready.
type Rows struct {
	count  int
	recent []string
	// above has the index in recent of each field of the last row.
	above   []uint64
	pending []byte
	file    *os.File
	size    int64
	err     error
}

// Len counts the rows.
func (r *Rows) Len() int { return r.count }

// Add appends a row. A failure to keep it is returned later, by Err and by Each.
func (r *Rows) Add(fields ...string) {
	if r.recent == nil {
		r.recent = make([]string, recentFields)
	}
	r.count++
	r.pending = binary.AppendUvarint(r.pending, uint64(len(fields)))
	for len(r.above) < len(fields) {
		r.above = append(r.above, 0)
	}
	for i, field := range fields {
		r.above[i] = r.addField(field, r.above[i])
	}
	if len(r.pending) < mostInMemory {
		return
	}
	if r.err == nil {
		r.err = r.spill()
	}
	r.pending = r.pending[:0]
}

// addField encodes a field, and returns its index in recent. It first tries place, the index of the
// same column in the last row, to save hashing.
func (r *Rows) addField(field string, place uint64) uint64 {
	if r.recent[place] != field {
		place = maphash.String(seed, field) % recentFields
	}
	if r.recent[place] == field {
		r.pending = binary.AppendUvarint(r.pending, place)
		return place
	}
	r.recent[place] = field
	r.pending = binary.AppendUvarint(r.pending, recentFields+place)
	r.pending = binary.AppendUvarint(r.pending, uint64(len(field)))
	r.pending = append(r.pending, field...)
	return place
}

func (r *Rows) spill() (err error) {
	if r.file == nil {
		r.file, err = os.CreateTemp("", "keywright-*")
		if err != nil {
			return err
		}
		_ = os.Remove(r.file.Name()) // where an open file cannot be removed, Close does it
	}
	n, err := r.file.Write(r.pending)
	r.size += int64(n)
	return err
}

// Err is the failure to keep a row, if there was one.
func (r *Rows) Err() error { return explain(r.err) }

func explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("a long list needs room in %s: %w; free some, or set TMPDIR to another folder", os.TempDir(), err)
}

// Each passes on the rows in their order, in a slice that the next one overwrites.
func (r *Rows) Each(use func(fields []string) error) error {
	if r.err != nil {
		return r.Err()
	}
	var source io.Reader = bytes.NewReader(r.pending)
	if r.file != nil {
		source = io.MultiReader(io.NewSectionReader(r.file, 0, r.size), source)
	}
	in := reader{source: bufio.NewReaderSize(source, 64<<10), recent: make([]string, recentFields)}
	var fields []string
	for range r.count {
		fields = fields[:0]
		for range in.number() {
			fields = append(fields, in.field())
		}
		if in.err != nil {
			return explain(in.err)
		}
		if err := use(fields); err != nil {
			return err
		}
	}
	return nil
}

// Close frees the temporary file.
func (r *Rows) Close() {
	if r.file != nil {
		_ = r.file.Close()
		_ = os.Remove(r.file.Name())
	}
	*r = Rows{}
}

// reader keeps its first error.
type reader struct {
	source *bufio.Reader
	recent []string
	err    error
}

func (r *reader) number() (n uint64) {
	if r.err == nil {
		n, r.err = binary.ReadUvarint(r.source)
	}
	return n
}

func (r *reader) field() string {
	code := r.number()
	place := code % recentFields
	if code < recentFields {
		return r.recent[place]
	}
	field := make([]byte, r.number())
	if r.err == nil {
		_, r.err = io.ReadFull(r.source, field)
	}
	r.recent[place] = string(field)
	return r.recent[place]
}
