package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Row is one row of data. Its errors never quote a cell, which may be a key.
type Row struct {
	// Number is the row's line in its file, from 1.
	Number int
	cells  []string
	table  *Table
}

// Text returns a cell, or "" where the row or the file lacks it.
func (r Row) Text(c *Column) string {
	if cells := r.From(c); len(cells) > 0 {
		return cells[0]
	}
	return ""
}

// From returns the cells from a column to the row's end.
func (r Row) From(c *Column) []string {
	at, ok := r.table.places[c]
	if !ok || at.index >= len(r.cells) {
		return nil
	}
	return r.cells[at.index:]
}

// Unclaimed returns the cells from a column on, less those of other wanted columns.
func (r Row) Unclaimed(c *Column) []string {
	cells := slices.Clone(r.From(c))
	for other, at := range r.table.places {
		if i := at.index - r.table.places[c].index; other != c && i > 0 && i < len(cells) {
			cells[i] = ""
		}
	}
	return cells
}

// List splits a cell at commas, semicolons and bars.
func (r Row) List(c *Column) []string { return SplitList(r.Text(c)) }

// SplitList splits text at commas, semicolons and bars.
func SplitList(text string) (items []string) {
	for item := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;|", r) }) {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

// Has reports whether the row's file has a column.
func (r Row) Has(c *Column) bool {
	_, ok := r.table.places[c]
	return ok
}

// IsHex reports whether the column's header says hex.
func (r Row) IsHex(c *Column) bool { return r.table.places[c].hex }

// Fault words a problem with a cell.
func (r Row) Fault(c *Column, cause error) error {
	return fmt.Errorf("row %d, column %s: %w", r.Number, c.Name, cause)
}

// Int reads a whole number within a range.
func (r Row) Int(c *Column, least, most int) (int, error) {
	n, err := ParseInt(r.Text(c), r.IsHex(c))
	if err == nil && (n < least || n > most) {
		err = fmt.Errorf("it must be from %d to %d", least, most)
	}
	if err != nil {
		return 0, r.Fault(c, err)
	}
	return n, nil
}

var (
	zeroFraction = regexp.MustCompile(`[.,]0{1,2}$`)
	thousands    = regexp.MustCompile(`^[1-9]\d{0,2}([.,' \x{A0}\x{202F}’]\d{3})+$`)
	notDigits    = regexp.MustCompile(`\D`)
	// 4.000 is four with three decimals, or four thousand.
	roundThousand = regexp.MustCompile(`^\d+[.,]000$`)
)

// ParseInt reads a whole number as a spreadsheet may have formatted it. It is
// decimal unless it starts with 0x or hex is set.
func ParseInt(text string, hex bool) (int, error) {
	digits, marked := strings.CutPrefix(strings.ToLower(text), "0x")
	base := 16
	if !hex && !marked {
		base, digits = 10, zeroFraction.ReplaceAllString(digits, "")
		if roundThousand.MatchString(digits) {
			return 0, errors.New("its separator could mark decimals or thousands; write plain digits")
		}
		if thousands.MatchString(digits) {
			digits = notDigits.ReplaceAllString(digits, "")
		}
	}
	n, err := strconv.ParseUint(digits, base, 31)
	if err == nil {
		return int(n), nil
	}
	if text == "" {
		return 0, errors.New("it is empty")
	}
	if _, asHex := strconv.ParseUint(digits, 16, 31); asHex == nil && errors.Is(err, strconv.ErrSyntax) {
		return 0, errors.New("it looks like hex; start such numbers with 0x, or put (hex) in the header if the whole column is hex")
	}
	return 0, errors.New("it is not a whole number in range")
}
