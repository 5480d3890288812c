package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// Offstage shows nothing. Fyne gives a new theme only to what is in the window,
// hidden or not, so this stands in for views that have been taken out of it,
// and for their closed tabs. Put it last, or Fyne takes their controls for
// hidden, and gives them no focus.
func Offstage(views ...fyne.CanvasObject) fyne.CanvasObject {
	o := &offstage{views: views}
	o.Hidden = true
	o.ExtendBaseWidget(o)
	return o
}

type offstage struct {
	widget.BaseWidget
	views []fyne.CanvasObject
}

func (o *offstage) CreateRenderer() fyne.WidgetRenderer { return offstageRenderer{offstage: o} }

type offstageRenderer struct{ offstage *offstage }

func (offstageRenderer) Destroy()           {}
func (offstageRenderer) Layout(fyne.Size)   {}
func (offstageRenderer) MinSize() fyne.Size { return fyne.Size{} }
func (offstageRenderer) Refresh()           {}

func (r offstageRenderer) Objects() (all []fyne.CanvasObject) {
	for _, view := range r.offstage.views {
		all = append(all, view)
		if tabs, ok := firstInView(view, func(*container.AppTabs) bool { return true }); ok {
			for _, tab := range tabs.Items {
				all = append(all, tab.Content)
			}
		}
	}
	return all
}
