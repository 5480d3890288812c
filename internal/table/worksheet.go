package table

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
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
			case "si", "c", "row", "comment":
				err = end(name, string(value))
				value = value[:0]
			}
		}
		if err != nil {
			return err
		}
	}
}

// sharedText is a text that cells refer to by number.
type sharedText struct {
	text     string
	isStruck bool
}

func (w *workbook) readShared(file *zip.File) error {
	size := 0
	isStruck := false
	start := func(element xml.StartElement) error {
		isStruck = isStruck || strikes(element)
		return nil
	}
	return w.walk(file, start, func(_, text string) error {
		size += len(text)
		if size > MaxSize {
			return errTooMuchText
		}
		w.shared = append(w.shared, sharedText{text: tidy(unescape(text)), isStruck: isStruck})
		isStruck = false
		return nil
	})
}

// sheetReader is a place in a sheet.
type sheetReader struct {
	*workbook
	sheet Sheet
	line  Line
	// These are of the cell that is being read.
	column     int
	kind       string
	style      style
	hasFormula bool
}

func (w *workbook) readSheet(part sheetPart) (Sheet, error) {
	s := &sheetReader{workbook: w, sheet: Sheet{Name: part.name, IsHidden: part.isHidden}}
	err := w.walk(part.file, s.start, s.end)
	if err == nil && part.comments != nil {
		err = s.readComments(part.comments)
	}
	return s.sheet, err
}

func (s *sheetReader) readComments(file *zip.File) error {
	row := 0
	start := func(element xml.StartElement) error {
		if element.Name.Local == "comment" {
			row = rowOf(attribute(element, "ref"))
		}
		return nil
	}
	return s.walk(file, start, func(_, text string) error {
		s.text += len(text)
		if s.text > MaxSize {
			return errTooMuchText
		}
		if index, found := s.find(row); found && text != "" {
			format := s.sheet.Lines[index].formatted()
			format.comments = append(format.comments, tidy(unescape(text)))
		}
		return nil
	})
}

// find returns the index of a row among those that hold anything.
func (s *sheetReader) find(row int) (index int, found bool) {
	return slices.BinarySearchFunc(s.sheet.Lines, row, func(l Line, number int) int {
		return cmp.Compare(l.Number, number)
	})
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
		if isTrue(attribute(element, "hidden")) {
			s.line.formatted().isHidden = true
		}
	case "col":
		s.hideColumns(element)
	case "cfRule":
		s.sheet.StrikesByRule = s.sheet.StrikesByRule || at(s.styles.rulesStrike, attribute(element, "dxfId"))
	case "strike":
		s.style.isStruck = s.style.isStruck || strikes(element)
	case "c":
		s.column = columnAfter(s.column, attribute(element, "r"))
		s.kind = attribute(element, "t")
		s.style = at(s.styles.ofCells, cmp.Or(attribute(element, "s"), "0"))
		s.hasFormula = false
	case "f":
		s.hasFormula = true
	case "mergeCell":
		return s.merge(attribute(element, "ref"))
	}
	return nil
}

func (s *sheetReader) end(name, raw string) error {
	if name == "row" {
		s.sheet.Lines = appendLine(s.sheet.Lines, s.line)
		s.line.Cells = s.line.Cells[:0]
		return nil
	}
	value, err := s.value(raw)
	if err != nil {
		return err
	}
	return s.set(&s.line, s.column, value, s.style.isStruck)
}

func (s *sheetReader) hideColumns(element xml.StartElement) {
	if !isTrue(attribute(element, "hidden")) {
		return
	}
	first, _ := strconv.Atoi(attribute(element, "min")) // without both, it hides none
	last, _ := strconv.Atoi(attribute(element, "max"))
	for column := max(first, 1); column <= last && len(s.sheet.HiddenColumns) < MaxColumns; column++ {
		s.sheet.HiddenColumns = append(s.sheet.HiddenColumns, column-1)
	}
}

func (s *sheetReader) set(line *Line, column int, value string, isStruck bool) error {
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
	if isStruck && !line.IsStruck(column-1) {
		line.formatted().struck = append(line.formatted().struck, column-1)
	}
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
		s.style.isStruck = s.style.isStruck || s.shared[index].isStruck
		return s.shared[index].text, nil
	case s.kind == "b" && raw == "0":
		return "FALSE", nil
	case s.kind == "b":
		return "TRUE", nil
	case s.kind == "" || s.kind == "n":
		return s.style.format.show(raw, s.epoch), nil
	}
	return tidy(unescape(raw)), nil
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

// merge gives each row of a merged range, such as B2:C5, the value that only its top row stores.
// It only records how far the range reaches across, since a title must stay one cell.
func (s *sheetReader) merge(reference string) error {
	from, to, _ := strings.Cut(reference, ":")
	across := Merge{First: columnAfter(0, from) - 1, Last: min(columnAfter(0, to), MaxColumns) - 1}
	lines := s.sheet.Lines
	top, found := s.find(rowOf(from))
	if !found {
		return nil
	}
	value := lines[top].Cell(across.First)
	isStruck := lines[top].IsStruck(across.First)
	for i := top; value != "" && i < len(lines) && lines[i].Number <= rowOf(to); i++ {
		if err := s.set(&lines[i], across.First+1, value, isStruck); err != nil {
			return err
		}
		if across.Last <= across.First {
			continue
		}
		format := lines[i].formatted()
		format.merges = append(format.merges, across)
		if len(format.merges) > MaxColumns {
			return errDamaged
		}
	}
	return nil
}

func rowOf(reference string) int {
	number, _ := strconv.Atoi(strings.TrimLeft(reference, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")) // 0 is no row
	return number
}
