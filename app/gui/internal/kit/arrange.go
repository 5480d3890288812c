package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
)

// Emphasize makes the first of some buttons the one that stands out, and returns them all.
func Emphasize(buttons []fyne.CanvasObject) []fyne.CanvasObject {
	for _, o := range buttons {
		if button, ok := o.(*Button); ok {
			Primary(button)
			break
		}
	}
	return buttons
}

// ForRows gives a list the height of its header and so many rows.
func ForRows(rows int, list fyne.CanvasObject) fyne.CanvasObject {
	line := NewBadge(Mark{}).MinSize().Height + theme.Padding()
	return AtLeast(0, float32(rows+1)*line, list)
}

// body keeps a question with a table within a small screen.
func (q Question) body() fyne.CanvasObject {
	const withoutScrolling = 3
	if q.Table == nil {
		return Notes(q.Details)
	}
	details := Column()
	for _, m := range q.Details {
		details.Add(Note(m.Mood, m.Words))
	}
	if len(q.Details) <= withoutScrolling {
		return Column(q.Table, details)
	}
	return Column(q.Table, AtLeast(0, 240, container.NewVScroll(details)))
}

// SetWhenEmpty changes what a list says while it has no items.
func (l *List[T]) SetWhenEmpty(words string) { l.none.SetText(words) }
