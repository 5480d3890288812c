package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Fyne gives a key only to what has the focus, and its own controls swallow
// those that they do not use. Ours pass them on to the window, so that Enter,
// Escape and F1 work wherever the focus is.

// IsEnter takes the keypad's too.
func IsEnter(key fyne.KeyName) bool { return key == fyne.KeyReturn || key == fyne.KeyEnter }

func isWindowKey(key fyne.KeyName) bool {
	return IsEnter(key) || key == fyne.KeyEscape || key == fyne.KeyF1
}

// PassKey gives the window a key that a control with the focus has no use for.
func PassKey(control fyne.CanvasObject, key *fyne.KeyEvent) {
	if canvas := fyne.CurrentApp().Driver().CanvasForObject(control); canvas != nil {
		canvas.OnTypedKey()(key)
	}
}

// passRune keeps a scan from being lost in a control that takes no text. The space bar works the control.
func passRune(control fyne.CanvasObject, letter rune) {
	canvas := fyne.CurrentApp().Driver().CanvasForObject(control)
	if letter != ' ' && canvas != nil && canvas.OnTypedRune() != nil {
		canvas.OnTypedRune()(letter)
	}
}

func (w *Window) typedKey(key *fyne.KeyEvent) {
	w.Touch()
	if key.Name == fyne.KeyF1 && w.OnHelp != nil {
		w.OnHelp()
		return
	}
	if !w.InDialog() {
		if IsEnter(key.Name) && w.OnEnter != nil {
			w.OnEnter()
		}
		if key.Name == fyne.KeyEscape && w.OnEscape != nil {
			w.OnEscape()
		}
		return
	}
	topmost := w.dialogs[len(w.dialogs)-1]
	switch {
	case key.Name == fyne.KeyEscape:
		topmost.Dismiss()
	case IsEnter(key.Name) && topmost.Accept != nil:
		topmost.Accept()
	case topmost.OnKey != nil:
		topmost.OnKey(key.Name)
	}
}

// Button is pressed by Enter, as well as by the space bar.
type Button struct {
	widget.Button
	hasFocus bool
}

// FocusGained is for Fyne.
func (b *Button) FocusGained() {
	b.hasFocus = true
	b.Button.FocusGained()
	reveal(b)
}

// FocusLost is for Fyne.
func (b *Button) FocusLost() {
	b.hasFocus = false
	b.Button.FocusLost()
}

// handOnFocus keeps Enter from pressing a button that has left a container.
// One of the same label there gets the focus instead.
func (b *Button) handOnFocus(in *fyne.Container) {
	heir, hasHeir := firstInView(in, func(other *Button) bool { return other.Text == b.Text })
	_, hasStayed := firstInView(in, func(other *Button) bool { return other == b })
	if hasStayed {
		return
	}
	b.hasFocus = false
	canvas := fyne.CurrentApp().Driver().CanvasForObject(in)
	switch {
	case canvas == nil || canvas.Focused() != b: // a dialog has the keyboard
	case hasHeir:
		canvas.Focus(heir)
	default:
		canvas.Unfocus()
	}
}

// CreateRenderer rings the button that has the focus, since Fyne's tint does not show on a coloured one.
func (b *Button) CreateRenderer() fyne.WidgetRenderer {
	r := &ringed{WidgetRenderer: b.Button.CreateRenderer(), button: b}
	r.ring.StrokeWidth = 2
	r.ring.CornerRadius = theme.InputRadiusSize()
	r.ring.Hidden = true
	return r
}

type ringed struct {
	fyne.WidgetRenderer
	button *Button
	ring   canvas.Rectangle
}

func (r *ringed) Objects() []fyne.CanvasObject {
	return append(slices.Clip(r.WidgetRenderer.Objects()), &r.ring)
}

func (r *ringed) Layout(size fyne.Size) {
	r.WidgetRenderer.Layout(size)
	r.ring.Resize(size)
}

func (r *ringed) Refresh() {
	r.WidgetRenderer.Refresh()
	r.ring.Hidden = !r.button.hasFocus
	r.ring.StrokeColor = theme.ColorForWidget(theme.ColorNameForeground, r.button)
	r.ring.Refresh()
}

// TypedKey is for Fyne.
func (b *Button) TypedKey(key *fyne.KeyEvent) {
	if !IsEnter(key.Name) && key.Name != fyne.KeySpace {
		PassKey(b, key)
	} else if b.hasFocus {
		b.Tapped(nil)
	}
}

