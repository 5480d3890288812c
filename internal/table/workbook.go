package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"github.com/xuri/excelize/v2"
)

// readWorkbook takes the first sheet that has the layout.
func readWorkbook(data []byte, layout Layout) (found *Table, err error) {
	damaged := errors.New("it is not a readable xlsx workbook; save it again as xlsx or CSV")
	defer func() {
		if recover() != nil { // the library trusts some of a file's indexes
			found, err = nil, damaged
		}
	}()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged
	}
	var unpacked uint64
	for _, f := range archive.File {
		if unpacked += min(f.UncompressedSize64, MaxUnpacked+1); unpacked > MaxUnpacked {
			return nil, fmt.Errorf("it unpacks to over the limit of %d MiB; split it", MaxUnpacked>>20)
		}
	}
	// Equal limits keep the library from spilling sheets, and so keys, to disk.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxUnpacked, UnzipXMLSizeLimit: MaxUnpacked})
	if err != nil {
		return nil, damaged
	}
	defer func() { _ = book.Close() }()
	for _, sheet := range book.GetSheetList() {
		lines, err := readSheet(book, sheet)
		if err != nil {
			return nil, err
		}
		switch t, err := layout.build(lines); {
		case errors.Is(err, ErrNoHeader):
		case found != nil:
			found.Notes = append(found.Notes, fmt.Sprintf("sheet %q has such a table too, and was not read; save it as a file of its own", sheet))
		case err != nil:
			return nil, err
		default:
			found = t
		}
	}
	if found == nil {
		return nil, layout.missing()
	}
	return found, nil
}

var (
	longFraction = regexp.MustCompile(`^-?\d+\.\d{10,}(E-\d+)?$`)
	longInteger  = regexp.MustCompile(`^\d{16,}$`)
)

func readSheet(book *excelize.File, sheet string) (lines []line, err error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	for number := 1; rows.Next(); number++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, err
		}
		cells = cells[:min(len(cells), maxColumns)]
		for i, cell := range cells {
			// A spreadsheet's number has 15 true digits. Show it as the
			// spreadsheet would, so that a longer one is seen to be spoilt.
			value, _ := strconv.ParseFloat(cell, 64)
			if longFraction.MatchString(cell) {
				cells[i] = strconv.FormatFloat(value, 'g', 15, 64)
			} else if longInteger.MatchString(cell) && isNumber(book, sheet, i+1, number) {
				cells[i] = strconv.FormatFloat(value, 'E', 5, 64)
			}
		}
		if lines = appendLine(lines, number, cells); len(lines) > MaxRows+1 {
			return nil, errTooManyRows
		}
	}
	return lines, rows.Error()
}

func isNumber(book *excelize.File, sheet string, column, row int) bool {
	name, _ := excelize.CoordinatesToCellName(column, row)
	kind, _ := book.GetCellType(sheet, name)
	return kind == excelize.CellTypeUnset || kind == excelize.CellTypeNumber
}
