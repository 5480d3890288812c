// Package column finds out what a table is, and reads its rows by meaning.
//
// It works in three steps. Each column gets the meanings that its header and
// its values allow, from the one table in meanings.go. Those meanings decide
// the file's [Kind]. Then each column takes the best of its meanings that the
// kind has a use for, and the result is a [Mapping].
//
// Nothing that a list says about a row may be lost. So whatever is guessed or
// passed over gets one test: may it bear on privacy, on a status, on what a
// radio transmits, or on how a number is read? If so, it stops the import until
// the officer's [Decisions] settle it. concerns.go has the test for columns, and
// topics.go that for titles, headings and comments. Whatever else is left out is named.
package column

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"keywright/internal/limit"
	"keywright/internal/remark"
	"keywright/internal/remedy"
)

// Kind is what a table lists. It is empty where that is not known.
type Kind string

// The kinds. Units are IDs and names alone, which may be a roster's radios or
// a personality's individuals.
const (
	Keys       Kind = "keys"
	Channels   Kind = "channels"
	Talkgroups Kind = "talkgroups"
	Sites      Kind = "sites"
	Units      Kind = "units"
	Radios     Kind = "radios"
)

// Notation is how a column's numbers are written. It is empty where nothing says.
type Notation string

// The notations.
const (
	Hex     Notation = "hex"
	Decimal Notation = "decimal"
	Hz      Notation = "hz"
	KHz     Notation = "khz"
	MHz     Notation = "mhz"
	// These two say which comes first in a date such as 01/02/2027.
	MonthFirst Notation = "month-first"
	DayFirst   Notation = "day-first"
)

// Basis is what gave a column its meaning.
type Basis string

// The bases.
const (
	ByHeader   Basis = "header"
	ByValues   Basis = "values"
	ByPosition Basis = "position"
	ByChoice   Basis = "choice"
)

// Column says how one column is read.
type Column struct {
	// Number counts from 1.
	Number int `json:"number"`
	// Header is fit to show: it is short, and never a key.
	Header string `json:"header"`
	// Meaning is empty for a column that is not read.
	Meaning  Meaning  `json:"meaning"`
	Notation Notation `json:"notation,omitempty"`
	Basis    Basis    `json:"basis,omitempty"`
	// Concern, if set, is why the officer must decide about the column.
	Concern string `json:"concern,omitempty"`
	// Suggested are the meanings that would answer the concern.
	Suggested []Meaning `json:"suggested,omitempty"`
}

// Label is the column's header, or else its number.
func (c Column) Label() string {
	if c.Header == "" {
		return strconv.Itoa(c.Number)
	}
	return c.Header
}

// IsRead is false for a column with no meaning, and for one that the officer had ignored.
func (c Column) IsRead() bool { return c.Meaning != "" && c.Meaning != Ignore }

func (c Column) String() string {
	if c.Header == "" {
		return fmt.Sprint("column ", c.Number)
	}
	return strconv.Quote(c.Header)
}

// Mapping says how a table is read. It leaves out columns with no header and no value.
type Mapping struct {
	Kind    Kind     `json:"kind"`
	Columns []Column `json:"columns"`
	// Sheet is set only where several sheets of a workbook are read.
	Sheet string `json:"sheet,omitempty"`
}

// Lines words the mapping: what was read as what, and what was not read.
func (m Mapping) Lines() (lines []string) {
	for _, note := range m.notes() {
		lines = append(lines, note.Error())
	}
	return lines
}

func (m Mapping) notes() (notes []remark.Remark) {
	at := remark.Place{Sheet: m.Sheet}
	var read, unread []string
	for _, c := range m.Columns {
		if !c.IsRead() {
			unread = append(unread, c.String())
			continue
		}
		words := fmt.Sprintf("%v as %s", c, c.Meaning.In(c.Notation))
		if c.Basis == ByValues {
			words += " (by its values)"
		}
		read = append(read, words)
	}
	if len(read) > 0 {
		notes = append(notes, at.Notef(remark.Columns, "columns read: %s", strings.Join(read, ", ")))
	}
	if len(unread) > 0 {
		notes = append(notes, at.Notef(remark.Columns, "columns not read: %s", strings.Join(unread, ", ")))
	}
	return notes
}

// ErrKind means that a file is not a table of a wanted kind.
var ErrKind = errors.New("its columns are not those of such a list")

// undecided is the error that stops an import, or nil. Only its last fault has the remedy.
func (m Mapping) undecided() error {
	open := slices.DeleteFunc(slices.Clone(m.Columns), func(c Column) bool { return c.Concern == "" })
	var faults limit.Faults
	for i, c := range open {
		options := list(append(slices.Clone(c.Suggested), Ignore))
		cause := fmt.Errorf("was not read, and %s (meanings: %s)", c.Concern, options)
		if i == min(len(open), limit.MaxLines)-1 {
			cause = fmt.Errorf("%w; %w", cause, remedy.DecideColumn)
		}
		faults.Add(m.place(c).Fault(remark.Undecided, cause).AsPredicate())
	}
	return faults.Err()
}

// place is that of a whole column.
func (m Mapping) place(c Column) remark.Place {
	return remark.Place{Sheet: m.Sheet, Column: c.Number, Header: c.Header}
}
