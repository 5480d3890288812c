package column

import (
	"errors"
	"fmt"
	"slices"

	"keywright/internal/limit"
	"keywright/internal/remark"
	"keywright/internal/remedy"
)

// Request says how to read a table.
type Request struct {
	// Kinds are those that the caller can use. With none, any will do.
	Kinds []Kind
	Decisions
	// MaxRows, if set, is a limit below that of any table.
	MaxRows int
	// Wording says the remedies in notes.
	Wording remedy.Wording
}

// File is what was read of a CSV file, or of the chosen sheets of a workbook.
type File struct {
	Tables []*Table
	// Remarks say what was passed over, and what could have been read another way. None is a fault.
	Remarks []remark.Remark
}

// Table is the rows of one sheet, and how its columns were read.
type Table struct {
	Mapping
	Rows []Row
	// places has each meaning's columns, of which most have one.
	places    map[Meaning][]Column
	remarks   []remark.Remark
	questions []Question
	// leftOut has the numbers of the entries that are hidden, or that the officer has had left out.
	leftOut []int
}

// Rows returns the good rows of every table.
func (f File) Rows() (rows []Row) {
	for _, t := range f.Tables {
		rows = append(rows, t.Rows...)
	}
	return rows
}

// Mapping is that of the first table with an undecided column, or else of the first.
func (f File) Mapping() Mapping {
	if len(f.Tables) == 0 {
		return Mapping{}
	}
	i := slices.IndexFunc(f.Tables, func(t *Table) bool { return t.undecided() != nil })
	return f.Tables[max(0, i)].Mapping
}

// ColumnNotes says how the columns of each table were read.
func (f File) ColumnNotes() (notes []remark.Remark) {
	for _, t := range f.Tables {
		notes = append(notes, t.notes()...)
	}
	return notes
}

// anchors are the meanings of which a row of each kind needs one, to be an entry.
var anchors = map[Kind][]Meaning{
	Keys: {Key}, Channels: {RX}, Talkgroups: {Talkgroup}, Sites: {Site}, Units: {UnitID},
	Radios: {Name, Serial, UnitID},
}

// Map finds how a file would be read, whether or not that stops the import.
// The kind is the file's own, even where the request wants another.
func Map(data []byte, request Request) (Mapping, error) {
	s, err := open(data, request)
	if err != nil {
		return Mapping{}, err
	}
	return s.read[0].mapping(request.kindOf(s.read[0]))
}

// Read returns a file's rows. Where only some rows are bad, the others come
// with the error, so that the caller can add the faults that it finds itself.
// A table with an undecided column has its mapping and no rows.
func Read(data []byte, request Request) (File, error) {
	s, err := open(data, request)
	if err != nil {
		return File{}, err
	}
	var file File
	var faults limit.Faults
	used := map[Reply]bool{}
	for _, l := range s.read {
		if !request.wants(l.kind()) && l.isAmongOthers {
			return File{}, l.place(0).Fault(remark.Unreadable, errOtherKind)
		}
		if !request.wants(l.kind()) {
			return File{}, ErrKind
		}
		t, err := l.table(request, used)
		if t == nil {
			return File{}, err
		}
		faults.Add(err)
		file.Tables = append(file.Tables, t)
		file.Remarks = append(file.Remarks, t.remarks...)
	}
	others := s.remarksOnUnread(file.Tables[0].Kind, request)
	if faults.Err() == nil {
		others = append(others, remarksOnUnused(request.Rows, used)...)
	}
	for _, r := range others {
		if r.Severity == remark.Fault {
			faults.Add(r)
		} else {
			file.Remarks = append(file.Remarks, r)
		}
	}
	return file, faults.Err()
}

var errOtherKind = errors.New("its columns are not those of such a list; leave the sheet out")

// remarksOnUnused names the replies that are about nothing in the file. Those
// about words are only noted, since a saved mapping may come from a file that had them.
func remarksOnUnused(replies []Reply, used map[Reply]bool) (remarks []remark.Remark) {
	for _, reply := range replies {
		switch {
		case used[reply], isSortOfRow(reply.About):
		case reply.row() > 0:
			remarks = append(remarks, remark.Place{}.Faultf(remark.Undecided,
				"it has nothing to decide in row %d; check the number", reply.row()))
		default:
			remarks = append(remarks, remark.Notef(remark.NotRead, "no heading or row is %q", reply.About))
		}
	}
	return remarks
}

