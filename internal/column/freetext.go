package column

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"keywright/internal/remark"
)

// checkOwnWords asks about a row whose comments, or whose cells of free text, say more than would be read.
func (r *rowReader) checkOwnWords(row Row) error {
	ask := func(at remark.Place, problem string) error {
		q := Question{Reply: Reply{About: strconv.Itoa(row.Number)}, Answers: r.entryAnswers(), Row: row.Number}
		return r.ask(q, at, problem)
	}
	for _, comment := range row.line.Comments() {
		for _, t := range r.topicsIn(comment) {
			if !t.agrees(row) {
				return ask(row.Place(), "a comment on it was not read, and "+t.reason)
			}
		}
	}
	for _, c := range r.Columns {
		if problem := r.doubtAboutText(row, c); problem != "" {
			return ask(row.placeOf(c), problem)
		}
	}
	return nil
}

// checkLabels asks about a row that would go out clear, though its name, description or zone mentions encryption.
// Where a column says which rows are private, that decides.
func (r *rowReader) checkLabels(entry *entryRow) error {
	if r.statesPrivacy || !slices.Contains(ofCalls, r.Kind) {
		return nil
	}
	for _, meaning := range []Meaning{Name, Description, Zone} {
		if MentionsEncryption(entry.Text(meaning)) && entry.hasAnchor() && !saysPrivate(entry.Row) {
			c, _ := entry.column(meaning)
			q := Question{Reply: Reply{About: RowsCalledEncrypted}, Answers: privateOrNot}
			return r.askAboutSort(q, entry, c, "it is read only as text, and "+bearsOnPrivacy)
		}
	}
	return nil
}

// doubtAboutText says why a cell of free text needs a question, or returns "".
func (r *rowReader) doubtAboutText(row Row, c Column) string {
	cell := row.line.Cell(c.Number - 1)
	switch {
	case cell == "":
	case r.Kind == Keys || r.Kind == Radios:
		isLabel := slices.Contains([]Meaning{Name, Alias, Holder, Groups, Serial}, c.Meaning)
		isSaid := c.Meaning == Description && saysOutOfUse[r.Kind](cell) || isLabel && r.isStatusLabel(cell)
		if isSaid && (r.Kind == Keys || !saysOutOfService(row)) {
			return "it is read only as text, and " + bearsOnStatus
		}
	case c.Meaning != Remarks || saysPrivate(row):
	case MentionsEncryption(cell):
		return "it mentions encryption, and nothing else makes the row private"
	case refersElsewhere(cell) && !r.statesPrivacy:
		return "it refers to another row, and " + bearsOnPrivacy
	}
	return ""
}

// refersElsewhere finds a remark such as "Same as LAW 1". Remarks are read only where one of them restricts its row.
var refersElsewhere = like(`(?s)\W*(same|see|ditto|as|like|likewise|also|saa)\b.*|do|` +
	`.*\b(same as|as above|see above)\b.*`)

// PlainRemark is what a remark such as "Encrypted, selectable, SLN 4" says of its row. Our own ICS-205 writes them so.
type PlainRemark struct {
	IsSelectable bool
	// SLN is 0 where it names none.
	SLN int
}

var plainRemark = regexp.MustCompile(`^(?i)encrypted(, selectable)?(?:, SLN (\d{1,4}))?(?:[.;]|$)`)

func isPlainRemark(words string) bool { return plainRemark.MatchString(words) }

// ParseRemark reads a remark that leaves no doubt that its row is private.
func ParseRemark(words string) (said PlainRemark, isPlain bool) {
	parts := plainRemark.FindStringSubmatch(words)
	if parts == nil {
		return said, false
	}
	said.IsSelectable = parts[1] != ""
	said.SLN, _ = strconv.Atoi(parts[2]) // it may be empty
	return said, true
}

var (
	clauseBreak = regexp.MustCompile(`[()\[\]*:;,!/]| [-–—] |--`)
	isFiller    = like(`and|or|radios?|keys?|units?|portables?|mobiles?|equipment|reported|\d+`)
	statusAlone = like(doNotUse + `|do not \w+|` + keyIsUnsafe + `|` + radioIsGone + `|((in|out for) )?repair`)
)

// isStatusLabel reports whether a name has a status as a part by itself, as "Car 2 (stolen)" has and
// "Lost Creek 1" has not. A word in capitals among others that are not counts as such a part.
func isStatusLabel(name string, kind Kind) bool {
	if !outOfUse[kind](phrase(name)) {
		return false
	}
	for _, clause := range clauseBreak.Split(name, -1) {
		if statusAlone(strings.Join(slices.DeleteFunc(wordsOf(clause), isFiller), " ")) {
			return true
		}
	}
	words := strings.Fields(name)
	isShouted := func(word string) bool { return word == strings.ToUpper(word) && statusAlone(word) }
	return statusAlone(words[len(words)-1]) || name != strings.ToUpper(name) && slices.ContainsFunc(words, isShouted)
}

// isStatusLabel spares a long roster the patterns, since its names mostly differ only in their digits.
func (r *rowReader) isStatusLabel(cell string) bool {
	letters := strings.Map(func(c rune) rune {
		if unicode.IsDigit(c) {
			return '0'
		}
		return c
	}, cell)
	isLabel, isKnown := r.labels[letters]
	if !isKnown {
		isLabel = isStatusLabel(letters, r.Kind)
		r.labels[letters] = isLabel
	}
	return isLabel
}
