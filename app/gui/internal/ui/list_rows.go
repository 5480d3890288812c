package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// ForRows gives a list the height of its header and so many rows.
func ForRows(rows int, list fyne.CanvasObject) fyne.CanvasObject {
	const header = 30
	line := newCell().MinSize().Height + theme.Padding()
	return AtLeast(0, header+float32(rows)*line, list)
}

// SetWhenEmpty changes what a list says while it has no items.
func (l *List[T]) SetWhenEmpty(words string) { l.none.SetText(words) }

// Reselect is Select for a list that is shown again, and stays where it was scrolled to.
func (l *List[T]) Reselect(match func(T) bool) {
	offset := l.rows.GetScrollOffset()
	l.Select(match)
	switch {
	case l.rows.GetScrollOffset() == offset:
	case offset <= 0:
		l.rows.ScrollToTop()
	default:
		l.rows.ScrollToOffset(offset)
	}
}

// rewind has the arrows start at the first row again, or they could be beyond
// the last. Fyne has no way to move them, so the rows are made anew.
func (l *List[T]) rewind() {
	old := l.rows
	if !old.hadFocus || l.window.Canvas().Focused() == old {
		return
	}
	l.rows = &keyedRows{onSpace: old.onSpace, onSideways: old.onSideways}
	l.rows.Length = old.Length
	l.rows.CreateItem = old.CreateItem
	l.rows.UpdateItem = old.UpdateItem
	l.rows.OnSelected = old.OnSelected
	l.rows.ExtendBaseWidget(l.rows)
	Replace(l.rowHolder, l.rows)
}

func (r *keyedRows) FocusGained() {
	r.hadFocus = true
	r.List.FocusGained()
}
