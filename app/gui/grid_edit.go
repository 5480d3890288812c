package gui

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"keywright/personality/model"
)

func (g *grid) change(amend bool, edit func(person) error) error {
	err := g.u.draft.change(amend, edit)
	g.changed(err)
	return err
}

func (g *grid) undo() {
	g.u.draft.step(&g.u.draft.undo, &g.u.draft.redo)
	g.changed(nil)
}

func (g *grid) redo() {
	g.u.draft.step(&g.u.draft.redo, &g.u.draft.undo)
	g.changed(nil)
}

// fill gives every selected cell one value.
func (g *grid) fill(value string, amend bool) error {
	first, last := g.selection()
	return g.change(amend, func(p person) (err error) {
		for row := first; row <= min(last, g.sheet.rows(p)-1) && err == nil; row++ {
			err = g.sheet.set(p, row, g.cursor.Col, strings.TrimSpace(value))
		}
		return err
	})
}

// edit opens the cursor's cell, starting with what was typed.
func (g *grid) edit(typed string) {
	if rows, _ := g.extent(); rows == 0 || g.cursorCell == nil {
		return
	}
	const longestMenu = 60
	p, at := g.u.draft.Personality, g.u.app.Driver().AbsolutePositionForObject(g.cursorCell)
	choices := g.sheet.choices(p, g.cursor.Row, g.cursor.Col)
	if typed != "" || len(choices) == 0 || len(choices) > longestMenu {
		g.typeInto(at, typed, choices)
		return
	}
	menu := fyne.NewMenu("")
	for _, choice := range choices {
		menu.Items = append(menu.Items, fyne.NewMenuItem(choice, func() { _ = g.fill(choice, false) }))
	}
	widget.ShowPopUpMenuAtPosition(menu, g.u.window.Canvas(), at.AddXY(0, g.cursorCell.Size().Height))
}

// complete returns the one choice that starts with a word, or else what was typed.
func complete(typed string, choices []string) string {
	matching := slices.DeleteFunc(slices.Clone(choices), func(choice string) bool { return !strings.HasPrefix(strings.ToLower(choice), strings.ToLower(typed)) })
	if len(matching) == 1 && strings.ContainsFunc(typed, unicode.IsLetter) {
		return matching[0]
	}
	return typed
}

// typeInto applies each keystroke, so faults show as they are typed and a
// click elsewhere loses nothing. A cell with choices waits for Enter, so that
// a stray letter never makes an entry clear.
func (g *grid) typeInto(at fyne.Position, typed string, choices []string) {
	box := g.u.entry(cmp.Or(typed, g.sheet.get(g.u.draft.Personality, g.cursor.Row, g.cursor.Col)), "")
	over := widget.NewPopUp(box, g.u.window.Canvas())
	applied, refused := false, false
	takeBack := func(why error) {
		if d := g.u.draft; applied {
			d.step(&d.undo, &d.redo)
			d.redo, applied = nil, false
		}
		g.changed(why)
	}
	apply := func(value string) {
		err := g.fill(value, applied)
		if refused = err != nil; refused {
			takeBack(err)
		}
		applied = !refused
	}
	if len(choices) == 0 {
		box.OnChanged = apply
	}
	box.onKey = func(key fyne.KeyName) bool {
		move, leaves := map[fyne.KeyName][2]int{
			fyne.KeyReturn: {1, 0}, fyne.KeyEnter: {1, 0}, fyne.KeyDown: {1, 0}, fyne.KeyUp: {-1, 0}, fyne.KeyTab: {0, 1}, fyne.KeyEscape: {},
		}[key]
		if leaves && key != fyne.KeyEscape && len(choices) > 0 {
			apply(complete(box.Text, choices))
		}
		if !leaves || refused && key != fyne.KeyEscape {
			return leaves
		}
		if over.Hide(); key == fyne.KeyEscape {
			takeBack(nil)
		}
		g.changed(nil)
		g.takeFocus()
		g.moveTo(g.cursor.Row+move[0], g.cursor.Col+move[1], false)
		return true
	}
	over.ShowAtPosition(at.SubtractXY(4, 4))
	over.Resize(fyne.NewSize(max(g.cursorCell.Size().Width, 120)+8, over.MinSize().Height))
	if g.u.window.Canvas().Focus(box); typed != "" && len(choices) == 0 {
		apply(typed)
	}
}

func (g *grid) copy() string {
	var values []string
	rows, _ := g.extent()
	for row, last := g.selection(); row <= min(last, rows-1); row++ {
		values = append(values, g.sheet.get(g.u.draft.Personality, row, g.cursor.Col))
	}
	return strings.Join(values, "\n")
}

// paste takes cells as a spreadsheet copies them, and adds rows as needed.
// One value fills the selection.
func (g *grid) paste(clipboard string) {

	var block [][]string
	for line := range strings.Lines(clipboard) { // an empty line is an empty cell, which the reader would skip
		r := csv.NewReader(strings.NewReader(line))
		r.Comma, r.LazyQuotes = '\t', true
		cells, _ := r.Read()
		if cells == nil {
			cells = []string{""}
		}
		block = append(block, cells)
	}
	if rows, _ := g.extent(); len(block) == 1 && len(block[0]) == 1 && rows > 0 {
		_ = g.fill(block[0][0], false)
		return
	}
	first, _ := g.selection()
	_ = g.change(false, func(p person) error {
		if len(block) == 0 || len(block) > model.MaxEntries {
			return fmt.Errorf("the clipboard must hold 1 to %d rows", model.MaxEntries)
		}
		for i, cells := range block {
			if first+i >= g.sheet.rows(p) && g.sheet.insert != nil {
				g.sheet.insert(p, first+i)
			}
			if first+i >= g.sheet.rows(p) || g.cursor.Col+len(cells) > len(g.sheet.columns) {
				return errors.New("nothing was pasted: the cells do not fit from here")
			}
			for j, cell := range cells {
				if err := g.sheet.set(p, first+i, g.cursor.Col+j, strings.TrimSpace(cell)); err != nil {
					return fmt.Errorf("nothing was pasted: in row %d of the clipboard, %w", i+1, err)
				}
			}
		}
		return nil
	})
}

func (g *grid) addRow() {
	rows, _ := g.extent()
	at := min(g.cursor.Row+1, rows)
	if g.sheet.insert != nil && g.change(false, func(p person) error { g.sheet.insert(p, at); return nil }) == nil {
		g.moveTo(at, 0, false)
		g.takeFocus()
	}
}

func (g *grid) removeRows() {
	first, last := g.selection()
	if rows, _ := g.extent(); rows == 0 || g.sheet.remove == nil {
		return
	}
	_ = g.change(false, func(p person) error {
		for row := last; row >= first; row-- {
			g.sheet.remove(p, row)
		}
		return nil
	})
	g.moveTo(first, g.cursor.Col, false)
}

// moveRows moves the selected rows up (-1) or down (1).
func (g *grid) moveRows(by int) {
	first, last := g.selection()
	if rows, _ := g.extent(); g.sheet.swap == nil || first+by < 0 || last+by >= rows {
		return
	}
	_ = g.change(false, func(p person) error {
		for i := range last - first + 1 {
			row := map[int]int{-1: first + i, 1: last - i}[by]
			g.sheet.swap(p, row, row+by)
		}
		return nil
	})
	g.anchor += by
	g.moveTo(g.cursor.Row+by, g.cursor.Col, true)
}
