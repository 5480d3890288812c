package column

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"keywright/internal/limit"
	"keywright/internal/remedy"
	"keywright/internal/table"
	"keywright/internal/text"
)

// Request says how to read a table.
type Request struct {
	// Kinds are those that the caller can use. With none, any will do.
	Kinds   []Kind
	Choices []Choice
	// MaxRows, if set, is a limit below that of any table.
	MaxRows int
	// Wording says the remedies in notes.
	Wording remedy.Wording
}

// Table is the rows of a file, and how its columns were read.
type Table struct {
	Mapping
	Rows []Row
	// Notes say what was passed over, and what could have been read another way.
	Notes []string
	// places has each meaning's columns, of which most have one.
	places map[Meaning][]Column
}

// anchors are the meanings without which a row of each kind is nothing.
var anchors = map[Kind]Meaning{Keys: Key, Channels: RX, Talkgroups: Talkgroup, Sites: Site, Units: UnitID, Radios: Name}

// Map finds how a file would be read, whether or not that stops the import.
// The kind is the file's own, even where the request wants another.
func Map(data []byte, request Request) (Mapping, error) {
	l, _, err := open(data, request)
	if err != nil {
		return Mapping{}, err
	}
	return l.mapping(request.kindOf(l))
}

// Read returns a file's rows. Where only some rows are bad, the table comes
// with the error, so that the caller can add the faults that it finds itself.
// Where a column is undecided, the table has its mapping and no rows.
func Read(data []byte, request Request) (*Table, error) {
	l, notes, err := open(data, request)
	if err != nil {
		return nil, err
	}
	if !request.wants(l.kind()) {
		return nil, ErrKind
	}
	mapping, err := l.mapping(request.kindOf(l))
	if err != nil {
		return nil, err
	}
	t := &Table{Mapping: mapping, Notes: notes, places: map[Meaning][]Column{}}
	for _, c := range mapping.Columns {
		if c.IsRead() {
			t.places[c.Meaning] = append(t.places[c.Meaning], c)
		}
	}
	if err := mapping.undecided(); err != nil {
		return t, err
	}
	if err := t.Require(anchors[t.Kind]); err != nil {
		return t, err
	}
	err = t.readRows(l)
	t.notePadding(l, request.Wording)
	return t, err
}

func (r Request) wants(kind Kind) bool {
	return kind != "" && (len(r.Kinds) == 0 || slices.Contains(r.Kinds, kind))
}

// open takes the first sheet of a wanted kind, or else the first of any. The notes name the others.
func open(data []byte, request Request) (*layout, []string, error) {
	maxRows := cmp.Or(request.MaxRows, table.MaxRows)
	sheets, err := table.Read(data, maxRows, func(head []table.Line) int {
		_, score := findHeader(head, request.Choices)
		return score
	})
	if err != nil {
		return nil, nil, err
	}
	var best *layout
	var bestErr error
	bestRank := -1
	for _, sheet := range sheets {
		l := newLayout(sheet, request.Choices)
		err := l.apply(request.Choices)
		if rank := request.rank(l, err); rank > bestRank {
			best, bestErr, bestRank = l, err, rank
		}
	}
	switch {
	case best == nil:
		return nil, nil, ErrKind
	case len(best.body) > maxRows:
		return nil, nil, table.TooManyRows(maxRows)
	}
	var notes []string
	for _, sheet := range sheets {
		if sheet.Name != best.sheet.Name && len(sheet.Lines) > 0 {
			notes = append(notes, fmt.Sprintf("sheet %q was read and sheet %q was not; save that as a file of its own",
				text.Excerpt(best.sheet.Name, maxHeader), text.Excerpt(sheet.Name, maxHeader)))
		}
	}
	return best, notes, bestErr
}

// rank is higher for a sheet that is likelier to be the one that the officer means.
func (r Request) rank(l *layout, choicesErr error) (rank int) {
	kind := l.kind()
	// Anything with a Name in it passes for a roster, a cover sheet too.
	isSure := kind != Radios || l.says(Serial, UnitID, RSI, Groups, Holder, Model)
	for _, met := range []bool{choicesErr == nil, r.wants(kind), kind != "", len(l.data) > 0, isSure} {
		rank *= 2
		if met {
			rank++
		}
	}
	return rank
}

// kindOf takes a list of units for radios, where those are wanted.
func (r Request) kindOf(l *layout) Kind {
	kind := l.kind()
	if kind == Units && l.says(UnitID) && slices.Contains(r.Kinds, Radios) {
		return Radios
	}
	return kind
}

func (l *layout) mapping(kind Kind) (Mapping, error) {
	columns, err := l.assign(kind)
	if err != nil {
		return Mapping{}, err
	}
	if kind == Sites {
		l.runOn(columns)
	} else if l.header.Width > 0 {
		// A cell beyond the last header is a fault of its row.
		columns = columns[:min(len(columns), l.header.Width)]
	}
	l.raiseConcerns(kind, columns)
	columns = slices.DeleteFunc(columns, func(c Column) bool {
		candidate := l.columns[c.Number-1]
		return candidate.header == "" && len(candidate.sample) == 0
	})
	return Mapping{Kind: kind, Columns: columns}, nil
}

