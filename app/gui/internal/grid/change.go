package grid

import (
	"encoding/csv"
	"errors"
	"fmt"
	"strings"
)

// change makes one step of the history, and reports it.
func (g *Grid[T]) change(edit func(T) error) {
	err := g.document.Change(false, edit)
	g.changed(err)
}

// Undo goes a step back in the history.
func (g *Grid[T]) Undo() {
	g.document.Undo()
	g.changed(nil)
}

// Redo goes a step forward in the history.
func (g *Grid[T]) Redo() {
	g.document.Redo()
	g.changed(nil)
}

// fill gives every selected cell one value.
func (g *Grid[T]) fill(value string) { g.change(g.filling(value)) }

func (g *Grid[T]) filling(value string) func(T) error {
	return func(data T) error {
		first, last := g.selection()
		last = min(last, g.sheet.Rows(data)-1)
		for row := first; row <= last; row++ {
			if err := g.sheet.Set(data, row, g.cursor.Col, strings.TrimSpace(value)); err != nil {
				return err
			}
		}
		return nil
	}
}

func (g *Grid[T]) copy() string {
	first, last := g.selection()
	last = min(last, g.rows()-1)
	var values []string
	for row := first; row <= last; row++ {
		values = append(values, g.sheet.Get(g.document.Current(), row, g.cursor.Col))
	}
	return strings.Join(values, "\n")
}

// paste adds rows as needed. One value fills the selection.
func (g *Grid[T]) paste(clipboard string) {
	block := parseBlock(clipboard)
	oneValue := len(block) == 1 && len(block[0]) == 1
	if oneValue && g.rows() > 0 {
		g.fill(block[0][0])
		return
	}
	g.change(func(data T) error { return g.pasteBlock(data, block) })
}

// parseBlock reads cells as a spreadsheet copies them.
func parseBlock(clipboard string) [][]string {
	var block [][]string
	// An empty line is an empty cell, which one reader for all lines would skip.
	for line := range strings.Lines(clipboard) {
		reader := csv.NewReader(strings.NewReader(line))
		reader.Comma = '\t'
		reader.LazyQuotes = true
		cells, _ := reader.Read()
		if cells == nil {
			cells = []string{""}
		}
		block = append(block, cells)
	}
	return block
}

func (g *Grid[T]) pasteBlock(data T, block [][]string) error {
	if len(block) == 0 || len(block) > g.mostRows {
		return fmt.Errorf("the clipboard must hold 1 to %d rows", g.mostRows)
	}
	first, _ := g.selection()
	for i, cells := range block {
		row := first + i
		if row >= g.sheet.Rows(data) && g.sheet.Insert != nil {
			g.sheet.Insert(data, row)
		}
		fits := row < g.sheet.Rows(data) && g.cursor.Col+len(cells) <= len(g.sheet.Columns)
		if !fits {
			return errors.New("nothing was pasted: the cells do not fit from here")
		}
		for j, value := range cells {
			if err := g.sheet.Set(data, row, g.cursor.Col+j, strings.TrimSpace(value)); err != nil {
				return fmt.Errorf("nothing was pasted: in row %d of the clipboard, %w", i+1, err)
			}
		}
	}
	return nil
}

// AddRow inserts a row under the cursor, and goes to it.
func (g *Grid[T]) AddRow() {
	if g.sheet.Insert == nil {
		return
	}
	row := min(g.cursor.Row+1, g.rows())
	g.change(func(data T) error {
		g.sheet.Insert(data, row)
		return nil
	})
	g.MoveTo(row, 0)
	g.TakeFocus()
}

// RemoveRows removes the selected rows.
func (g *Grid[T]) RemoveRows() {
	if g.rows() == 0 || g.sheet.Remove == nil {
		return
	}
	first, last := g.selection()
	g.change(func(data T) error {
		for row := last; row >= first; row-- {
			g.sheet.Remove(data, row)
		}
		return nil
	})
	g.MoveTo(first, g.cursor.Col)
}

// MoveRowsUp moves the selected rows up by one.
func (g *Grid[T]) MoveRowsUp() {
	first, last := g.selection()
	if g.sheet.Swap == nil || first == 0 {
		return
	}
	g.change(func(data T) error {
		for row := first; row <= last; row++ {
			g.sheet.Swap(data, row, row-1)
		}
		return nil
	})
	g.shiftSelection(-1)
}

// MoveRowsDown moves the selected rows down by one.
func (g *Grid[T]) MoveRowsDown() {
	first, last := g.selection()
	if g.sheet.Swap == nil || last+1 >= g.rows() {
		return
	}
	g.change(func(data T) error {
		for row := last; row >= first; row-- {
			g.sheet.Swap(data, row, row+1)
		}
		return nil
	})
	g.shiftSelection(1)
}

func (g *Grid[T]) shiftSelection(down int) {
	g.anchor += down
	g.move(g.cursor.Row+down, g.cursor.Col, true)
}
