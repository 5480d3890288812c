package grid

import (
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/ui"
)

// Grid edits a sheet. The selection is the cursor's column, from the anchor's
// row to the cursor's.
type Grid[T any] struct {
	widget.BaseWidget
	window   *ui.Window
	table    *widget.Table
	mostRows int
	changed  func(refusal error)

	document Document[T]
	sheet    *Sheet[T]
	faulty   func(row, column int) bool

	cursor  widget.TableCellID
	anchor  int
	shift   bool
	focused bool
	// cursorCell is where the cursor was last drawn.
	cursorCell *cell[T]
}

// New makes an empty grid, which takes up to mostRows rows in a paste. It
// calls changed after each edit, with the reason if it was refused.
func New[T any](window *ui.Window, mostRows int, changed func(refusal error)) *Grid[T] {
	g := &Grid[T]{window: window, mostRows: mostRows, changed: changed}
	g.ExtendBaseWidget(g)
	create := func() fyne.CanvasObject { return newCell(g) }
	update := func(id widget.TableCellID, o fyne.CanvasObject) { o.(*cell[T]).show(id) }
	g.table = widget.NewTableWithHeaders(g.Extent, create, update)
	g.table.CreateHeader = func() fyne.CanvasObject { return ui.NewTableHeader(50) }
	g.table.UpdateHeader = func(id widget.TableCellID, o fyne.CanvasObject) {
		o.(*ui.TableHeader).SetText(g.title(id))
	}
	return g
}

func (g *Grid[T]) title(header widget.TableCellID) string {
	if header.Row < 0 {
		return g.sheet.Columns[header.Col].Title
	}
	return strconv.Itoa(header.Row + 1)
}

// CreateRenderer is for Fyne.
func (g *Grid[T]) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(g.table) }

// Open takes another document, of which no sheet is shown yet.
func (g *Grid[T]) Open(document Document[T]) {
	g.document = document
	g.sheet = nil
}

// ShowSheet draws a sheet of the document, and marks the cells that are faulty.
func (g *Grid[T]) ShowSheet(sheet *Sheet[T], faulty func(row, column int) bool) {
	same := g.sheet != nil && g.sheet.ID == sheet.ID
	g.sheet = sheet
	g.faulty = faulty
	if !same {
		g.cursor = widget.TableCellID{}
		g.anchor = 0
		g.table.ScrollToOffset(fyne.Position{})
		for i, column := range sheet.Columns {
			g.table.SetColumnWidth(i, column.Width)
		}
	}
	g.cursor.Row = clamp(g.cursor.Row, g.rows())
	g.anchor = clamp(g.anchor, g.rows())
	g.table.Refresh()
}

// clamp returns the nearest of count indexes, and 0 where there are none.
func clamp(index, count int) int { return max(0, min(index, count-1)) }

// Extent is the size of the sheet that is shown.
func (g *Grid[T]) Extent() (rows, columns int) {
	if g.sheet == nil {
		return 0, 0
	}
	return g.sheet.Rows(g.document.Current()), len(g.sheet.Columns)
}

func (g *Grid[T]) rows() int {
	rows, _ := g.Extent()
	return rows
}

// Cursor is the cell that typing goes to.
func (g *Grid[T]) Cursor() widget.TableCellID { return g.cursor }

// MoveTo selects the nearest cell to a place.
func (g *Grid[T]) MoveTo(row, column int) { g.move(row, column, false) }

// move leaves the anchor where it is if the selection is to extend.
func (g *Grid[T]) move(row, column int, extend bool) {
	rows, columns := g.Extent()
	g.cursor = widget.TableCellID{Row: clamp(row, rows), Col: clamp(column, columns)}
	if !extend {
		g.anchor = g.cursor.Row
	}
	if rows > 0 {
		g.table.ScrollTo(g.cursor)
	}
	g.table.Refresh()
}

func (g *Grid[T]) selection() (first, last int) {
	return min(g.anchor, g.cursor.Row), max(g.anchor, g.cursor.Row)
}

