// Package ui is the desktop's theme and widgets. It knows nothing of radios,
// keys or the vault.
//
// Plain functions make whatever is only looked at. Whatever takes input comes
// from a [Window], which notes each use for the idle lock and keeps the stack
// of dialogs. All of it belongs to the UI thread.
package ui

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Window is a Fyne window that knows when it was last used, and which dialogs are open.
type Window struct {
	fyne.Window
	// OnHelp is what F1 does. OnEnter and OnEscape get those keys where no control or dialog takes them.
	OnHelp, OnEnter, OnEscape func()
	// May says which rights the user has.
	May func(Right) bool

	explain   func(error) string
	lastInput time.Time
	dialogs   []*Popup
}

// NewWindow takes the function that words errors for its dialogs.
func NewWindow(window fyne.Window, explain func(error) string) *Window {
	w := &Window{Window: window, explain: explain, lastInput: time.Now()}
	window.Canvas().SetOnTypedKey(w.typedKey)
	return w
}

// Touch counts as input.
func (w *Window) Touch() { w.lastInput = time.Now() }

// Idle is the time since the last input.
func (w *Window) Idle(now time.Time) time.Duration {
	// The monotonic clock stands still while the laptop sleeps.
	byWallClock := now.Round(0).Sub(w.lastInput)
	return max(now.Sub(w.lastInput), byWallClock)
}

// Button makes a button, whose icon may be nil.
func (w *Window) Button(label string, icon fyne.Resource, action func()) *Button {
	b := &Button{}
	b.Text = label
	b.Icon = icon
	b.OnTapped = func() {
		w.Touch()
		action()
	}
	b.ExtendBaseWidget(b)
	return b
}

// MenuButton makes a button that opens a menu.
func (w *Window) MenuButton(label string, items ...*fyne.MenuItem) *Button {
	var button *Button
	button = w.Button(label, theme.MenuDropDownIcon(), func() {
		below := fyne.NewPos(0, button.Size().Height)
		widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items...), w.Canvas(), below, button)
	})
	button.IconPlacement = widget.ButtonIconTrailingText
	return button
}

// MenuItem makes an item that does nothing behind a dialog.
func (w *Window) MenuItem(label string, action func()) *fyne.MenuItem {
	return fyne.NewMenuItem(label, func() {
		w.Touch()
		if !w.InDialog() {
			action()
		}
	})
}

// Primary makes a button the one that stands out.
func Primary(b *Button) *Button {
	b.Importance = widget.HighImportance
	return b
}

// Flat takes a button's background away.
func Flat(b *Button) *Button {
	b.Importance = widget.LowImportance
	return b
}

// Leading puts a button's label at its start.
func Leading(b *Button) *Button {
	b.Alignment = widget.ButtonAlignLeading
	return b
}

// Enable enables or disables buttons.
func Enable(on bool, buttons ...*Button) {
	for _, b := range buttons {
		if on {
			b.Enable()
		} else {
			b.Disable()
		}
	}
}

// Presence lies behind the window's content, and takes the pointer's movement as input.
func (w *Window) Presence() fyne.CanvasObject {
	p := &presence{window: w}
	p.ExtendBaseWidget(p)
	return p
}

type presence struct {
	widget.BaseWidget
	window *Window
}

func (p *presence) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(layout.NewSpacer())
}

func (p *presence) MouseIn(*desktop.MouseEvent)    {}
func (p *presence) MouseMoved(*desktop.MouseEvent) { p.window.Touch() }
func (p *presence) MouseOut()                      {}
