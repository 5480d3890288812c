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

func (q Question) body() fyne.CanvasObject {
	if q.Table == nil {
		return Notes(q.Details)
	}
	return Column(q.Table, Notes(q.Details))
}

// Gauge is a thin bar, of which a part is filled.
func Gauge(done, total int) fyne.CanvasObject {
	const height = 8
	filled := OnSurface(theme.ColorNamePrimary, height/2, Row())
	filled.Hidden = done == 0
	parts := container.New(Shares{float32(done), float32(max(total, 1) - done)}, filled, Row())
	return AtLeast(0, height, OnSurface(theme.ColorNameButton, height/2, parts))
}
