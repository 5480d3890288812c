package report

import (
	"io"
	"slices"
)

// PDF repeats the header on each page, and never cuts a cell short.
func (r *Report) PDF(w io.Writer) error { return writePDF(w, r.Title, r.Footer, r.layOut) }

func (r *Report) layOut(p *page) error {
	p.turn()
	p.heading(r.Title, r.Facts)
	var cut []Section
	if r.Cover != nil {
		cut = p.cover(r.Cover)
		p.turn()
		p.caption(r.Caption)
	}
	pass := 1
	if p.isDry {
		pass = 0
	}
	annexes := slices.Concat(cut, r.Annexes)
	g := newGrid(r.Columns)
	p.header(g)
	left := r.rows.Len()
	err := r.eachRowOfPass(pass, 2, func(cells []Cell) error {
		left--
		if left == 0 && len(annexes) == 0 && p.need(p.heightOfRows(g, cells)+signaturesHeight(r.Signatures)) {
			p.header(g)
		}
		p.row(g, cells)
		return p.binder.err
	})
	if err != nil {
		return err
	}
	if r.rows.Len() == 0 {
		p.note("None.")
	}
	for i, annex := range annexes {
		if i == len(annexes)-1 {
			p.keepWhole(annex, signaturesHeight(r.Signatures))
		}
		p.section(annex)
	}
	p.signatures(r.Signatures)
	return nil
}

func (p *page) heading(title string, facts []Fact) {
	p.font("B", 18)
	p.draw(margin, p.y+14, title)
	p.y += 26
	const labelWidth = 110
	for _, fact := range facts {
		p.font("B", bodySize)
		p.draw(margin, p.y+lineHeight, fact.Label)
		p.font("", bodySize)
		for _, line := range p.wrap(fact.Value, bodyWidth-labelWidth) {
			p.need(4 * lineHeight)
			p.y += lineHeight
			p.draw(margin+labelWidth, p.y, line)
		}
	}
	p.y += lineHeight
}

// The heights of a table's parts.
const (
	captionHeight = 28.0
	headerHeight  = lineHeight + 2*padding
	// rowGap is what a row takes beside its lines.
	rowGap     = padding + 1
	noteHeight = lineHeight + rowGap
)

func (p *page) caption(title string) {
	p.font("B", 12)
	p.draw(margin, p.y+captionHeight-6, title)
	p.font("", bodySize)
	p.y += captionHeight
}

func (p *page) note(words string) {
	p.draw(margin+padding, p.y+lineHeight, words)
	p.y += noteHeight
}

// grid is a table's columns, across the page.
type grid struct {
	titles []string
	widths []float64
}

func newGrid(columns []Column) (g grid) {
	total := 0.0
	for _, column := range columns {
		total += column.Width
	}
	for _, column := range columns {
		g.widths = append(g.widths, bodyWidth*column.Width/total)
		if column.Title != "" {
			g.titles = append(g.titles, column.Title)
		}
	}
	return g
}

func (p *page) header(g grid) {
	if g.titles == nil {
		return
	}
	p.shade(headerHeight)
	p.font("B", bodySize)
	x := margin
	for i, width := range g.widths {
		p.draw(x+padding, p.y+lineHeight+1, g.titles[i])
		x += width
	}
	p.font("", bodySize)
	p.y += headerHeight
}

// inStyle does some work in a cell's font and colour.
func (p *page) inStyle(cell Cell, work func()) {
	if cell.style != alarming {
		work()
		return
	}
	p.font("B", bodySize)
	p.ink(alarmInk)
	work()
	p.ink(black)
	p.font("", bodySize)
}

// wrapRow breaks each cell into the lines that fit its column.
func (p *page) wrapRow(g grid, cells []Cell) [][]string {
	lines := make([][]string, len(cells))
	for i, cell := range cells {
		p.inStyle(cell, func() { lines[i] = p.wrap(cell.Text, g.widths[i]-2*padding) })
	}
	return lines
}

func (p *page) row(g grid, cells []Cell) {
	lines := p.wrapRow(g, cells)
	height := tallest(lines)
	const keptTogether = 6
	for n := range height {
		needed := 1
		if n == 0 {
			needed = min(height, keptTogether)
		}
		if p.need(float64(needed) * lineHeight) {
			p.header(g)
		}
		p.y += lineHeight
		x := margin
		for i, cell := range cells {
			if n < len(lines[i]) {
				p.inStyle(cell, func() { p.draw(x+padding, p.y, lines[i][n]) })
			}
			x += g.widths[i]
		}
	}
	p.y += rowGap
	p.rule(margin, margin+bodyWidth, ruleInk)
}

func (p *page) heightOfRows(g grid, rows ...[]Cell) (height float64) {
	for _, cells := range rows {
		height += float64(tallest(p.wrapRow(g, cells)))*lineHeight + rowGap
	}
	return height
}

// keepWhole starts a page for a section and what follows it, if they need one and would fit on it.
func (p *page) keepWhole(s Section, following float64) {
	height := captionHeight + headerHeight + p.heightOfRows(newGrid(s.Columns), s.Rows...) + following
	if height <= bottom-margin {
		p.need(height)
	}
}

// section keeps a title with the first of its rows.
func (p *page) section(s Section) {
	p.need(captionHeight + headerHeight + 3*noteHeight)
	p.sectionInPlace(s)
}

func (p *page) sectionInPlace(s Section) {
	p.caption(s.Title)
	if len(s.Rows) == 0 {
		p.note("None.")
		return
	}
	g := newGrid(s.Columns)
	p.header(g)
	for _, cells := range s.Rows {
		p.row(g, cells)
	}
}

const signatureHeight = 50

func signaturesHeight(labels []string) float64 {
	if len(labels) == 0 {
		return 0
	}
	return float64(len(labels))*signatureHeight + lineHeight
}

// signatures follow the last row on its page, since a sheet of them alone would fit any report.
func (p *page) signatures(labels []string) {
	const split = margin + 0.6*bodyWidth
	if len(labels) > 0 {
		p.need(signaturesHeight(labels))
	}
	for _, label := range labels {
		p.y += signatureHeight
		p.rule(margin, split-20, black)
		p.rule(split, margin+bodyWidth, black)
		p.draw(margin, p.y+lineHeight, label)
		p.draw(split, p.y+lineHeight, "Date")
	}
}
