package column

import (
	"fmt"
	"slices"
	"strconv"

	"keywright/internal/limit"
	"keywright/internal/remark"
	"keywright/internal/remedy"
	"keywright/internal/table"
	"keywright/internal/text"
)

// rowReader turns a sheet's lines into a table's rows, and asks about whatever it would otherwise pass over.
type rowReader struct {
	*Table
	layout  *layout
	request Request
	// replies has the replies about rows by what they are about, folded. used gets those that answered something.
	replies map[string]Reply
	used    map[Reply]bool
	faults  limit.Faults
	// statesPrivacy is set where a column says which rows are private.
	statesPrivacy bool
	// labels remembers what isStatusLabel said of each text, less its digits.
	labels map[string]bool

	// entries are the rows that may be read, and headings all the words outside them.
	entries  []entryRow
	headings []heading
	// These have the numbers of the rows that are left out, for the notes.
	passed, hidden, ignored []int
}

// entryRow is a row, and what has been decided about it.
type entryRow struct {
	Row
	// isDecided is set where the officer has answered for this row itself.
	isDecided, isSkipped bool
}

func readRows(t *Table, l *layout, request Request, used map[Reply]bool) error {
	r := &rowReader{Table: t, layout: l, request: request, replies: map[string]Reply{}, used: used}
	r.statesPrivacy = l.statesPrivacy(t.Kind, t.Columns)
	r.labels = map[string]bool{}
	for _, reply := range request.Rows {
		if !l.isOn(reply.Sheet) {
			continue
		}
		if !slices.Contains(rowAnswers(t.Kind), reply.Answer) {
			return fmt.Errorf("it lists %s, where no row can be %s; the answers are %s",
				t.Kind, reply.Answer, list(rowAnswers(t.Kind)))
		}
		if earlier, isReplaced := r.replies[fold(reply.About)]; isReplaced {
			used[earlier] = true
		}
		r.replies[fold(reply.About)] = reply
	}
	r.addTitles()
	for i, line := range l.body {
		r.addLine(line, i == len(l.body)-1)
	}
	r.settleHeadings()
	for _, entry := range r.entries {
		r.finishRow(entry)
	}
	r.noteRows(remark.NotRead, r.passed, "passed over as titles, headings or empty slots")
	r.noteRows(remark.NotRead, r.hidden, "left out as hidden")
	r.noteRows(remark.NotRead, r.ignored, "left out as you decided")
	r.noteRows(remark.Assumed, l.dittoRows, "a ditto mark was read as the value above it")
	t.leftOut = slices.Sorted(slices.Values(slices.Concat(r.hidden, r.ignored)))
	return r.faults.Err()
}

func (r *rowReader) noteRows(kind remark.Kind, numbers []int, words string) {
	if len(numbers) == 0 {
		return
	}
	var listed []string
	for _, number := range slices.Sorted(slices.Values(numbers)) {
		listed = append(listed, strconv.Itoa(number))
	}
	note := r.layout.place(0).Notef(kind, "%s: %s (%s)", words, text.Count(len(numbers), "row"), text.Some(listed))
	r.remarks = append(r.remarks, note)
}

// answer returns the officer's reply about the first of some subjects that has one.
func (r *rowReader) answer(subjects ...string) Answer {
	if len(r.replies) == 0 {
		return ""
	}
	for _, subject := range subjects {
		if reply, found := r.replies[fold(subject)]; found && subject != "" {
			r.used[reply] = true
			return reply.Answer
		}
	}
	return ""
}

// offer records a question for the preview, once.
func (r *rowReader) offer(q Question) {
	q.Sheet = r.Sheet
	isSame := func(other Question) bool { return other.IsStatus == q.IsStatus && fold(other.About) == fold(q.About) }
	if len(r.questions) < limit.MaxLines && !slices.ContainsFunc(r.questions, isSame) {
		r.questions = append(r.questions, q)
	}
}

// ask offers a question, and returns the fault that stands while it has no answer.
func (r *rowReader) ask(q Question, at remark.Place, problem string) remark.Remark {
	r.offer(q)
	how := remedy.DecideRow
	if q.IsStatus {
		how = remedy.DecideStatus
	}
	subject := ""
	if isSortOfRow(q.About) {
		subject = fmt.Sprintf(" for it, or for all that are %q", q.About)
	}
	return at.Faultf(remark.Undecided, "%s (answers%s: %s); %w", problem, subject, list(q.Answers), how)
}

func (r *rowReader) addLine(line table.Line, isLast bool) {
	row := Row{Number: line.Number, line: line, table: r.Table}
	number := strconv.Itoa(line.Number)
	role := r.roleOf(row, isLast)
	answer := r.answer(number)
	if role == headingLine && answer == "" {
		answer = r.answer(wordsIn(line))
	}
	if answer == ReadRow {
		role = entryLine
	}
	switch role {
	case repeatedHeader:
	case commentedLine:
		skip := row.Place().Notef(remark.NotRead, "starts with # and was passed over as a comment; %s",
			r.request.Wording.Say(remedy.ReadRow, number)).AsPredicate()
		skip.Severity = remark.Skip
		r.remarks = append(r.remarks, skip)
		r.offer(Question{Reply: Reply{About: number, Answer: IgnoreRow}, Answers: readOrIgnore, Row: line.Number})
	case headingLine, noteLine:
		r.addHeading(line, role)
	case slotLine:
		if r.addHeading(line, role) == "" && !line.IsHidden() {
			r.entries = append(r.entries, entryRow{Row: row})
		}
	case entryLine:
		r.addEntry(row, answer)
	}
}

