package gui

import (
	"fmt"
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/internal/text"
	"keywright/personality/model"
)

// grid edits a sheet as a spreadsheet does. The selection is the cursor's
// column, from the anchor's row to the cursor's.
type grid struct {
	widget.BaseWidget
	u     *ui
	table *widget.Table
	sheet *sheet
	// changed reports each edit, or why it was refused.
	changed func(error)
	faults  map[model.Path]bool

	cursor  widget.TableCellID
	anchor  int
	shift   bool
	focused bool
	// cursorCell is where the cursor was last drawn.
	cursorCell *gridCell
}

func newGrid(u *ui, changed func(error)) *grid {
	g := &grid{u: u, changed: changed}
	g.ExtendBaseWidget(g)
	g.table = widget.NewTableWithHeaders(g.extent, func() fyne.CanvasObject { return newGridCell(g) },
		func(id widget.TableCellID, cell fyne.CanvasObject) { cell.(*gridCell).show(id) })
	g.table.CreateHeader = func() fyne.CanvasObject { return atLeast(50, 0, clipped(bold(""))) }
	g.table.UpdateHeader = func(id widget.TableCellID, header fyne.CanvasObject) {
		title := fmt.Sprint(id.Row + 1)
		if id.Row < 0 {
			title = g.sheet.columns[id.Col].title
		}
		header.(*fyne.Container).Objects[1].(*widget.Label).SetText(title)
	}
	return g
}

func (g *grid) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(g.table) }

func (g *grid) extent() (rows, columns int) {
	if g.sheet == nil || g.u.draft == nil {
		return 0, 0
	}
	return g.sheet.rows(g.u.draft.Personality), len(g.sheet.columns)
}

// show keeps the cursor where the sheet is the same one.
func (g *grid) show(s *sheet, faults map[model.Path]bool) {
	same := g.sheet != nil && g.sheet.path == s.path
	if g.sheet, g.faults = s, faults; !same {
		g.cursor, g.anchor = widget.TableCellID{}, 0
		g.table.ScrollToOffset(fyne.Position{})
		for i, c := range s.columns {
			g.table.SetColumnWidth(i, c.width)
		}
	}
	rows, _ := g.extent()
	g.cursor.Row, g.anchor = max(0, min(g.cursor.Row, rows-1)), max(0, min(g.anchor, rows-1))
	g.table.Refresh()
}

func (g *grid) moveTo(row, column int, extend bool) {
	rows, columns := g.extent()
	if g.cursor = (widget.TableCellID{Row: max(0, min(row, rows-1)), Col: max(0, min(column, columns-1))}); !extend {
		g.anchor = g.cursor.Row
	}
	if rows > 0 {
		g.table.ScrollTo(g.cursor)
	}
	g.table.Refresh()
}

func (g *grid) selection() (first, last int) {
	return min(g.anchor, g.cursor.Row), max(g.anchor, g.cursor.Row)
}

func (g *grid) takeFocus() { g.u.window.Canvas().Focus(g) }

func (g *grid) FocusGained() {
	g.focused = true
	g.table.Refresh()
}

func (g *grid) FocusLost() {
	g.focused, g.shift = false, false
	g.table.Refresh()
}

func (g *grid) AcceptsTab() bool { return true }

func isShift(key *fyne.KeyEvent) bool {
	return key.Name == desktop.KeyShiftLeft || key.Name == desktop.KeyShiftRight
}

func (g *grid) KeyDown(key *fyne.KeyEvent) { g.shift = g.shift || isShift(key) }
func (g *grid) KeyUp(key *fyne.KeyEvent)   { g.shift = g.shift && !isShift(key) }

const pageRows = 10

var moves = map[fyne.KeyName][2]int{
	fyne.KeyUp: {-1, 0}, fyne.KeyDown: {1, 0}, fyne.KeyLeft: {0, -1}, fyne.KeyRight: {0, 1}, fyne.KeyTab: {0, 1},
	fyne.KeyPageUp: {-pageRows, 0}, fyne.KeyPageDown: {pageRows, 0}, fyne.KeyHome: {-model.MaxEntries, 0}, fyne.KeyEnd: {model.MaxEntries, 0},
}

