package report

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/xuri/excelize/v2"
)

// Form is a ruled table between numbered boxes, as the forms of incident command are.
type Form struct {
	Title string
	// Head are boxes side by side above the table, and Foot one under another below it.
	Head, Foot []Fact
	Caption    string
	Columns    []Column
	Rows       [][]Cell
	Footer     string
}

// PDF repeats the boxes and the header on each page, since pages of a plan get handed out alone.
func (f Form) PDF() ([]byte, error) {
	var out bytes.Buffer
	err := writePDF(&out, f.Title, f.Footer, f.layOut)
	return out.Bytes(), err
}

func (f Form) layOut(p *page) error {
	g := newGrid(f.Columns)
	start := func() {
		p.turn()
		p.font("B", 14)
		p.draw((pageWidth-p.width(f.Title))/2, p.y+10, f.Title)
		p.y += 20
		p.boxes(f.Head, 1)
	}
	header := func() {
		p.boxes([]Fact{{Label: f.Caption}}, 0)
		p.font("B", bodySize)
		p.ruled(g, p.wrapRow(g, titles(f.Columns)), true)
		p.font("", bodySize)
	}
	start()
	header()
	for _, cells := range f.Rows {
		lines := p.wrapRow(g, cells)
		if p.y+heightOf(lines) > bottom {
			start()
			header()
		}
		p.ruled(g, lines, false)
	}
	const roomToWrite = 2
	if p.y+float64(len(f.Foot))*((1+roomToWrite)*lineHeight+2*padding) > bottom {
		start()
	}
	for _, fact := range f.Foot {
		p.boxes([]Fact{fact}, roomToWrite)
	}
	return nil
}

func tallest(lines [][]string) (count int) {
	for _, cell := range lines {
		count = max(count, len(cell))
	}
	return count
}

func heightOf(lines [][]string) float64 { return float64(tallest(lines))*lineHeight + 2*padding }

// ruled draws a row with a line round each cell.
func (p *page) ruled(g grid, lines [][]string, shaded bool) {
	height := heightOf(lines)
	if shaded {
		p.shade(height)
	}
	x := margin
	for i, width := range g.widths {
		p.box(x, p.y, width, height)
		p.drawLines(x, p.y, lines[i])
		x += width
	}
	p.y += height
}

func (p *page) drawLines(x, top float64, lines []string) {
	for n, line := range lines {
		p.draw(x+padding, top+float64(n+1)*lineHeight+1, line)
	}
}

// boxes draws facts side by side, each with at least that many lines under its label.
func (p *page) boxes(facts []Fact, leastLines int) {
	width := bodyWidth / float64(len(facts))
	p.font("", bodySize)
	values := make([][]string, len(facts))
	for i, fact := range facts {
		if fact.Value != "" {
			values[i] = p.wrap(fact.Value, width-2*padding)
		}
	}
	height := float64(1+max(leastLines, tallest(values)))*lineHeight + 2*padding
	for i, fact := range facts {
		x := margin + float64(i)*width
		p.box(x, p.y, width, height)
		p.font("B", bodySize)
		p.drawLines(x, p.y, []string{fact.Label})
		p.font("", bodySize)
		p.drawLines(x, p.y+lineHeight, values[i])
	}
	p.y += height
}

// XLSX is one sheet that prints a page wide. Each box is a row of its own, so
// that what is typed into it cannot be taken for a cell of the table.
func (f Form) XLSX() ([]byte, error) {
	book := excelize.NewFile()
	defer func() { _ = book.Close() }()
	sheet := formSheet{book: book, name: f.Footer, width: len(f.Columns)}
	if err := sheet.setUp(f.Columns); err != nil {
		return nil, err
	}
	rows := slices.Concat(
		[]formRow{{cells: []Cell{Text(f.Title)}, bold: true}},
		boxRows(f.Head, 0),
		[]formRow{{cells: []Cell{Text(f.Caption)}, bold: true}, {cells: titles(f.Columns), bold: true, height: 32}},
	)
	for _, cells := range f.Rows {
		rows = append(rows, formRow{cells: cells})
	}
	for i, row := range append(rows, boxRows(f.Foot, 45)...) {
		if err := sheet.write(i+1, row); err != nil {
			return nil, err
		}
	}
	out, err := book.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

// formRow is a row of a sheet. With one cell, that spans the table.
type formRow struct {
	cells  []Cell
	bold   bool
	height float64
}

func boxRows(facts []Fact, height float64) (rows []formRow) {
	for _, fact := range facts {
		rows = append(rows, formRow{cells: []Cell{Text(fact.Label + " " + fact.Value)}, height: height})
	}
	return rows
}

type formSheet struct {
	book        *excelize.File
	name        string
	width       int
	plain, bold int
}

func (s *formSheet) setUp(columns []Column) (err error) {
	if err := s.book.SetSheetName(s.book.GetSheetName(0), s.name); err != nil {
		return err
	}
	style := excelize.Style{Alignment: &excelize.Alignment{Horizontal: "left", Vertical: "top", WrapText: true}}
	for _, side := range []string{"left", "top", "right", "bottom"} {
		style.Border = append(style.Border, excelize.Border{Type: side, Color: "000000", Style: 1})
	}
	s.plain, err = s.book.NewStyle(&style)
	if err != nil {
		return err
	}
	style.Font = &excelize.Font{Bold: true}
	s.bold, err = s.book.NewStyle(&style)
	if err != nil {
		return err
	}
	for i, column := range columns {
		letter := columnLetter(i + 1)
		if err := s.book.SetColWidth(s.name, letter, letter, 2+10*column.Width); err != nil {
			return err
		}
	}
	if err := s.book.SetSheetProps(s.name, &excelize.SheetPropsOptions{FitToPage: new(true)}); err != nil {
		return err
	}
	layout := excelize.PageLayoutOptions{Orientation: new("landscape"), FitToWidth: new(1), FitToHeight: new(0)}
	return s.book.SetPageLayout(s.name, &layout)
}

func columnLetter(number int) string {
	letter, _ := excelize.ColumnNumberToName(number) // a form has a dozen columns
	return letter
}

func (s *formSheet) write(number int, row formRow) error {
	first := fmt.Sprint("A", number)
	last := fmt.Sprint(columnLetter(s.width), number)
	var values []any
	for _, cell := range row.cells {
		values = append(values, cell.value())
	}
	if err := s.book.SetSheetRow(s.name, first, &values); err != nil {
		return err
	}
	if len(row.cells) == 1 {
		if err := s.book.MergeCell(s.name, first, last); err != nil {
			return err
		}
	}
	if row.height > 0 {
		if err := s.book.SetRowHeight(s.name, number, row.height); err != nil {
			return err
		}
	}
	style := s.plain
	if row.bold {
		style = s.bold
	}
	return s.book.SetCellStyle(s.name, first, last, style)
}
