package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"keywright/internal/limit"
	"keywright/internal/remark"
	"keywright/internal/text"
)

const maxLineSize = 1 << 20

var (
	errLongLine = limit.Errorf("it has a row over the limit of %d MiB, or a quote that is never closed",
		maxLineSize>>20)
	errOpenQuote = errors.New("has a quote that is never closed; close it or remove it")

	newline = []byte("\n")
	// Excel takes its separator from a first line such as sep=;
	separatorHint = regexp.MustCompile(`^"?sep=([\t,;|])"?\n`)
)

func readDelimited(data []byte, maxRows int, score func([]Line) int) ([]Line, error) {
	data, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	if bytes.Count(bytes.TrimRight(data, "\n"), newline) > MaxRows {
		return nil, TooManyRows(MaxRows)
	}
	for raw := range bytes.Lines(data) {
		if len(raw) > maxLineSize {
			return nil, errLongLine
		}
	}
	s := splitter{rest: data}
	if hint := separatorHint.FindSubmatch(data); hint != nil {
		s.separator = hint[1][0]
		s.advance(len(hint[0]))
	} else {
		s.separator = chooseSeparator(data, score)
	}
	if bytes.Count(data, []byte{s.separator})+bytes.Count(data, newline) > MaxCells {
		return nil, errTooManyCells
	}
	const header = 1
	lines, err := s.split(header + maxRows + 1)
	if len(lines) > header+maxRows {
		return nil, TooManyRows(maxRows)
	}
	return lines, err
}

// chooseSeparator goes by the score, then by how many rows a separator divides.
func chooseSeparator(data []byte, score func([]Line) int) (best byte) {
	bestRank := -1
	// The comma is late, since it is also in decimals and in names.
	for _, separator := range []byte("\t;,|") {
		s := splitter{rest: data[:min(len(data), 64<<10)], separator: separator}
		head, _ := s.split(HeadRows) // a fault shows when the whole is read
		rank := score(head) * (HeadRows + 1)
		for _, line := range head {
			if line.Width > 1 {
				rank++
			}
		}
		if rank > bestRank {
			best = separator
			bestRank = rank
		}
	}
	return best
}

// splitter reads standard CSV, and any single line whose quotes are not standard.
type splitter struct {
	rest      []byte
	separator byte
	// passed counts the lines before rest.
	passed int
	lines  []Line
}

func (s *splitter) advance(size int) {
	s.passed += bytes.Count(s.rest[:size], newline)
	s.rest = s.rest[size:]
}

func (s *splitter) split(most int) ([]Line, error) {
	for {
		err := s.splitStandard(most)
		if errors.Is(err, csv.ErrBareQuote) || errors.Is(err, csv.ErrQuote) {
			if err := s.splitLoose(); err != nil {
				return s.lines, err
			}
			continue
		}
		return s.lines, err
	}
}

// splitStandard leaves rest at the first row that it could not read.
func (s *splitter) splitStandard(most int) error {
	// Quoted line breaks must not make one row of the whole file.
	const longestRow = 2 * maxLineSize
	window := &io.LimitedReader{R: bytes.NewReader(s.rest), N: longestRow}
	r := csv.NewReader(window)
	r.Comma = rune(s.separator)
	r.FieldsPerRecord = -1
	r.TrimLeadingSpace = s.separator != '\t'
	r.ReuseRecord = true
	read := 0
	defer func() { s.advance(read) }()
	for len(s.lines) < most {
		cells, err := r.Read()
		if window.N == 0 {
			return errLongLine
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if s.hasLoneQuote(cells) {
			return csv.ErrQuote
		}
		window.N = longestRow
		read = int(r.InputOffset())
		line, _ := r.FieldPos(0)
		if err := s.add(s.passed+line, cells); err != nil {
			return err
		}
	}
	return nil
}

// hasLoneQuote finds ditto marks that were typed bare in two rows. Standard CSV
// takes them for the quotes round one cell, which then hides the second row.
func (s *splitter) hasLoneQuote(cells []string) bool {
	return slices.ContainsFunc(cells, func(cell string) bool {
		if cell == "" || cell[0] != '\n' && cell[0] != s.separator {
			return false
		}
		last := cell[len(cell)-1]
		return (last == '\n' || last == s.separator) &&
			strings.Contains(cell, "\n") && strings.IndexByte(cell, s.separator) >= 0
	})
}

// splitLoose reads one line from a program that does not double the quotes in
// a value. A quoted cell ends at a quote that a separator follows.
func (s *splitter) splitLoose() error {
	s.advance(len(s.rest) - len(bytes.TrimLeft(s.rest, "\n")))
	raw, _, _ := bytes.Cut(s.rest, newline)
	number := s.passed + 1
	s.advance(len(raw))

	var cells, quoted []string
	for part := range strings.SplitSeq(string(raw), string(s.separator)) {
		if quoted == nil {
			inner, opens := strings.CutPrefix(strings.TrimSpace(part), `"`)
			// In "A" shift, the quotes are part of the value. A quote alone is a ditto mark.
			isPlain := inner == "" || strings.Count(inner, `"`) == 1 && !strings.HasSuffix(inner, `"`)
			if !opens || isPlain {
				cells = append(cells, part)
				continue
			}
			part = inner
		}
		inner, closes := strings.CutSuffix(strings.TrimRight(part, " "), `"`)
		quoted = append(quoted, inner)
		if closes {
			cells = append(cells, undouble(strings.Join(quoted, string(s.separator))))
			quoted = nil
		}
	}
	if quoted != nil {
		return remark.Row(number).Fault(remark.Unreadable, errOpenQuote).AsPredicate()
	}
	return s.add(number, cells)
}

// undouble mends a cell in which all the quotes were doubled after all.
func undouble(cell string) string {
	if strings.Contains(strings.ReplaceAll(cell, `""`, ""), `"`) {
		return cell
	}
	return strings.ReplaceAll(cell, `""`, `"`)
}

func (s *splitter) add(number int, cells []string) error {
	if len(cells) > MaxColumns {
		return remark.Row(number).Fault(remark.Unreadable, errTooManyColumns)
	}
	for i, cell := range cells {
		cells[i] = tidy(cell)
	}
	s.lines = appendLine(s.lines, Line{Number: number, Cells: cells, Width: len(cells)})
	return nil
}
