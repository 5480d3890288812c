package column

import (
	"slices"
	"strconv"
	"strings"

	"keywright/internal/table"
)

// A column is told by this many of its values.
const sampleSize = 500

// layout is a sheet cut into its header and its body, and what each column could mean.
type layout struct {
	sheet table.Sheet
	// header has no cells where the sheet has none. It is made from headerLines, of which there may be two.
	header                   table.Line
	headerLines, above, body []table.Line
	// data is the body, less the rows that say nothing about the columns.
	data    []table.Line
	columns []candidate
	// dittoRows has the numbers of the rows in which a ditto mark was replaced.
	dittoRows []int
	// These two tell a comment from a row that starts with #.
	startsWithNames, allStartWithHash bool

	// choicesErr is why the officer's choices do not fit these columns.
	choicesErr error
	// isAmongOthers is set where other sheets are read too.
	isAmongOthers bool
}

// candidate is a column whose meaning is still open.
type candidate struct {
	header string
	sample []string
	claims []claim
	// harmless is set for a header that we know, and have no use for.
	harmless bool
}

// headerScore counts the cells of a row that are headers. A row with as many numbers is data.
func headerScore(line table.Line, choices []Choice) (score int) {
	numbers := 0
	for _, cell := range line.Cells {
		switch {
		case cell == "":
		case len(cell) <= maxHeader && isNumber(cell):
			numbers++
		case len(spelled(cell)) > 0, slices.ContainsFunc(choices, func(c Choice) bool { return c.names(cell) }):
			score++
		}
	}
	if numbers >= score {
		return 0
	}
	return score
}

func (c Choice) names(header string) bool { return isSameText(header, c.Column) }

// findHeader takes the first row that is nearly the best, since a title may
// hold a header's word. The index is -1 where no row will do.
func findHeader(lines []table.Line, choices []Choice) (at, best int) {
	head := lines[:min(len(lines), table.HeadRows)]
	scores := make([]int, len(head))
	for i, line := range head {
		scores[i] = 2 * headerScore(line, choices)
		if startsComment(line) {
			scores[i] /= 2 // a header behind a # serves only if there is no other
		}
		best = max(best, scores[i])
	}
	return slices.IndexFunc(scores, func(score int) bool { return 2*score > best }), best
}

// findBody serves where no header is known. The data starts at the first row
// with a number in it, and a row of as many words just above is a header that we do not know.
// Each index is -1 where there is no such row.
func findBody(lines []table.Line) (header, first int) {
	isData := func(line table.Line) bool {
		return !startsComment(line) && line.Filled() > 1 && slices.ContainsFunc(line.Cells, isNumberOrKey)
	}
	first = slices.IndexFunc(lines[:min(len(lines), table.HeadRows)], isData)
	if first < 0 {
		return -1, -1
	}
	if first > 0 && !startsComment(lines[first-1]) && lines[first-1].Filled() >= lines[first].Filled() {
		return first - 1, first
	}
	return -1, first
}

func isNumberOrKey(cell string) bool { return isNumber(cell) || isInteger(cell) || mayBeKey(cell) }

func newLayout(sheet table.Sheet, choices []Choice) *layout {
	sheet.Lines = withoutRepeats(sheet.Lines)
	l := &layout{sheet: sheet}
	header, score := findHeader(sheet.Lines, choices)
	first := header + 1
	// One known word, below rows of data, is a heading in a list that has no header.
	unknown, body := findBody(sheet.Lines)
	isBelowData := body >= 0 && body < header && isNumber(sheet.Lines[body].Cells[0])
	isHeading := score <= 2 && isBelowData
	if header < 0 || isHeading {
		header = unknown
		first = max(0, body)
	}
	l.body = sheet.Lines[first:]
	l.above = sheet.Lines[:first]
	if header >= 0 {
		var top, bottom int
		l.header, top, bottom = joinHeader(sheet.Lines, header)
		l.above = sheet.Lines[:top]
		l.headerLines = sheet.Lines[top : bottom+1]
		l.body = sheet.Lines[bottom+1:]
	}
	l.body = slices.Clone(l.body)
	l.surveyHashes()
	l.resolveDittos()
	l.sampleColumns()
	for i := range l.columns {
		l.columns[i].findClaims()
	}
	l.claimWidths()
	l.claimGroupCalls()
	if len(l.header.Cells) == 0 {
		l.claimByPosition()
	}
	return l
}

// claimWidths reads N and W in a column with no header that follows a frequency, as on the ICS forms.
func (l *layout) claimWidths() {
	for i := 1; i < len(l.columns); i++ {
		c := &l.columns[i]
		followsFrequency := l.columns[i-1].mayMean(RX) || l.columns[i-1].mayMean(TX)
		isUnclaimed := c.header == "" && len(c.claims) == 0 && len(c.sample) > 0
		if followsFrequency && isUnclaimed && all(isWidthWord)(c.sample) {
			c.claims = []claim{{meaning: Bandwidth, basis: ByValues}}
		}
	}
}

// claimGroupCalls lets a list of contacts have talkgroups under a header such as Radio ID, where its call types say so.
func (l *layout) claimGroupCalls() {
	if !l.shows(CallType, some(isGroupCall)) || l.says(Talkgroup) {
		return
	}
	order := slices.IndexFunc(entries, func(e entry) bool { return e.meaning == Talkgroup })
	for i, c := range l.columns {
		if at := slices.IndexFunc(c.claims, func(found claim) bool { return found.meaning == UnitID }); at >= 0 {
			asGroup := claim{meaning: Talkgroup, notation: c.claims[at].notation, basis: ByHeader, order: order}
			l.columns[i].claims = append(c.claims, asGroup)
		}
	}
}

