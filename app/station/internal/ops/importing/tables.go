package importing

import (
	"slices"

	"keywright/internal/column"
	"keywright/personality"
	"keywright/personality/importer"
)

// MapColumns finds how a table would be read with the choices so far, for a
// preview. It reads no rows, and holds nothing of a cell but the headers.
func MapColumns(data []byte, choices []column.Choice) (column.Mapping, error) {
	return column.Map(data, column.Request{Choices: choices})
}

// listed has the kinds of table that each import takes.
var listed = map[FileKind][]column.Kind{
	KeyTable:     {column.Keys},
	Roster:       {column.Radios, column.Units},
	ChannelTable: {column.Channels, column.Talkgroups, column.Sites, column.Units},
}

// PreviewTable shows a table as the import of that kind of file would read it,
// with each remark on its row. A file that is not a table has no columns.
func PreviewTable(data []byte, as FileKind, choices []column.Choice, remarks column.Trouble) (column.Preview, error) {
	if RecognizeFormat(data) != UnknownFile {
		return column.Preview{}, nil
	}
	return column.Show(data, column.Request{Kinds: listed[as], Choices: choices}, remarks)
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
