package report

import (
	"bytes"
	"fmt"

	"github.com/xuri/excelize/v2"
)

// Booklet is several tables under one title.
type Booklet struct {
	Title  string
	Facts  []Fact
	Footer string
	// Sections have titles that can name a workbook's sheets.
	Sections []Section
}

// PDF has the sections one after another.
func (b Booklet) PDF() ([]byte, error) {
	var out bytes.Buffer
	err := writePDF(&out, b.Title, b.Footer, func(p *page) error {
		p.turn()
		p.heading(b.Title, b.Facts)
		for _, section := range b.Sections {
			p.section(section)
		}
		return p.binder.err
	})
	return out.Bytes(), err
}

// XLSX has the facts on its first sheet, and a sheet for each section.
func (b Booklet) XLSX() ([]byte, error) {
	book := excelize.NewFile()
	defer func() { _ = book.Close() }()
	about := Section{Title: "About", Columns: []Column{{Title: b.Title, Width: 4}, {Width: 14}}}
	for _, fact := range b.Facts {
		about.AddRow(Text(fact.Label), Text(fact.Value))
	}
	if err := book.SetSheetName(book.GetSheetName(0), about.Title); err != nil {
		return nil, err
	}
	for _, section := range append([]Section{about}, b.Sections...) {
		if err := section.writeSheet(book); err != nil {
			return nil, err
		}
	}
	var out bytes.Buffer
	err := book.Write(&out)
	return out.Bytes(), err
}

func (s Section) writeSheet(book *excelize.File) error {
	if _, err := book.NewSheet(s.Title); err != nil {
		return err
	}
	sheet, bold, err := startSheet(book, s.Title, s.Columns, 1)
	if err != nil {
		return err
	}
	if err := sheet.SetRow("A1", values(titles(s.Columns), bold)); err != nil {
		return err
	}
	for i, row := range s.Rows {
		if err := sheet.SetRow(fmt.Sprint("A", i+2), values(row, 0)); err != nil {
			return err
		}
	}
	return sheet.Flush()
}
