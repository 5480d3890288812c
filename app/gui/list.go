package gui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// field is a column of a list.
type field[T any] struct {
	title string
	width float32
	mark  func(T) mark
	// order defaults to that of the words, with numbers in their order.
	order func(a, b T) int
}

func col[T, V any](title string, width float32, value func(T) V) field[T] {
	return field[T]{title: title, width: width, mark: func(item T) mark {
		if m, ok := any(value(item)).(mark); ok {
			return m
		}
		return mark{words: fmt.Sprint(value(item))}
	}}
}

// list is a table that can be searched and sorted. It draws only the rows in view.
type list[T any] struct {
	content    fyne.CanvasObject
	rows       *widget.List
	headers    []*widget.Button
	none       *widget.Label
	fields     []field[T]
	all, shown []T
	search     string
	sortBy     int
	descending bool
	onSelected func(T)
}

// shares lays cells out in proportion.
type shares []float32

func (shares) MinSize(cells []fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(0, cells[0].MinSize().Height)
}

func (s shares) Layout(cells []fyne.CanvasObject, size fyne.Size) {
	var total, x float32
	for _, share := range s {
		total += share
	}
	for i, cell := range cells {
		width := size.Width * s[i] / total
		cell.Move(fyne.NewPos(x, 0))
		cell.Resize(fyne.NewSize(width, size.Height))
		x += width
	}
}

func newList[T any](u *ui, whenEmpty string, fields ...field[T]) *list[T] {
	l := &list[T]{fields: fields, sortBy: -1, none: quiet(widget.NewLabel(whenEmpty))}
	var widths shares
	header := container.NewWithoutLayout()
	for i, f := range fields {
		b := leading(flat(u.button(f.title, nil, func() { l.sort(i) })))
		b.IconPlacement = widget.ButtonIconTrailingText
		widths, l.headers, header.Objects = append(widths, f.width), append(l.headers, b), append(header.Objects, b)
	}
	header.Layout = widths
	l.rows = widget.NewList(func() int { return len(l.shown) }, func() fyne.CanvasObject {
		cells := container.New(widths)
		for range fields {
			cells.Objects = append(cells.Objects, newBadge().Container)
		}
		return cells
	}, func(id widget.ListItemID, cells fyne.CanvasObject) {
		for i, cell := range cells.(*fyne.Container).Objects {
			badgeIn(cell).set(fields[i].mark(l.shown[id]))
		}
	})
	l.rows.OnSelected = func(id widget.ListItemID) {
		if u.touch(); l.onSelected != nil {
			l.onSelected(l.shown[id])
		}
	}
	l.content = above(container.NewStack(newSurface(theme.ColorNameHeaderBackground, 4), header), container.NewStack(l.rows, container.NewCenter(l.none)))
	return l
}

func (l *list[T]) set(items []T) *list[T] {
	l.all = items
	l.update()
	return l
}

func (l *list[T]) sort(by int) {
	l.sortBy, l.descending = by, l.sortBy == by && !l.descending
	for i, header := range l.headers {
		if header.Icon = nil; i == by {
			header.Icon = map[bool]fyne.Resource{false: theme.MenuDropUpIcon(), true: theme.MenuDropDownIcon()}[l.descending]
		}
		header.Refresh()
	}
	l.update()
}

func (l *list[T]) searchBox(u *ui, hint string) *entry {
	box := u.entry("", hint)
	box.ActionItem = widget.NewIcon(theme.NewDisabledResource(theme.SearchIcon()))
	box.OnChanged = func(words string) {
		u.touch()
		l.search = strings.ToLower(words)
		l.update()
	}
	return box
}

// naturally puts "9" before "10", and "unit 9" before "unit 10".
func naturally(a, b string) int {
	stemA, stemB := strings.TrimRight(a, "0123456789"), strings.TrimRight(b, "0123456789")
	return cmp.Or(strings.Compare(stemA, stemB), len(a)-len(b), strings.Compare(a, b))
}

func (l *list[T]) update() {
	type keyed struct {
		item T
		key  string
	}
	var kept []keyed
	for _, item := range l.all {
		if l.search == "" || slices.ContainsFunc(l.fields, func(f field[T]) bool { return strings.Contains(strings.ToLower(f.mark(item).words), l.search) }) {
			kept = append(kept, keyed{item: item})
		}
	}
	if l.sortBy >= 0 {
		by := l.fields[l.sortBy]
		for i := range kept {
			kept[i].key = strings.ToLower(by.mark(kept[i].item).words)
		}
		slices.SortStableFunc(kept, func(a, b keyed) int {
			if l.descending {
				a, b = b, a
			}
			if by.order != nil {
				return by.order(a.item, b.item)
			}
			return naturally(a.key, b.key)
		})
	}
	l.shown = nil
	for _, k := range kept {
		l.shown = append(l.shown, k.item)
	}
	l.none.Hidden = len(l.shown) > 0
	l.rows.UnselectAll()
	l.content.Refresh()
}

// reselect selects the first item that matches, or else the first of all.
func (l *list[T]) reselect(match func(T) bool) {
	if len(l.shown) > 0 {
		l.rows.Select(max(0, slices.IndexFunc(l.shown, match)))
	}
}
