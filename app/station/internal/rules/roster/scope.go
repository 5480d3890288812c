package roster

import (
	"fmt"
	"strings"

	"keywright/internal/text"
	"keywright/store"
)

// Scope is a part of the fleet. Its zero value is all of it.
type Scope struct {
	Department string
	// Search is looked for in every column of the roster. Case and accents do not count.
	Search string
}

// Has reports whether a radio is in the scope.
func (s Scope) Has(r store.Radio) bool {
	if s.Department != "" && text.Fold(s.Department) != text.Fold(r.Department) {
		return false
	}
	words := text.Fold(s.Search)
	return words == "" || mentions(SearchText(r), words)
}

// String is such as: department "Fire".
func (s Scope) String() string {
	var parts []string
	if s.Department != "" {
		parts = append(parts, fmt.Sprintf("department %q", s.Department))
	}
	if s.Search != "" {
		parts = append(parts, fmt.Sprintf("the search for %q", s.Search))
	}
	return strings.Join(parts, " and ")
}

// SearchText is a radio's values, folded, with a line for each.
func SearchText(r store.Radio) string {
	var values []string
	for _, f := range fields {
		value := f.Of(r)
		if f.Choices != nil {
			value = strings.ReplaceAll(value, "-", " ")
		}
		if f.Kind == GroupsField {
			value = strings.Join(r.Plan.Groups, "\n")
		}
		values = append(values, value)
	}
	for _, own := range r.Own {
		values = append(values, own.Value)
	}
	return text.Fold(strings.Join(values, "\n"))
}

// mentions does not take a part of a number for the number, so Station 1 is not Station 10.
func mentions(values, words string) bool {
	isDigit := func(b byte) bool { return '0' <= b && b <= '9' }
	isNumbered := isDigit(words[len(words)-1]) && strings.Contains(words, " ")
	for {
		_, rest, isFound := strings.Cut(values, words)
		if !isFound || !isNumbered || rest == "" || !isDigit(rest[0]) {
			return isFound
		}
		values = rest
	}
}
