// Package report lays out a table for an auditor as PDF, CSV, xlsx or JSON.
//
// A table's rows are spooled, and each format is written as they are read
// back, so a report on any fleet takes about the same memory.
package report

import (
	"strconv"
	"strings"

	"keywright/internal/spool"
	"keywright/internal/text"
)

// Report is a titled table. Close it after use.
type Report struct {
	Title string
	// Facts stand above the table.
	Facts   []Fact
	Columns []Column
	// Signatures label lines to sign on.
	Signatures []string
	// Footer is on every page.
	Footer string

	// IsBare leaves all but the table out of a CSV file or a workbook.
	IsBare bool

	// Only a PDF has these. With a Cover the table starts on the second page,
	// under its Caption. Annexes follow it.
	Cover   *Cover
	Caption string
	Annexes []Section

	// Watch, if set, is told of each row that is gone through, and can end the writing.
	Watch func(done, total int) error

	rows spool.Rows
}

// Cover is a first page, which is never more than one.
type Cover struct {
	Totals []Total
	// Sections that do not fit are cut short, and given whole after the table.
	Sections []Section
}

// Total is a large number, and what it counts.
type Total struct {
	Label string
	Count int
	// IsAlarm makes it stand out, unless it is 0.
	IsAlarm bool
}

// Section is a short table under a title.
type Section struct {
	Title string
	// Columns with no titles have no header.
	Columns []Column
	Rows    [][]Cell
}

// AddRow takes a cell for each column.
func (s *Section) AddRow(cells ...Cell) { s.Rows = append(s.Rows, cells) }

// AddFact leaves out a fact that has no value.
func (r *Report) AddFact(label, value string) {
	if value != "" {
		r.Facts = append(r.Facts, Fact{Label: label, Value: value})
	}
}

// AddRow takes a cell for each column.
func (r *Report) AddRow(cells ...Cell) {
	styles := make([]byte, len(cells))
	for i, cell := range cells {
		styles[i] = byte(cell.style)
	}
	r.rows.Add(append(texts(cells), string(styles))...)
}

// SortByName orders the rows by their first column, as people would.
func (r *Report) SortByName() error { return r.rows.Sort(text.Naturally) }

func (r *Report) eachRow(use func([]Cell) error) error { return r.eachRowOfPass(0, 1, use) }

// eachRowOfPass is eachRow, for a format that goes through the rows several times.
func (r *Report) eachRowOfPass(pass, passes int, use func([]Cell) error) error {
	done := pass * r.rows.Len()
	return r.rows.Each(func(fields []string) error {
		if r.Watch != nil {
			if err := r.Watch(done, passes*r.rows.Len()); err != nil {
				return err
			}
		}
		done++
		styles := fields[len(fields)-1]
		cells := make([]Cell, len(styles))
		for i := range cells {
			cells[i] = Cell{Text: fields[i], style: style(styles[i])}
		}
		return use(cells)
	})
}

// Close frees the rows.
func (r *Report) Close() { r.rows.Close() }

// Fact is a label and its value.
type Fact struct{ Label, Value string }

// Column is a header, and its share of the page's width.
type Column struct {
	Title string
	Width float64
	// Field is its name in JSON, where that is not its title's.
	Field string
}

func titles(columns []Column) (cells []Cell) {
	for _, column := range columns {
		cells = append(cells, Text(column.Title))
	}
	return cells
}

// Cell is text, or a number.
type Cell struct {
	Text  string
	style style
}

type style byte

const (
	plain style = iota
	numeric
	alarming
)

// Text makes a cell that stays text in a spreadsheet.
func Text[T ~string](s T) Cell { return Cell{Text: string(s)} }

// Alarm is Text that stands out on a page.
func Alarm[T ~string](s T) Cell { return Cell{Text: string(s), style: alarming} }

// Number makes a numeric cell.
func Number[T ~uint8 | ~uint16 | ~int | ~int64](n T) Cell {
	return Cell{Text: strconv.FormatInt(int64(n), 10), style: numeric}
}

// value is the cell for a workbook, where text is never a formula.
func (c Cell) value() any {
	if c.style == numeric {
		if n, err := strconv.Atoi(c.Text); err == nil {
			return n
		}
	}
	return text.Printable(c.Text)
}

func texts(cells []Cell) []string {
	all := make([]string, len(cells), len(cells)+1)
	for i, cell := range cells {
		all[i] = cell.Text
	}
	return all
}

func fieldName(label string) string { return strings.ReplaceAll(strings.ToLower(label), " ", "_") }
