package ui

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

// Gauge is a thin bar, of which a part is filled.
func Gauge(done, total int) fyne.CanvasObject {
	const height = 8
	filled := OnSurface(theme.ColorNamePrimary, height/2, Row())
	filled.Hidden = done == 0
	parts := container.New(Shares{float32(done), float32(max(total, 1) - done)}, filled, Row())
	return AtLeast(0, height, OnSurface(theme.ColorNameButton, height/2, parts))
}
