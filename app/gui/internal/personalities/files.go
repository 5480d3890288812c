package personalities

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/task"
	"keywright/app/station"
	"keywright/personality"
	"keywright/personality/importer"
	"keywright/personality/model"
)

func (s *Screen) askYAML() { s.Tasks.AskFile("Open a personality", "a YAML file", s.OpenYAML) }

// OpenYAML makes a personality's file the draft.
func (s *Screen) OpenYAML(path string, data []byte) {
	s.Tasks.Run(task.New("Opening "+filepath.Base(path), func(j *task.Job) error {
		d, err := station.ParsePersonality(data)
		if err != nil {
			return err
		}
		j.Then = func() { s.Edit(d) }
		return d.Unread.Err()
	}))
}

func (s *Screen) saveYAML() {
	path, pathItem := s.Window.SaveAs(s.draft.Name + ".yaml")
	s.Tasks.Form("Save as YAML", "Save", kit.Items{pathItem}, func() (task.Task, error) {
		d := s.draft.snapshot()
		saving := task.Saving("Saving "+d.Name, path.Trimmed(), func(*task.Job) ([]byte, error) { return d.YAML() })
		return s.keeping(d, saving), nil
	})
}

func (s *Screen) exportChannels() {
	path, pathItem := s.Window.SaveAs(s.draft.Name + ".csv")
	s.Tasks.Form("Export channels for CHIRP", "Export", kit.Items{pathItem}, func() (task.Task, error) {
		p := s.draft.Clone()
		return task.Saving("Exporting", path.Trimmed(), func(j *task.Job) ([]byte, error) {
			contents, notes, err := importer.ExportCHIRP(p, "")
			for _, note := range notes {
				j.Officer.Notice(note)
			}
			return contents, err
		}), nil
	})
}

// ImportTable previews a list of channels, talkgroups or sites, and adds it to
// the draft once the officer agrees.
func (s *Screen) ImportTable(path string, data []byte) {
	if s.draft == nil {
		const advice = "Channels, talkgroups and sites go into a personality. " +
			"Open or make one, then import the file again."
		s.Window.Tell("Open a personality first", kit.Paragraph(advice))
		return
	}
	var names []string
	for _, system := range s.draft.Systems {
		names = append(names, system.Name)
	}
	system := widget.NewSelectEntry(names)
	system.Text = "Imported"
	if len(names) > 0 {
		system.Text = names[0]
	}
	items := kit.Items{kit.Item("Into system", system)}
	s.Tasks.Form("Import "+filepath.Base(path), "Preview", items, func() (task.Task, error) {
		return s.importing(strings.TrimSpace(system.Text), data), nil
	})
}

func (s *Screen) importing(system string, data []byte) task.Task {
	before := s.draft.Personality
	d := s.draft.snapshot()
	return task.New("Importing", func(j *task.Job) error {
		report, err := station.ImportTable(d, system, data)
		if err != nil {
			return err
		}
		q := station.Question{
			Action:  fmt.Sprintf("Import %d %s into %s", report.Added, report.Kind, system),
			Details: importDetails(report, personality.Diff(before, d.Personality)),
			Routine: true,
		}
		if !j.Officer.Confirm(q) {
			return station.ErrDeclined
		}
		j.Then = func() { s.replaceContents(d.Personality) }
		return nil
	})
}

func importDetails(report importer.Report, changes []personality.Change) []string {
	var details []string
	for _, skipped := range slices.Backward(report.Skipped) {
		details = append(details, "skipped: "+skipped)
	}
	details = append(details, report.Notes...)
	for _, change := range changes {
		details = append(details, changeMark(change).Words)
	}
	return details
}

// replaceContents changes the whole draft, as one step to undo.
func (s *Screen) replaceContents(next *model.Personality) {
	err := s.draft.Change(false, func(p *model.Personality) error {
		*p = *next
		return nil
	})
	s.changed(err)
}
