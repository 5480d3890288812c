package report

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"

	"github.com/xuri/excelize/v2"

	"keywright/internal/table"
)

// eachLine passes on the title, the facts, an empty line, the table, and the lines to sign.
func (r *Report) eachLine(use func([]Cell) error) error {
	lines := [][]Cell{{Text(r.Title)}}
	for _, fact := range r.Facts {
		lines = append(lines, []Cell{Text(fact.Label), Text(fact.Value)})
	}
	lines = append(lines, nil, titles(r.Columns))
	for _, line := range lines[len(lines)-r.headerLine():] {
		if err := use(line); err != nil {
			return err
		}
	}
	if err := r.eachRow(use); err != nil {
		return err
	}
	for _, label := range r.Signatures {
		for _, line := range [][]Cell{nil, {Text(label), {}, Text("Date")}} {
			if err := use(line); err != nil {
				return err
			}
		}
	}
	return nil
}

// headerLine is the number of the table's header among those lines, from 1.
func (r *Report) headerLine() int {
	if r.IsBare {
		return 1
	}
	return len(r.Facts) + 3
}

// CSV has a byte-order mark, without which Excel misreads other scripts.
func (r *Report) CSV(w io.Writer) error {
	if _, err := io.WriteString(w, "\uFEFF"); err != nil {
		return err
	}
	out := csv.NewWriter(w)
	err := r.eachLine(func(cells []Cell) error {
		row := make([]string, max(len(cells), len(r.Columns)))
		for i, cell := range cells {
			row[i] = table.AsText(cell.Text)
		}
		return out.Write(row)
	})
	if err != nil {
		return err
	}
	out.Flush()
	return out.Error()
}

// XLSX is one sheet, with the header frozen.
func (r *Report) XLSX(w io.Writer) error {
	book := excelize.NewFile()
	defer func() { _ = book.Close() }()
	if err := r.writeSheet(book); err != nil {
		return err
	}
	return book.Write(w)
}

// startSheet sets the columns' widths, and freezes the lines down to the header. It also returns the bold style.
func startSheet(book *excelize.File, name string, columns []Column, header int) (*excelize.StreamWriter, int, error) {
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err != nil {
		return nil, 0, err
	}
	sheet, err := book.NewStreamWriter(name)
	if err != nil {
		return nil, 0, err
	}
	for i, column := range columns {
		if err := sheet.SetColWidth(i+1, i+1, 8+6*column.Width); err != nil {
			return nil, 0, err
		}
	}
	firstCell := fmt.Sprint("A", header+1)
	frozen := excelize.Panes{Freeze: true, YSplit: header, TopLeftCell: firstCell, ActivePane: "bottomLeft"}
	return sheet, bold, sheet.SetPanes(&frozen)
}

func values(cells []Cell, style int) (row []any) {
	for _, cell := range cells {
		row = append(row, excelize.Cell{Value: cell.value(), StyleID: style})
	}
	return row
}

func (r *Report) writeSheet(book *excelize.File) error {
	header := r.headerLine()
	sheet, bold, err := startSheet(book, book.GetSheetName(0), r.Columns, header)
	if err != nil {
		return err
	}
	line := 0
	err = r.eachLine(func(cells []Cell) error {
		line++
		style := 0
		if line == 1 || line == header {
			style = bold
		}
		return sheet.SetRow(fmt.Sprint("A", line), values(cells, style))
	})
	if err != nil {
		return err
	}
	return sheet.Flush()
}

// JSON has the facts as an object, and each row as one.
func (r *Report) JSON(w io.Writer) error {
	facts := map[string]string{}
	for _, fact := range r.Facts {
		facts[fieldName(fact.Label)] = fact.Value
	}
	fields := make([]string, len(r.Columns))
	for i, column := range r.Columns {
		fields[i] = cmp.Or(column.Field, fieldName(column.Title))
	}
	out := bufio.NewWriter(w) // it keeps its first failure
	_, _ = fmt.Fprintf(out, "{\n  \"title\": %s,\n  \"facts\": %s,\n  \"rows\": [",
		indented(r.Title, "  "), indented(facts, "  "))
	separator, end := "", "]\n}\n"
	err := r.eachRow(func(cells []Cell) error {
		row := make(map[string]any, len(cells))
		for i, cell := range cells {
			row[fields[i]] = cell.Text
			if cell.style == numeric {
				row[fields[i]] = json.Number(cell.Text)
			}
		}
		_, err := fmt.Fprintf(out, "%s\n    %s", separator, indented(row, "    "))
		separator, end = ",", "\n  ]\n}\n"
		return err
	})
	if err != nil {
		return err
	}
	_, _ = out.WriteString(end)
	return out.Flush()
}

func indented(value any, prefix string) []byte {
	encoded, _ := json.MarshalIndent(value, prefix, "  ") // strings and numbers always encode
	return encoded
}