// table reads one sheet, and adds the replies that it uses to a set. The table is nil if a choice does not fit.
func (l *layout) table(request Request, used map[Reply]bool) (*Table, error) {
	mapping, err := l.mapping(request.kindOf(l))
	if err != nil {
		return nil, err
	}
	t := &Table{Mapping: mapping, places: map[Meaning][]Column{}}
	for _, c := range mapping.Columns {
		if c.IsRead() {
			t.places[c.Meaning] = append(t.places[c.Meaning], c)
		}
	}
	if err := mapping.undecided(); err != nil {
		return t, err
	}
	if t.Kind == "" {
		return t, ErrKind
	}
	if !t.Has(anchors[t.Kind]...) {
		return t, t.Require(anchors[t.Kind][0])
	}
	err = readRows(t, l, request, used)
	t.noteColumns(l, request.Wording)
	return t, err
}

func (r Request) wants(kind Kind) bool {
	return kind != "" && (len(r.Kinds) == 0 || slices.Contains(r.Kinds, kind))
}

// kindOf takes a list of units for radios, where those are wanted.
func (r Request) kindOf(l *layout) Kind {
	kind := l.kind()
	if kind == Units && l.says(UnitID) && slices.Contains(r.Kinds, Radios) {
		return Radios
	}
	return kind
}

func (l *layout) mapping(kind Kind) (Mapping, error) {
	columns, err := l.assign(kind)
	if err != nil {
		return Mapping{}, err
	}
	if kind == Sites {
		l.runOn(columns)
	} else if l.header.Width > 0 {
		// A cell beyond the last header is a fault of its row.
		columns = columns[:min(len(columns), l.header.Width)]
	}
	l.raiseConcerns(kind, columns)
	if kind == Radios {
		l.keepOwn(columns)
	}
	columns = slices.DeleteFunc(columns, func(c Column) bool {
		candidate := l.columns[c.Number-1]
		return candidate.header == "" && len(candidate.sample) == 0
	})
	return Mapping{Kind: kind, Columns: columns, Sheet: l.place(0).Sheet}, nil
}

// runOn gives a site's frequencies the columns after theirs that have no header.
func (l *layout) runOn(columns []Column) {
	first := slices.IndexFunc(columns, func(c Column) bool { return c.Meaning == Frequencies })
	for i := first + 1; first >= 0 && i < len(columns); i++ {
		if l.columns[i].header == "" && !l.columns[i].isChosen() {
			columns[i] = Column{Number: i + 1, Meaning: Frequencies, Basis: ByPosition}
		}
	}
}

// Has reports whether any of the meanings has a column.
func (t *Table) Has(meanings ...Meaning) bool {
	return slices.ContainsFunc(meanings, func(m Meaning) bool { return len(t.places[m]) > 0 })
}

// Require is an error unless a column has the meaning.
func (t *Table) Require(meaning Meaning) error {
	if t.Has(meaning) {
		return nil
	}
	at := remark.Place{Sheet: t.Sheet}
	faults := []error{at.Faultf(remark.Undecided, "it lists %s, but no column was found for the %s", t.Kind, meaning)}
	notes := t.notes()
	for i, note := range notes {
		cause := errors.New(note.Text)
		if i == len(notes)-1 {
			cause = fmt.Errorf("%w; %w", cause, remedy.DecideColumn)
		}
		faults = append(faults, at.Fault(remark.Columns, cause))
	}
	return limit.Join(faults...)
}

var isPadded = like(`0\d{3,5}`)

// noteColumns points out the columns that are read and hidden, and decimal IDs
// such as 0010, which radio software would show in hex.
func (t *Table) noteColumns(l *layout, wording remedy.Wording) {
	for _, c := range t.Columns {
		at := t.place(c)
		if c.IsRead() && slices.Contains(l.sheet.HiddenColumns, c.Number-1) {
			t.remarks = append(t.remarks, at.Notef(remark.Assumed, "is hidden, and was read").AsPredicate())
		}
		if slices.Contains(ids, c.Meaning) && c.Notation == "" && some(isPadded)(l.columns[c.Number-1].sample) {
			note := at.Notef(remark.Assumed,
				"has leading zeros, as hex often has, and was read as decimal: 0010 is 10, not 16; %s",
				wording.Say(remedy.ReadAsHex, c.Label(), c.Meaning.In(Hex)))
			t.remarks = append(t.remarks, note.AsPredicate())
		}
	}
}
