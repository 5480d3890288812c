// Package rosterfile reads a table of radios, as an officer or an asset system keeps it.
package rosterfile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"keywright/app/station/internal/rules/roster"
	"keywright/internal/column"
	"keywright/internal/limit"
	"keywright/internal/remark"
	"keywright/internal/remedy"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/store"
)

var fields = roster.Fields()

func init() {
	for _, f := range fields {
		if f.Headers != "" {
			column.DeclareRosterField(column.Meaning(f.Name), f.Headers)
		}
	}
}

// File is a roster's good rows, and what the officer should know of it.
type File struct {
	Rows    []Row
	Remarks []remark.Remark
	// ColumnNotes say how the columns of each sheet were read, and Mapping how those of the first were.
	ColumnNotes []remark.Remark
	Mapping     column.Mapping
}

// Row is one radio.
type Row struct {
	Place remark.Place
	// Edit has each field that the row gives, but for the key groups.
	Edit roster.Edit
	// Groups is the cell as written, since only the vault can tell how to split it.
	Groups string
	// Placeholders are the fields for which it has a word such as N/A.
	Placeholders []roster.Field
}

func orZero[T any](given *T) (value T) {
	if given != nil {
		return *given
	}
	return value
}

// Listed is what the row says of which radio it is.
func (r Row) Listed() roster.Listed {
	return roster.Listed{
		Row: r.Place.String(), Name: orZero(r.Edit.Name), Serial: orZero(r.Edit.Serial), UnitID: orZero(r.Edit.UnitID),
	}
}

// Read returns the good rows even with an error, which lists the bad ones.
func Read(data []byte, decisions column.Decisions, wording remedy.Wording) (File, error) {
	request := column.Request{Kinds: []column.Kind{column.Radios, column.Units}, Decisions: decisions, Wording: wording}
	tables, err := column.Read(data, request)
	if choices := choicesOfExport(tables.Mapping()); choices != nil {
		request.Decisions = decisions.With(choices)
		tables, err = column.Read(data, request)
	}
	file := File{Remarks: tables.Remarks, ColumnNotes: tables.ColumnNotes(), Mapping: tables.Mapping()}
	rows := tables.Rows()
	if len(rows) == 0 && err != nil {
		return file, err
	}
	if len(rows) == 0 {
		return file, errors.New("it lists no radios")
	}
	var faults limit.Faults
	faults.Add(err)
	for _, cells := range rows {
		row, err := readRow(cells)
		if err == nil {
			file.Rows = append(file.Rows, row)
		}
		if serial := string(orZero(row.Edit.Serial)); err == nil && serial != cells.Text(column.Serial) {
			file.Remarks = append(file.Remarks, cells.PlaceOf(column.Serial).Notef(remark.Altered,
				"it is written as a number, and was read as the serial number %s", serial))
		}
		faults.Add(err)
	}
	file.Remarks = append(file.Remarks, noteBareNames(rows)...)
	return file, faults.Err()
}

// noteBareNames points out the rows that could be headings.
func noteBareNames(rows []column.Row) []remark.Remark {
	var bare []string
	for _, row := range rows {
		if row.Filled() == 1 && row.Text(column.Name) != "" {
			bare = append(bare, fmt.Sprint(row.Number))
		}
	}
	if len(bare) == 0 || len(bare) == len(rows) {
		return nil
	}
	return []remark.Remark{remark.Notef(remark.Assumed,
		"only a name is in %s (%s); each is taken for a radio, so remove any that is a heading",
		text.Count(len(bare), "row"), text.Some(bare))}
}

func readRow(cells column.Row) (Row, error) {
	row := Row{Place: cells.Place(), Groups: cells.Text(column.Groups)}
	var faults limit.Faults
	for _, f := range fields {
		from := column.Meaning(f.Name)
		isZero := f.Kind == roster.NumberField && cells.Text(from) == "0"
		switch {
		case isZero, cells.Text(from) == "" && cells.AsWritten(from) != "":
			row.Placeholders = append(row.Placeholders, f)
		case cells.Text(from) != "" && f.Kind != roster.GroupsField:
			faults.Add(readField(cells, f, &row.Edit))
		}
	}
	row.Edit.Own = &[]store.OwnField{}
	for _, cell := range cells.Own() {
		*row.Edit.Own = append(*row.Edit.Own, store.OwnField{Column: cell.Header, Value: text.OneLine(cell.Value)})
	}
	if row.Edit.Name == nil && row.Edit.Serial == nil && row.Edit.UnitID == nil && faults.Err() == nil {
		faults.Add(row.Place.Faultf(remark.BadValue, "it has no name, serial number or Radio ID; give it one"))
	}
	return row, faults.Err()
}

func readField(cells column.Row, f roster.Field, edit *roster.Edit) error {
	from := column.Meaning(f.Name)
	value := cells.Text(from)
	switch {
	case f.Kind == roster.NumberField:
		n, err := cells.Int(from, 1, f.Max)
		if err != nil {
			return err
		}
		value = strconv.Itoa(n)
	case f.Kind == roster.ChoiceField:
		value = strings.ToLower(value)
	case from == column.Notes:
		value = text.OneLine(value)
	case from == column.Serial:
		if err := table.CheckNotRounded(value); err != nil {
			return cells.Fault(from, err)
		}
		value = table.PlainDigits(value)
	}
	return f.Set(edit, value)
}

// KnownGroups are the vault's key groups that have a separator in their names, as KFDtool allows.
type KnownGroups struct {
	// byParts finds a name by its partsKey.
	byParts   map[string]string
	mostParts int
}

func partsKey(parts []string) string { return strings.ToLower(strings.Join(parts, "\n")) }

// Add takes any groups, and keeps those that a list would split.
func (k *KnownGroups) Add(names []string) {
	for _, name := range names {
		if !strings.ContainsAny(name, table.ListSeparators) {
			continue
		}
		if k.byParts == nil {
			k.byParts = map[string]string{}
		}
		parts := table.SplitList(name)
		k.byParts[partsKey(parts)] = name
		k.mostParts = max(k.mostParts, len(parts))
	}
}

// Split divides a cell into groups, and keeps each known one whole.
func (k KnownGroups) Split(cell string) (groups []string) {
	lower := strings.ToLower(cell)
	for parts := table.SplitList(cell); len(parts) > 0; {
		group := parts[0]
		used := 1
		for n := 1; n <= min(k.mostParts, len(parts)); n++ {
			// With another separator, as in Police; Fire, they are still two.
			name, known := k.byParts[partsKey(parts[:n])]
			if known && strings.Contains(lower, strings.ToLower(name)) {
				group = name
				used = n
			}
		}
		groups = append(groups, group)
		parts = parts[used:]
	}
	return groups
}
