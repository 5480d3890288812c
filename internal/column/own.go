package column

import (
	"cmp"
	"fmt"

	"keywright/internal/text"
)

// mayBeSecret finds the headers of what a roster must not keep unasked, since auditors read it.
var mayBeSecret = anyOf(`pass ?(word|code|phrase)s?|pwd?|pins?|secrets?`)

// keepOwn gives a meaning to a roster's columns that have a header and values, and would otherwise be lost.
func (l *layout) keepOwn(columns []Column) {
	for i := range columns {
		c := &columns[i]
		isLost := c.Meaning == "" && c.Concern == "" && c.Header != "" && len(l.distinctValues(i)) > 0
		if isLost && !mayBeSecret(headerPhrase(c.Header)) {
			c.Meaning = Own
			c.Basis = ByHeader
		}
	}
}

// OwnCell is a row's value in a column that is kept under its own header.
type OwnCell struct{ Header, Value string }

// Own returns those that are not empty. Two columns of one header get a number each.
func (r Row) Own() (cells []OwnCell) {
	const longestHeader = 100
	var headers text.Names
	for _, c := range r.table.places[Own] {
		header := headers.Distinct(cmp.Or(c.Header, fmt.Sprint("Column ", c.Number)), longestHeader)
		if value := r.line.Cell(c.Number - 1); value != "" {
			cells = append(cells, OwnCell{Header: header, Value: value})
		}
	}
	return cells
}
