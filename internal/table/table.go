// Package table reads the cells of the tables that people bring, as CSV or
// xlsx, however their computer saved them. What the cells mean is for package
// column.
package table

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"keywright/internal/limit"
	"keywright/internal/text"
)

// The limits of a file.
const (
	MaxSize     = 32 << 20
	MaxUnpacked = 256 << 20
	// MaxRows does not count the header.
	MaxRows    = 200_000
	MaxColumns = 1000
	// MaxCells counts a row up to its last value.
	MaxCells  = 4_000_000
	maxSheets = 200
	// HeadRows is how far down a header may be.
	HeadRows = 50
)

// The errors of a file that is past a limit.
var (
	errTooManyCells   = limit.Errorf("it has more than the limit of %d cells; split it, or remove columns", MaxCells)
	errTooManyColumns = limit.Errorf("it has more than the limit of %d columns; remove those that are not needed",
		MaxColumns)
)

// TooManyRows is the error of a file with more rows than that.
func TooManyRows(most int) error {
	return limit.Errorf("it has more than the limit of %d rows; split it", most)
}

// Sheet is a CSV file, or one sheet of a workbook.
type Sheet struct {
	// Name is empty for CSV.
	Name string
	// IsHidden is set for a sheet that has no tab.
	IsHidden bool
	// Lines are the rows that hold anything.
	Lines []Line
	// HiddenColumns has the indexes of the columns that a workbook does not show.
	HiddenColumns []int
	// StrikesByRule is set where conditional formatting may strike cells through. Which ones is not stored.
	StrikesByRule bool
}

// Line is a row as the file has it.
type Line struct {
	// Number is the row's place in its file, from 1.
	Number int
	// Cells are tidied, and end with the last that is not empty.
	Cells []string
	// Width counts the empty cells at the end too. It is 0 in a workbook, whose rows have no end.
	Width int
	// format is nil for a plain row, as every row of CSV is.
	format *rowFormat
}

// rowFormat is what a workbook shows of a row, beside its values.
type rowFormat struct {
	isHidden bool
	struck   []int
	merges   []Merge
	comments []string
}

// Merge is a cell that is merged across columns, by their indexes. Only the first has the value.
type Merge struct{ First, Last int }

// IsHidden reports whether a workbook hides the row, or filters it out.
func (l Line) IsHidden() bool { return l.format != nil && l.format.isHidden }

// IsStruck reports whether any of a cell's text is struck through.
func (l Line) IsStruck(index int) bool {
	return l.format != nil && slices.Contains(l.format.struck, index)
}

// Merges lists the row's cells that are merged across columns.
func (l Line) Merges() []Merge {
	if l.format == nil {
		return nil
	}
	return l.format.merges
}

// Comments returns the notes that are pinned to the row's cells.
func (l Line) Comments() []string {
	if l.format == nil {
		return nil
	}
	return l.format.comments
}

// formatted returns the row's format, to be added to.
func (l *Line) formatted() *rowFormat {
	if l.format == nil {
		l.format = &rowFormat{}
	}
	return l.format
}

// Cell is empty beyond the row's end.
func (l Line) Cell(index int) string {
	if index >= len(l.Cells) {
		return ""
	}
	return l.Cells[index]
}

// Filled counts the cells that are not empty.
func (l Line) Filled() (count int) {
	for _, cell := range l.Cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// Read returns a file's sheets, the hidden ones last. Of the separators that
// CSV may have, it takes the one under which the first rows get the best score.
// The caller's limit of rows is at most MaxRows.
func Read(data []byte, maxRows int, score func(head []Line) int) ([]Sheet, error) {
	switch {
	case len(data) > MaxSize:
		return nil, limit.Errorf("it is over the limit of %d MiB; split it", MaxSize>>20)
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return readWorkbook(data, maxRows)
	case bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		return nil, errors.New("it is an old or password-protected Excel file; save it as plain xlsx or CSV")
	}
	lines, err := readDelimited(data, maxRows, score)
	if err != nil {
		return nil, err
	}
	return []Sheet{{Lines: lines}}, nil
}

// appendLine leaves out a row that is empty.
func appendLine(lines []Line, line Line) []Line {
	for len(line.Cells) > 0 && line.Cells[len(line.Cells)-1] == "" {
		line.Cells = line.Cells[:len(line.Cells)-1]
	}
	if len(line.Cells) == 0 {
		return lines
	}
	line.Cells = slices.Clone(line.Cells)
	return append(lines, line)
}

// narrowed reads the wide letters and digits of an East Asian keyboard, in a cell that has no other script.
func narrowed(cell string) string {
	if isASCII(cell) {
		return cell
	}
	if narrow := width.Fold.String(cell); isASCII(narrow) {
		return narrow
	}
	return cell
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII })
}

// tidy trims a cell, and undoes the two ways of marking it as text.
func tidy(cell string) string {
	cell = narrowed(text.Tidy(cell))
	if len(cell) >= 3 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) {
		return cell[2 : len(cell)-1]
	}
	if rest, marked := strings.CutPrefix(cell, "'"); marked && startsFormula(rest) {
		return rest
	}
	return cell
}
