package importing

import (
	"path/filepath"
	"slices"

	"keywright/internal/column"
	"keywright/internal/remark"
	"keywright/personality"
	"keywright/personality/importer"
)

// MapColumns finds how a table would be read with the choices so far, for a
// preview. It reads no rows, and holds nothing of a cell but the headers.
func MapColumns(data []byte, choices []column.Choice) (column.Mapping, error) {
	return column.Map(data, column.Request{Decisions: column.Decisions{Columns: choices}})
}

// listed has the kinds of table that each import takes.
var listed = map[FileKind][]column.Kind{
	KeyTable:     {column.Keys},
	Roster:       {column.Radios, column.Units},
	ChannelTable: {column.Channels, column.Talkgroups, column.Sites, column.Units},
}

// TableRequest is how the import of a kind of file asks for its table.
func TableRequest(as FileKind, decisions column.Decisions) column.Request {
	return column.Request{Kinds: listed[as], Decisions: decisions}
}

// TableView says how to preview a table.
type TableView struct {
	// As is the kind of file that is being imported.
	As        FileKind
	Decisions column.Decisions
	// Remarks are the faults and notes of the import's dry run.
	Remarks []remark.Remark
}

// ShowTable shows a table as its import would read it, with each remark on its
// row. A file that is not a table has no columns.
func ShowTable(data []byte, view TableView) (column.Preview, error) {
	if RecognizeFormat(data) != UnknownFile {
		return column.Preview{}, nil
	}
	return column.Show(data, TableRequest(view.As, view.Decisions), view.Remarks)
}

// MappingsBeside is the file of saved mappings in a vault's folder. It is not in
// the vault, since a personality is imported without one.
func MappingsBeside(vault string) column.Mappings {
	return column.Mappings(filepath.Join(filepath.Dir(vault), "keywright-mappings.json"))
}

// MeaningsFor is [ColumnMeanings] for the import of a kind of file. Where it is
// in doubt what the table lists, it has all that the import could use.
func MeaningsFor(as FileKind, m column.Mapping) []column.Meaning {
	if m.Kind != column.Units && slices.Contains(listed[as], m.Kind) {
		return ColumnMeanings(m)
	}
	var offered []column.Meaning
	for _, kind := range listed[as] {
		offered = append(offered, column.Meanings(kind)...)
	}
	return slices.DeleteFunc(column.Meanings(""), func(m column.Meaning) bool { return !slices.Contains(offered, m) })
}

// ColumnMeanings lists what the officer may choose for a column of that table.
func ColumnMeanings(m column.Mapping) []column.Meaning { return column.Meanings(m.Kind) }

// ImportList adds channels, talkgroups, individuals or sites to a personality's system.
func ImportList(d *personality.Document, data []byte, options importer.Options) (importer.Report, error) {
	if err := Misdirected(RecognizeFormat(data), ChannelTable); err != nil {
		return importer.Report{}, err
	}
	report, err := importer.ImportWith(d.Personality, data, options)
	return report, ExplainTable(data, ChannelTable, err)
}
