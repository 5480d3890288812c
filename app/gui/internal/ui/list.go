package ui

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/internal/text"
)

// Field is a column of a list.
type Field[T any] struct {
	// Order defaults to that of the words, with numbers in their order.
	Order func(a, b T) int

	title string
	share float32
	mark  func(T) Mark
}

// Col makes a column with a share of the list's width. A value that is not a
// [Mark] is printed in its usual way.
func Col[T, V any](title string, share float32, value func(T) V) Field[T] {
	mark, isMark := any(value).(func(T) Mark)
	if !isMark {
		mark = func(item T) Mark { return Plain.Mark(fmt.Sprint(value(item))) }
	}
	return Field[T]{title: title, share: share, mark: mark}
}

// List is a table that can be searched and sorted. It draws only the rows in view.
type List[T any] struct {
	widget.BaseWidget
	OnSelected func(T)

	window  *Window
	fields  []Field[T]
	content fyne.CanvasObject
	rows    *keyedRows
	// rowHolder has the rows.
	rowHolder *fyne.Container
	headers   []*listHeader
	none      *widget.Label

	columns   *listColumns
	headerRow *fyne.Container
	// drawn has the rows that follow a change in the columns' widths.
	drawn map[*listRow]bool

	all, shown []T
	search     string
	order      ordering
}

const unsorted = -1

// longestCell is more characters than any column shows. A search looks at the rest too.
const longestCell = 200

// NewList makes an empty list.
func NewList[T any](w *Window, whenEmpty string, fields ...Field[T]) *List[T] {
	l := &List[T]{window: w, fields: fields, order: ordering{column: unsorted}, none: Quiet(whenEmpty)}
	l.ExtendBaseWidget(l)

	l.columns = &listColumns{}
	l.drawn = map[*listRow]bool{}
	var titles []fyne.CanvasObject
	for i, field := range fields {
		title := newListHeader(field.title, func() {
			w.Touch()
			l.Sort(i)
		})
		l.headers = append(l.headers, title)
		titles = append(titles, title)
		l.columns.columns = append(l.columns.columns, listColumn{share: field.share})
		l.columns.makeRoom(i, labelWidth(field.title, fyne.TextStyle{Bold: true}), true)
	}
	l.headerRow = container.New(l.columns, titles...)
	header := OnSurface(theme.ColorNameHeaderBackground, 4, Tight(4, l.headerRow))

	l.rows = &keyedRows{onSideways: l.stepSort}
	l.rows.Length = func() int { return len(l.shown) }
	l.rows.CreateItem = func() fyne.CanvasObject { return newListRow(l.columns, len(fields)) }
	l.rows.UpdateItem = l.drawRow
	l.rows.ExtendBaseWidget(l.rows)
	l.rows.OnSelected = func(id widget.ListItemID) {
		w.Touch()
		if l.OnSelected != nil {
			l.OnSelected(l.shown[id])
		}
	}
	l.rowHolder = container.NewStack(l.rows)
	l.content = container.NewStack(container.NewHScroll(Above(header, l.rowHolder)), container.NewCenter(l.none))
	return l
}

// CreateRenderer is for Fyne.
func (l *List[T]) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(l.content) }

func (l *List[T]) drawRow(id widget.ListItemID, o fyne.CanvasObject) {
	row := o.(*listRow)
	l.drawn[row] = true
	hasGrown := false
	for i, cell := range row.cells {
		mark := l.fields[i].mark(l.shown[id])
		if len(mark.Words) > longestCell {
			mark.Words = text.Shorten(mark.Words, longestCell)
		}
		cell.Set(mark)
		if l.columns.makeRoom(i, cell.WholeWidth(), mark.Mood != Plain) {
			hasGrown = true
		}
	}
	if hasGrown {
		l.layOutColumns()
	} else {
		l.columns.Layout(row.content.Objects, row.content.Size())
	}
}

func (l *List[T]) layOutColumns() {
	l.columns.Layout(l.headerRow.Objects, l.headerRow.Size())
	for row := range l.drawn {
		l.columns.Layout(row.content.Objects, row.content.Size())
	}
}

// Set replaces the items, and selects none.
func (l *List[T]) Set(items []T) {
	l.all = items
	l.update()
}

// Shown returns the items that match the search, in their order.
func (l *List[T]) Shown() []T { return l.shown }

// Search shows only the items that have the words in some column.
func (l *List[T]) Search(words string) {
	l.search = text.Fold(words)
	l.update()
}

// SearchBox makes a box that searches the list as it is typed in. Enter opens
// the first match, and the down arrow goes to the rows.
func (l *List[T]) SearchBox(hint string) *Entry {
	box := l.window.SearchEntry(hint)
	box.onDown = l.Focus
	box.OnSubmitted = func(string) { l.rows.Select(0) }
	box.OnChanged = func(words string) {
		l.window.Touch()
		l.Search(words)
	}
	return box
}

// Select selects the first item that matches, or else the first of all.
func (l *List[T]) Select(match func(T) bool) {
	if len(l.shown) > 0 {
		l.rows.Select(max(0, slices.IndexFunc(l.shown, match)))
	}
}

// Focus has the arrows and Enter work the rows.
func (l *List[T]) Focus() { l.window.Canvas().Focus(l.rows) }

// Unselect lets the selected item be clicked again.
func (l *List[T]) Unselect() { l.rows.UnselectAll() }

func (l *List[T]) update() {
	before := len(l.shown)
	l.shown = nil
	for _, item := range l.all {
		if l.matches(item) {
			l.shown = append(l.shown, item)
		}
	}
	if l.order.column != unsorted {
		l.shown = l.sorted(l.shown)
	}
	if len(l.shown) != before {
		l.rewind()
	}
	l.none.Hidden = len(l.shown) > 0
	l.rows.UnselectAll()
	clear(l.drawn)
	l.content.Refresh()
}

func (l *List[T]) matches(item T) bool {
	if l.search == "" {
		return true
	}
	for _, field := range l.fields {
		if strings.Contains(text.Fold(field.mark(item).Words), l.search) {
			return true
		}
	}
	return false
}

// listRow is one row in view.
type listRow struct {
	widget.BaseWidget
	cells   []*Badge
	content *fyne.Container
}

func newListRow(columns fyne.Layout, cells int) *listRow {
	r := &listRow{content: container.New(columns)}
	for range cells {
		cell := newCell()
		r.cells = append(r.cells, cell)
		r.content.Objects = append(r.content.Objects, cell)
	}
	r.ExtendBaseWidget(r)
	return r
}

func (r *listRow) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(r.content) }
