package personalities

import (
	"strings"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/ui"
	"keywright/personality/model"
)

// search finds words in any row of any sheet.
type search struct {
	box  *ui.Entry
	rows *ui.List[foundRow]
	// listed is the personality whose rows the list has.
	listed *model.Personality
	// settings are the rows of the form.
	settings []foundRow
}

type foundRow struct {
	where, name, rest string
	place             model.Path
}

func (s *Screen) newSearch() *search {
	f := &search{}
	f.rows = ui.NewList(s.Window, "Nothing matches.",
		ui.Col("In", 1.3, func(r foundRow) string { return r.where }),
		ui.Col("Name", 1.3, func(r foundRow) string { return r.name }),
		ui.Col("Details", 2.6, func(r foundRow) string { return r.rest }),
	)
	f.rows.OnSelected = func(r foundRow) { s.goTo(r.place) }
	for _, item := range s.settings.form.Items {
		if item.Text != "" {
			f.settings = append(f.settings, foundRow{where: "Settings", name: item.Text})
		}
	}
	f.box = f.rows.SearchBox("Search (Ctrl+F)")
	filter := f.box.OnChanged
	f.box.OnChanged = func(words string) {
		filter(strings.TrimSpace(words))
		if !f.isActive() {
			s.show(s.node)
			return
		}
		s.tree.UnselectAll() // so that a click on any node ends the search
		s.changed(nil)
	}
	return f
}

func (f *search) isActive() bool { return f.box.Trimmed() != "" }

func (f *search) end() {
	if f.box.Text != "" {
		f.box.SetText("")
	}
}

func (f *search) show(p *model.Personality, o outline) fyne.CanvasObject {
	if p != f.listed {
		f.listed = p
		f.rows.Set(append(rowsOf(p, o), f.settings...))
	}
	return f.rows
}

func rowsOf(p *model.Personality, o outline) (rows []foundRow) {
	for _, s := range o.sheets(rootNode) {
		for row := range s.Rows(p) {
			var rest []string
			for column := 1; column < len(s.Columns); column++ {
				switch cell := s.Get(p, row, column); cell {
				case "":
				case "true":
					rest = append(rest, s.Columns[column].Title)
				default:
					rest = append(rest, cell)
				}
			}
			found := foundRow{where: s.title, name: s.Get(p, row, 0), place: s.cell(row, 0)}
			found.rest = strings.Join(rest, ", ")
			rows = append(rows, found)
		}
	}
	return rows
}
