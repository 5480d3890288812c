package ui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// Choose makes a pick list. With nothing selected, it starts at its first option.
func Choose[T ~string](selected T, options ...T) *Select {
	s := NewSelect(nil, nil)
	for _, option := range options {
		s.Options = append(s.Options, string(option))
	}
	if selected == "" && len(options) > 0 {
		selected = options[0]
	}
	s.Selected = string(selected)
	return s
}

// Optional makes a pick list whose first option is none. The function gives
// the choice, which is then empty.
func Optional[T ~string](selected T, options ...T) (*Select, func() T) {
	if selected != "" && !slices.Contains(options, selected) {
		options = append(options, selected)
	}
	return withBlank("(none)", selected, options)
}

// LeaveOr is Optional for a setting that can be left as it is.
func LeaveOr[T ~string](options ...T) (*Select, func() T) {
	return withBlank("as it is", "", options)
}

func withBlank[T ~string](blank, selected T, options []T) (*Select, func() T) {
	s := Choose(selected, append([]T{blank}, options...)...)
	chosen := func() T { return T(strings.TrimPrefix(s.Selected, string(blank))) }
	return s, chosen
}

// Suggestions cuts names to as many as a pick list can hold. The rest can be typed.
func Suggestions(names []string) []string {
	const most = 200
	return names[:min(len(names), most)]
}

// SelectEntry is a text box with a list of suggestions.
type SelectEntry struct{ widget.SelectEntry }

// NewSelectEntry makes an empty one.
func NewSelectEntry(options []string) *SelectEntry {
	e := &SelectEntry{}
	e.ExtendBaseWidget(e)
	e.Wrapping = fyne.TextWrap(fyne.TextTruncateClip)
	e.SetOptions(options)
	return e
}

// FocusGained is for Fyne.
func (e *SelectEntry) FocusGained() {
	e.SelectEntry.FocusGained()
	reveal(e)
}

// TypedKey is for Fyne.
func (e *SelectEntry) TypedKey(key *fyne.KeyEvent) {
	if isWindowKey(key.Name) {
		PassKey(e, key)
		return
	}
	e.SelectEntry.TypedKey(key)
}

// Tree is an outline, of which Enter opens the line that the arrows have reached.
type Tree struct{ widget.Tree }

// NewTree makes one, whose functions are still to be set.
func NewTree() *Tree {
	t := &Tree{}
	t.ExtendBaseWidget(t)
	return t
}

// TypedKey is for Fyne.
func (t *Tree) TypedKey(key *fyne.KeyEvent) {
	switch {
	case IsEnter(key.Name):
		t.Tree.TypedKey(&fyne.KeyEvent{Name: fyne.KeySpace})
	case isWindowKey(key.Name):
		PassKey(t, key)
	default:
		t.Tree.TypedKey(key)
	}
}
