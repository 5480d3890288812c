package station

import (
	"keywright/app/station/internal/ops/importing"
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
	// TablePreview is a table's first rows and those with trouble. It hides whatever may be a key.
	TablePreview = column.Preview
	// ImportRemarks are the faults and the notes of an import's dry run.
	ImportRemarks = column.Trouble
)

// RecognizeSent is Recognize, and also looks inside what was sent to this vault.
func (s *Station) RecognizeSent(data []byte) FileKind { return importing.RecognizeSent(s.env(), data) }

// FileKind is what a file holds, told by its content.
type FileKind = importing.FileKind

// The kinds.
const (
	UnknownFile     = importing.UnknownFile
	KeyTable        = importing.KeyTable
	KeyContainer    = importing.KeyContainer
	ChannelTable    = importing.ChannelTable
	Roster          = importing.Roster
	PersonalityFile = importing.PersonalityFile
	FirmwarePackage = importing.FirmwarePackage
	RekeyBundle     = importing.RekeyBundle
	KitFile         = importing.KitFile
	KitReturn       = importing.KitReturn
)

// MaxFileSize is the most that any kind of file may have.
const MaxFileSize = importing.MaxFileSize

// Recognize tells a file's kind.
func Recognize(data []byte) FileKind { return importing.Recognize(data) }

// ExplainFile passes on the error of reading a file as the wanted kind, unless the file is of another: then it says
// which, and what takes it.
func ExplainFile(data []byte, wanted FileKind, err error) error {
	return importing.ExplainFile(data, wanted, err)
}

// ParsePersonality reads a personality's file, which may be unfinished.
func ParsePersonality(data []byte) (*personality.Document, error) {
	return importing.ParsePersonality(data)
}

// Imported says what an import did, or in a dry run would do.
type Imported = importing.Imported

// MapColumns finds how a table would be read with the choices so far, for a preview.
func MapColumns(data []byte, choices []ColumnChoice) (ColumnMapping, error) {
	return importing.MapColumns(data, choices)
}

// PreviewTable shows a table as the import of that kind of file would read it, with each remark on its row.
func PreviewTable(data []byte, as FileKind, choices []ColumnChoice, remarks ImportRemarks) (TablePreview, error) {
	return importing.PreviewTable(data, as, choices, remarks)
}

// MeaningsFor is [ColumnMeanings] for the import of a kind of file.
func MeaningsFor(as FileKind, m ColumnMapping) []ColumnMeaning { return importing.MeaningsFor(as, m) }

// ColumnMeanings lists what the officer may choose for a column of that table.
func ColumnMeanings(m ColumnMapping) []ColumnMeaning { return importing.ColumnMeanings(m) }

// ImportList adds channels, talkgroups, individuals or sites to a personality's system.
func ImportList(d *personality.Document, data []byte, options importer.Options) (importer.Report, error) {
	return importing.ImportList(d, data, options)
}
