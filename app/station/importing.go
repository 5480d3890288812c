package station

import (
	"keywright/app/station/internal/ops/importing"
	"keywright/internal/column"
	"keywright/internal/remark"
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
	// TableView says how to preview a table.
	TableView = importing.TableView
	// TableDecisions are all that the officer has decided about a table's columns, rows, statuses and sheets.
	TableDecisions = column.Decisions
	// TableReply is the officer's answer about a row, a heading or a status.
	TableReply = column.Reply
	// SavedMappings keeps such decisions, for files with the same headers.
	SavedMappings = column.Mappings
	// Remark is one fault or note of an import, with its kind and its place in the file.
	Remark = remark.Remark
	// FieldChange is one field of a radio or a key, before and after an import.
	FieldChange = importing.FieldChange
	// ImportedKey is a key as its file was read.
	ImportedKey = importing.ImportedKey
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

// ShowTable shows a table as its import would read it, with each remark on its row.
func ShowTable(data []byte, view TableView) (TablePreview, error) {
	return importing.ShowTable(data, view)
}

// TableRequest is how the import of a kind of file asks for its table, as [SavedMappings] needs to know.
func TableRequest(as FileKind, decisions TableDecisions) column.Request {
	return importing.TableRequest(as, decisions)
}

// MappingsBeside is the file of saved mappings in a vault's folder.
func MappingsBeside(vault string) SavedMappings { return importing.MappingsBeside(vault) }

// MeaningsFor is [ColumnMeanings] for the import of a kind of file.
func MeaningsFor(as FileKind, m ColumnMapping) []ColumnMeaning { return importing.MeaningsFor(as, m) }

// ColumnMeanings lists what the officer may choose for a column of that table.
func ColumnMeanings(m ColumnMapping) []ColumnMeaning { return importing.ColumnMeanings(m) }

// ImportList adds channels, talkgroups, individuals or sites to a personality's system.
func ImportList(d *personality.Document, data []byte, options importer.Options) (importer.Report, error) {
	return importing.ImportList(d, data, options)
}