// TypedRune is for Fyne.
func (b *Button) TypedRune(letter rune) { passRune(b, letter) }

// Check is a box to tick.
type Check struct {
	widget.Check
	// above and below are where the arrows take the focus, in a column of boxes.
	above, below *Check
}

// FocusGained is for Fyne.
func (c *Check) FocusGained() {
	c.Check.FocusGained()
	reveal(c)
}

// NewCheck makes one that is not ticked. changed may be nil.
func NewCheck(label string, changed func(bool)) *Check {
	c := &Check{}
	c.Text = label
	c.OnChanged = changed
	c.ExtendBaseWidget(c)
	return c
}

// TypedKey is for Fyne.
func (c *Check) TypedKey(key *fyne.KeyEvent) {
	next := map[fyne.KeyName]*Check{fyne.KeyUp: c.above, fyne.KeyDown: c.below}[key.Name]
	if canvas := fyne.CurrentApp().Driver().CanvasForObject(c); next != nil && canvas != nil {
		canvas.Focus(next)
		return
	}
	PassKey(c, key)
}

// TypedRune is for Fyne.
func (c *Check) TypedRune(letter rune) {
	c.Check.TypedRune(letter)
	passRune(c, letter)
}

// keyedRows are a list's rows, of which Enter opens the one that the arrows have reached.
type keyedRows struct {
	widget.List
	// onSpace, if set, is what the space bar does instead.
	onSpace func()
	// onSideways, if set, gets -1 for the left arrow and 1 for the right.
	onSideways func(step int)
	hadFocus   bool
}

func (r *keyedRows) TypedKey(key *fyne.KeyEvent) {
	switch {
	case IsEnter(key.Name):
		r.List.TypedKey(&fyne.KeyEvent{Name: fyne.KeySpace})
	case isWindowKey(key.Name):
		PassKey(r, key)
	case key.Name == fyne.KeySpace && r.onSpace != nil:
		r.onSpace()
	case key.Name == fyne.KeyLeft && r.onSideways != nil:
		r.onSideways(-1)
	case key.Name == fyne.KeyRight && r.onSideways != nil:
		r.onSideways(1)
	default:
		r.List.TypedKey(key)
	}
}

func (r *keyedRows) TypedRune(letter rune) { passRune(r, letter) }

// firstInView finds the first object of a type that matches, and is neither hidden nor on another tab.
func firstInView[T fyne.CanvasObject](in fyne.CanvasObject, matches func(T) bool) (found T, ok bool) {
	if in == nil || !in.Visible() {
		return found, false
	}
	if candidate, isOfType := in.(T); isOfType && matches(candidate) {
		return candidate, true
	}
	for _, child := range childrenInView(in) {
		if found, ok = firstInView(child, matches); ok {
			break
		}
	}
	return found, ok
}

func childrenInView(o fyne.CanvasObject) []fyne.CanvasObject {
	switch o := o.(type) {
	case *fyne.Container:
		return o.Objects
	case *container.Scroll:
		return []fyne.CanvasObject{o.Content}
	case *container.Split:
		return []fyne.CanvasObject{o.Leading, o.Trailing}
	case *container.AppTabs:
		if open := o.Selected(); open != nil {
			return []fyne.CanvasObject{open.Content}
		}
	}
	return nil
}

// TurnTab opens the next of the tabs in view, or with a step of -1 the one before.
func (w *Window) TurnTab(step int) {
	tabs, ok := firstInView(w.Content(), func(tabs *container.AppTabs) bool { return len(tabs.Items) > 1 })
	if ok {
		w.Canvas().Unfocus()
		tabs.SelectIndex((tabs.SelectedIndex() + step + len(tabs.Items)) % len(tabs.Items))
	}
}

// PressPrimary presses the first button in view that stands out, if there is one.
func PressPrimary(in fyne.CanvasObject) {
	standsOut := func(b *Button) bool { return b.Importance == widget.HighImportance && !b.Disabled() }
	if button, ok := firstInView(in, standsOut); ok {
		button.OnTapped()
	}
}

// FocusSearch puts the cursor in the first search box in view, and reports whether there is one.
func (w *Window) FocusSearch(in fyne.CanvasObject) bool {
	box, ok := firstInView(in, func(e *Entry) bool { return e.isSearch })
	if ok {
		w.Canvas().Focus(box)
		box.SelectAll()
	}
	return ok
}