var (
	readOrIgnore = []Answer{ReadRow, IgnoreRow}
	privateOrNot = []Answer{MarkPrivate, ReadRow, IgnoreRow}
)

func (r *rowReader) addEntry(row Row, answer Answer) {
	if answer == "" && row.line.IsHidden() {
		q := Question{Reply: Reply{About: HiddenRows, Answer: IgnoreRow}, Answers: readOrIgnore, Row: row.Number}
		if r.answer(HiddenRows) == ReadRow {
			q.Answer = ReadRow
		}
		r.offer(q)
		if q.Answer == IgnoreRow {
			r.hidden = append(r.hidden, row.Number)
			return
		}
	}
	entry := entryRow{Row: row.withMergesFilled(), isDecided: answer != ""}
	if entry.isDecided {
		reply := Reply{About: strconv.Itoa(row.Number), Answer: answer}
		r.offer(Question{Reply: reply, Answers: r.entryAnswers(), Row: row.Number})
	}
	entry.apply(answer)
	r.entries = append(r.entries, entry)
}

// entryAnswers are the answers about one row that is an entry.
func (r *rowReader) entryAnswers() []Answer { return append(marksOf(r.Kind, ""), readOrIgnore...) }

// applyShared acts on an answer about many rows, such as those under a heading.
// It leaves alone a row's own status, unless that only says that it is in use.
func (e *entryRow) applyShared(answer Answer) {
	own := e.AsWritten(Status)
	if own == "" || isInUse(knownStatus(e.table.Kind, own)) || !slices.Contains(marksOf("", Status), answer) {
		e.apply(answer)
	}
}

// apply acts on an answer about the row.
func (e *entryRow) apply(answer Answer) {
	if answer == IgnoreRow || answer == SkipSection {
		e.isSkipped = true
	}
	for _, m := range markings {
		if m.answer == answer {
			e.mark(m.meaning, m.cell)
		}
	}
}

// finishRow adds a row to the table, or else its fault.
func (r *rowReader) finishRow(entry entryRow) {
	var err error
	for _, check := range []func(*entryRow) error{r.checkStruck, r.checkRow, r.checkSLN, r.checkLabels} {
		if err == nil && !entry.isSkipped {
			err = check(&entry)
		}
	}
	switch {
	case err != nil:
		r.faults.Add(err)
	case entry.isSkipped:
		r.ignored = append(r.ignored, entry.Number)
	default:
		r.Rows = append(r.Rows, entry.Row)
	}
}

func (r *rowReader) checkRow(entry *entryRow) error {
	if err := r.checkShape(entry.line); err != nil {
		return err
	}
	if err := entry.screen(); err != nil {
		return err
	}
	if err := r.readStatus(entry); err != nil || entry.isDecided || entry.isSkipped {
		return err
	}
	return r.checkOwnWords(entry.Row)
}

// checkStruck asks about a row with a cell that is read and struck through.
func (r *rowReader) checkStruck(entry *entryRow) error {
	isStruck := func(c Column) bool { return c.IsRead() && entry.line.IsStruck(c.Number-1) }
	i := slices.IndexFunc(r.Columns, isStruck)
	if i < 0 {
		return nil
	}
	answers := readOrIgnore
	if r.Kind == Radios {
		answers = slices.Concat([]Answer{MarkLost, MarkRetired}, readOrIgnore)
	}
	q := Question{Reply: Reply{About: StruckRows}, Answers: answers}
	return r.askAboutSort(q, entry, r.Columns[i], "it is struck through, and would be read as if it were not")
}

// checkSLN asks about a row that names a key and would still go out clear.
func (r *rowReader) checkSLN(entry *entryRow) error {
	if !r.Has(Privacy) || !hasSLN(entry.Row) || saysPrivate(entry.Row) {
		return nil
	}
	q := Question{Reply: Reply{About: ClearRowsWithSLN}, Answers: privateOrNot}
	c, _ := entry.column(SLN)
	return r.askAboutSort(q, entry, c, "the row names a key, and is marked as not encrypted")
}

// askAboutSort applies the answer for all rows of a sort, or returns the fault that asks for it.
func (r *rowReader) askAboutSort(q Question, entry *entryRow, c Column, problem string) error {
	if entry.isDecided {
		return nil
	}
	q.Row = entry.Number
	q.Answer = r.answer(q.About)
	if q.Answer == "" {
		return r.ask(q, entry.placeOf(c), problem)
	}
	r.offer(q)
	entry.applyShared(q.Answer)
	return nil
}

// checkShape refuses a row whose cells cannot be under their headers.
func (r *rowReader) checkShape(line table.Line) error {
	header := r.layout.header
	at := r.layout.place(line.Number)
	if header.Width > 0 && len(line.Cells) > header.Width && r.Kind != Sites {
		return at.Faultf(remark.Unreadable,
			"has %d cells under %d headers; put quotes round any value that holds the separator",
			len(line.Cells), header.Width).AsPredicate()
	}
	if isHeader(line) && len(header.Cells) > 0 {
		return at.Faultf(remark.Unreadable,
			"is another header, unlike that in row %d; save each table as a file of its own",
			header.Number).AsPredicate()
	}
	return nil
}
