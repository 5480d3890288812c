package grid

import (
	"cmp"
	"strings"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/ui"
)

const longestMenu = 60

// edit opens the cursor's cell, starting with what was typed.
func (g *Grid[T]) edit(typed string) {
	if g.rows() == 0 || g.cursorCell == nil {
		return
	}
	at := fyne.CurrentApp().Driver().AbsolutePositionForObject(g.cursorCell)
	choices := g.sheet.Choices(g.document.Current(), g.cursor.Row, g.cursor.Col)
	fitsMenu := len(choices) > 0 && len(choices) <= longestMenu
	if typed != "" || !fitsMenu {
		g.openEditor(at, typed, choices)
		return
	}
	menu := fyne.NewMenu("")
	for _, choice := range choices {
		menu.Items = append(menu.Items, fyne.NewMenuItem(choice, func() { g.fill(choice) }))
	}
	widget.ShowPopUpMenuAtPosition(menu, g.window.Canvas(), at.AddXY(0, g.cursorCell.Size().Height))
}

// editor is a box over the cursor's cell. It applies each keystroke, so faults
// show as they are typed and a click elsewhere loses nothing. A cell with
// choices waits for Enter, so that a stray letter never picks one.
type editor[T any] struct {
	grid    *Grid[T]
	box     *ui.Entry
	overlay *widget.PopUp
	choices []string
	// applied is set while the document's last change is this editor's.
	applied bool
	refused bool
}

func (g *Grid[T]) openEditor(at fyne.Position, typed string, choices []string) {
	present := g.sheet.Get(g.document.Current(), g.cursor.Row, g.cursor.Col)
	box := g.window.Entry(cmp.Or(typed, present), "")
	e := &editor[T]{grid: g, box: box, overlay: widget.NewPopUp(box, g.window.Canvas()), choices: choices}
	box.OnKey = e.takeKey
	box.TakesTab = true

	width := max(g.cursorCell.Size().Width, 120) + 8
	e.overlay.ShowAtPosition(at.SubtractXY(4, 4))
	e.overlay.Resize(fyne.NewSize(width, e.overlay.MinSize().Height))
	g.window.Canvas().Focus(box)
	if len(choices) > 0 {
		return
	}
	box.OnChanged = e.apply
	if typed != "" {
		e.apply(typed)
	}
}

func (e *editor[T]) apply(value string) {
	err := e.grid.document.Change(e.applied, e.grid.filling(value))
	e.refused = err != nil
	if e.refused {
		e.takeBack()
	} else {
		e.applied = true
	}
	e.grid.changed(err)
}

func (e *editor[T]) takeBack() {
	if e.applied {
		e.grid.document.TakeBack()
		e.applied = false
	}
}

// leavingSteps are the keys that end an edit and keep it.
var leavingSteps = map[fyne.KeyName]step{
	fyne.KeyReturn: {down: 1},
	fyne.KeyEnter:  {down: 1},
	fyne.KeyDown:   {down: 1},
	fyne.KeyUp:     {down: -1},
	fyne.KeyTab:    {right: 1},
}

func (e *editor[T]) takeKey(key fyne.KeyName) bool {
	if key == fyne.KeyEscape {
		e.takeBack()
		e.leave(step{})
		return true
	}
	by, leaves := leavingSteps[key]
	if !leaves {
		return false
	}
	if len(e.choices) > 0 {
		e.apply(complete(e.box.Text, e.choices))
	}
	if !e.refused {
		e.leave(by)
	}
	return true
}

func (e *editor[T]) leave(by step) {
	g := e.grid
	e.overlay.Hide()
	g.changed(nil)
	g.TakeFocus()
	g.MoveTo(g.cursor.Row+by.down, g.cursor.Col+by.right)
}

// complete returns the one choice that starts with a word, or else what was typed.
func complete(typed string, choices []string) string {
	var matching []string
	for _, choice := range choices {
		if strings.HasPrefix(strings.ToLower(choice), strings.ToLower(typed)) {
			matching = append(matching, choice)
		}
	}
	if len(matching) == 1 && strings.ContainsFunc(typed, unicode.IsLetter) {
		return matching[0]
	}
	return typed
}
