package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// A column is never narrower than its widest cell, up to one of these widths.
// A list whose columns then do not fit scrolls sideways.
const (
	widestDate   = 130
	widestStatus = 260
)

// listColumn has the widths that the cells drawn so far have asked for.
type listColumn struct {
	share float32
	// least shows every date and status whole, and ideal every cell.
	least, ideal float32
}

// listColumns is the layout of a list's header and of each of its rows.
type listColumns struct {
	columns []listColumn
	// widths are those for a list that is as wide as total. They are nil when they are out of date.
	widths []float32
	total  float32
}

// makeRoom widens a column for a cell, and reports whether it had to.
func (c *listColumns) makeRoom(i int, width float32, isStatus bool) bool {
	limit := float32(widestDate)
	if isStatus {
		limit = widestStatus
	}
	was := c.columns[i]
	c.columns[i].least = max(was.least, min(width, limit))
	c.columns[i].ideal = max(was.ideal, width)
	if c.columns[i] == was {
		return false
	}
	c.widths = nil
	return true
}

func (c *listColumns) MinSize(cells []fyne.CanvasObject) fyne.Size {
	var width float32
	for _, column := range c.columns {
		width += column.least
	}
	return fyne.NewSize(width, cells[0].MinSize().Height)
}

func (c *listColumns) Layout(cells []fyne.CanvasObject, size fyne.Size) {
	if c.widths == nil || c.total != size.Width {
		c.widths = divide(size.Width, c.columns)
		c.total = size.Width
	}
	var x float32
	for i, cell := range cells {
		cell.Move(fyne.NewPos(x, 0))
		cell.Resize(fyne.NewSize(c.widths[i], size.Height))
		x += c.widths[i]
	}
}

// divide shares a width out. No column has room to spare while another is short of it.
func divide(total float32, columns []listColumn) []float32 {
	var ideal float32
	for _, column := range columns {
		ideal += column.ideal
	}
	widths := make([]float32, len(columns))
	fill := func(perShare float32) (sum float32) {
		for i, column := range columns {
			widths[i] = max(column.ideal, perShare*column.share)
			if ideal > total {
				widths[i] = min(column.ideal, max(column.least, perShare*column.share))
			}
			sum += widths[i]
		}
		return sum
	}
	// The sum grows with the width of a share, so bisection finds the widest that fits.
	low, high := float32(0), 100*total
	for range 30 {
		if middle := (low + high) / 2; fill(middle) > total {
			high = middle
		} else {
			low = middle
		}
	}
	fill(low)
	return widths
}

// labelWidth is what a label needs to show words with no ellipsis.
func labelWidth(words string, style fyne.TextStyle) float32 {
	const rounding = 2
	return fyne.MeasureText(words, theme.TextSize(), style).Width + 2*theme.InnerPadding() + rounding
}
