package remedy

import (
	"errors"
	"fmt"
	"strings"
)

// advised is an error, and what to do about it.
type advised struct{ cause, advice error }

func (a advised) Error() string   { return a.cause.Error() + "; " + a.advice.Error() }
func (a advised) Unwrap() []error { return []error{a.cause, a.advice} }

// Advise adds advice to an error, so that [Wording.Split] can part them again.
// The advice may wrap a Remedy with %w.
func Advise(cause error, format string, args ...any) error {
	return &advised{cause: cause, advice: fmt.Errorf(format, args...)}
}

// Split is Explain, with any advice that Advise added apart.
func (w Wording) Split(err error) (cause, advice string) {
	a, isAdvised := errors.AsType[*advised](err)
	if !isAdvised {
		return w.Explain(err), ""
	}
	advice = w.Explain(a.advice)
	return strings.Replace(w.Explain(err), "; "+advice, "", 1), advice
}