func (g *grid) TypedKey(key *fyne.KeyEvent) {
	g.u.touch()
	if move, moving := moves[key.Name]; moving {
		if key.Name == fyne.KeyTab && g.shift {
			move[1] = -1
		}
		g.moveTo(g.cursor.Row+move[0], g.cursor.Col+move[1], g.shift && move[0] != 0)
		return
	}
	switch key.Name {
	case fyne.KeyReturn, fyne.KeyEnter, fyne.KeyF2:
		g.edit("")
	case fyne.KeyDelete, fyne.KeyBackspace:
		_ = g.fill("", false)
	case fyne.KeyInsert:
		g.addRow()
	case fyne.KeyEscape:
		g.u.window.Canvas().Unfocus()
	}
}

func (g *grid) TypedRune(r rune) { g.edit(string(r)) }

func (g *grid) TypedShortcut(shortcut fyne.Shortcut) {
	g.u.touch()
	switch s := shortcut.(type) {
	case *fyne.ShortcutUndo:
		g.undo()
	case *fyne.ShortcutRedo:
		g.redo()
	case *fyne.ShortcutCopy:
		s.Clipboard.SetContent(g.copy())
	case *fyne.ShortcutCut:
		s.Clipboard.SetContent(g.copy())
		_ = g.fill("", false)
	case *fyne.ShortcutPaste:
		g.paste(s.Clipboard.Content())
	case *fyne.ShortcutSelectAll:
		g.anchor = 0
		g.moveTo(model.MaxEntries, g.cursor.Col, true)
	case *desktop.CustomShortcut:
		if move := moves[s.KeyName]; s.Modifier == fyne.KeyModifierAlt && (move[0] == 1 || move[0] == -1) {
			g.moveRows(move[0])
		}
	}
}

// gridCell is one cell in view.
type gridCell struct {
	widget.BaseWidget
	grid  *grid
	id    widget.TableCellID
	back  *canvas.Rectangle
	label *widget.Label
	// extend says whether Shift was down at the last press.
	extend bool
}

func newGridCell(g *grid) *gridCell {
	c := &gridCell{grid: g, back: canvas.NewRectangle(color.Transparent), label: clipped(widget.NewLabel(""))}
	c.ExtendBaseWidget(c)
	return c
}

func (c *gridCell) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(c.back, c.label))
}

func (c *gridCell) show(id widget.TableCellID) {
	g := c.grid
	if rows, columns := g.extent(); id.Row >= rows || id.Col >= columns {
		return
	}
	words := text.Printable(g.sheet.get(g.u.draft.Personality, id.Row, id.Col))
	c.id, c.back.FillColor, c.back.StrokeWidth = id, color.Transparent, 0
	if first, last := g.selection(); id.Col == g.cursor.Col && id.Row >= first && id.Row <= last {
		c.back.FillColor = theme.Color(theme.ColorNameSelection)
	}
	if g.faults[g.sheet.cell(id.Row, id.Col)] {
		c.back.FillColor, words = theme.Color(colorFaultCell), "! "+words
	}
	if id == g.cursor {
		g.cursorCell, c.back.StrokeWidth = c, map[bool]float32{true: 2, false: 1}[g.focused]
		c.back.StrokeColor = theme.Color(theme.ColorNamePrimary)
	}
	c.back.Refresh()
	c.label.SetText(words)
}

func (c *gridCell) MouseDown(e *desktop.MouseEvent) { c.extend = e.Modifier&fyne.KeyModifierShift != 0 }
func (c *gridCell) MouseUp(*desktop.MouseEvent)     {}

// Tapped moves the cursor, or edits the cell that already has it.
func (c *gridCell) Tapped(*fyne.PointEvent) {
	g, id := c.grid, c.id
	g.u.touch()
	if g.takeFocus(); id == g.cursor && !c.extend {
		g.edit("")
	} else {
		g.moveTo(id.Row, id.Col, c.extend)
	}
}
