package ui

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
)

// Action is something that a screen offers. A screen lists its actions in one
// place, and makes buttons or a menu of those that are offered.
type Action struct {
	Label string
	Icon  fyne.Resource
	Do    func()
	// Hidden leaves it out, as for a radio that cannot do it.
	Hidden bool
	// Needs, if set, leaves it out for whoever lacks that right.
	Needs Right
}

// Right is something that not everyone may do.
type Right = fmt.Stringer

// Offered leaves out the actions that are hidden, or not allowed.
func (w *Window) Offered(actions []Action) []Action {
	return slices.DeleteFunc(slices.Clone(actions), func(a Action) bool { return a.Hidden || !w.Allows(a.Needs) })
}

// Allows reports whether the user has a right. Everyone has nil.
func (w *Window) Allows(right Right) bool { return right == nil || w.May == nil || w.May(right) }

// Closing has each action close its dialog first.
func Closing(closeDialog func(), actions []Action) []Action {
	actions = slices.Clone(actions)
	for i, action := range actions {
		actions[i].Do = func() {
			closeDialog()
			action.Do()
		}
	}
	return actions
}

// Buttons makes a button of each action that is offered.
func (w *Window) Buttons(actions ...Action) []fyne.CanvasObject {
	var buttons []fyne.CanvasObject
	for _, action := range w.Offered(actions) {
		buttons = append(buttons, w.Button(action.Label, action.Icon, action.Do))
	}
	return buttons
}

// ActionMenu makes a button that opens a menu of the actions that are offered. With none, it is hidden.
func (w *Window) ActionMenu(label string, actions ...Action) *Button {
	var items []*fyne.MenuItem
	for _, action := range w.Offered(actions) {
		items = append(items, w.MenuItem(action.Label, action.Do))
	}
	button := w.MenuButton(label, items...)
	button.Hidden = len(items) == 0
	return button
}
