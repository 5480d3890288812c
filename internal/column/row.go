package column

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"keywright/internal/limit"
	"keywright/internal/remark"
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
	// marks has the values that the officer's answers give the row, in place of its cells.
	marks map[Meaning]string
}

// Place is where the row is.
func (r Row) Place() remark.Place { return remark.Place{Sheet: r.table.Sheet, Row: r.Number} }

func (r Row) placeOf(c Column) remark.Place {
	at := r.table.place(c)
	at.Row = r.Number
	return at
}

// PlaceOf is where a cell is, or the row where the file has no such column.
func (r Row) PlaceOf(m Meaning) remark.Place {
	c, _ := r.column(m)
	return r.placeOf(c)
}

func (r *Row) mark(m Meaning, cell string) {
	if r.marks == nil {
		r.marks = map[Meaning]string{}
	}
	r.marks[m] = cell
}

// withMergesFilled gives every column that a merged cell covers its value, if both are read.
// A row that is no entry, such as a box at the foot of a form, is left as it is.
func (r Row) withMergesFilled() Row {
	if len(r.line.Merges()) == 0 || r.table.Kind != Radios && !r.hasAnchor() {
		return r
	}
	cells := slices.Clone(r.line.Cells)
	for _, merge := range r.line.Merges() {
		value := ""
		for _, c := range r.table.Columns {
			switch i := c.Number - 1; {
			case !c.IsRead() || i < merge.First || i > merge.Last:
			case i == merge.First:
				value = cells[i]
			case value != "":
				cells = append(cells, make([]string, max(0, c.Number-len(cells)))...)
				cells[i] = value
			}
		}
	}
	r.line.Cells = cells
	return r
}

func (r Row) column(m Meaning) (Column, bool) {
	if places := r.table.places[m]; len(places) > 0 {
		return places[0], true
	}
	return Column{}, false
}

// Text returns a cell, or "" where the row or the file lacks it. A placeholder such as N/A is no name, serial
// number or group, so it is "" too. A status is one of the answers, such as [MarkLost].
func (r Row) Text(m Meaning) string {
	if cell, isMarked := r.marks[m]; isMarked {
		return cell
	}
	cell := r.AsWritten(m)
	if cell == "" || m == Status || m == Key {
		return cell
	}
	isLabel := m == Name || m == Zone || m == Description
	if IsBlank(cell) && (isLabel || r.table.Kind == Keys) || r.table.Kind == Radios && isPlaceholder(cell) {
		return ""
	}
	return cell
}

// AsWritten is Text with any placeholder.
func (r Row) AsWritten(m Meaning) string {
	c, ok := r.column(m)
	if !ok {
		return ""
	}
	return r.line.Cell(c.Number - 1)
}

var (
	blanks   = []string{"", "none", "(none)", "n/a", "n.a.", "na", "nil", "null", "nan", "(blank)", "not applicable"}
	unknowns = []string{"tbd", "tba", "unknown", "unk", "pending", "?", "??", "???", "not assigned", "no serial"}
)

func isAmong(words []string, cell string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(word, cell) })
}

// IsBlank knows the ways in which people say that a cell has no value.
func IsBlank(cell string) bool { return strings.Trim(cell, "-–—") == "" || isAmong(blanks, cell) }

// isPlaceholder also knows the ways in which they say that its value is not known.
func isPlaceholder(cell string) bool { return IsBlank(cell) || isAmong(unknowns, cell) }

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
func (r Row) Has(meanings ...Meaning) bool {
	return r.table.Has(meanings...) || slices.ContainsFunc(meanings, func(m Meaning) bool { return r.marks[m] != "" })
}

// Notation is how a column's numbers are written.
func (r Row) Notation(m Meaning) Notation {
	c, _ := r.column(m)
	return c.Notation
}

// Fault places a problem with a cell.
func (r Row) Fault(m Meaning, cause error) error {
	c, ok := r.column(m)
	if !ok {
		return r.Place().Faultf(remark.BadValue, "its %s: %w", m, cause)
	}
	return r.fault(c, cause)
}

func (r Row) fault(c Column, cause error) error {
	return r.placeOf(c).Fault(remark.BadValue, cause)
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
		case c.Meaning == Own && !holdsKey(cell):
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
