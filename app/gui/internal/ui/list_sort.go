package ui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/internal/text"
)

// ordering is the column that a list is sorted by, and which way.
type ordering struct {
	column     int
	descending bool
}

// Sort orders the items by a column, or reverses them if they are in that order.
func (l *List[T]) Sort(column int) {
	ascending := ordering{column: column}
	l.orderBy(ordering{column: column, descending: l.order == ascending})
}

// stepSort goes to the next or the last ordering, of which the first is the list's own.
func (l *List[T]) stepSort(step int) {
	all := []ordering{{column: unsorted}}
	for i, header := range l.headers {
		if header.Visible() {
			all = append(all, ordering{column: i}, ordering{column: i, descending: true})
		}
	}
	l.orderBy(all[(slices.Index(all, l.order)+step+len(all))%len(all)])
}

func (l *List[T]) orderBy(order ordering) {
	l.order = order
	arrow := theme.MenuDropUpIcon()
	if order.descending {
		arrow = theme.MenuDropDownIcon()
	}
	for i, header := range l.headers {
		header.arrow.Hidden = i != order.column
		header.arrow.SetResource(arrow)
		header.Refresh()
	}
	l.update()
}

// sorted words each item once, and moves only their places, since items may be large.
func (l *List[T]) sorted(items []T) []T {
	field := l.fields[l.order.column]
	words := make([]string, len(items))
	places := make([]int, len(items))
	for i, item := range items {
		words[i] = strings.ToLower(field.mark(item).Words)
		places[i] = i
	}
	slices.SortStableFunc(places, func(a, b int) int {
		if l.order.descending {
			a, b = b, a
		}
		if field.Order != nil {
			return field.Order(items[a], items[b])
		}
		return text.Naturally(words[a], words[b])
	})
	sorted := make([]T, len(items))
	for i, place := range places {
		sorted[i] = items[place]
	}
	return sorted
}

// listHeader is a column's title. It takes no focus, so that Tab passes a list in one step.
type listHeader struct {
	widget.BaseWidget
	title *widget.Label
	arrow widget.Icon
	sort  func()
}

func newListHeader(title string, sort func()) *listHeader {
	h := &listHeader{title: Bold(title), sort: sort}
	h.arrow.Hidden = true
	h.ExtendBaseWidget(h)
	return h
}

func (h *listHeader) Tapped(*fyne.PointEvent) { h.sort() }

func (h *listHeader) CreateRenderer() fyne.WidgetRenderer {
	// The arrow stands in the label's own margin, since columns are narrow.
	tight := layout.NewCustomPaddedHBoxLayout(-theme.InnerPadding())
	return widget.NewSimpleRenderer(container.New(tight, h.title, &h.arrow))
}
