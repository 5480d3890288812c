package report

import "bytes"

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
	var out bytes.Buffer
	err := writePDF(&out, n.Title, "", n.layOut)
	return out.Bytes(), err
}

func (n Notice) layOut(p *page) error {
	const boxHeight, largeSize, textSize, textWidth = 70.0, 24.0, 12.0, 560.0
	p.turn()
	p.heading(n.Title, n.Facts)
	p.box(margin, p.y, bodyWidth, boxHeight)
	p.font("B", largeSize)
	p.draw((pageWidth-p.width(n.Large))/2, p.y+boxHeight/2+largeSize/3, n.Large)
	p.y += boxHeight + lineHeight
	p.font("", textSize)
	for _, paragraph := range n.Paragraphs {
		for _, line := range p.wrap(paragraph, textWidth) {
			p.y += textSize + padding
			p.draw(margin, p.y, line)
		}
		p.y += textSize
	}
	return nil
}
