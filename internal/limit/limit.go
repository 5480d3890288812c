// Package limit marks the errors of files that are too large to read, and
// bounds what is said about a file that is full of faults.
package limit

import (
	"errors"
	"fmt"
	"slices"
)

// Error says which limit a file is past. Such a file is not read again to find its kind.
type Error string

func (e Error) Error() string { return string(e) }

// Errorf makes an [Error].
func Errorf(format string, args ...any) error {
	return Error(fmt.Sprintf(format, args...))
}

// Passed reports whether an error is about a limit.
func Passed(err error) bool {
	_, ok := errors.AsType[Error](err)
	return ok
}

// MaxLines is how many faults, or notes, are listed for one file.
const MaxLines = 150

// Faults keeps the first faults of a file, and counts the rest.
type Faults struct {
	kept []error
	more int
}

// Add ignores nil, and counts joined errors one by one.
func (f *Faults) Add(err error) {
	switch err := err.(type) { //nolint:errorlint // only a list at the top is taken apart
	case nil:
	case list:
		for _, part := range err.kept {
			f.Add(part)
		}
		f.more += err.more
	default:
		if len(f.kept) < MaxLines {
			f.kept = append(f.kept, err)
		} else {
			f.more++
		}
	}
}

// Err has one line for each fault, and is nil if there were none.
func (f *Faults) Err() error {
	if len(f.kept) == 0 {
		return nil
	}
	return list(*f)
}

// Join is errors.Join for errors that [Faults] should count one by one.
func Join(errs ...error) error {
	var faults Faults
	for _, err := range errs {
		faults.Add(err)
	}
	return faults.Err()
}

type list Faults

// Unwrap ends with the count of the faults that are not listed, if there are any.
func (l list) Unwrap() []error {
	if l.more == 0 {
		return l.kept
	}
	return append(slices.Clip(l.kept), fmt.Errorf("and %d more", l.more))
}

func (l list) Error() string { return errors.Join(l.Unwrap()...).Error() }

// Lines returns the first lines of a long list, and a count of the rest.
func Lines(lines []string) []string {
	if len(lines) <= MaxLines {
		return lines
	}
	return append(lines[:MaxLines:MaxLines], fmt.Sprintf("and %d more", len(lines)-MaxLines))
}
