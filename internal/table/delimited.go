package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"keywright/internal/text"
)

// readDelimited takes the separator by which the headers appear.
func readDelimited(data []byte, layout Layout) (*Table, error) {
	data, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	if bytes.Count(data, []byte("\n")) > MaxRows+1 {
		return nil, errTooManyRows
	}
	for _, separator := range "\t,;|" {
		head, _ := split(data[:min(len(data), 64<<10)], separator, maxTitleRows, true)
		if places, _, _ := layout.findHeader(head); places == nil {
			continue
		}
		lines, err := split(data, separator, MaxRows+1, false)
		if errors.Is(err, csv.ErrBareQuote) || errors.Is(err, csv.ErrQuote) {
			lines, err = split(data, separator, MaxRows+1, true)
		}
		if err != nil {
			return nil, err
		}
		return layout.build(lines)
	}
	return nil, layout.missing()
}

// split returns the rows that hold anything. With strayQuotes, a quote may
// stand anywhere, so a cell may not span lines: an unclosed quote would
// swallow the rows below it.
func split(data []byte, separator rune, most int, strayQuotes bool) (lines []line, err error) {
	for raw := range bytes.Lines(data) {
		if len(raw) > 1<<20 {
			return nil, errors.New("it has a line of over 1 MiB, and so is not a table")
		}
	}
	r := csv.NewReader(bytes.NewReader(data))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.TrimLeadingSpace = separator, -1, strayQuotes, separator != '\t'
	for len(lines) < most {
		cells, readErr := r.Read()
		if errors.Is(readErr, io.EOF) {
			break
		} else if readErr != nil {
			return lines, readErr
		}
		number, _ := r.FieldPos(0)
		if len(cells) > maxColumns {
			return lines, fmt.Errorf("row %d has more than the limit of %d columns", number, maxColumns)
		}
		if err == nil && strayQuotes && slices.ContainsFunc(cells, func(cell string) bool { return strings.Contains(cell, "\n") }) {
			err = fmt.Errorf("row %d has a quote that is never closed; close it or remove it", number)
		}
		lines = appendLine(lines, number, cells)
	}
	return lines, err
}

func appendLine(lines []line, number int, cells []string) []line {
	empty := true
	for i, cell := range cells {
		cells[i] = tidy(cell)
		empty = empty && cells[i] == ""
	}
	if empty {
		return lines
	}
	return append(lines, line{number, cells})
}

const formulaStarts = "=+-@"

// tidy trims a cell, and undoes the two ways of marking it as text.
func tidy(cell string) string {
	cell = strings.TrimFunc(norm.NFC.String(cell), func(r rune) bool { return unicode.IsSpace(r) || r == '\u200B' || r == '\uFEFF' })
	if len(cell) >= 3 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) {
		return cell[2 : len(cell)-1]
	}
	if len(cell) > 1 && cell[0] == '\'' && strings.ContainsRune(formulaStarts, rune(cell[1])) {
		return cell[1:]
	}
	return cell
}

// WriteCSV writes rows so that a spreadsheet runs no cell as a formula.
func WriteCSV(w io.Writer, rows [][]string) error {
	out := csv.NewWriter(w)
	for _, row := range rows {
		row = slices.Clone(row)
		for i, cell := range row {
			row[i] = text.Printable(cell)
			if trimmed := strings.TrimSpace(row[i]); len(trimmed) > 1 && strings.ContainsRune(formulaStarts, rune(trimmed[0])) {
				row[i] = "'" + row[i]
			}
		}
		if err := out.Write(row); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}
