package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
)

// SetContent shows content, which scrolls where it does not fit. Fyne would enlarge the window instead.
func (w *Window) SetContent(content fyne.CanvasObject) {
	w.Window.SetContent(container.NewScroll(content))
}

// dialogRoom is the most that a dialog may take of the window.
func (w *Window) dialogRoom() fyne.Size {
	const margin = 16
	return w.Canvas().Size().SubtractWidthHeight(2*margin, 2*margin)
}

// upTo makes content as high as it needs to be, and has it scroll past a limit.
func upTo(limit func() float32, content fyne.CanvasObject) fyne.CanvasObject {
	return container.New(heightLimit{limit: limit, content: content}, container.NewVScroll(content))
}

type heightLimit struct {
	limit   func() float32
	content fyne.CanvasObject
}

func (h heightLimit) MinSize([]fyne.CanvasObject) fyne.Size {
	size := h.content.MinSize()
	size.Height = min(size.Height, h.limit())
	return size
}

func (heightLimit) Layout(scroll []fyne.CanvasObject, size fyne.Size) { scroll[0].Resize(size) }

// Tight takes some of the margin above and below a label or a button.
func Tight(by float32, content fyne.CanvasObject) fyne.CanvasObject {
	return container.New(layout.NewCustomPaddedLayout(-by, -by, 0, 0), content)
}
