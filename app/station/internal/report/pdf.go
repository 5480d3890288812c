package report

import (
	"bytes"
	"fmt"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
)

// Lengths are in points, on landscape US Letter.
const (
	pageWidth, pageHeight = 792.0, 612.0
	margin                = 40.0
	bodyWidth             = pageWidth - 2*margin
	bottom                = pageHeight - 50
	bodySize, lineHeight  = 9.0, 12.5
	padding               = 4.0
)

type page struct {
	*typesetter
	report Report
	y      float64
}

func newPage(r Report) *page {
	pdf := fpdf.New("L", "pt", "Letter", "")
	pdf.AddUTF8FontFromBytes(family, "", goregular.TTF)
	pdf.AddUTF8FontFromBytes(family, "B", gobold.TTF)
	pdf.SetTitle(r.Title, true)
	pdf.SetCreator("Keywright", true)
	pdf.SetAutoPageBreak(false, 0)
	return &page{typesetter: newTypesetter(pdf), report: r}
}

// PDF repeats the header on each page, and never cuts a cell short.
func (r Report) PDF() ([]byte, error) {
	p := newPage(r)
	p.turn()
	p.heading()
	p.header()
	for _, cells := range r.Rows {
		p.row(cells)
	}
	if len(r.Rows) == 0 {
		p.draw(margin+padding, p.y+lineHeight, "None.")
		p.y += lineHeight
	}
	p.signatures()
	return p.finish()
}

func (p *page) finish() ([]byte, error) {
	p.footers()
	var out bytes.Buffer
	err := p.pdf.Output(&out)
	return out.Bytes(), err
}

func (p *page) turn() {
	p.pdf.AddPage()
	p.pdf.SetDrawColor(200, 205, 212)
	p.y = margin
}

func (p *page) heading() {
	p.font("B", 18)
	p.draw(margin, p.y+14, p.report.Title)
	p.y += 26
	const labelWidth = 110
	for _, fact := range p.report.Facts {
		p.font("B", bodySize)
		p.draw(margin, p.y+lineHeight, fact.Label)
		p.font("", bodySize)
		for _, line := range p.wrap(fact.Value, bodyWidth-labelWidth) {
			p.y += lineHeight
			if p.y > bottom-3*lineHeight {
				p.turn()
			}
			p.draw(margin+labelWidth, p.y, line)
		}
	}
	p.y += lineHeight
}

func (p *page) widths() (widths []float64) {
	total := 0.0
	for _, column := range p.report.Columns {
		total += column.Width
	}
	for _, column := range p.report.Columns {
		widths = append(widths, bodyWidth*column.Width/total)
	}
	return widths
}

func (p *page) shade(height float64) {
	p.pdf.SetFillColor(226, 232, 240)
	p.pdf.Rect(margin, p.y, bodyWidth, height, "F")
}

func (p *page) header() {
	p.shade(lineHeight + 2*padding)
	p.font("B", bodySize)
	x := margin
	for i, width := range p.widths() {
		p.draw(x+padding, p.y+lineHeight+1, p.report.Columns[i].Title)
		x += width
	}
	p.font("", bodySize)
	p.y += lineHeight + 2*padding
}

// wrapRow breaks each cell into the lines that fit its column.
func (p *page) wrapRow(cells []string) (lines [][]string) {
	widths := p.widths()
	for i, cell := range cells {
		lines = append(lines, p.wrap(cell, widths[i]-2*padding))
	}
	return lines
}

func (p *page) row(cells []Cell) {
	widths := p.widths()
	lines := p.wrapRow(texts(cells))
	height := tallest(lines)
	const keptTogether = 6
	for n := range height {
		needed := 1
		if n == 0 {
			needed = min(height, keptTogether)
		}
		if p.y+float64(needed)*lineHeight > bottom {
			p.turn()
			p.header()
		}
		p.y += lineHeight
		x := margin
		for i := range cells {
			if n < len(lines[i]) {
				p.draw(x+padding, p.y, lines[i][n])
			}
			x += widths[i]
		}
	}
	p.y += padding + 1
	p.pdf.Line(margin, p.y, margin+bodyWidth, p.y)
}

func (p *page) signatures() {
	const height, split = 50, margin + 0.6*bodyWidth
	count := len(p.report.Signatures)
	if count > 0 && p.y+float64(count)*height+lineHeight > bottom {
		p.turn()
	}
	p.pdf.SetDrawColor(0, 0, 0)
	for _, label := range p.report.Signatures {
		p.y += height
		p.pdf.Line(margin, p.y, split-20, p.y)
		p.pdf.Line(split, p.y, margin+bodyWidth, p.y)
		p.draw(margin, p.y+lineHeight, label)
		p.draw(split, p.y+lineHeight, "Date")
	}
}

func (p *page) footers() {
	last := p.pdf.PageCount()
	for n := 1; n <= last; n++ {
		p.pdf.SetPage(n)
		p.font("", 7.5)
		number := fmt.Sprintf("Page %d of %d", n, last)
		p.draw(margin, pageHeight-28, p.report.Footer)
		p.draw(margin+bodyWidth-p.width(number), pageHeight-28, number)
	}
}
