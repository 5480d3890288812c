// Package grid is a widget that edits rows and columns of text as a
// spreadsheet does. It knows nothing of what they mean.
//
// The data is a value of some type T, which a [Document] holds with its undo
// history. A [Sheet] shows one part of it as cells.
package grid

// Document holds the data that a grid edits.
type Document[T any] interface {
	Current() T
	// Change applies an edit whole or not at all. With amend, it takes the
	// place of the last one, so that typing in a cell is one step to undo.
	Change(amend bool, edit func(T) error) error
	Undo()
	Redo()
	// TakeBack undoes the last change, and leaves nothing to redo.
	TakeBack()
}

// Sheet is a part of the data, as rows and columns of text.
type Sheet[T any] struct {
	// ID tells sheets apart. The cursor stays put while it is the same.
	ID      string
	Columns []Column
	Rows    func(data T) int
	Get     func(data T, row, column int) string
	Set     func(data T, row, column int, text string) error
	// Choices gives nil for a cell that is typed.
	Choices func(data T, row, column int) []string

	// These are nil where the rows are fixed.
	Insert func(data T, row int)
	Remove func(data T, row int)
	Swap   func(data T, a, b int)
}

// Column is a column's heading.
type Column struct {
	Title string
	Width float32
}
