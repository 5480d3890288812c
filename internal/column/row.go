package column

import (
	"errors"
	"fmt"
	"regexp"

	"keywright/internal/limit"
	"keywright/internal/table"
	"keywright/internal/text"
)

// Row is one row of data. Outside a table of keys, no cell that it gives looks
// like a key, so those may be quoted. Its own errors quote nothing.
type Row struct {
	// Number is the row's place in its file, from 1.
	Number int
	line   table.Line
	table  *Table
}

func (r Row) column(m Meaning) (Column, bool) {
	if places := r.table.places[m]; len(places) > 0 {
		return places[0], true
	}
	return Column{}, false
}

// Text returns a cell, or "" where the row or the file lacks it.
func (r Row) Text(m Meaning) string {
	c, ok := r.column(m)
	if !ok {
		return ""
	}
	return r.line.Cell(c.Number - 1)
}

// All returns the cells that are not empty, of a meaning that several columns may have.
func (r Row) All(m Meaning) (cells []string) {
	for _, c := range r.table.places[m] {
		if cell := r.line.Cell(c.Number - 1); cell != "" {
			cells = append(cells, cell)
		}
	}
	return cells
}

// Filled counts the row's cells that are not empty, whether or not they are read.
func (r Row) Filled() int { return r.line.Filled() }

// Has reports whether the row's file has a column for any of the meanings.
func (r Row) Has(meanings ...Meaning) bool { return r.table.Has(meanings...) }

// Notation is how a column's numbers are written.
func (r Row) Notation(m Meaning) Notation {
	c, _ := r.column(m)
	return c.Notation
}

// Fault words a problem with a cell.
func (r Row) Fault(m Meaning, cause error) error {
	c, ok := r.column(m)
	if !ok {
		return fmt.Errorf("row %d, %s: %w", r.Number, m, cause)
	}
	return r.fault(c, cause)
}

func (r Row) fault(c Column, cause error) error {
	return fmt.Errorf("row %d, column %s: %w", r.Number, c.Label(), cause)
}

// Int reads a whole number within a range.
func (r Row) Int(m Meaning, least, most int) (int, error) {
	n, err := table.ParseInt(r.Text(m), r.Notation(m) == Hex)
	if err != nil {
		return 0, r.Fault(m, err)
	}
	if n < least || n > most {
		return 0, r.Fault(m, fmt.Errorf("it must be from %d to %d", least, most))
	}
	return n, nil
}

var isSpreadsheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]{3,12}[!?])$`).MatchString

var errLooksLikeKey = errors.New("it looks like a key, and only a key's own column is kept secret; " +
	"check the order of the fields, or remove it")

// screen refuses the cells that no importer may take.
func (r Row) screen() error {
	var faults limit.Faults
	for _, c := range r.table.Columns {
		cell := r.line.Cell(c.Number - 1)
		switch {
		case cell == "", !c.IsRead():
		case cell[0] == '#' && isSpreadsheetError(cell):
			faults.Add(r.fault(c, fmt.Errorf("it is a spreadsheet's error, %s; enter the value again", cell)))
		case r.table.Kind != Keys && looksLikeKey(c.Meaning, cell):
			faults.Add(r.fault(c, errLooksLikeKey))
		}
	}
	return faults.Err()
}

// looksLikeKey lets a serial number be short hex, as some are.
func looksLikeKey(meaning Meaning, cell string) bool {
	const longestSerial = 24
	if meaning == Serial && len(cell) <= longestSerial {
		return false
	}
	return text.HoldsKey(cell)
}
