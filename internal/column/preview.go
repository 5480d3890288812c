package column

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"keywright/internal/table"
	"keywright/internal/text"
)

// Hidden stands in a preview for a cell that may be key material.
const Hidden = "••••••••"

// previewRows is how many rows a preview has, beside those with a remark.
const previewRows = 200

// Preview is the start of a table, fit to show.
type Preview struct {
	Mapping
	// Rows has those with a fault first, then those with a note, then the file's first.
	Rows []PreviewRow
	// Total counts the file's rows below its header.
	Total int
}

// PreviewRow is one row, and what an import says of it.
type PreviewRow struct {
	Number int
	// Cells has one for each of the mapping's columns.
	Cells         []string
	Faults, Notes []string
	// Faulty has the numbers of the columns that its faults name.
	Faulty []int
}

// Trouble is the lines of an import's error, and its notes. Those about a row start with its number.
type Trouble struct{ Faults, Notes []string }

// Show reads a file for a preview.
func Show(data []byte, request Request, remarks Trouble) (Preview, error) {
	l, _, err := open(data, request)
	if err != nil {
		return Preview{}, err
	}
	mapping, err := l.mapping(request.kindOf(l))
	if err != nil {
		return Preview{}, err
	}
	p := Preview{Mapping: mapping, Total: len(l.body)}
	v := newVeil(l, mapping, request)
	faults := byRow(remarks.Faults)
	notes := byRow(remarks.Notes)
	for i, line := range l.body {
		row := PreviewRow{Number: line.Number, Faults: faults[line.Number], Notes: notes[line.Number]}
		if i < previewRows || row.urgency() > 0 {
			row.Cells = v.cells(line)
			row.Faulty = mapping.named(row.Faults)
			p.Rows = append(p.Rows, row)
		}
	}
	slices.SortStableFunc(p.Rows, func(a, b PreviewRow) int { return b.urgency() - a.urgency() })
	return p, nil
}

func (r PreviewRow) urgency() int {
	if len(r.Faults) > 0 {
		return 2
	}
	return min(1, len(r.Notes))
}

var aboutARow = regexp.MustCompile(`^row (\d+)\b`)

func byRow(remarks []string) map[int][]string {
	rows := map[int][]string{}
	for _, remark := range remarks {
		if found := aboutARow.FindStringSubmatch(remark); found != nil {
			number, _ := strconv.Atoi(found[1]) // one that is too long is no row's
			rows[number] = append(rows[number], remark)
		}
	}
	return rows
}

// named finds the columns in faults that [Row.Fault] has worded.
func (m Mapping) named(faults []string) (numbers []int) {
	for _, fault := range faults {
		rest := aboutARow.ReplaceAllString(fault, "")
		for _, c := range m.Columns {
			if strings.HasPrefix(rest, ", column "+c.Label()+": ") {
				numbers = append(numbers, c.Number)
			}
		}
	}
	return numbers
}

// veil hides what may be a key. No choice of a meaning lifts it.
type veil struct {
	columns []Column
	// strict is set for a table that lists keys, or may.
	strict bool
	// whole has the numbers of the columns that show nothing.
	whole map[int]bool
	// known has what each column means before any choice.
	known map[int]Meaning
}

func newVeil(l *layout, mapping Mapping, request Request) veil {
	unchosen := newLayout(l.sheet, nil)
	usual, _ := unchosen.mapping(request.kindOf(unchosen)) // only a choice can make that fail
	kinds := append([]Kind{mapping.Kind, usual.Kind}, request.Kinds...)
	v := veil{columns: mapping.Columns, whole: map[int]bool{}, known: map[int]Meaning{}}
	v.strict = slices.Contains(kinds, Keys) || slices.Contains(kinds, "")
	for _, c := range usual.Columns {
		v.known[c.Number] = c.Meaning
	}
	for _, c := range mapping.Columns {
		v.whole[c.Number] = c.Meaning == Key || v.known[c.Number] == Key
	}
	for i, c := range unchosen.columns {
		if v.strict && v.known[i+1] == "" && c.mayMean(Key) {
			v.whole[i+1] = true
		}
	}
	return v
}

func (v veil) cells(line table.Line) []string {
	const longest = 60
	isSplit := v.strict && v.holdsPieces(line)
	cells := make([]string, len(v.columns))
	for i, c := range v.columns {
		cell := line.Cell(c.Number - 1)
		switch {
		case cell == "":
		case v.hides(c, cell), isSplit && v.isPiece(c, cell):
			cells[i] = Hidden
		default:
			cells[i] = text.OneLine(text.Shorten(cell, longest))
		}
	}
	return cells
}

// isToken has the look of a key that is mistyped, or not in hex.
var isToken = like(`[a-z0-9+/=_-]{10,}`)

func (v veil) hides(c Column, cell string) bool {
	meaning := v.known[c.Number]
	if !v.strict {
		return v.whole[c.Number] || looksLikeKey(meaning, cell)
	}
	isOdd := meaning == "" && isToken(cell) && strings.ContainsAny(cell, "0123456789+/=")
	return v.whole[c.Number] || mayBeKey(cell) || text.HoldsKey(cell) || isOdd
}

var isHex = like(`[0-9a-f]{2,}`)

func (v veil) isPiece(c Column, cell string) bool {
	meaning := v.known[c.Number]
	return (meaning == "" || meaning == Key) && isHex(keyPadding.Replace(cell))
}

// holdsPieces finds a key that is spread over several cells.
func (v veil) holdsPieces(line table.Line) bool {
	const shortestKey = 10
	digits := 0
	for _, c := range v.columns {
		cell := line.Cell(c.Number - 1)
		if v.isPiece(c, cell) && !mayBeKey(cell) {
			digits += len(keyPadding.Replace(cell))
		}
	}
	return digits >= shortestKey
}
