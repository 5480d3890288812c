package kit

import (
	"slices"
	"strings"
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
