package column

import (
	"slices"
	"strings"

	"keywright/internal/table"
)

// role is what a line below the header is.
type role int

const (
	entryLine role = iota
	// headingLine has words and is no entry. It starts a section, which the next heading ends.
	headingLine
	// noteLine is a comment or a total. It may speak of the rows after it, and ends no section.
	noteLine
	// slotLine has a few cells and nothing that makes an entry. It is both tested as a note and read as a row.
	slotLine
	// commentedLine is an entry with a # before it.
	commentedLine
	repeatedHeader
)

func (r *rowReader) roleOf(row Row, isLast bool) role {
	line := row.line
	switch {
	case r.layout.repeatsHeader(line):
		return repeatedHeader
	case r.layout.isComment(line) && line.Filled() > 1 && slices.ContainsFunc(line.Cells[1:], isNumberOrKey):
		return commentedLine
	case r.layout.isComment(line), isLast && isTotal(line), isRule(line):
		return noteLine
	case line.Filled() == 1 && !r.isEntryByItself(row):
		return headingLine
	case line.Filled() <= mostCellsOfASlot && r.Kind != Radios && !row.hasAnchor():
		return slotLine
	}
	return entryLine
}

const mostCellsOfASlot = 3

// isEntryByItself judges a row that has one cell.
func (r *rowReader) isEntryByItself(row Row) bool {
	if r.Kind != Radios {
		return row.hasAnchor()
	}
	if len(row.line.Merges()) > 0 {
		return false
	}
	if name := row.Text(Name); name != "" {
		return !outOfUse[Radios](phrase(name))
	}
	return isSerial(row.Text(Serial)) || isInteger(row.Text(UnitID))
}

var isSerial = like(`[a-z/-]*\d[a-z\d/.-]*`)

// hasAnchor reports whether a row has the number or the key that makes it an entry.
func (r Row) hasAnchor() bool {
	anchor := r.Text(anchors[r.table.Kind][0])
	return isNumberOrKey(anchor) || isFrequency(anchor) || isSpreadsheetError(anchor)
}

// isRule knows a row of dashes or other blanks, as under the header of a table that was typed as text.
func isRule(line table.Line) bool { return all(IsBlank)(line.Cells) }

var saysTotal = like(`(grand |sub)?totals?( radios| keys)?:?( \d+)?`)

// isTotal knows the row with which a spreadsheet ends a list: the word, and only numbers beside it.
func isTotal(line table.Line) bool {
	isOther := func(cell string) bool { return cell != "" && !isNumber(cell) && !saysTotal(cell) }
	return slices.ContainsFunc(line.Cells, saysTotal) && !slices.ContainsFunc(line.Cells, isOther)
}

// startsComment knows # and the fences round text from a chat. A lone # heads a column of numbers.
func startsComment(line table.Line) bool {
	first := line.Cells[0]
	if first == "#" {
		return line.Filled() == 1
	}
	return strings.HasPrefix(first, "#") && !isSpreadsheetError(first) || strings.HasPrefix(first, "```")
}

var (
	isNumberedName = like(`(?s)#(\d+| \d{1,3})\W+\pL.*`)
	isBareNumber   = like(`#\d+`)
)

// isComment tells a comment from a row whose first cell only starts with #, as the name "#1 Dispatch" does.
func (l *layout) isComment(line table.Line) bool {
	if !startsComment(line) {
		return false
	}
	if !l.isFull(line) || len(l.header.Cells) == 0 {
		return true
	}
	first := line.Cells[0]
	// A workbook has no comments. In a list of keys the doubt goes the other way, since the key would be used.
	isInWorkbook := l.sheet.Name != "" && !slices.ContainsFunc(line.Cells, isKey)
	isName := isNumberedName(first) || isBareNumber(first) && l.startsWithNames
	return !isName && !isInWorkbook && !l.allStartWithHash
}

// isFull reports whether a line has about as many cells as an entry.
func (l *layout) isFull(line table.Line) bool {
	return line.Filled() > 1 && (2*line.Filled() > l.header.Filled() || slices.ContainsFunc(line.Cells, isNumberOrKey))
}

// surveyHashes finds what isComment needs to know of the whole table.
func (l *layout) surveyHashes() {
	l.startsWithNames = slices.ContainsFunc(spelled(l.header.Cell(0)), func(c claim) bool {
		return !c.loose && (c.meaning == Name || c.meaning == Zone)
	})
	isPlainEntry := func(line table.Line) bool { return !startsComment(line) && line.Filled() > 1 }
	isNumbered := func(line table.Line) bool { return isBareNumber(line.Cells[0]) }
	l.allStartWithHash = !slices.ContainsFunc(l.body, isPlainEntry) && slices.ContainsFunc(l.body, isNumbered)
}

// withoutRepeats makes one cell of a title or a heading that was merged across, and then saved in every column.
func withoutRepeats(lines []table.Line) []table.Line {
	lines = slices.Clone(lines)
	for i, line := range lines {
		isFirst := func(cell string) bool { return cell == line.Cells[0] }
		if len(line.Cells) > 2 && all(isFirst)(line.Cells) && !isNumberOrKey(line.Cells[0]) {
			lines[i].Cells = line.Cells[:1]
		}
	}
	return lines
}

// isHeader reports whether a row below the first header is the header of another table.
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

var dittoMarks = []string{
	`"`, `""`, `''`, `“`, `”`, `“”`, `〃`, `″`, `-"-`, `,,`, `↑`, `^`, `^^`, "ditto", "idem", "do.", "-do-",
	"as above", "same as above", "see above", "same as previous",
}

// isDitto reports whether a cell only repeats the one above it. Under a header
// for the transmit side, "same" means the row's own receive side.
func isDitto(cell, header string) bool {
	if cell == "" || len(cell) > len("(same as previous).") {
		return false
	}
	bare := strings.Trim(cell, "().")
	isMark := func(mark string) bool { return strings.EqualFold(cell, mark) || strings.EqualFold(bare, mark) }
	return slices.ContainsFunc(dittoMarks, isMark) || isMark("same") && !namesASide(header)
}

// resolveDittos gives each ditto mark the nearest value above it, unless that may be a key.
func (l *layout) resolveDittos() {
	var above []string
	for i, line := range l.body {
		if !l.isData(line) {
			continue
		}
		above = append(above, make([]string, max(0, len(line.Cells)-len(above)))...)
		for column, cell := range line.Cells {
			switch {
			case cell == "":
			case !isDitto(cell, l.header.Cell(column)):
				above[column] = cell
			case above[column] != "" && !mayBeKey(above[column]):
				l.body[i].Cells = slices.Clone(l.body[i].Cells)
				l.body[i].Cells[column] = above[column]
				l.dittoRows = append(l.dittoRows, line.Number)
			}
		}
	}
	l.dittoRows = slices.Compact(l.dittoRows)
}
