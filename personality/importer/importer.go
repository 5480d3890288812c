// Package importer brings lists of channels, talkgroups, individuals and sites
// into a personality: tables, SDRTrunk's playlists and Motorola's CPS XML. It
// also writes channels out for CHIRP.
package importer

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/internal/column"
	"keywright/internal/limit"
	"keywright/internal/markup"
	"keywright/internal/remark"
	"keywright/internal/remedy"
	"keywright/internal/table"
	"keywright/personality/model"
)

// Kind is a kind of list.
type Kind string

// The kinds.
const (
	Channels    Kind = "channels"
	Talkgroups  Kind = "talkgroups"
	Sites       Kind = "sites"
	Individuals Kind = "individuals"
	// Entries is the kind of a workbook whose sheets are of several kinds.
	Entries Kind = "entries"
)

// Noun is what one entry of the list is called.
func (k Kind) Noun() string {
	if k == Entries {
		return "entry"
	}
	return strings.TrimSuffix(string(k), "s")
}

// ErrUnknownKind means that a file is none of the kinds.
var ErrUnknownKind = errors.New("it is not a list of channels (Name, Frequency), " +
	"talkgroups (Decimal, Alpha Tag, Mode), individuals (Unit ID, Name) or sites (Site Dec, Frequencies)")

// Report says what an import did.
type Report struct {
	Kind  Kind `json:"kind"`
	Added int  `json:"added"`
	// Present counts the rows that the system already had.
	Present int `json:"present"`
	// Private counts the added entries that still need a key.
	Private int      `json:"private"`
	Skipped []string `json:"skipped"`
	// Notes end with the words of Columns.
	Notes []string `json:"notes"`
	// Remarks are the values from which Skipped and Notes are worded.
	Remarks []remark.Remark `json:"remarks,omitempty"`
	// Columns says how a table was read. It is also set where a column stops the import.
	Columns column.Mapping `json:"mapping,omitzero"`
}

// Options shape an import.
type Options struct {
	// System is created if need be.
	System string
	// Decisions are the officer's, about a table's columns, rows and sheets.
	Decisions column.Decisions
	// Columns are added to those of Decisions.
	Columns []column.Choice
	// Wording says the remedies in notes.
	Wording remedy.Wording

	// toCompare is set where a codeplug is read by itself.
	toCompare bool
}

// maxRows leaves room for rows that are skipped.
const maxRows = 2 * model.MaxEntries

// source is an XML file that has been opened, or one table.
type source struct {
	kind Kind
	rows int
	// addTo adds its entries, and lists every bad one.
	addTo func(*job) error
	// entersSystems is set where addTo chooses the systems itself.
	entersSystems bool
}

// tableKinds has the kinds of table that a personality takes.
var tableKinds = map[column.Kind]Kind{
	column.Channels:   Channels,
	column.Talkgroups: Talkgroups,
	column.Sites:      Sites,
	column.Units:      Individuals,
}

// Recognize tells a file's kind by its content.
func Recognize(data []byte) (Kind, bool) {
	switch markup.Root(data) {
	case codeplugRoot:
		return Channels, true
	case playlistRoot:
		return Talkgroups, true
	}
	mapping, _ := column.Map(data, column.Request{}) // what cannot be read has no kind
	kind, ok := tableKinds[mapping.Kind]
	return kind, ok
}

// Import is [ImportWith] for a file that needs no decision.
func Import(p *model.Personality, system string, data []byte) (Report, error) {
	return ImportWith(p, data, Options{System: system})
}

// ImportWith adds a file's entries to a system. On an error the personality is unchanged.
func ImportWith(p *model.Personality, data []byte, options Options) (Report, error) {
	sources, file, badRows := open(data, options)
	failed := Report{Columns: file.Mapping()}
	if len(sources) == 0 {
		return failed, badRows
	}
	j, err := newJob(p.Clone(), options.System)
	if err != nil {
		return failed, err
	}
	j.add(file.Remarks...)
	var faults limit.Faults
	faults.Add(badRows)
	for _, s := range sources {
		if err := j.begin(s); err != nil {
			return failed, err
		}
		faults.Add(s.addTo(j))
	}
	if err := faults.Err(); err != nil {
		return failed, err
	}
	report := j.report(file)
	if j.Added+j.Present == 0 {
		return report, j.nothingUsable()
	}
	if err := j.checkSize(); err != nil {
		return failed, err
	}
	*p = *j.p
	return report, nil
}

