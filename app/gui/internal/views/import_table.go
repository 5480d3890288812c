package views

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/column"
)

// mostColumns keeps a very wide table quick. Beyond it, only the columns that are read or in doubt are shown.
const mostColumns = 60

// importTable is an import's rows, and the officer's choices about its columns.
type importTable struct {
	window    *ui.Window
	kind      station.FileKind
	decisions *station.TableDecisions
	changed   func()
	view      *fyne.Container

	// rows is nil until there is a preview.
	rows *ui.Preview
}

func (t *importTable) show(p station.TablePreview) {
	var places []int
	for i, c := range p.Columns {
		if i < mostColumns || c.Meaning != "" || c.Concern != "" && len(places) < 2*mostColumns {
			places = append(places, i)
		}
	}
	// The pick lists are kept where they can be, since one has the focus.
	if t.rows == nil || len(t.rows.Choices) != len(places) {
		t.rows = ui.NewPreview(len(places))
		ui.Replace(t.view, t.rows.View())
	}
	meanings := station.MeaningsFor(t.kind, p.Mapping)
	for at, place := range places {
		t.showColumn(at, p.Mapping, place, meanings)
	}
	var rows [][]ui.Mark
	for _, row := range p.Rows {
		rows = append(rows, rowMarks(row, p.Columns, places))
	}
	t.rows.SetRows(rows)
	if at := slices.IndexFunc(places, func(place int) bool { return p.Columns[place].Concern != "" }); at >= 0 {
		t.reveal(at)
	}
}

// reveal brings a column in doubt into view, and gives it the focus unless something else has that.
func (t *importTable) reveal(at int) {
	t.rows.Reveal(at)
	if t.window.Canvas().Focused() == nil {
		t.window.Canvas().Focus(t.rows.Choices[at])
	}
}

func (t *importTable) showColumn(at int, m station.ColumnMapping, place int, meanings []station.ColumnMeaning) {
	c := m.Columns[place]
	offered := offers(c, meanings)
	pick := t.rows.Choices[at]
	pick.Options = nil
	for _, choice := range offered {
		pick.Options = append(pick.Options, wording.Column(choice))
	}
	pick.PlaceHolder = "Choose…"
	pick.Selected = wording.Column(station.ColumnChoice{Meaning: c.Meaning, Notation: c.Notation})
	title := ui.Plain.Mark(cmp.Or(c.Header, fmt.Sprint("Column ", c.Number)))
	if c.Concern != "" {
		pick.Selected = ""
		title.Mood = ui.Bad
	}
	pick.OnChanged = func(string) { t.choose(m, c, offered[pick.SelectedIndex()]) }
	pick.Refresh()
	t.rows.Titles[at].Set(title)
}

// offers puts the likeliest meanings first.
func offers(c station.MappedColumn, meanings []station.ColumnMeaning) (choices []station.ColumnChoice) {
	seen := map[station.ColumnMeaning]bool{"": true}
	likeliest := append([]column.Meaning{c.Meaning}, c.Suggested...)
	number := strconv.Itoa(c.Number)
	for _, meaning := range slices.Concat(likeliest, []column.Meaning{column.Ignore}, meanings) {
		if seen[meaning] {
			continue
		}
		seen[meaning] = true
		for _, notation := range append([]column.Notation{""}, meaning.Notations()...) {
			// Most numbers are decimal unless they are said to be hex, so that is offered only where it may be needed.
			if notation != column.Decimal || slices.Contains(likeliest, meaning) {
				choices = append(choices, column.Choice{Column: number, Meaning: meaning, Notation: notation})
			}
		}
	}
	return choices
}

// choose replaces any earlier choice for the column, and takes the meaning from any column that was given it.
func (t *importTable) choose(m station.ColumnMapping, c station.MappedColumn, choice station.ColumnChoice) {
	choice.Sheet = m.Sheet
	isReplaced := func(earlier station.ColumnChoice) bool {
		isSameColumn := earlier.Column == choice.Column || earlier.Column == c.Header
		isSameMeaning := earlier.Meaning == choice.Meaning && !choice.Meaning.IsShared()
		return (earlier.Sheet == "" || earlier.Sheet == m.Sheet) && (isSameColumn || isSameMeaning)
	}
	t.decisions.Columns = append(slices.DeleteFunc(slices.Clone(t.decisions.Columns), isReplaced), choice)
	t.changed()
}

func rowMarks(row column.PreviewRow, columns []station.MappedColumn, places []int) []ui.Mark {
	margin := ui.Plain.Mark(strconv.Itoa(row.Number))
	if len(row.Faults) > 0 {
		margin.Mood = ui.Bad
	} else if len(row.Notes) > 0 {
		margin.Mood = ui.Doubtful
	}
	if row.IsLeftOut {
		margin.Words += " out"
	}
	marks := []ui.Mark{margin}
	for _, place := range places {
		cell := ui.Plain.Mark(row.Cells[place])
		if slices.Contains(row.Faulty, columns[place].Number) {
			cell.Mood = ui.Bad
		}
		marks = append(marks, cell)
	}
	return marks
}
