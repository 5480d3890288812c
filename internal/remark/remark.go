// Package remark holds what an import says about a file, as values: how
// serious each remark is, what kind it is, and which row and column it concerns.
// The sentences that users read are made from those values, and are never parsed.
package remark

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"keywright/internal/limit"
)

// Severity is what a remark means for the import.
type Severity string

// The severities.
const (
	// Fault stops the import.
	Fault Severity = "fault"
	// Skip leaves one entry out, and the import goes on.
	Skip Severity = "skip"
	// Note is for the officer to weigh.
	Note Severity = "note"
)

// Kind is what a remark is about.
type Kind string

// The kinds.
const (
	// Unreadable is a file, or a row, that does not have the form that it should.
	Unreadable Kind = "unreadable"
	// BadValue is a value that cannot be used.
	BadValue Kind = "bad-value"
	// Conflict is a value that disagrees with another, in the file or in the records.
	Conflict Kind = "conflict"
	// Undecided is something that the officer must decide.
	Undecided Kind = "undecided"
	// Unsupported is an entry that the radios cannot use.
	Unsupported Kind = "unsupported"
	// NotRead is a part of the file that was passed over.
	NotRead Kind = "not-read"
	// Assumed is a value that the file does not give, or could be giving in another way.
	Assumed Kind = "assumed"
	// Altered is a value that was changed to fit.
	Altered Kind = "altered"
	// Unwise is a value that is allowed, and may be a mistake.
	Unwise Kind = "unwise"
	// Columns says how a table's columns were read.
	Columns Kind = "columns"
	// Omitted counts the remarks that are not listed.
	Omitted Kind = "omitted"
)

// Place is where in a file a remark belongs. The zero Place is the whole file.
type Place struct {
	// Sheet is set only where several sheets of a workbook are read.
	Sheet string `json:"sheet,omitempty"`
	// Row counts a table's rows from 1, and Line the lines of any other text.
	Row  int `json:"row,omitempty"`
	Line int `json:"line,omitempty"`
	// Item names an entry of a file that has neither, such as "key 3".
	Item string `json:"item,omitempty"`
	// Column counts from 1. Header is empty where the column has none.
	Column int    `json:"column,omitempty"`
	Header string `json:"header,omitempty"`
}

// Row is the place of a table's row.
func Row(number int) Place { return Place{Row: number} }

// Line is the place of a line of text.
func Line(number int) Place { return Place{Line: number} }

// Item is the place of an entry that has no row or line.
func Item(format string, args ...any) Place { return Place{Item: fmt.Sprintf(format, args...)} }

// IsNumbered reports whether the place is a row or a line.
func (p Place) IsNumbered() bool { return p.Row > 0 || p.Line > 0 }

func (p Place) String() string {
	var parts []string
	if p.Sheet != "" {
		parts = append(parts, "sheet "+strconv.Quote(p.Sheet))
	}
	switch {
	case p.Row > 0:
		parts = append(parts, fmt.Sprint("row ", p.Row))
	case p.Line > 0:
		parts = append(parts, fmt.Sprint("line ", p.Line))
	case p.Item != "":
		parts = append(parts, p.Item)
	}
	switch {
	case p.Column == 0:
	case p.Header == "":
		parts = append(parts, fmt.Sprint("column ", p.Column))
	case p.Row == 0:
		parts = append(parts, fmt.Sprintf("column %d, %q,", p.Column, p.Header))
	default:
		parts = append(parts, "column "+p.Header)
	}
	return strings.Join(parts, ", ")
}

// Remark is one thing that an import says. It is an error, so that a fault can be returned as one.
type Remark struct {
	Severity Severity `json:"severity"`
	Kind     Kind     `json:"kind"`
	Place    Place    `json:"place,omitzero"`
	// Entry names the channel or talkgroup that is skipped.
	Entry string `json:"entry,omitempty"`
	// Text is what is said, without the place.
	Text string `json:"text"`
	// IsPredicate is set where the place is the subject of Text, as in "row 3 is another header".
	IsPredicate bool `json:"-"`
	// Cause is the error that Text came from, with any remedy. It is nil but for a fault.
	Cause error `json:"-"`
}

// Fault makes a remark that stops the import.
func (p Place) Fault(kind Kind, cause error) Remark {
	return Remark{Severity: Fault, Kind: kind, Place: p, Text: cause.Error(), Cause: cause}
}

// Faultf is Fault with a new error, which may wrap a remedy.
func (p Place) Faultf(kind Kind, format string, args ...any) Remark {
	return p.Fault(kind, fmt.Errorf(format, args...))
}

// Notef makes a note.
func (p Place) Notef(kind Kind, format string, args ...any) Remark {
	return Remark{Severity: Note, Kind: kind, Place: p, Text: fmt.Sprintf(format, args...)}
}

// Notef makes a note about the whole file.
func Notef(kind Kind, format string, args ...any) Remark { return Place{}.Notef(kind, format, args...) }

// AsPredicate returns the remark with IsPredicate set.
func (r Remark) AsPredicate() Remark {
	r.IsPredicate = true
	return r
}

func (r Remark) Error() string {
	start := r.Place.String()
	if r.Entry != "" {
		start += ", " + strconv.Quote(r.Entry)
	}
	switch {
	case start == "":
		return r.Text
	case r.IsPredicate:
		return start + " " + r.Text
	}
	return start + ": " + r.Text
}

func (r Remark) Unwrap() error { return r.Cause }

// In takes an import's error apart into its faults. A part that is no Remark is a fault of the whole file.
func In(err error) (faults []Remark) {
	switch err := err.(type) { //nolint:errorlint // a wrapped remark has more words than its own
	case nil:
		return nil
	case Remark:
		return []Remark{err}
	case joined:
		if !isList(err) {
			break
		}
		for _, part := range err.Unwrap() {
			faults = append(faults, In(part)...)
		}
		return faults
	}
	return []Remark{Place{}.Fault(Unreadable, err)}
}

type joined interface {
	error
	Unwrap() []error
}

// isList tells a list of errors from one sentence that wraps several.
func isList(err joined) bool {
	return len(err.Unwrap()) > 0 && err.Error() == errors.Join(err.Unwrap()...).Error()
}

// Words returns the sentences of the remarks of one severity. The result is never nil.
func Words(remarks []Remark, severity Severity) []string {
	sentences := []string{}
	for _, r := range remarks {
		if r.Severity == severity {
			sentences = append(sentences, r.Error())
		}
	}
	return sentences
}

// First returns the start of a long list of notes, and a note that counts the rest.
func First(notes []Remark) []Remark {
	if len(notes) <= limit.MaxLines {
		return notes
	}
	return append(slices.Clone(notes[:limit.MaxLines]), Notef(Omitted, "and %d more", len(notes)-limit.MaxLines))
}
