// Package table reads the tables that people bring, as CSV or xlsx, however
// their computer saved them.
//
// A [Layout] names the columns that an importer wants. [Read] finds the row
// that has those headers, and returns the rows below it.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// The limits of a file.
const (
	MaxSize     = 32 << 20
	MaxUnpacked = 256 << 20
	MaxRows     = 200_000
	maxColumns  = 1000
	// A header comes within this many rows.
	maxTitleRows = 50
)

// ErrNoHeader means that the file is not a table of the wanted layout.
var ErrNoHeader = errors.New("no row has the headers")

var errTooManyRows = fmt.Errorf("it has more than the limit of %d rows; split it", MaxRows)

// Column is a column that an importer wants.
type Column struct {
	Name     string
	Aliases  []string
	Required bool
	// RunsOn gives the column all cells to the end of the row.
	RunsOn bool
}

// Layout is the columns of one kind of table.
type Layout struct {
	Columns []*Column
	// Headerless, if set, tells the first row of a file that has no header,
	// whose cells are then the columns in order.
	Headerless func(cells []string) bool
}

// Table is the rows of a file.
type Table struct {
	Rows []Row
	// Notes say what was passed over.
	Notes  []string
	places map[*Column]place
}

type place struct {
	index int
	hex   bool
}

// line is a row as the file has it.
type line struct {
	number int
	cells  []string
}

// Read finds a layout in a file.
func Read(data []byte, layout Layout) (*Table, error) {
	switch {
	case len(data) > MaxSize:
		return nil, fmt.Errorf("it is over the limit of %d MiB; split it", MaxSize>>20)
	case strings.HasPrefix(string(data[:min(len(data), 4)]), "PK\x03\x04"):
		return readWorkbook(data, layout)
	case strings.HasPrefix(string(data[:min(len(data), 4)]), "\xD0\xCF\x11\xE0"):
		return nil, errors.New("it is an old or password-protected Excel file; save it as plain xlsx or CSV")
	}
	return readDelimited(data, layout)
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?])$`)

func (l Layout) missing() error {
	var names []string
	for _, c := range l.Columns {
		if c.Required {
			names = append(names, c.Name)
		}
	}
	return fmt.Errorf("%w %s", ErrNoHeader, strings.Join(names, ", "))
}

func fold(header string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, header)
}

// match reports whether a header names the column, perhaps with a unit.
func (c *Column) match(header string) (hex, ok bool) {
	for _, name := range append([]string{c.Name}, c.Aliases...) {
		name = fold(name)
		if header == name+"hex" || header == "hex"+name {
			return true, true
		}
		if unit, found := strings.CutPrefix(header, name); found && slices.Contains([]string{"", "dec", "decimal", "mhz"}, unit) {
			return false, true
		}
	}
	return false, false
}

// locate reads a row as a header. It gives nil where the row is none.
func (l Layout) locate(row line) (places map[*Column]place, err error) {
	places = map[*Column]place{}
	for i, cell := range row.cells {
		header := fold(cell)
		for _, c := range l.Columns {
			hex, ok := c.match(header)
			earlier, repeated := places[c]
			if ok && repeated && earlier.hex == hex {
				err = fmt.Errorf("row %d: columns %d and %d are both %s; remove one", row.number, earlier.index+1, i+1, c.Name)
			} else if ok && (!repeated || earlier.hex) {
				places[c] = place{i, hex}
			}
		}
	}
	for _, c := range l.Columns {
		if _, found := places[c]; c.Required && !found {
			return nil, nil
		}
	}
	return places, err
}

// findHeader returns the columns' places, and the index of the first row of
// data. Without a header, places is nil.
func (l Layout) findHeader(lines []line) (places map[*Column]place, first int, err error) {
	for i, row := range lines[:min(len(lines), maxTitleRows)] {
		// A file that could go without a header has no other columns.
		if places, err := l.locate(row); places != nil && (l.Headerless == nil || strings.Join(row.cells[len(places):], "") == "") {
			return places, i + 1, err
		}
		if l.Headerless != nil && l.Headerless(row.cells) {
			places = map[*Column]place{}
			for index, c := range l.Columns {
				places[c] = place{index: index}
			}
			return places, i, nil
		}
	}
	return nil, 0, nil
}

func (l Layout) build(lines []line) (*Table, error) {
	places, first, err := l.findHeader(lines)
	if places == nil || err != nil {
		return nil, cmp.Or(err, l.missing())
	}
	t := &Table{places: places}
	var header []string
	width := maxColumns
	if l.Headerless == nil {
		header = lines[first-1].cells
		if !slices.ContainsFunc(l.Columns, func(c *Column) bool { return c.RunsOn }) {
			width = len(header)
		}
	}
	var faults []error
	for _, row := range lines[first:] {
		filled := len(row.cells)
		for filled > 0 && row.cells[filled-1] == "" {
			filled--
		}
		switch {
		case spreadsheetError.MatchString(row.cells[0]):
			faults = append(faults, fmt.Errorf("row %d starts with a spreadsheet's error, %s; enter the value again", row.number, row.cells[0]))
		case strings.HasPrefix(row.cells[0], "#"), strings.HasPrefix(row.cells[0], "```"):
			if filled > 2 {
				t.Notes = append(t.Notes, fmt.Sprintf("row %d starts with # and was passed over as a comment", row.number))
			}
		case slices.Equal(row.cells, header):
		case filled > width:
			faults = append(faults, fmt.Errorf("row %d has %d cells under %d headers; put quotes round any value that holds the separator",
				row.number, filled, width))
		default:
			t.Rows = append(t.Rows, Row{row.number, row.cells, t})
		}
	}
	return t, errors.Join(faults...)
}
