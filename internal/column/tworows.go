package column

import (
	"slices"
	"strings"

	"keywright/internal/table"
)

// joinHeader makes one header of the row at an index and the row below or above it, where the two together name
// more than it does alone: Frequency over RX and TX, or Key ID over (hex). It returns the indexes of its rows.
func joinHeader(lines []table.Line, at int) (header table.Line, first, last int) {
	alone := lines[at]
	for _, top := range []int{at, at - 1} {
		if top < 0 || top+1 == len(lines) || !mayBeOneHeader(lines[top], lines[top+1]) {
			continue
		}
		joined := stack(lines[top], lines[top+1])
		if countNamed(joined) > countNamed(alone) || top < at && qualifiesColumns(lines[top]) {
			return joined, top, top + 1
		}
	}
	return alone, at, at
}

func mayBeOneHeader(top, bottom table.Line) bool {
	isData := func(line table.Line) bool {
		return startsComment(line) || slices.ContainsFunc(line.Cells, isNumberOrKey)
	}
	isTitle := top.Filled() == 1 && top.Cells[0] != ""
	return bottom.Number == top.Number+1 && !isTitle && !isData(top) && !isData(bottom)
}

// qualifiesColumns finds a row of labels that change what the headers under them mean, such as Repeater or Old.
func qualifiesColumns(top table.Line) bool {
	return slices.ContainsFunc(top.Cells, func(cell string) bool {
		return len(wordsOf(cell)) == 1 && changesMeaning(cell)
	})
}

// countNamed counts the different meanings that a header gives, and the notations that it gives them.
func countNamed(header table.Line) int {
	meanings := map[Meaning]bool{}
	notations := 0
	for _, cell := range header.Cells {
		if claims := spelled(cell); len(claims) > 0 {
			meanings[claims[0].meaning] = true
			if claims[0].notation != "" {
				notations++
			}
		}
	}
	return len(meanings) + notations
}

// stack joins each cell of the bottom row to the label above it. A label reaches as far as it is merged or,
// where nothing is merged, over the headers up to the next label.
func stack(top, bottom table.Line) table.Line {
	joined := table.Line{Number: top.Number, Width: max(top.Width, bottom.Width)}
	label := ""
	for i := range max(len(top.Cells), len(bottom.Cells)) {
		isMerged := slices.ContainsFunc(top.Merges(), func(m table.Merge) bool { return m.First < i && i <= m.Last })
		isRunOn := len(top.Merges()) == 0 && i > 0 && bottom.Cell(i-1) != "" && bottom.Cell(i) != ""
		isOwn := top.Cell(i) != "" || !isMerged && !isRunOn
		if isOwn {
			label = top.Cell(i)
		}
		header := stackCell(label, bottom.Cell(i))
		// A label that is only taken to run on stops at a header that it does not fit.
		if !isOwn && !isMerged && len(spelled(header)) == 0 && !changesMeaning(label) {
			label = ""
			header = bottom.Cell(i)
		}
		joined.Cells = append(joined.Cells, header)
	}
	return joined
}

// stackCell drops a label that only groups columns, such as Identification over Serial.
func stackCell(label, below string) string {
	if label == "" || strings.EqualFold(label, below) {
		return below
	}
	both := strings.TrimSpace(label + " " + below)
	if len(spelled(both)) == 0 && len(spelled(below)) > 0 && !isWeighty(label) {
		return below
	}
	return both
}

// isWeighty reports whether a label has a word that must not be dropped.
func isWeighty(label string) bool {
	words := headerPhrase(label)
	raises := func(c concern) bool { return c.header != nil && c.header.MatchString(words) }
	return changesMeaning(label) || namesASide(label) || slices.ContainsFunc(concerns, raises) ||
		slices.ContainsFunc(headerWords(label), func(word string) bool { return notationWords[word] != "" })
}
