// Package report lays out a table for an auditor as PDF, CSV, xlsx or JSON.
package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"keywright/internal/table"
	"keywright/internal/text"
)

// Report is a titled table.
type Report struct {
	Title string
	// Facts stand above the table.
	Facts   []Fact
	Columns []Column
	Rows    [][]Cell
	// Signatures label lines to sign on.
	Signatures []string
	// Footer is on every page.
	Footer string
}

// AddFact leaves out a fact that has no value.
func (r *Report) AddFact(label, value string) {
	if value != "" {
		r.Facts = append(r.Facts, Fact{Label: label, Value: value})
	}
}

// AddRow takes a cell for each column.
func (r *Report) AddRow(cells ...Cell) { r.Rows = append(r.Rows, cells) }

// Fact is a label and its value.
type Fact struct{ Label, Value string }

// Column is a header, and its share of the page's width.
type Column struct {
	Title string
	Width float64
}

// Cell is text, or a number.
type Cell struct {
	Text   string
	number bool
}

// Text makes a cell that stays text in a spreadsheet.
func Text[T ~string](s T) Cell { return Cell{Text: string(s)} }

// Number makes a numeric cell.
func Number[T ~uint8 | ~uint16 | ~int | ~int64](n T) Cell {
	return Cell{Text: strconv.FormatInt(int64(n), 10), number: true}
}

// value is the cell for a workbook, where text is never a formula.
func (c Cell) value() any {
	if n, err := strconv.Atoi(c.Text); c.number && err == nil {
		return n
	}
	return text.Printable(c.Text)
}

func texts(cells []Cell) (all []string) {
	for _, cell := range cells {
		all = append(all, cell.Text)
	}
	return all
}

// MarshalJSON keeps a number a number.
func (c Cell) MarshalJSON() ([]byte, error) {
	if c.number {
		return []byte(c.Text), nil
	}
	return json.Marshal(c.Text)
}

// grid is the facts, an empty row, and the table. It returns the header's index.
func (r Report) grid() (rows [][]Cell, header int) {
	rows = [][]Cell{{Text(r.Title)}}
	for _, fact := range r.Facts {
		rows = append(rows, []Cell{Text(fact.Label), Text(fact.Value)})
	}
	var titles []Cell
	for _, column := range r.Columns {
		titles = append(titles, Text(column.Title))
	}
	rows = append(rows, nil, titles)
	header = len(rows) - 1
	rows = append(rows, r.Rows...)
	for _, label := range r.Signatures {
		rows = append(rows, nil, []Cell{Text(label), {}, Text("Date")})
	}
	return rows, header
}

// CSV has a byte-order mark, without which Excel misreads other scripts.
func (r Report) CSV() ([]byte, error) {
	grid, _ := r.grid()
	rows := make([][]string, len(grid))
	for i, cells := range grid {
		rows[i] = make([]string, max(len(cells), len(r.Columns)))
		copy(rows[i], texts(cells))
	}
	out := bytes.NewBufferString("\uFEFF")
	err := table.WriteCSV(out, rows)
	return out.Bytes(), err
}

// XLSX is one sheet, with the header frozen.
func (r Report) XLSX() ([]byte, error) {
	book := excelize.NewFile()
	defer func() { _ = book.Close() }()
	if err := r.writeSheet(book); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err := book.Write(&out)
	return out.Bytes(), err
}

func (r Report) writeSheet(book *excelize.File) error {
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err != nil {
		return err
	}
	sheet, err := book.NewStreamWriter(book.GetSheetName(0))
	if err != nil {
		return err
	}
	for i, column := range r.Columns {
		if err := sheet.SetColWidth(i+1, i+1, 8+6*column.Width); err != nil {
			return err
		}
	}
	grid, header := r.grid()
	firstRow := fmt.Sprint("A", header+2)
	frozen := excelize.Panes{Freeze: true, YSplit: header + 1, TopLeftCell: firstRow, ActivePane: "bottomLeft"}
	if err := sheet.SetPanes(&frozen); err != nil {
		return err
	}
	for i, cells := range grid {
		var values []any
		for _, cell := range cells {
			value := excelize.Cell{Value: cell.value()}
			if i == 0 || i == header {
				value.StyleID = bold
			}
			values = append(values, value)
		}
		if err := sheet.SetRow(fmt.Sprint("A", i+1), values); err != nil {
			return err
		}
	}
	return sheet.Flush()
}

func fieldName(label string) string { return strings.ReplaceAll(strings.ToLower(label), " ", "_") }

// JSON has the facts as an object, and each row as one.
func (r Report) JSON() ([]byte, error) {
	out := struct {
		Title string            `json:"title"`
		Facts map[string]string `json:"facts"`
		Rows  []map[string]Cell `json:"rows"`
	}{Title: r.Title, Facts: map[string]string{}, Rows: []map[string]Cell{}}
	for _, fact := range r.Facts {
		out.Facts[fieldName(fact.Label)] = fact.Value
	}
	for _, cells := range r.Rows {
		row := map[string]Cell{}
		for i, cell := range cells {
			row[fieldName(r.Columns[i].Title)] = cell
		}
		out.Rows = append(out.Rows, row)
	}
	encoded, err := json.MarshalIndent(out, "", "  ")
	return append(encoded, '\n'), err
}
