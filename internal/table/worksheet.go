package table

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"keywright/internal/limit"
)

// noValue stands for a formula that was saved without its result. It has the
// form of a spreadsheet's own errors, so that it is not taken for an empty cell.
const noValue = "#FORMULA!"

var errTooMuchText = limit.Errorf("its cells hold over the limit of %d MiB of text; split it", MaxSize>>20)

// walk calls start at each element, and end with the text of the values in it.
func (w *workbook) walk(file *zip.File, start func(xml.StartElement) error, end func(name, text string) error) error {
	r, err := file.Open()
	if err != nil {
		return err
	}
	decoder := xml.NewDecoder(r)
	var value []byte
	var inValue, inPhonetics bool
	for {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return nil
		}
		switch token := token.(type) {
		case xml.StartElement:
			name := token.Name.Local
			inValue = name == "v" || name == "t" && !inPhonetics
			inPhonetics = inPhonetics || name == "rPh"
			err = start(token)
		case xml.CharData:
			if inValue {
				value = append(value, token...)
			}
			if len(value) > maxLineSize {
				err = limit.Errorf("it has a cell over the limit of %d MiB", maxLineSize>>20)
			}
		case xml.EndElement:
			inValue = false
			switch name := token.Name.Local; name {
			case "rPh":
				inPhonetics = false
			case "si", "c", "row":
				err = end(name, string(value))
				value = value[:0]
			}
		}
		if err != nil {
			return err
		}
	}
}

func (w *workbook) readShared(file *zip.File) error {
	size := 0
	return w.walk(file, func(xml.StartElement) error { return nil }, func(_, text string) error {
		size += len(text)
		if size > MaxSize {
			return errTooMuchText
		}
		w.shared = append(w.shared, tidy(unescape(text)))
		return nil
	})
}

// sheetReader is a place in a sheet.
type sheetReader struct {
	*workbook
	lines []Line
	line  Line
	// These are of the cell that is being read.
	column     int
	kind       string
	hasFormula bool
}

func (w *workbook) readSheet(file *zip.File) ([]Line, error) {
	s := &sheetReader{workbook: w}
	err := w.walk(file, s.start, s.end)
	return s.lines, err
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (s *sheetReader) start(element xml.StartElement) error {
	switch element.Name.Local {
	case "row":
		number, _ := strconv.Atoi(attribute(element, "r")) // without one, it is the next
		s.line = Line{Number: max(number, s.line.Number+1), Cells: s.line.Cells[:0]}
		s.column = 0
	case "c":
		s.column = columnAfter(s.column, attribute(element, "r"))
		s.kind = attribute(element, "t")
		s.hasFormula = false
	case "f":
		s.hasFormula = true
	case "mergeCell":
		return s.fillDown(attribute(element, "ref"))
	}
	return nil
}

func (s *sheetReader) end(name, raw string) error {
	if name == "row" {
		s.lines = appendLine(s.lines, s.line)
		s.line.Cells = s.line.Cells[:0]
		return nil
	}
	value, err := s.value(raw)
	if err != nil {
		return err
	}
	return s.set(&s.line, s.column, value)
}

func (s *sheetReader) set(line *Line, column int, value string) error {
	if value == "" {
		return nil
	}
	missing := max(0, column-len(line.Cells))
	s.kept += max(1, missing)
	s.text += len(value)
	switch {
	case column < 1:
		return errDamaged
	case column > MaxColumns:
		return errTooManyColumns
	case s.kept > MaxCells:
		return errTooManyCells
	case s.text > MaxSize:
		return errTooMuchText
	}
	line.Cells = append(line.Cells, make([]string, missing)...)
	line.Cells[column-1] = value
	return nil
}

func (s *sheetReader) value(raw string) (string, error) {
	switch {
	case raw == "" && s.hasFormula && s.kind != "str":
		return noValue, nil
	case raw == "":
		return "", nil
	case s.kind == "s":
		index, err := strconv.Atoi(strings.TrimSpace(raw))
		if err != nil || index < 0 || index >= len(s.shared) {
			return "", errDamaged
		}
		return s.shared[index], nil
	case s.kind == "b" && raw == "0":
		return "FALSE", nil
	case s.kind == "b":
		return "TRUE", nil
	case s.kind == "" || s.kind == "n":
		return showNumber(raw), nil
	}
	return tidy(unescape(raw)), nil
}

// showNumber writes a number as a spreadsheet would, with its 15 true digits,
// so that a longer one is seen to be spoilt.
func showNumber(raw string) string {
	number, err := strconv.ParseFloat(raw, 64)
	if err != nil {
		return tidy(raw)
	}
	if math.Abs(number) >= 1e15 {
		return strconv.FormatFloat(number, 'E', 5, 64)
	}
	return strconv.FormatFloat(number, 'g', 15, 64)
}

var escape = regexp.MustCompile(`_x[[:xdigit:]]{4}_`)

// unescape reads the characters that XML cannot hold, which a workbook writes as _x000D_.
func unescape(s string) string {
	if !strings.Contains(s, "_x") {
		return s
	}
	return escape.ReplaceAllStringFunc(s, func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16) // the pattern has checked it
		return string(rune(r))
	})
}

// fillDown gives each row of a merged range, such as B2:B5, the value that only its top row stores.
func (s *sheetReader) fillDown(reference string) error {
	from, to, _ := strings.Cut(reference, ":")
	column := columnAfter(0, from)
	top, found := slices.BinarySearchFunc(s.lines, rowOf(from), func(l Line, number int) int {
		return cmp.Compare(l.Number, number)
	})
	if !found {
		return nil
	}
	value := s.lines[top].Cell(column - 1)
	for i := top + 1; value != "" && i < len(s.lines) && s.lines[i].Number <= rowOf(to); i++ {
		if err := s.set(&s.lines[i], column, value); err != nil {
			return err
		}
	}
	return nil
}

func rowOf(reference string) int {
	number, _ := strconv.Atoi(strings.TrimLeft(reference, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")) // 0 is no row
	return number
}
