package fleet

import (
	"bytes"
	"cmp"
	"slices"

	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
)

// rosterColumn is one that the list of radios can show.
type rosterColumn struct {
	title string
	field ui.Field[*snapshot.Radio]
}

const columnsPreference = "roster-columns"

var usualColumns = []string{"Result", "Holder", "Status", wording.RadioIDLabel, "Serial", "Key groups", "Checked"}

// shares has the width of each column that needs more or less than most.
var shares = map[string]float32{
	"holder": 1.4, "status": 0.85, "unit-id": 0.9, "rsi": 0.9, "kind": 0.9, "serial": 1.3, "groups": 1.6, "notes": 2,
}

// rosterColumns lists all but the name, which is always shown.
func rosterColumns(known *snapshot.Records) []rosterColumn {
	type radio = *snapshot.Radio
	columns := []rosterColumn{{title: "Result", field: ui.Col("Result", 1.9, standing)}}
	for _, c := range station.RosterColumns(known.Roster) {
		if c.Name == "name" {
			continue
		}
		of := station.AsShown(c).Of
		value := func(r radio) string { return shownAs(c.Name, of(r.Radio)) }
		field := ui.Col(text.Printable(c.Label), cmp.Or(shares[c.Name], 1.1), value)
		columns = append(columns, rosterColumn{title: c.Label, field: field})
	}
	checked := ui.Col("Checked", 1.05, func(r radio) string { return text.Age(r.Audit.Checked) })
	checked.Order = func(a, b radio) int { return b.Audit.Checked.Compare(a.Audit.Checked) }
	return append(columns, rosterColumn{title: "Checked", field: checked})
}

// chosenColumns are those of the officer's choice that this vault has.
func (s *Screen) chosenColumns() []rosterColumn {
	titles := s.Preferences.StringListWithFallback(columnsPreference, usualColumns)
	isHidden := func(c rosterColumn) bool { return !slices.Contains(titles, c.title) }
	return slices.DeleteFunc(rosterColumns(s.Records), isHidden)
}

func titlesOf(columns []rosterColumn) (titles []string) {
	for _, c := range columns {
		titles = append(titles, c.title)
	}
	return titles
}

func (s *Screen) askColumns() {
	chosen := titlesOf(s.chosenColumns())
	titles := titlesOf(rosterColumns(s.Records))
	ticks := make([]*ui.Check, len(titles))
	grid := container.NewGridWithColumns(3)
	for i, title := range titles {
		ticks[i] = ui.NewCheck(text.Shorten(text.Printable(title), 18), nil)
		ticks[i].Checked = slices.Contains(chosen, title)
		grid.Add(ticks[i])
	}
	items := ui.Items{ui.Item("", grid)}
	s.Window.Ask("Choose the list's columns", "Show", items, func() error {
		chosen = []string{}
		for i, tick := range ticks {
			if tick.Checked {
				chosen = append(chosen, titles[i])
			}
		}
		s.Preferences.SetStringList(columnsPreference, chosen)
		s.showMatches()
		return nil
	})
}

// askExport offers the radios that are ticked, or else those that are shown.
func (s *Screen) askExport(names []string) {
	path, pathItem := s.Window.SaveAs("roster.xlsx")
	format := views.FormatPicker(path, "xlsx", "csv")
	const advice = "The file has every column, and no key. You can edit it, and import it again."
	items := ui.Items{ui.Item("Format", format), pathItem, ui.Item("", ui.Aside(advice))}
	s.Tasks.Form("Export "+text.Count(len(names), "radio"), "Export", items, func() (task.Task, error) {
		export := station.RosterExport{Format: station.ReportFormat(format.Selected), Radios: names}
		return task.Saving("Exporting the roster", path.Trimmed(), func(j *task.Job) ([]byte, error) {
			var out bytes.Buffer
			err := j.ExportRoster(&out, export)
			return out.Bytes(), err
		}), nil
	})
}
