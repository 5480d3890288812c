package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// reveal scrolls a dialog up or down until one of its controls is in view.
func reveal(control fyne.CanvasObject) {
	driver := fyne.CurrentApp().Driver()
	canvas := driver.CanvasForObject(control)
	if canvas == nil {
		return
	}
	dialog, isDialog := canvas.Overlays().Top().(*widget.PopUp)
	if !isDialog {
		return
	}
	for _, holder := range holdersOf(control, dialog.Content) {
		if scroll, isScroll := holder.(*container.Scroll); isScroll {
			top := driver.AbsolutePositionForObject(control).Y - driver.AbsolutePositionForObject(scroll.Content).Y
			lowest := top + control.Size().Height - scroll.Size().Height
			scroll.ScrollToOffset(fyne.NewPos(scroll.Offset.X, min(top, max(lowest, scroll.Offset.Y))))
		}
	}
}

// holdersOf lists the objects that a control is in, the innermost first.
func holdersOf(control, in fyne.CanvasObject) []fyne.CanvasObject {
	children := childrenInView(in)
	if form, isForm := in.(*widget.Form); isForm {
		for _, item := range form.Items {
			children = append(children, item.Widget)
		}
	}
	if slices.Contains(children, control) {
		return []fyne.CanvasObject{in}
	}
	for _, child := range children {
		if holders := holdersOf(control, child); holders != nil {
			return append(holders, in)
		}
	}
	return nil
}
