package ui

import "fyne.io/fyne/v2"

// AskWithTable is Ask for a body that needs a table's width.
func (w *Window) AskWithTable(title, verb string, body fyne.CanvasObject, submit func() error) {
	f := &Form{}
	accept := Primary(w.Button(verb, nil, func() {
		if err := submit(); err != nil {
			f.Complain(err)
			return
		}
		f.Close()
	}))
	f.Popup = w.Popup(title, TableWidth, body, w.Button("Cancel", nil, func() { f.Close() }), accept)
	f.Accept = accept.OnTapped
	if box := EntryIn(body); box != nil {
		f.focus = box
	}
	f.Show()
}

// WithSearch gives the list the height of so many rows, under its search box and its controls.
func (l *TickList[T]) WithSearch(rows int) fyne.CanvasObject {
	l.OnSelected = func(item T) {
		l.Unselect()
		l.toggle(item)
	}
	box := l.SearchBox("Search")
	search := box.OnChanged
	box.OnChanged = func(words string) {
		search(words)
		l.showCount()
	}
	return Above(Sides{Right: l.Controls()}.Around(box), ForRows(rows, l))
}
