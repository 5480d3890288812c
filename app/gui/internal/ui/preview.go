package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// The least widths of a preview's columns.
const (
	previewMargin = 72
	previewColumn = 142
)

// fullWidth is how many columns it takes to fill the width.
const fullWidth = 5

// Preview shows the rows of a file, with a pick list above each column.
type Preview struct {
	// Choices has the pick lists, and Titles what stands under each.
	Choices []*Select
	Titles  []*Badge

	scroll *container.Scroll
	list   *keyedRows
	rows   [][]Mark
}

// NewPreview makes one of so many columns, after a margin for the rows' numbers.
func NewPreview(columns int) *Preview {
	p := &Preview{list: &keyedRows{}}
	shares := Shares{previewMargin}
	choices := []fyne.CanvasObject{Inset(2, Clipped(Quiet("Read as")))}
	titles := []fyne.CanvasObject{Clipped(Quiet("Row"))}
	for range columns {
		choice := NewSelect(nil, nil)
		cell := Inset(2, choice)
		choice.onFocus = func() { p.reveal(cell) }
		title := NewBadge(Mark{})
		title.label.TextStyle.Bold = true
		p.Choices = append(p.Choices, choice)
		p.Titles = append(p.Titles, title)
		shares = append(shares, previewColumn)
		choices = append(choices, cell)
		titles = append(titles, title)
	}
	if columns < fullWidth {
		shares = append(shares, previewColumn*float32(fullWidth-columns))
	}
	p.list.Length = func() int { return len(p.rows) }
	p.list.CreateItem = func() fyne.CanvasObject { return newListRow(shares, len(shares)) }
	p.list.UpdateItem = func(id widget.ListItemID, row fyne.CanvasObject) {
		for i, mark := range p.rows[id] {
			row.(*listRow).cells[i].Set(mark)
		}
	}
	p.list.ExtendBaseWidget(p.list)

	header := OnSurface(theme.ColorNameHeaderBackground, 4, container.New(shares, titles...))
	table := Above(Column(container.New(shares, choices...), header), p.list)
	p.scroll = container.NewHScroll(AtLeast(previewMargin+previewColumn*float32(columns), 0, table))
	return p
}

// View is the preview, to be placed.
func (p *Preview) View() fyne.CanvasObject { return p.scroll }

// SetRows takes for each row its margin, and then its cells.
func (p *Preview) SetRows(rows [][]Mark) {
	p.rows = rows
	p.list.ScrollToTop()
	p.list.Refresh()
}

// Reveal scrolls to a column.
func (p *Preview) Reveal(column int) { p.reveal(p.Titles[column]) }

func (p *Preview) reveal(cell fyne.CanvasObject) {
	left := cell.Position().X
	least := left + cell.Size().Width - p.scroll.Size().Width
	p.scroll.ScrollToOffset(fyne.NewPos(min(left, max(least, p.scroll.Offset.X)), 0))
}
