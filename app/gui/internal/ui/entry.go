package ui

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/internal/secret"
	"keywright/internal/table"
)

// Entry is a text box that counts as input for the idle lock, and passes on Escape and F1.
type Entry struct {
	widget.Entry
	// OnKey sees keys first, and reports whether it took one.
	OnKey func(fyne.KeyName) bool
	// TakesTab lets OnKey see Tab, which otherwise moves the focus.
	TakesTab bool

	window   *Window
	isSearch bool
	// onDown is what the down arrow does, which has no use on one line.
	onDown func()
}

// Entry makes a text box, with a hint that shows while it is empty.
func (w *Window) Entry(words, hint string) *Entry {
	e := &Entry{window: w}
	e.ExtendBaseWidget(e)
	e.Wrapping = fyne.TextWrap(fyne.TextTruncateClip)
	e.PlaceHolder = hint
	e.Text = words
	e.CursorColumn = utf8.RuneCountInString(words)
	return e
}

// Masked makes a box that never shows its text, and so never lets it be copied.
func (w *Window) Masked(hint string) *Entry {
	e := w.Entry("", hint)
	e.Password = true
	e.ActionItem = widget.NewIcon(theme.NewDisabledResource(Glyph("lock")))
	return e
}

// SearchEntry makes a box that Ctrl+F reaches.
func (w *Window) SearchEntry(hint string) *Entry {
	e := w.Entry("", hint)
	e.ActionItem = widget.NewIcon(theme.NewDisabledResource(theme.SearchIcon()))
	e.isSearch = true
	return e
}

// OnDown sets what the down arrow does.
func (e *Entry) OnDown(do func()) { e.onDown = do }

// TypedRune is for Fyne.
func (e *Entry) TypedRune(r rune) {
	e.window.Touch()
	e.Entry.TypedRune(r)
}

// TypedKey is for Fyne.
func (e *Entry) TypedKey(key *fyne.KeyEvent) {
	e.window.Touch()
	if e.OnKey != nil && e.OnKey(key.Name) {
		return
	}
	takesEnter := e.OnSubmitted != nil || e.MultiLine
	switch {
	case key.Name == fyne.KeyDown && e.onDown != nil:
		e.onDown()
	case IsEnter(key.Name) && takesEnter, !isWindowKey(key.Name):
		e.Entry.TypedKey(key)
	default:
		e.window.typedKey(key)
	}
}

// AcceptsTab is for Fyne.
func (e *Entry) AcceptsTab() bool { return e.TakesTab }

// FocusGained is for Fyne.
func (e *Entry) FocusGained() {
	e.Entry.FocusGained()
	reveal(e)
}

// Secret is a copy of the text, for the caller to wipe.
func (e *Entry) Secret() secret.Bytes { return secret.FromString(e.Text) }

// Trimmed is the text without the spaces round it.
func (e *Entry) Trimmed() string { return strings.TrimSpace(e.Text) }

// SelectAll lets the next typing replace the text.
func (e *Entry) SelectAll() { e.TypedShortcut(&fyne.ShortcutSelectAll{}) }

// EnableBoxes enables or disables text boxes.
func EnableBoxes(on bool, boxes ...*Entry) {
	for _, box := range boxes {
		if on {
			box.Enable()
		} else {
			box.Disable()
		}
	}
}

// EntryIn returns the first text box in an object, or nil.
func EntryIn(o fyne.CanvasObject) *Entry {
	switch o := o.(type) {
	case *Entry:
		return o
	case *fyne.Container:
		for _, child := range o.Objects {
			if e := EntryIn(child); e != nil {
				return e
			}
		}
	}
	return nil
}

// SamePassphrase checks that a new passphrase was typed alike twice.
func SamePassphrase(first, again *Entry) error {
	if first.Text != again.Text {
		return errors.New("the two passphrases differ")
	}
	return nil
}

// Numbers keeps the first fault among a form's numbers.
type Numbers struct{ Err error }

type integer interface {
	~uint8 | ~uint16 | ~uint32 | ~int
}

// Number reads a box. An empty one is 0, where that is in range.
func Number[T integer](n *Numbers, label string, e *Entry, least, most T) T {
	return parseNumber(n, label, cmp.Or(e.Trimmed(), "0"), least, most)
}

// NumberList reads a box of any count of numbers, with commas or spaces between them.
func NumberList[T integer](n *Numbers, label string, e *Entry, least, most T) []T {
	var values []T
	for _, item := range table.SplitList(e.Text) {
		for word := range strings.FieldsSeq(item) {
			values = append(values, parseNumber(n, label, word, least, most))
		}
	}
	return values
}

func parseNumber[T integer](n *Numbers, label, word string, least, most T) T {
	value, err := table.ParseInt(word, false)
	valid := err == nil && value >= int(least) && value <= int(most)
	if !valid && n.Err == nil {
		n.Err = fmt.Errorf("%s must be a number from %d to %d", label, max(1, int(least)), int(most))
	}
	return T(value)
}
