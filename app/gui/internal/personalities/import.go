package personalities

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/remark"
	"keywright/internal/text"
	"keywright/personality"
	"keywright/personality/importer"
)

func (s *Screen) askTable() {
	s.Tasks.AskFile("Import channels, talkgroups or sites", "CSV, xlsx or XML", s.ImportTable)
}

// ImportTable previews a list of channels, talkgroups or sites, and adds it to
// the draft once the officer agrees. With no personality, it has one made first.
func (s *Screen) ImportTable(path string, data []byte) {
	names := s.Records.Personalities()
	preview := func() { s.preview(path, data) }
	switch {
	case s.draft != nil:
		preview()
	case len(names) > 0:
		s.openRevisionThen(names[0], 0, preview)
	default:
		s.createThen("A new personality, to import into", preview)
	}
}

func (s *Screen) preview(path string, data []byte) {
	var names []string
	for _, system := range s.draft.Systems {
		names = append(names, system.Name)
	}
	system := s.Window.Entry("Imported", "a new name makes a new system")
	if len(names) > 0 {
		system.Text = names[0]
	}
	var existing []ui.Action
	for _, name := range names {
		existing = append(existing, ui.Action{Label: name, Do: func() { system.SetText(name) }})
	}
	systems := ui.Sides{Right: s.Window.ActionMenu("Choose", existing...)}.Around(system)
	options := container.NewGridWithColumns(2,
		widget.NewForm(ui.Item("Into system", systems)),
		ui.Clipped(ui.Quiet("of the personality "+text.Printable(s.draft.Name))),
	)
	dialog := &views.Import{Tasks: s.Tasks, Path: path, Data: data, Kind: station.ChannelTable, Options: options}
	dialog.Prepare = func(data []byte, decisions station.TableDecisions) (views.Attempt, error) {
		chosen := importer.Options{System: system.Trimmed(), Decisions: decisions, Wording: wording.Remedies}
		return s.importing(data, chosen), nil
	}
	system.OnChanged = func(string) { dialog.Check() }
	dialog.Show()
}

// importing returns the import of a table into a copy of the draft, so its dry run is the same as the real one.
func (s *Screen) importing(data []byte, options importer.Options) views.Attempt {
	before := s.draft.Clone()
	return func(*station.Station, bool) (views.Outcome, error) {
		d := personality.NewDocument(before.Clone())
		report, err := station.ImportList(d, data, options)
		if err != nil {
			return views.Outcome{}, err
		}
		outcome := views.Outcome{
			Remarks: report.Remarks,
			Then:    func() { s.replaceContents(d.Personality) },
		}
		for _, change := range personality.Diff(before, d.Personality) {
			if change.Weakens {
				outcome.Remarks = slices.Insert(outcome.Remarks, 0, remark.Notef(remark.Unwise, "%s", changeMark(change).Words))
			} else {
				outcome.Details = append(outcome.Details, change.String())
			}
			outcome.What = fmt.Sprintf("%s into %s", countEntries(report), options.System)
		}
		return outcome, nil
	}
}

func countEntries(report importer.Report) string {
	return text.Count(report.Added, report.Kind.Noun())
}
