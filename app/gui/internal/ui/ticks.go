package ui

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

const boxMargin = 6

// TickList is a list with a box on each row, which a click or the space bar
// ticks. Ticks outlast a search, so that several searches can add up.
type TickList[T any] struct {
	*List[T]
	// OnTicked is called when the ticks have changed.
	OnTicked func()

	// among has the items that are out of view too.
	among  []T
	name   func(T) string
	ticked map[string]bool
	every  *Check
	count  *widget.Label
	untick *Button
}

// NewTickList makes an empty list, whose items are told apart by their names.
func NewTickList[T any](w *Window, whenEmpty string, name func(T) string, fields ...Field[T]) *TickList[T] {
	margin := Col("", 0, func(T) Mark { return Mark{} })
	l := &TickList[T]{name: name, ticked: map[string]bool{}, count: Quiet("")}
	l.List = NewList(w, whenEmpty, append([]Field[T]{margin}, fields...)...)
	l.headers[0].Hide()
	l.columns.makeRoom(0, theme.IconInlineSize()+2*boxMargin, false)
	l.every = NewCheck("Select all", l.tickShown)
	l.untick = Flat(w.Button("Select none", nil, l.Clear))

	newRow := l.rows.CreateItem
	l.rows.CreateItem = func() fyne.CanvasObject { return newTickRow(newRow()) }
	l.rows.UpdateItem = func(id widget.ListItemID, o fyne.CanvasObject) {
		row := o.(*tickRow)
		l.drawRow(id, row.cells)
		item := l.shown[id]
		row.box.set(l.ticked[name(item)], func() { l.toggle(item) })
	}
	l.rows.onSpace = l.tickFocused
	return l
}

// Set replaces the items.
func (l *TickList[T]) Set(items []T) { l.SetAmong(items, items) }

// SetAmong shows only some of the items.
func (l *TickList[T]) SetAmong(all, shown []T) {
	l.among = all
	l.List.Set(shown)
	l.showCount()
}

// Controls are the box that ticks all in view, and the count of ticks.
func (l *TickList[T]) Controls() fyne.CanvasObject { return Row(l.every, l.count, l.untick) }

// Ticked names the ticked items, in or out of view.
func (l *TickList[T]) Ticked() (names []string) {
	if len(l.ticked) == 0 {
		return nil
	}
	for _, item := range l.among {
		if l.ticked[l.name(item)] {
			names = append(names, l.name(item))
		}
	}
	return names
}

// Tick ticks the items of these names too.
func (l *TickList[T]) Tick(names ...string) {
	for _, name := range names {
		l.ticked[name] = true
	}
	l.changed()
}

// Clear unticks all.
func (l *TickList[T]) Clear() {
	clear(l.ticked)
	l.changed()
}

func (l *TickList[T]) toggle(item T) {
	l.ticked[l.name(item)] = !l.ticked[l.name(item)]
	l.changed()
}

func (l *TickList[T]) tickShown(on bool) {
	for _, item := range l.shown {
		l.ticked[l.name(item)] = on
	}
	l.changed()
}

// tickFocused has the rows select the one that the arrows have reached, since they tell it in no other way.
func (l *TickList[T]) tickFocused() {
	open := l.rows.OnSelected
	l.rows.UnselectAll()
	l.rows.OnSelected = func(id widget.ListItemID) { l.toggle(l.shown[id]) }
	l.rows.List.TypedKey(&fyne.KeyEvent{Name: fyne.KeySpace})
	l.rows.OnSelected = open
	l.rows.UnselectAll()
}

func (l *TickList[T]) changed() {
	l.window.Touch()
	l.rows.Refresh()
	l.showCount()
}

func (l *TickList[T]) showCount() {
	l.every.Checked = len(l.shown) > 0
	for _, item := range l.shown {
		l.every.Checked = l.every.Checked && l.ticked[l.name(item)]
	}
	l.every.Refresh()
	ticked := len(l.Ticked())
	l.count.SetText(fmt.Sprintf("%d shown, %d selected", len(l.shown), ticked))
	Enable(ticked > 0, l.untick)
	if l.OnTicked != nil {
		l.OnTicked()
	}
}

type tickRow struct {
	widget.BaseWidget
	box   *tickBox
	cells fyne.CanvasObject
}

func newTickRow(cells fyne.CanvasObject) *tickRow {
	r := &tickRow{box: &tickBox{}, cells: cells}
	r.box.ExtendBaseWidget(r.box)
	r.ExtendBaseWidget(r)
	return r
}

func (r *tickRow) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(r.cells, Row(r.box)))
}

// tickBox takes no focus, so that Tab passes a list in one step.
type tickBox struct {
	widget.BaseWidget
	icon   widget.Icon
	toggle func()
}

func (b *tickBox) set(isTicked bool, toggle func()) {
	b.toggle = toggle
	if isTicked {
		b.icon.SetResource(theme.NewPrimaryThemedResource(theme.CheckButtonCheckedIcon()))
	} else {
		b.icon.SetResource(theme.NewDisabledResource(theme.CheckButtonIcon()))
	}
}

func (b *tickBox) Tapped(*fyne.PointEvent) { b.toggle() }

func (b *tickBox) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.New(layout.NewCustomPaddedLayout(0, 0, boxMargin, boxMargin), &b.icon))
}
