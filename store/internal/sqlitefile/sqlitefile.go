// Package sqlitefile reads the rows of a SQLite file that SQLite refuses, such
// as one that was cut short or has a damaged schema. It reads each leaf page by
// itself, so damage costs only the rows that it touches.
//
// It verifies nothing: any value may be wrong. The layout is that of sections
// 1.3, 1.6 and 2.1 of https://sqlite.org/fileformat2.html.
package sqlitefile

import (
	"encoding/binary"
	"io"
	"math/bits"
)

// Row is one row of a table.
type Row struct {
	ID int64
	// Values has a value for each column. That of an INTEGER PRIMARY KEY is empty.
	Values []Value
}

// Value is a column's integer, or its text or blob. A NULL is neither.
type Value struct {
	Int   int64
	Bytes []byte
}

// Column returns an empty value for a column that the row lacks.
func (r Row) Column(i int) Value {
	if i >= len(r.Values) {
		return Value{}
	}
	return r.Values[i]
}

// Text is a column as a string.
func (r Row) Text(i int) string { return string(r.Column(i).Bytes) }

// Contents is what could be read of a file.
type Contents struct {
	UserVersion int
	// Tables has an entry for each table that the schema names.
	Tables map[string][]Row
	// Strays are rows that no table leads to.
	Strays []Row
	// Uncounted are rows past the count of their page. Unless that is damaged, they were moved or deleted.
	Uncounted []Row
}

const (
	headerSize      = 100
	defaultPageSize = 4096

	interiorIndex = 2
	interiorTable = 5
	leafIndex     = 10
	leafTable     = 13

	leafHeaderSize     = 8
	interiorHeaderSize = 12
)

type reader struct {
	file      io.ReaderAt
	size      int64
	pageSize  int
	visited   map[uint32]bool
	uncounted []Row
}

// Read takes what it can. A part that the disk will not give reads as zeros.
func Read(file io.ReaderAt, size int64) Contents {
	r := &reader{file: file, size: size, pageSize: defaultPageSize, visited: map[uint32]bool{}}
	header := r.page(1)
	if stated := binary.BigEndian.Uint16(header[16:]); stated >= 512 && bits.OnesCount16(stated) == 1 {
		r.pageSize = int(stated)
	}
	c := Contents{UserVersion: int(binary.BigEndian.Uint32(header[60:])), Tables: map[string][]Row{}}
	for _, entry := range r.tree(1) {
		if entry.Text(0) == "table" {
			name := entry.Text(1)
			c.Tables[name] = append(c.Tables[name], r.tree(uint32(entry.Column(3).Int))...)
		}
	}
	for number := uint32(2); r.has(number); number++ {
		if !r.visited[number] && r.page(number)[0] == leafTable {
			c.Strays = append(c.Strays, r.tree(number)...)
		}
	}
	c.Uncounted = r.uncounted
	return c
}

func (r *reader) has(page uint32) bool { return page > 0 && int64(page-1)*int64(r.pageSize) < r.size }

func (r *reader) page(number uint32) []byte {
	page := make([]byte, r.pageSize)
	if r.has(number) {
		_, _ = r.file.ReadAt(page, int64(number-1)*int64(r.pageSize))
	}
	return page
}

// tree returns the rows under a page of a table.
func (r *reader) tree(number uint32) (rows []Row) {
	if !r.has(number) || r.visited[number] {
		return nil
	}
	r.visited[number] = true
	page := r.page(number)
	header := page
	if number == 1 {
		header = page[headerSize:]
	}
	switch header[0] {
	case interiorIndex, leafIndex:
		return nil
	case interiorTable:
		cells, _ := cellsOf(page, header, interiorHeaderSize)
		for _, cell := range append(cells, header[leafHeaderSize:]) {
			rows = append(rows, r.tree(binary.BigEndian.Uint32(cell))...)
		}
		if len(rows) > 0 {
			return rows
		}
	}
	// The page's type may itself be damaged, so any other is tried as a leaf.
	counted, uncounted := cellsOf(page, header, leafHeaderSize)
	r.uncounted = append(r.uncounted, r.rows(uncounted)...)
	return r.rows(counted)
}

// cellsOf also follows the pointers past the page's count, which may be damaged.
func cellsOf(page, header []byte, start int) (counted, uncounted [][]byte) {
	const smallestCell = 4
	count := int(binary.BigEndian.Uint16(header[3:]))
	pointers := header[start:]
	for i := 0; 2*i+2 <= len(pointers); i++ {
		offset := int(binary.BigEndian.Uint16(pointers[2*i:]))
		isValid := offset >= start && offset+smallestCell <= len(page)
		switch {
		case isValid && i < count:
			counted = append(counted, page[offset:])
		case isValid:
			uncounted = append(uncounted, page[offset:])
		case i >= count:
			return counted, uncounted
		}
	}
	return counted, uncounted
}

func (r *reader) rows(cells [][]byte) (rows []Row) {
	for _, cell := range cells {
		size, rest := varint(cell)
		id, rest := varint(rest)
		if size > 0 && size <= r.size {
			rows = append(rows, Row{ID: id, Values: parseRecord(r.payload(rest, int(size)))})
		}
	}
	return rows
}

// payload gathers a record from its cell and its overflow pages.
func (r *reader) payload(cell []byte, size int) []byte {
	const linkSize = 4
	local := size
	if most := r.pageSize - 35; size > most {
		least := (r.pageSize-12)*32/255 - 23
		local = least + (size-least)%(r.pageSize-linkSize)
		if local > most {
			local = least
		}
	}
	if local == size || local+linkSize > len(cell) {
		return cell[:min(local, len(cell))]
	}
	payload := append([]byte{}, cell[:local]...)
	next := binary.BigEndian.Uint32(cell[local:])
	for len(payload) < size && r.has(next) {
		page := r.page(next)
		payload = append(payload, page[linkSize:min(len(page), linkSize+size-len(payload))]...)
		next = binary.BigEndian.Uint32(page)
	}
	return payload
}

// parseRecord cuts short the values that a damaged record has no room for.
func parseRecord(record []byte) (values []Value) {
	const one, firstBlob = 9, 12
	integerSizes := [firstBlob]int64{0, 1, 2, 3, 4, 6, 8, 8}
	size, rest := varint(record)
	start := int64(len(record) - len(rest))
	if size < start || size > int64(len(record)) {
		return nil
	}
	header, body := record[start:size], record[size:]
	take := func(n int64) []byte {
		n = min(n, int64(len(body)))
		taken := body[:n:n]
		body = body[n:]
		return taken
	}
	for len(header) > 0 {
		var kind int64
		var value Value
		kind, header = varint(header)
		switch {
		case kind >= firstBlob:
			value.Bytes = take((kind - firstBlob) / 2)
		case kind == one:
			value.Int = 1
		case kind > 0:
			value.Int = integer(take(integerSizes[kind]))
		}
		values = append(values, value)
	}
	return values
}

// integer reads big-endian two's complement.
func integer(bytes []byte) (n int64) {
	if len(bytes) > 0 && bytes[0]&0x80 != 0 {
		n = -1
	}
	for _, b := range bytes {
		n = n<<8 | int64(b)
	}
	return n
}

// varint reads seven bits from each of up to eight bytes, and all of a ninth.
func varint(bytes []byte) (n int64, rest []byte) {
	for i, b := range bytes {
		if i == 8 {
			return n<<8 | int64(b), bytes[i+1:]
		}
		n = n<<7 | int64(b&0x7f)
		if b&0x80 == 0 {
			return n, bytes[i+1:]
		}
	}
	return 0, nil
}