// report words the job's remarks.
func (j *job) report(file column.File) Report {
	report := j.Report
	report.Columns = file.Mapping()
	report.Remarks = slices.Concat(j.skips, remark.First(j.notes), file.ColumnNotes())
	report.Skipped = remark.Words(report.Remarks, remark.Skip)
	report.Notes = remark.Words(report.Remarks, remark.Note)
	return report
}

// nothingUsable is the error of a file whose every row is skipped.
func (j *job) nothingUsable() error {
	if len(j.skips) == 0 {
		return fmt.Errorf("none of its %s can be used: it has no rows", j.Kind)
	}
	var faults limit.Faults
	faults.Add(fmt.Errorf("none of its %s can be used", j.Kind))
	for _, skip := range j.skips {
		skip.Severity = remark.Fault
		faults.Add(skip)
	}
	return faults.Err()
}

// open returns what can be imported of a file. The error may come with sources, where only some rows are bad.
func open(data []byte, options Options) ([]source, column.File, error) {
	decisions := options.Decisions.With(options.Columns)
	var openXML func([]byte) (source, error)
	switch markup.Root(data) {
	case codeplugRoot:
		openXML = func(data []byte) (source, error) { return openCodeplug(data, options.toCompare) }
	case playlistRoot:
		openXML = openPlaylist
	default:
		return openTables(data, decisions, options.Wording)
	}
	if !decisions.IsZero() {
		return nil, column.File{}, errors.New("it is XML, and has no columns to decide about")
	}
	s, err := openXML(data)
	if err != nil {
		return nil, column.File{}, err
	}
	return []source{s}, column.File{}, nil
}

func unmarshal(data []byte, into any) error {
	if len(data) > table.MaxSize {
		return limit.Errorf("it is over the limit of %d MiB; split it", table.MaxSize>>20)
	}
	return markup.Unmarshal(data, into)
}

func openTables(data []byte, decisions column.Decisions, wording remedy.Wording) ([]source, column.File, error) {
	file, err := column.Read(data, column.Request{
		Kinds:     []column.Kind{column.Channels, column.Talkgroups, column.Sites, column.Units},
		Decisions: decisions,
		MaxRows:   maxRows,
		Wording:   wording,
	})
	if errors.Is(err, column.ErrKind) {
		return nil, file, ErrUnknownKind
	}
	var sources []source
	for _, t := range file.Tables {
		if err == nil || len(t.Rows) > 0 {
			addTo := func(j *job) error { return j.addTable(t) }
			sources = append(sources, source{kind: tableKinds[t.Kind], rows: len(t.Rows), addTo: addTo})
		}
	}
	return sources, file, err
}

func (j *job) addTable(t *column.Table) error {
	at := remark.Place{Sheet: t.Sheet}
	var addRow func(column.Row) error
	switch t.Kind {
	case column.Channels:
		addRow = j.channelRow
		for _, assumption := range channelAssumptions(t) {
			j.note(at, remark.Assumed, "%s", assumption)
		}
	case column.Talkgroups:
		addRow = j.talkgroupRow
		if !t.Has(column.Mode, column.Privacy, column.SLN) {
			j.note(at, remark.Assumed, noModes)
		}
	case column.Sites:
		addRow = j.siteRow
	default:
		addRow = j.individualRow
	}
	var faults limit.Faults
	for _, row := range t.Rows {
		faults.Add(addRow(row))
	}
	return faults.Err()
}

const noModes = "the list gives no modes, so its talkgroups are digital and clear " +
	"unless a remark or a heading marks them as encrypted"