func (g *Grid[T]) isSelected(id widget.TableCellID) bool {
	first, last := g.selection()
	return id.Col == g.cursor.Col && id.Row >= first && id.Row <= last
}

// TakeFocus has the keyboard work the grid.
func (g *Grid[T]) TakeFocus() { g.window.Canvas().Focus(g) }

// FocusGained is for Fyne.
func (g *Grid[T]) FocusGained() {
	g.focused = true
	g.table.Refresh()
}

// FocusLost is for Fyne.
func (g *Grid[T]) FocusLost() {
	g.focused = false
	g.shift = false
	g.table.Refresh()
}

// AcceptsTab has Tab move the cursor, and not the focus.
func (g *Grid[T]) AcceptsTab() bool { return true }

func isShift(key *fyne.KeyEvent) bool {
	return key.Name == desktop.KeyShiftLeft || key.Name == desktop.KeyShiftRight
}

// KeyDown follows Shift.
func (g *Grid[T]) KeyDown(key *fyne.KeyEvent) {
	if isShift(key) {
		g.shift = true
	}
}

// KeyUp follows Shift.
func (g *Grid[T]) KeyUp(key *fyne.KeyEvent) {
	if isShift(key) {
		g.shift = false
	}
}

// step is how far a key moves the cursor.
type step struct{ down, right int }

const (
	pageRows = 10
	allRows  = 1 << 30
)

var steps = map[fyne.KeyName]step{
	fyne.KeyUp:       {down: -1},
	fyne.KeyDown:     {down: 1},
	fyne.KeyLeft:     {right: -1},
	fyne.KeyRight:    {right: 1},
	fyne.KeyTab:      {right: 1},
	fyne.KeyPageUp:   {down: -pageRows},
	fyne.KeyPageDown: {down: pageRows},
	fyne.KeyHome:     {down: -allRows},
	fyne.KeyEnd:      {down: allRows},
}

// TypedKey moves the cursor, or edits at it.
func (g *Grid[T]) TypedKey(key *fyne.KeyEvent) {
	g.window.Touch()
	if by, moves := steps[key.Name]; moves {
		if key.Name == fyne.KeyTab && g.shift {
			by.right = -1
		}
		extend := g.shift && by.down != 0
		g.move(g.cursor.Row+by.down, g.cursor.Col+by.right, extend)
		return
	}
	switch key.Name {
	case fyne.KeyReturn, fyne.KeyEnter, fyne.KeyF2:
		g.edit("")
	case fyne.KeyDelete, fyne.KeyBackspace:
		g.fill("")
	case fyne.KeyInsert:
		g.AddRow()
	case fyne.KeyEscape:
		g.window.Canvas().Unfocus()
	case fyne.KeyF1:
		ui.PassKey(g, key)
	}
}

// TypedRune starts to edit the cursor's cell.
func (g *Grid[T]) TypedRune(r rune) { g.edit(string(r)) }

// TypedShortcut takes the Edit menu's shortcuts, and Alt with an arrow to reorder rows.
func (g *Grid[T]) TypedShortcut(shortcut fyne.Shortcut) {
	g.window.Touch()
	switch s := shortcut.(type) {
	case *fyne.ShortcutUndo:
		g.Undo()
	case *fyne.ShortcutRedo:
		g.Redo()
	case *fyne.ShortcutCopy:
		s.Clipboard.SetContent(g.copy())
	case *fyne.ShortcutCut:
		s.Clipboard.SetContent(g.copy())
		g.fill("")
	case *fyne.ShortcutPaste:
		g.paste(s.Clipboard.Content())
	case *fyne.ShortcutSelectAll:
		g.anchor = 0
		g.move(allRows, g.cursor.Col, true)
	case *desktop.CustomShortcut:
		if s.Modifier != fyne.KeyModifierAlt {
			return
		}
		switch s.KeyName {
		case fyne.KeyUp:
			g.MoveRowsUp()
		case fyne.KeyDown:
			g.MoveRowsDown()
		}
	}
}
