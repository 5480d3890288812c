// Package importer brings lists of channels, talkgroups, individuals and sites
// into a personality: tables, SDRTrunk's playlists and Motorola's CPS XML. It
// also writes channels out for CHIRP.
package importer

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"keywright/internal/column"
	"keywright/internal/limit"
	"keywright/internal/markup"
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
)

// Noun is what one entry of the list is called.
func (k Kind) Noun() string { return strings.TrimSuffix(string(k), "s") }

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
	// Columns says how a table was read. It is also set where a column stops the import.
	Columns column.Mapping `json:"mapping,omitzero"`
}

// Options shape an import.
type Options struct {
	// System is created if need be.
	System string
	// Columns are the officer's decisions about a table's columns.
	Columns []column.Choice
	// Wording says the remedies in notes.
	Wording remedy.Wording
}

// maxRows leaves room for rows that are skipped.
const maxRows = 2 * model.MaxEntries

// source is a file that has been opened.
type source struct {
	kind Kind
	rows int
	// addTo adds the file's entries, and lists every bad one.
	addTo func(*job) error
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
	s, mapping, err := open(data, options)
	failed := Report{Columns: mapping}
	if err != nil {
		return failed, err
	}
	if s.rows > maxRows {
		return failed, limit.Errorf("it has %d rows, and a personality holds %d entries; split it",
			s.rows, model.MaxEntries)
	}
	j, err := newJob(p.Clone(), options.System, s.kind)
	if err != nil {
		return failed, err
	}
	if err := s.addTo(j); err != nil {
		return failed, err
	}
	j.Columns = mapping
	j.Notes = append(limit.Lines(j.Notes), mapping.Lines()...)
	if j.Added+j.Present == 0 {
		reasons := cmp.Or(strings.Join(limit.Lines(j.Skipped), "\n"), "it has no rows")
		return j.Report, fmt.Errorf("none of its %s can be used:\n%s", s.kind, reasons)
	}
	if err := j.checkSize(); err != nil {
		return failed, err
	}
	*p = *j.p
	return j.Report, nil
}

func open(data []byte, options Options) (source, column.Mapping, error) {
	var openXML func([]byte) (source, error)
	switch markup.Root(data) {
	case codeplugRoot:
		openXML = openCodeplug
	case playlistRoot:
		openXML = openPlaylist
	default:
		return openTable(data, options)
	}
	if len(options.Columns) > 0 {
		return source{}, column.Mapping{}, errors.New("it is XML, and has no columns to decide about")
	}
	s, err := openXML(data)
	return s, column.Mapping{}, err
}

func unmarshal(data []byte, into any) error {
	if len(data) > table.MaxSize {
		return limit.Errorf("it is over the limit of %d MiB; split it", table.MaxSize>>20)
	}
	return markup.Unmarshal(data, into)
}

func openTable(data []byte, options Options) (source, column.Mapping, error) {
	t, badRows := column.Read(data, column.Request{
		Kinds:   []column.Kind{column.Channels, column.Talkgroups, column.Sites, column.Units},
		Choices: options.Columns,
		MaxRows: maxRows,
		Wording: options.Wording,
	})
	switch {
	case errors.Is(badRows, column.ErrKind):
		return source{}, column.Mapping{}, ErrUnknownKind
	case t == nil:
		return source{}, column.Mapping{}, badRows
	case badRows != nil && len(t.Rows) == 0:
		return source{}, t.Mapping, badRows
	}
	addTo := func(j *job) error { return limit.Join(badRows, j.addTable(t)) }
	return source{kind: tableKinds[t.Kind], rows: len(t.Rows), addTo: addTo}, t.Mapping, nil
}

func (j *job) addTable(t *column.Table) error {
	j.Notes = append(j.Notes, t.Notes...)
	var addRow func(column.Row) error
	switch j.Kind {
	case Channels:
		addRow = j.channelRow
		j.Notes = append(j.Notes, channelAssumptions(t)...)
	case Talkgroups:
		addRow = j.talkgroupRow
		if !t.Has(column.Mode, column.Privacy, column.SLN) {
			j.Notes = append(j.Notes, noModes)
		}
	case Individuals:
		addRow = j.individualRow
	case Sites:
		addRow = j.siteRow
	}
	var faults limit.Faults
	for _, row := range t.Rows {
		faults.Add(addRow(row))
	}
	return faults.Err()
}

const noModes = "the list gives no modes, so its groups are digital and not private"