// isData leaves out comments, the header where it is repeated, and headings. Hidden rows
// count, since the officer may choose to read them.
func (l *layout) isData(line table.Line) bool {
	isHeading := l.header.Filled() != 1 && line.Filled() == 1 && !slices.ContainsFunc(line.Cells, isNumberOrKey)
	return !l.isComment(line) && !isHeading && !isRule(line) && !l.repeatsHeader(line)
}

// repeatsHeader knows either row of the header, as on a later page, and the row that a header is merged down into.
func (l *layout) repeatsHeader(line table.Line) bool {
	return slices.ContainsFunc(l.headerLines, func(header table.Line) bool {
		same := 0
		for i, cell := range line.Cells {
			if cell != "" && strings.EqualFold(cell, header.Cell(i)) {
				same++
			}
		}
		return 2*same > header.Filled() && 2*same > line.Filled()
	})
}

func (l *layout) sampleColumns() {
	for _, header := range l.header.Cells {
		l.columns = append(l.columns, candidate{header: header})
	}
	for _, line := range l.body {
		if !l.isData(line) {
			continue
		}
		l.data = append(l.data, line)
		for len(l.columns) < len(line.Cells) {
			l.columns = append(l.columns, candidate{})
		}
		for i, cell := range line.Cells {
			if c := &l.columns[i]; cell != "" && len(c.sample) < sampleSize {
				c.sample = append(c.sample, cell)
			}
		}
	}
}

func (c *candidate) findClaims() {
	for _, found := range spelled(c.header) {
		switch {
		case found.meaning == Ignore:
			c.harmless = true
		case !found.loose, entries[found.order].shape(c.sample):
			c.claims = append(c.claims, found)
		}
	}
	if len(c.claims) > 0 || c.harmless || len(c.sample) == 0 {
		return
	}
	for order, e := range entries {
		if e.guessFrom != nil && e.guessFrom(c.sample) {
			c.claims = append(c.claims, claim{meaning: e.meaning, basis: ByValues, order: order})
		}
	}
}

// position is a column of a list that comes without a header.
type position struct {
	meaning Meaning
	// shape may be nil, for a column that need not be there.
	shape shape
}

// headerless are those lists, the most particular first.
var headerless = [][]position{
	// DSD-FME's keys.
	{{meaning: KeyID, shape: most(isInteger)}, {meaning: Key, shape: most(mayBeKey)}},
	// A copy of RadioReference's talkgroups, and Trunk Recorder's older files.
	{
		{meaning: Talkgroup, shape: most(isInteger)},
		{shape: most(isShortHex)},
		{meaning: Mode, shape: most(isGroupMode)},
		{meaning: Name},
		{meaning: Description},
	},
	// A copy of RadioReference's frequencies.
	{
		{meaning: RX, shape: most(isFrequency)}, {}, {}, {meaning: Tone}, {meaning: Name}, {meaning: Description},
		{meaning: Mode, shape: most(isModeWord)},
	},
	// OP25's talkgroups.
	{{meaning: Talkgroup, shape: most(isInteger)}, {meaning: Name, shape: areNames}},
}

// areNames keeps a column of modes, or of the IDs in hex, from becoming the names.
func areNames(values []string) bool {
	isHexID := func(cell string) bool { return isShortHex(cell) && cell[0] <= '9' }
	return most(func(cell string) bool { return !isHexID(cell) && !isGroupMode(cell) })(values)
}

func (l *layout) claimByPosition() {
	// A margin of empty columns does not count.
	start := slices.IndexFunc(l.columns, func(c candidate) bool { return len(c.sample) > 0 })
	if start < 0 {
		return
	}
	columns := l.columns[start:]
	i := slices.IndexFunc(headerless, func(positions []position) bool { return fits(columns, positions) })
	if i < 0 {
		claimNames(columns)
		return
	}
	for at, p := range headerless[i][:min(len(headerless[i]), len(columns))] {
		if p.meaning != "" {
			columns[at].claims = []claim{{meaning: p.meaning, basis: ByPosition}}
		}
	}
}

// claimNames takes the first column of words for the names, in a list of channels that has no header.
func claimNames(columns []candidate) {
	i := slices.IndexFunc(columns, func(c candidate) bool {
		return len(c.claims) == 0 && len(c.sample) > 0 && all(isWord)(c.sample) && !most(isMode)(c.sample)
	})
	if i >= 0 && slices.ContainsFunc(columns, func(c candidate) bool { return c.mayMean(RX) }) {
		columns[i].claims = []claim{{meaning: Name, basis: ByValues}}
	}
}

// fits reports whether columns have the shapes of a known list. Only a list of channels has frequencies.
func fits(columns []candidate, positions []position) bool {
	hasFrequencies := slices.ContainsFunc(columns, func(c candidate) bool {
		return c.mayMean(RX) || len(c.sample) > 0 && all(isInMegahertz)(c.sample)
	})
	if hasFrequencies && positions[0].meaning == Talkgroup {
		return false
	}
	for at, p := range positions {
		if p.shape == nil {
			continue
		}
		if at >= len(columns) || len(columns[at].sample) == 0 || !p.shape(columns[at].sample) {
			return false
		}
	}
	return true
}

// chosen lists the columns that a choice is about.
func (l *layout) chosen(choice Choice) (indexes []int) {
	if !l.isOn(choice.Sheet) {
		return nil
	}
	for i, c := range l.columns {
		if choice.names(c.header) {
			indexes = append(indexes, i)
		}
	}
	number, err := strconv.Atoi(strings.TrimPrefix(fold(choice.Column), "column"))
	if indexes == nil && err == nil && number >= 1 && number <= len(l.columns) {
		return []int{number - 1}
	}
	return indexes
}
