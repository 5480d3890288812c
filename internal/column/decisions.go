package column

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Decisions are all that the officer has decided about a table.
type Decisions struct {
	Columns []Choice `json:"columns,omitempty"`
	// Rows answer the questions about headings and rows, and Statuses those about the words of a status column.
	Rows     []Reply `json:"rows,omitempty"`
	Statuses []Reply `json:"statuses,omitempty"`
	// Sheets names the sheets of a workbook to read, or numbers them from 1. AllSheets
	// reads each visible one of a wanted kind. With neither, the likeliest one is read.
	Sheets    []string `json:"sheets,omitempty"`
	AllSheets bool     `json:"all_sheets,omitempty"`
}

// IsZero reports whether nothing is decided.
func (d Decisions) IsZero() bool {
	return len(d.Columns)+len(d.Rows)+len(d.Statuses)+len(d.Sheets) == 0 && !d.AllSheets
}

// With returns the decisions with more choices of columns.
func (d Decisions) With(columns []Choice) Decisions {
	d.Columns = slices.Concat(columns, d.Columns)
	return d
}

// Choice is the officer's decision about a column.
type Choice struct {
	// Column is a header, in any case, or a number from 1.
	Column   string
	Meaning  Meaning
	Notation Notation
	// Sheet, if set, keeps the choice to one of the sheets that are read.
	Sheet string `json:",omitempty"`
}

// ParseChoice reads HEADER=MEANING. The meaning may end in a notation, as key-id-hex does.
func ParseChoice(s string) (Choice, error) {
	header, name, ok := cutLast(s, "=")
	if !ok {
		return Choice{}, errors.New("give a column's header or number, then =, then its meaning")
	}
	for _, meaning := range Meanings("") {
		for _, notation := range append([]Notation{""}, meaning.Notations()...) {
			if fold(meaning.In(notation)) == fold(name) {
				return Choice{Column: header, Meaning: meaning, Notation: notation}, nil
			}
		}
	}
	// Any header that we know will do as a meaning's name.
	if found := spelled(name); len(found) > 0 && !found[0].loose {
		return Choice{Column: header, Meaning: found[0].meaning, Notation: found[0].notation}, nil
	}
	return Choice{}, fmt.Errorf("there is no such meaning; choose one of %s", list(Meanings("")))
}

// cutLast splits at the last separator. It fails unless something comes before that.
func cutLast(s, separator string) (before, after string, ok bool) {
	at := strings.LastIndex(s, separator)
	if at < 0 {
		return "", s, false
	}
	before = strings.TrimSpace(s[:at])
	return before, strings.TrimSpace(s[at+len(separator):]), before != ""
}

func list[T ~string](items []T) string {
	var names []string
	for _, item := range items {
		names = append(names, string(item))
	}
	return strings.Join(names, ", ")
}

// Answer is what the officer says of a heading, a row or a status.
type Answer string

// The answers that say what is read.
const (
	// IgnoreRow leaves the row out. Of a heading, it means that the heading says nothing of other rows.
	IgnoreRow Answer = "ignore"
	// ReadRow takes the row for an entry, as its cells stand.
	ReadRow Answer = "read"
	// SkipSection leaves out a heading and the rows under it.
	SkipSection Answer = "skip-section"
)

// The answers that give a row a value, or give it to each row under a heading.
const (
	MarkPrivate     Answer = "private"
	MarkReceiveOnly Answer = "receive-only"
	MarkActive      Answer = "active"
	MarkInService   Answer = "in-service"
	MarkInRepair    Answer = "in-repair"
	MarkSpare       Answer = "spare"
	MarkMissing     Answer = "missing"
	MarkLost        Answer = "lost"
	MarkRetired     Answer = "retired"
)

// marking is the cell that an answer stands for.
type marking struct {
	answer  Answer
	kinds   []Kind
	meaning Meaning
	cell    string
}

