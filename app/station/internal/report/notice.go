package report

// Notice is one page with something to copy from, and no table.
type Notice struct {
	Title string
	Facts []Fact
	// Large stands in a box of its own.
	Large      string
	Paragraphs []string
}

// PDF lays it out.
func (n Notice) PDF() ([]byte, error) {
	const boxHeight, largeSize, textSize, textWidth = 70.0, 24.0, 12.0, 560.0
	p := newPage(Report{Title: n.Title, Facts: n.Facts})
	p.turn()
	p.heading()
	p.pdf.Rect(margin, p.y, bodyWidth, boxHeight, "D")
	p.pdf.SetFont("Courier", "B", largeSize)
	p.pdf.Text((pageWidth-p.pdf.GetStringWidth(n.Large))/2, p.y+(boxHeight+largeSize/2)/2, n.Large)
	p.y += boxHeight + lineHeight
	p.font("", textSize)
	for _, paragraph := range n.Paragraphs {
		for _, line := range p.wrap(paragraph, textWidth) {
			p.y += textSize + padding
			p.draw(margin, p.y, line)
		}
		p.y += textSize
	}
	return p.finish()
}
