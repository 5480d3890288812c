package column

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"keywright/internal/remark"
	"keywright/internal/table"
	"keywright/internal/text"
)

// heading is any words outside the entries: a sheet's name, a title, a heading, a comment or a footer.
type heading struct {
	// row is 0 for a sheet's name.
	row   int
	words string
	// first is the index of the first entry after it.
	first int
	// isTitle is set where it speaks of the whole table, and endsSection where it ends the section before it.
	isTitle, endsSection bool
	answer               Answer
}

// wordsIn joins a line's cells and comments.
func wordsIn(line table.Line) string {
	cells := slices.DeleteFunc(slices.Concat(line.Cells, line.Comments()), func(cell string) bool { return cell == "" })
	return strings.Join(cells, " ")
}

// outsideWords lists the words above the first entry that are no header.
func (l *layout) outsideWords() (titles []heading) {
	if l.sheet.Name != "" {
		titles = append(titles, heading{words: l.sheet.Name})
	}
	for _, line := range l.above {
		titles = append(titles, heading{row: line.Number, words: wordsIn(line)})
	}
	for _, line := range l.headerLines {
		if comments := line.Comments(); len(comments) > 0 {
			titles = append(titles, heading{row: line.Number, words: strings.Join(comments, " ")})
		}
	}
	return titles
}

func (r *rowReader) addTitles() {
	for _, title := range r.layout.outsideWords() {
		title.isTitle = true
		title.answer = r.answer(strconv.Itoa(title.row), title.words)
		r.headings = append(r.headings, title)
	}
	for _, line := range r.layout.above {
		if 2*line.Filled() > len(r.Columns) && line.Filled() > 1 && !startsComment(line) {
			r.passed = append(r.passed, line.Number)
		}
	}
	if r.layout.sheet.StrikesByRule {
		q := Question{Reply: Reply{About: StruckRows, Answer: r.answer(StruckRows)}, Answers: []Answer{ReadRow}}
		fault := r.ask(q, r.layout.place(0), "its conditional formatting strikes some cells through, "+
			"and a workbook does not record which")
		if q.Answer != ReadRow {
			r.faults.Add(fault)
		}
	}
}

// addHeading records a line below the header that is no entry, and returns the officer's answer about it.
func (r *rowReader) addHeading(line table.Line, role role) Answer {
	h := heading{row: line.Number, words: wordsIn(line), first: len(r.entries)}
	h.endsSection = role == headingLine && strings.ContainsFunc(h.words, unicode.IsLetter)
	h.answer = r.answer(strconv.Itoa(h.row), h.words)
	r.headings = append(r.headings, h)
	switch {
	case role == headingLine, isRule(line):
		r.passed = append(r.passed, line.Number)
	case role == slotLine && h.answer != "":
		r.ignored = append(r.ignored, line.Number)
	case role == noteLine && line.Filled() > 1 && isTotal(line):
		note := r.layout.place(line.Number).Notef(remark.NotRead, "was passed over as a total")
		r.remarks = append(r.remarks, note.AsPredicate())
	case role == noteLine && line.Filled() > 1:
		note := r.layout.place(line.Number).Notef(remark.NotRead, "starts with # and was passed over as a comment")
		r.remarks = append(r.remarks, note.AsPredicate())
	}
	return h.answer
}

// settleHeadings applies each answer to the rows that it is about, and then asks about the headings without one.
func (r *rowReader) settleHeadings() {
	sections := r.sections()
	for i, h := range r.headings {
		for j := 0; h.answer != "" && h.answer != IgnoreRow && j < len(sections[i]); j++ {
			// An answer about one row outweighs that about its heading, unless that would lower its privacy.
			if entry := &sections[i][j]; !entry.isDecided || h.answer == MarkPrivate {
				entry.applyShared(h.answer)
			}
		}
	}
	// Past this many, the headings are not weighed against their rows, which would take too long.
	const mostWeighed = 500
	weighed := 0
	for i, h := range r.headings {
		for _, t := range r.topicsIn(h.words) {
			weighed++
			if h.answer != "" || weighed > mostWeighed || r.isInDoubt(h, t, sections[i]) {
				r.askAbout(h, t, sections[i])
				break
			}
		}
	}
}

// sections returns the entries that each heading speaks of. One with no entry after it is a footer, and speaks of all.
func (r *rowReader) sections() [][]entryRow {
	last := len(r.entries)
	for last > 0 && r.Kind != Radios && !r.entries[last-1].hasAnchor() {
		last--
	}
	sections := make([][]entryRow, len(r.headings))
	end, nextEnd := len(r.entries), len(r.entries)
	for i := len(r.headings) - 1; i >= 0; i-- {
		h := &r.headings[i]
		h.isTitle = h.isTitle || h.first >= last
		if h.first < nextEnd {
			end = nextEnd
		}
		sections[i] = r.entries[h.first:end]
		if h.isTitle {
			sections[i] = r.entries
		}
		if h.endsSection {
			nextEnd = h.first
		}
	}
	return sections
}

// isInDoubt reports whether a heading says something of a row that the row does not say itself.
func (r *rowReader) isInDoubt(h heading, t topic, section []entryRow) bool {
	if h.isTitle && t.isInEveryRow != nil && t.isInEveryRow(r) {
		return false
	}
	return slices.ContainsFunc(section, func(e entryRow) bool {
		return !e.isSkipped && (r.Kind == Radios || e.hasAnchor()) && !t.agrees(e.Row)
	})
}

func (r *rowReader) askAbout(h heading, t topic, section []entryRow) {
	q := Question{Reply: Reply{About: strconv.Itoa(h.row), Answer: h.answer}, Row: h.row}
	q.Answers = append(t.answers(r.Kind), SkipSection, IgnoreRow)
	if r.Kind == Radios && h.endsSection {
		q.Answers = append(q.Answers, ReadRow) // a name alone may be a radio
	}
	subject := "it"
	if canQuote(h.words) {
		q.About = strings.Join(strings.Fields(h.words), " ")
		subject = strconv.Quote(q.About)
	}
	if h.row == 0 {
		subject = "the sheet's name, " + subject + ","
	}
	problem := fmt.Sprintf("%s was passed over, and %s%s", subject, t.reason, extentOf(section))
	fault := r.ask(q, r.layout.place(h.row), problem)
	if h.answer == "" {
		r.faults.Add(fault)
	}
}

func extentOf(section []entryRow) string {
	switch len(section) {
	case 0:
		return ""
	case 1:
		return fmt.Sprint(" in row ", section[0].Number)
	}
	return fmt.Sprintf(" in rows %d to %d", section[0].Number, section[len(section)-1].Number)
}

// pieceOfKey finds two groups of hex digits in a row, or one long one.
var pieceOfKey = regexp.MustCompile(`(?i)[0-9a-f]{8}|\b[0-9a-f]{4}[ :-][0-9a-f]{4}\b|(\b[0-9a-f]{2}[ :]){3}`)

// canQuote reports whether a file's words are short, and hold no part of a key, however it was mistyped.
func canQuote(words string) bool {
	return len(words) <= maxHeader && !text.HoldsKey(words) && !pieceOfKey.MatchString(words) && !isNumber(words)
}