// runOn gives a site's frequencies the columns after theirs that have no header.
func (l *layout) runOn(columns []Column) {
	first := slices.IndexFunc(columns, func(c Column) bool { return c.Meaning == Frequencies })
	for i := first + 1; first >= 0 && i < len(columns); i++ {
		if l.columns[i].header == "" && !l.columns[i].isChosen() {
			columns[i] = Column{Number: i + 1, Meaning: Frequencies, Basis: ByPosition}
		}
	}
}

// Has reports whether any of the meanings has a column.
func (t *Table) Has(meanings ...Meaning) bool {
	return slices.ContainsFunc(meanings, func(m Meaning) bool { return len(t.places[m]) > 0 })
}

// Require is an error unless a column has the meaning.
func (t *Table) Require(meaning Meaning) error {
	if t.Has(meaning) {
		return nil
	}
	return fmt.Errorf("it lists %s, but no column was found for the %s\n%s; %w",
		t.Kind, meaning, strings.Join(t.Lines(), "\n"), remedy.DecideColumn)
}

func (t *Table) note(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

func (t *Table) readRows(l *layout) error {
	var faults limit.Faults
	var passed []string
	for _, line := range l.above {
		if 2*line.Filled() > len(t.Columns) && line.Filled() > 1 && !isComment(line) {
			passed = append(passed, fmt.Sprint(line.Number))
		}
	}
	for i, line := range l.body {
		row := Row{Number: line.Number, line: line, table: t}
		switch {
		case isComment(line) && line.Filled() == 1, l.repeatsHeader(line):
		case isComment(line):
			t.note("row %d starts with # and was passed over as a comment", line.Number)
		case i == len(l.body)-1 && isTotal(line):
			t.note("row %d was passed over as a total", line.Number)
		case t.isHeading(row):
			passed = append(passed, fmt.Sprint(line.Number))
		default:
			err := l.checkShape(line, t.Kind)
			if err == nil {
				err = row.screen()
			}
			if err == nil {
				t.Rows = append(t.Rows, row)
			}
			faults.Add(err)
		}
	}
	if len(passed) > 0 {
		t.note("passed over as titles, headings or empty slots: %s (%s)",
			text.Count(len(passed), "row"), text.Some(passed))
	}
	return faults.Err()
}

var saysTotal = like(`(grand |sub)?totals?( radios| keys)?:?( \d+)?`)

// isTotal knows the row with which a spreadsheet ends a list: the word, and only numbers beside it.
func isTotal(line table.Line) bool {
	isOther := func(cell string) bool { return cell != "" && !isNumber(cell) && !saysTotal(cell) }
	return slices.ContainsFunc(line.Cells, saysTotal) && !slices.ContainsFunc(line.Cells, isOther)
}

// isHeading knows a row that has one cell, which is not an entry by itself.
func (t *Table) isHeading(row Row) bool {
	if row.line.Filled() > 1 {
		return false
	}
	anchor := row.Text(anchors[t.Kind])
	if t.Kind == Radios {
		return anchor == ""
	}
	return !isNumberOrKey(anchor) && !isFrequency(anchor) && !isSpreadsheetError(anchor)
}

// checkShape refuses a row whose cells cannot be under their headers.
func (l *layout) checkShape(line table.Line, kind Kind) error {
	if l.header.Width > 0 && len(line.Cells) > l.header.Width && kind != Sites {
		return fmt.Errorf("row %d has %d cells under %d headers; put quotes round any value that holds the separator",
			line.Number, len(line.Cells), l.header.Width)
	}
	if isHeader(line) && len(l.header.Cells) > 0 {
		return fmt.Errorf("row %d is another header, unlike that in row %d; save each table as a file of its own",
			line.Number, l.header.Number)
	}
	return nil
}

// isHeader is a quick and strict test, for the rows below the first header.
func isHeader(line table.Line) bool {
	startsWithDigit := func(cell string) bool { return cell != "" && cell[0] >= '0' && cell[0] <= '9' }
	if line.Filled() < 2 || slices.ContainsFunc(line.Cells, startsWithDigit) {
		return false
	}
	known := 0
	for _, cell := range line.Cells {
		if len(cell) <= maxHeader && len(index()[fold(cell)]) > 0 {
			known++
		}
	}
	return known > 1 && 3*known > 2*line.Filled()
}

var isPadded = like(`0\d{3,5}`)

// notePadding points out decimal IDs such as 0010, which radio software would show in hex.
func (t *Table) notePadding(l *layout, wording remedy.Wording) {
	for _, c := range t.Columns {
		isID := slices.Contains([]Meaning{KeyID, SLN, Talkgroup, UnitID, RSI}, c.Meaning)
		if isID && c.Notation == "" && some(isPadded)(l.columns[c.Number-1].sample) {
			t.note("%s has leading zeros, as hex often has, and was read as decimal: 0010 is 10, not 16; %s",
				c.title(), wording.Say(remedy.ReadAsHex, c.Label(), c.Meaning.In(Hex)))
		}
	}
}
