package column

import (
	"slices"
	"strings"

	"keywright/internal/remark"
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
	// Sheets names a workbook's sheets. The rows are those of the one that is Shown.
	Sheets []string
	Shown  string
	// Questions are what the officer must decide about rows, or has decided, on any sheet that is read.
	Questions []Question
}

// PreviewRow is one row, and what an import says of it.
type PreviewRow struct {
	Number int
	// Cells has one for each of the mapping's columns.
	Cells         []string
	Faults, Notes []string
	// Faulty has the numbers of the columns that its faults name.
	Faulty []int
	// IsLeftOut is set for an entry that is hidden, or that the officer has had left out.
	IsLeftOut bool
}

// Show reads a file for a preview, and puts each of an import's remarks on its row.
// Of several sheets, it shows the first that has a fault.
func Show(data []byte, request Request, remarks []remark.Remark) (Preview, error) {
	s, err := open(data, request)
	if err != nil {
		return Preview{}, err
	}
	isFaulty := func(l *layout) bool {
		return slices.ContainsFunc(remarks, func(r remark.Remark) bool {
			return r.Severity == remark.Fault && r.Place.Sheet == l.name()
		})
	}
	shown := s.read[max(0, slices.IndexFunc(s.read, isFaulty))]
	p := Preview{Total: len(shown.body), Sheets: s.names, Shown: shown.name()}
	for _, l := range s.read {
		t, err := l.table(request, map[Reply]bool{})
		if t == nil {
			return Preview{}, err
		}
		p.Questions = append(p.Questions, t.questions...)
		if l == shown {
			p.Mapping = t.Mapping
			p.addRows(l, t, newMask(l, t.Mapping, request), remarks)
		}
	}
	return p, nil
}

func (p *Preview) addRows(l *layout, t *Table, m mask, remarks []remark.Remark) {
	byRow := map[int][]remark.Remark{}
	for _, r := range remarks {
		if r.Place.Sheet == p.Sheet {
			byRow[r.Place.Row] = append(byRow[r.Place.Row], r)
		}
	}
	for i, line := range l.body {
		if i >= previewRows && len(byRow[line.Number]) == 0 {
			continue
		}
		row := PreviewRow{Number: line.Number, Cells: m.cells(line)}
		_, row.IsLeftOut = slices.BinarySearch(t.leftOut, line.Number)
		for _, r := range byRow[line.Number] {
			row.add(r)
		}
		p.Rows = append(p.Rows, row)
	}
	slices.SortStableFunc(p.Rows, func(a, b PreviewRow) int { return b.urgency() - a.urgency() })
}

func (r *PreviewRow) add(said remark.Remark) {
	if said.Severity != remark.Fault {
		r.Notes = append(r.Notes, said.Error())
		return
	}
	r.Faults = append(r.Faults, said.Error())
	if said.Place.Column > 0 {
		r.Faulty = append(r.Faulty, said.Place.Column)
	}
}

func (r PreviewRow) urgency() int {
	if len(r.Faults) > 0 {
		return 2
	}
	return min(1, len(r.Notes))
}

// mask hides the cells of a preview that may be a key, whatever meaning the officer chooses for their column.
type mask struct {
	columns []Column
	// strict is set for a table that lists keys, or may.
	strict bool
	// whole has the numbers of the columns that show nothing.
	whole map[int]bool
	// known has what each column means before any choice.
	known map[int]Meaning
}

func newMask(l *layout, mapping Mapping, request Request) mask {
	unchosen := newLayout(l.sheet, nil)
	usualKind := request.kindOf(unchosen)
	usual, _ := unchosen.assign(usualKind) // only a choice can make that fail
	kinds := append([]Kind{mapping.Kind, usualKind}, request.Kinds...)
	m := mask{columns: mapping.Columns, whole: map[int]bool{}, known: map[int]Meaning{}}
	m.strict = slices.Contains(kinds, Keys) || slices.Contains(kinds, "")
	for _, c := range usual {
		m.known[c.Number] = c.Meaning
	}
	for _, c := range mapping.Columns {
		m.whole[c.Number] = c.Meaning == Key || m.known[c.Number] == Key
	}
	for i, c := range unchosen.columns {
		if m.strict && m.known[i+1] == "" && c.mayMean(Key) {
			m.whole[i+1] = true
		}
	}
	return m
}

func (m mask) cells(line table.Line) []string {
	const longest = 60
	isSplit := m.strict && m.holdsPieces(line)
	cells := make([]string, len(m.columns))
	for i, c := range m.columns {
		cell := line.Cell(c.Number - 1)
		switch {
		case cell == "":
		case m.hides(c, cell), isSplit && m.isPiece(c, cell):
			cells[i] = Hidden
		default:
			cells[i] = text.OneLine(text.Shorten(cell, longest))
		}
	}
	return cells
}

// isToken has the look of a key that is mistyped, or not in hex.
var isToken = like(`[a-z0-9+/=_-]{10,}`)

func (m mask) hides(c Column, cell string) bool {
	meaning := m.known[c.Number]
	if !m.strict {
		return m.whole[c.Number] || looksLikeKey(meaning, cell)
	}
	isOdd := meaning == "" && isToken(cell) && strings.ContainsAny(cell, "0123456789+/=")
	return m.whole[c.Number] || mayBeKey(cell) || text.HoldsKey(cell) || isOdd
}

var isHex = like(`[0-9a-f]{2,}`)

func (m mask) isPiece(c Column, cell string) bool {
	meaning := m.known[c.Number]
	return (meaning == "" || meaning == Key) && isHex(keyPadding.Replace(cell))
}

// holdsPieces finds a key that is spread over several cells.
func (m mask) holdsPieces(line table.Line) bool {
	const shortestKey = 10
	digits := 0
	for _, c := range m.columns {
		cell := line.Cell(c.Number - 1)
		if m.isPiece(c, cell) && !mayBeKey(cell) {
			digits += len(keyPadding.Replace(cell))
		}
	}
	return digits >= shortestKey
}
