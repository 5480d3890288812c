package station

import (
	"keywright/internal/column"
	"keywright/personality"
	"keywright/personality/importer"
)

type (
	// ColumnMapping says what a table lists, and how each of its columns is read.
	ColumnMapping = column.Mapping
	// MappedColumn is one column of a mapping. With a concern, it stops the import.
	MappedColumn = column.Column
	// ColumnChoice is the officer's decision about a column.
	ColumnChoice = column.Choice
	// ColumnMeaning is what a column holds.
	ColumnMeaning = column.Meaning
)

// MapColumns finds how a table would be read with the choices so far, for a
// preview. It reads no rows, and holds nothing of a cell but the headers.
func MapColumns(data []byte, choices []ColumnChoice) (ColumnMapping, error) {
	return column.Map(data, column.Request{Choices: choices})
}

// ColumnMeanings lists what the officer may choose for a column of that table.
func ColumnMeanings(m ColumnMapping) []ColumnMeaning { return column.Meanings(m.Kind) }

// ImportTable is [ImportList] for a file that needs no decision.
func ImportTable(d *personality.Document, system string, data []byte) (importer.Report, error) {
	return ImportList(d, data, importer.Options{System: system})
}

// ImportList adds channels, talkgroups, individuals or sites to a personality's system.
func ImportList(d *personality.Document, data []byte, options importer.Options) (importer.Report, error) {
	if err := misdirected(recognizeFormat(data), ChannelTable); err != nil {
		return importer.Report{}, err
	}
	report, err := importer.ImportWith(d.Personality, data, options)
	return report, explainTable(data, ChannelTable, err)
}
