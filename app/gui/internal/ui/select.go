package ui

import (
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"keywright/internal/text"
)

// Select is a pick list. In a dialog, typing part of an option chooses it.
type Select struct {
	widget.Select
	onFocus func()
	typed   string
	typedAt time.Time
}

// NewSelect makes a pick list with nothing chosen. changed may be nil.
func NewSelect(options []string, changed func(string)) *Select {
	s := &Select{}
	s.Options = options
	s.OnChanged = changed
	s.ExtendBaseWidget(s)
	return s
}

// FocusGained is for Fyne.
func (s *Select) FocusGained() {
	s.Select.FocusGained()
	reveal(s)
	if s.onFocus != nil {
		s.onFocus()
	}
}

// isInDialog is where a choice does nothing until the dialog is sent.
func (s *Select) isInDialog() bool {
	canvas := fyne.CurrentApp().Driver().CanvasForObject(s)
	return canvas != nil && canvas.Overlays().Top() != nil
}

func (s *Select) isBeingTypedIn() bool { return time.Since(s.typedAt) < time.Second }

// TypedKey steps through a long list in place, since Fyne's menu does not scroll after the arrows.
func (s *Select) TypedKey(key *fyne.KeyEvent) {
	const mostInAMenu = 16
	step := map[fyne.KeyName]int{fyne.KeyUp: -1, fyne.KeyDown: 1, fyne.KeySpace: 1}[key.Name]
	switch {
	case isWindowKey(key.Name):
		PassKey(s, key)
	case key.Name == fyne.KeySpace && s.isBeingTypedIn():
	case step != 0 && len(s.Options) > mostInAMenu && s.isInDialog():
		s.SetSelectedIndex((s.SelectedIndex() + step + len(s.Options)) % len(s.Options))
	default:
		s.Select.TypedKey(key)
	}
}

// TypedRune is for Fyne.
func (s *Select) TypedRune(letter rune) {
	if !s.isInDialog() {
		passRune(s, letter)
		return
	}
	if !s.isBeingTypedIn() {
		s.typed = ""
	}
	if s.typed == "" && letter == ' ' {
		return
	}
	s.typed += text.Fold(string(letter))
	s.typedAt = time.Now()
	for _, matches := range []func(option, typed string) bool{strings.HasPrefix, strings.Contains} {
		if i := slices.IndexFunc(s.Options, func(option string) bool { return matches(text.Fold(option), s.typed) }); i >= 0 {
			s.SetSelectedIndex(i)
			return
		}
	}
}
