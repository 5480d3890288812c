package grid

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/ui"
	"keywright/internal/text"
)

// cell is one cell in view.
type cell[T any] struct {
	widget.BaseWidget
	grid  *Grid[T]
	id    widget.TableCellID
	back  *canvas.Rectangle
	label *widget.Label
	// extend says whether Shift was down at the last press.
	extend bool
}

func newCell[T any](g *Grid[T]) *cell[T] {
	c := &cell[T]{grid: g, back: canvas.NewRectangle(color.Transparent), label: ui.Clipped(widget.NewLabel(""))}
	c.ExtendBaseWidget(c)
	return c
}

func (c *cell[T]) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(c.back, c.label))
}

func (c *cell[T]) show(id widget.TableCellID) {
	g := c.grid
	rows, columns := g.Extent()
	if id.Row >= rows || id.Col >= columns {
		return
	}
	c.id = id
	words := text.Printable(g.sheet.Get(g.document.Current(), id.Row, id.Col))
	switch {
	case g.faulty(id.Row, id.Col):
		c.back.FillColor = theme.Color(ui.ColorFaultCell)
		words = "! " + words
	case g.isSelected(id):
		c.back.FillColor = theme.Color(theme.ColorNameSelection)
	default:
		c.back.FillColor = color.Transparent
	}
	c.back.StrokeWidth = 0
	if id == g.cursor {
		g.cursorCell = c
		c.back.StrokeColor = theme.Color(theme.ColorNamePrimary)
		c.back.StrokeWidth = 1
		if g.focused {
			c.back.StrokeWidth = 2
		}
	}
	c.back.Refresh()
	c.label.SetText(words)
}

func (c *cell[T]) MouseDown(e *desktop.MouseEvent) { c.extend = e.Modifier&fyne.KeyModifierShift != 0 }
func (c *cell[T]) MouseUp(*desktop.MouseEvent)     {}

// Tapped moves the cursor, or edits the cell that already has it.
func (c *cell[T]) Tapped(*fyne.PointEvent) {
	g := c.grid
	id := c.id // taking the focus redraws, and may give this widget another cell
	g.window.Touch()
	g.TakeFocus()
	if id == g.cursor && !c.extend {
		g.edit("")
	} else {
		g.move(id.Row, id.Col, c.extend)
	}
}
