package station

import "keywright/internal/column"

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
func (s *Station) RecognizeSent(data []byte) FileKind {
	return RecognizeSent(s.env(), data)
}
