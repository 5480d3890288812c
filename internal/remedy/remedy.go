// Package remedy names what an officer can do about a problem.
//
// Below the fronts, a message ends in a [Remedy] and names no command, flag
// or screen:
//
//	fmt.Errorf("no key is in group %q; %w", group, remedy.ListKeys)
//
// A remedy is an error, so errors.Is finds it, and its own text is neutral.
// Each front has a [Wording], which says the same remedy as a command or as a
// place in the window.
package remedy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Remedy is one thing that an officer can do, in neutral words.
type Remedy string

func (r Remedy) Error() string { return string(r) }

// Wording is one front's words for remedies. One that it lacks keeps its own.
type Wording map[Remedy]string

// Say words a remedy. A front's words may name the subjects, as %[1]q does.
func (w Wording) Say(r Remedy, subjects ...string) string {
	words := cmp.Or(w[r], string(r))
	if !strings.Contains(words, "%") {
		return words
	}
	var args []any
	for _, subject := range subjects {
		args = append(args, subject)
	}
	return fmt.Sprintf(words, args...)
}

// Explain returns an error's message, with its remedies in the front's words.
func (w Wording) Explain(err error) string {
	return w.Reword(err.Error(), err)
}

// Reword is Explain for a text that was made from an error, or from a part of one.
func (w Wording) Reword(text string, source error) string {
	remedies := In(source)
	// The longest comes first, since one remedy's words may begin another's.
	slices.SortFunc(remedies, func(a, b Remedy) int { return len(b) - len(a) })
	var pairs []string
	for _, r := range remedies {
		pairs = append(pairs, string(r), w.Say(r))
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

// In lists the remedies that an error carries.
func In(err error) []Remedy {
	switch err := err.(type) { //nolint:errorlint // errors.As would stop at the first
	case Remedy:
		return []Remedy{err}
	case interface{ Unwrap() error }:
		return In(err.Unwrap())
	case interface{ Unwrap() []error }:
		var all []Remedy
		for _, part := range err.Unwrap() {
			all = append(all, In(part)...)
		}
		return all
	}
	return nil
}
