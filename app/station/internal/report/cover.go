package report

import (
	"fmt"
	"strconv"
)

// cover fills the rest of the page, and returns the sections that it had to cut short.
func (p *page) cover(c *Cover) (cut []Section) {
	p.totals(c.Totals)
	for i, count := range p.fit(c.Sections) {
		whole := c.Sections[i]
		shown := whole
		shown.Rows = whole.Rows[:count]
		if count == 0 && len(whole.Rows) > 0 {
			p.caption(whole.Title)
		} else {
			p.sectionInPlace(shown)
		}
		if count < len(whole.Rows) {
			p.note(fmt.Sprintf("%d of %d are shown here. All are listed after the main table.", count, len(whole.Rows)))
			cut = append(cut, whole)
		}
	}
	return cut
}

func (p *page) totals(totals []Total) {
	const height, gap = 44.0, 8.0
	// Each box has its label's width, and an equal share of the rest.
	p.font("", bodySize)
	spare := bodyWidth + gap
	for _, total := range totals {
		spare -= p.width(total.Label)
	}
	x := margin
	for _, total := range totals {
		width := p.width(total.Label) + spare/float64(len(totals)) - gap
		shade := headerShade
		if total.IsAlarm && total.Count > 0 {
			shade = alarmShade
			p.ink(alarmInk)
		}
		p.fill(x, p.y, width, height, shade)
		p.font("B", 18)
		p.draw(x+gap, p.y+22, strconv.Itoa(total.Count))
		p.font("", bodySize)
		p.draw(x+gap, p.y+36, total.Label)
		p.ink(black)
		x += width + gap
	}
	p.y += height
}

// fit shares the rest of the page out, a row to each section in turn, and returns how many each gets.
func (p *page) fit(sections []Section) []int {
	// Each section has its caption, and a note until its last row is in.
	room := bottom - p.y - float64(len(sections))*(captionHeight+noteHeight)
	counts := make([]int, len(sections))
	for grew := true; grew; {
		grew = false
		for i, s := range sections {
			if counts[i] == len(s.Rows) {
				continue
			}
			if cost := p.costOfRow(s, counts[i]); cost <= room {
				room -= cost
				counts[i]++
				grew = true
			}
		}
	}
	return counts
}

func (p *page) costOfRow(s Section, n int) float64 {
	g := newGrid(s.Columns)
	cost := p.heightOfRows(g, s.Rows[n])
	if n == 0 && g.titles != nil {
		cost += headerHeight
	}
	if n == len(s.Rows)-1 {
		cost -= noteHeight
	}
	return cost
}
