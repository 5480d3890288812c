package report

import (
	"bytes"
	"fmt"
	"io"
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

// volumePages is how many pages the PDF library holds at once.
const volumePages = 100

// page is the place that a document has reached.
type page struct {
	*typesetter
	title, footer string
	y             float64
	number        int
	// total is 0 while the pages are only being counted.
	total  int
	binder binder
}

// writePDF lays a document out twice, since each page says how many there are.
func writePDF(w io.Writer, title, footer string, layOut func(*page) error) error {
	p := &page{typesetter: newTypesetter(title), title: title, footer: footer, binder: binder{out: w}}
	p.isDry = true
	if err := layOut(p); err != nil {
		return err
	}
	p.total = p.number
	p.number = 0
	p.isDry = false
	if err := layOut(p); err != nil {
		return err
	}
	p.drawFooter()
	if p.total <= volumePages {
		return p.pdf.Output(w)
	}
	p.bindVolume()
	return p.binder.finish(p.total)
}

func (p *page) bindVolume() {
	var volume bytes.Buffer
	if err := p.pdf.Output(&volume); err != nil {
		p.binder.fail(err)
	}
	p.binder.add(volume.Bytes())
}

// turn starts a page, in the body's font.
func (p *page) turn() {
	if !p.isDry && p.number > 0 {
		p.drawFooter()
	}
	if !p.isDry && p.number > 0 && p.number%volumePages == 0 {
		p.bindVolume()
		p.pdf = newDocument(p.title)
	}
	if !p.isDry {
		p.pdf.AddPage()
	}
	p.number++
	p.y = margin
	p.font("", bodySize)
}

// need turns the page unless it has that much room, and reports whether it did.
func (p *page) need(height float64) bool {
	if p.y+height <= bottom {
		return false
	}
	p.turn()
	return true
}

func (p *page) drawFooter() {
	p.font("", 7.5)
	number := fmt.Sprintf("Page %d of %d", p.number, p.total)
	p.draw(margin, pageHeight-28, p.footer)
	p.draw(margin+bodyWidth-p.width(number), pageHeight-28, number)
}

// shade fills the next part of the page, from margin to margin.
func (p *page) shade(height float64) { p.fill(margin, p.y, bodyWidth, height, headerShade) }

func (p *page) fill(x, y, width, height float64, c colour) {
	if !p.isDry {
		p.pdf.SetFillColor(c.r, c.g, c.b)
		p.pdf.Rect(x, y, width, height, "F")
		p.pdf.SetFillColor(black.r, black.g, black.b)
	}
}

func (p *page) box(x, y, width, height float64) {
	if !p.isDry {
		p.pdf.SetDrawColor(black.r, black.g, black.b)
		p.pdf.Rect(x, y, width, height, "D")
	}
}

// rule draws a line across, at the page's place.
func (p *page) rule(from, to float64, c colour) {
	if !p.isDry {
		p.pdf.SetDrawColor(c.r, c.g, c.b)
		p.pdf.Line(from, p.y, to, p.y)
	}
}

type colour struct{ r, g, b int }

var (
	black       = colour{}
	alarmInk    = colour{r: 176, g: 24, b: 24}
	alarmShade  = colour{r: 253, g: 226, b: 226}
	headerShade = colour{r: 226, g: 232, b: 240}
	ruleInk     = colour{r: 200, g: 205, b: 212}
)