var markings = []marking{
	{answer: MarkPrivate, kinds: ofCalls, meaning: Privacy, cell: "yes"},
	{answer: MarkReceiveOnly, kinds: ofChannels, meaning: ReceiveOnly, cell: "yes"},
	{answer: MarkActive, kinds: ofKeys, meaning: Status, cell: string(MarkActive)},
	{answer: MarkInService, kinds: ofRadios, meaning: Status, cell: string(MarkInService)},
	{answer: MarkInRepair, kinds: ofRadios, meaning: Status, cell: string(MarkInRepair)},
	{answer: MarkSpare, kinds: ofRadios, meaning: Status, cell: string(MarkSpare)},
	{answer: MarkMissing, kinds: ofRadios, meaning: Status, cell: string(MarkMissing)},
	{answer: MarkLost, kinds: ofRadios, meaning: Status, cell: string(MarkLost)},
	{answer: MarkRetired, kinds: ofRadios, meaning: Status, cell: string(MarkRetired)},
}

// marksOf lists the answers that give a value in a kind of table, or with "" in any.
// With a meaning, it lists only that one's.
func marksOf(kind Kind, meaning Meaning) (answers []Answer) {
	for _, m := range markings {
		if (kind == "" || slices.Contains(m.kinds, kind)) && (meaning == "" || m.meaning == meaning) {
			answers = append(answers, m.answer)
		}
	}
	return answers
}

func rowAnswers(kind Kind) []Answer {
	return append(marksOf(kind, ""), SkipSection, ReadRow, IgnoreRow)
}

func statusAnswers(kind Kind) []Answer { return append(marksOf(kind, Status), IgnoreRow) }

// What a reply may be about, beside a row's number and a heading's words: all the rows of some sort.
const (
	StruckRows = "struck"
	HiddenRows = "hidden"
	// ClearRowsWithSLN are marked as not encrypted, and yet name a key.
	ClearRowsWithSLN = "clear-with-sln"
	// RowsCalledEncrypted mention encryption only in a name, a description or a zone.
	RowsCalledEncrypted = "called-encrypted"
)

func isSortOfRow(about string) bool {
	return slices.Contains([]string{StruckRows, HiddenRows, ClearRowsWithSLN, RowsCalledEncrypted}, about)
}

// Reply is the officer's answer to a [Question].
type Reply struct {
	// About is a row's number, a heading's words or a sort of row; or a status as the file writes it.
	About  string `json:"about"`
	Answer Answer `json:"answer"`
	// Sheet, if set, keeps the reply to one of the sheets that are read.
	Sheet string `json:"sheet,omitempty"`
}

// row is the number that a reply is about, or 0.
func (r Reply) row() int {
	number, _ := strconv.Atoi(r.About)
	return number
}

// IsByNumber reports whether a reply is about one row of one file.
func (r Reply) IsByNumber() bool { return r.row() > 0 }

// ParseRowReply reads ROW=ANSWER, where ROW may be a number on one sheet, as North!3 is.
func ParseRowReply(s string) (Reply, error) {
	reply, err := parseReply(s, "a row's number or a heading's words", rowAnswers(""))
	sheet, row, hasSheet := cutLast(reply.About, "!")
	if onSheet := (Reply{About: row, Answer: reply.Answer, Sheet: sheet}); hasSheet && onSheet.row() > 0 {
		return onSheet, err
	}
	return reply, err
}

// ParseStatusReply reads STATUS=ANSWER.
func ParseStatusReply(s string) (Reply, error) {
	return parseReply(s, "a status as the file writes it", statusAnswers(""))
}

func parseReply(s, subject string, answers []Answer) (Reply, error) {
	about, name, ok := cutLast(s, "=")
	i := slices.IndexFunc(answers, func(a Answer) bool { return fold(string(a)) == fold(name) })
	if !ok || i < 0 {
		return Reply{}, fmt.Errorf("give %s, then =, then one of %s", subject, list(answers))
	}
	return Reply{About: about, Answer: answers[i]}, nil
}

// Question is something about a table's rows that the officer may decide.
type Question struct {
	// Reply is what to add to the decisions, with one of Answers. Its own answer is the one in force, if any.
	Reply
	// IsStatus is set where the reply belongs in [Decisions.Statuses].
	IsStatus bool
	Answers  []Answer
	// Row is the first row that raised it, or 0 for a sheet's name.
	Row int
}
