// Package column finds out what a table is, and reads its rows by meaning.
//
// It works in three steps. Each column gets the meanings that its header and
// its values allow, from the one table in meanings.go. Those meanings decide
// the file's [Kind]. Then each column takes the best of its meanings that the
// kind has a use for, and the result is a [Mapping].
//
// A column that is left over is named. If it may bear on privacy, on what a
// radio transmits, or on a status, it stops the import until the officer makes
// a [Choice] for it.
package column

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"keywright/internal/remedy"
	"keywright/internal/text"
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
}

// Lines words the mapping: what was read as what, and what was not read.
func (m Mapping) Lines() (lines []string) {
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
		lines = append(lines, "columns read: "+strings.Join(read, ", "))
	}
	if len(unread) > 0 {
		lines = append(lines, "columns not read: "+strings.Join(unread, ", "))
	}
	return lines
}

// Choice is the officer's decision about a column.
type Choice struct {
	// Column is a header, in any case, or a number from 1.
	Column   string
	Meaning  Meaning
	Notation Notation
}

// ParseChoice reads HEADER=MEANING. The meaning may end in a notation, as key-id-hex does.
func ParseChoice(s string) (Choice, error) {
	at := strings.LastIndex(s, "=")
	if at < 0 || strings.TrimSpace(s[:at]) == "" {
		return Choice{}, errors.New("give a column's header or number, then =, then its meaning")
	}
	wanted := fold(s[at+1:])
	for _, meaning := range Meanings("") {
		for _, notation := range append([]Notation{""}, meaning.Notations()...) {
			if fold(meaning.In(notation)) == wanted {
				return Choice{Column: strings.TrimSpace(s[:at]), Meaning: meaning, Notation: notation}, nil
			}
		}
	}
	// Any header that we know will do as a meaning's name.
	if found := spelled(s[at+1:]); len(found) > 0 && !found[0].loose {
		return Choice{Column: strings.TrimSpace(s[:at]), Meaning: found[0].meaning, Notation: found[0].notation}, nil
	}
	return Choice{}, fmt.Errorf("there is no such meaning; choose one of %s", list(Meanings("")))
}

func list(meanings []Meaning) string {
	var names []string
	for _, meaning := range meanings {
		names = append(names, string(meaning))
	}
	return strings.Join(names, ", ")
}

// ErrKind means that a file is not a table of a wanted kind.
var ErrKind = errors.New("its columns are not those of such a list")

// undecided is the error that stops an import, or nil.
func (m Mapping) undecided() error {
	var lines []string
	for _, c := range m.Columns {
		if c.Concern != "" {
			options := list(append(slices.Clone(c.Suggested), Ignore))
			lines = append(lines, fmt.Sprintf("%s was not read, and %s (meanings: %s)", c.title(), c.Concern, options))
		}
	}
	const most = 20
	if len(lines) > most {
		lines = append(lines[:most], "and "+text.Count(len(lines)-most, "more column"))
	}
	if len(lines) == 0 {
		return nil
	}
	return fmt.Errorf("%s; %w", strings.Join(lines, "\n"), remedy.DecideColumn)
}

// title starts a sentence about a column.
func (c Column) title() string {
	if c.Header == "" {
		return c.String()
	}
	return fmt.Sprintf("column %d, %v,", c.Number, c)
}
