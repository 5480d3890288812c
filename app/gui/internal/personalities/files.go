package personalities

import (
	"path/filepath"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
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
	s.Tasks.Form("Save as YAML", "Save", ui.Items{pathItem}, func() (task.Task, error) {
		d := s.draft.snapshot()
		saving := task.Saving("Saving "+d.Name, path.Trimmed(), func(*task.Job) ([]byte, error) { return d.YAML() })
		return s.keeping(d, saving), nil
	})
}

func (s *Screen) printSheet() {
	path, pathItem := s.Window.SaveAs(s.draft.Name + ".pdf")
	format := views.FormatPicker(path, "pdf", "xlsx")
	advice := ui.Aside("It has all that a technician needs to enter the personality in CPS, and no key.")
	items := ui.Items{ui.Item("Format", format), pathItem, ui.Item("", advice)}
	s.Tasks.Form("Print a programming sheet", "Save", items, func() (task.Task, error) {
		p := s.draft.Clone()
		sheet := station.ProgrammingSheet{
			Format: station.ReportFormat(format.Selected),
			Keys:   station.TrafficKeys(s.Records.Keys),
		}
		contents := func(*task.Job) ([]byte, error) { return station.ExportProgrammingSheet(p, sheet) }
		return task.Saving("Making the sheet", path.Trimmed(), contents), nil
	})
}

func (s *Screen) exportChannels() {
	path, pathItem := s.Window.SaveAs(s.draft.Name + ".csv")
	s.Tasks.Form("Export channels for CHIRP", "Export", ui.Items{pathItem}, func() (task.Task, error) {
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

func (s *Screen) exportICS205() {
	const everySystem = "All systems"
	w := s.Window
	incident := w.Entry("", "or leave it to be written in")
	period := w.Entry("", "")
	preparer := w.Entry("", "")
	systems := []string{everySystem}
	for _, system := range s.draft.Systems {
		systems = append(systems, system.Name)
	}
	system := ui.Choose("", systems...)
	path, pathItem := w.SaveAs("ICS-205 " + s.draft.Name + ".pdf")
	format := views.FormatPicker(path, "pdf", "xlsx")
	items := ui.Items{
		ui.Item("Incident", incident),
		ui.Item("Operational period", period),
		ui.Item("Prepared by", preparer),
		ui.Item("System", system),
		ui.Item("Format", format),
		pathItem,
	}
	s.Tasks.Form("Export an ICS-205", "Export", items, func() (task.Task, error) {
		p := s.draft.Clone()
		plan := station.RadioPlan{Incident: incident.Trimmed(), Period: period.Trimmed(), PreparedBy: preparer.Trimmed()}
		if system.SelectedIndex() > 0 {
			plan.System = system.Selected
		}
		chosen := station.ReportFormat(format.Selected)
		contents := func(*task.Job) ([]byte, error) { return station.ExportICS205(p, plan, chosen) }
		return task.Saving("Exporting", path.Trimmed(), contents), nil
	})
}

// replaceContents changes the whole draft, as one step to undo.
func (s *Screen) replaceContents(next *model.Personality) {
	err := s.draft.Change(false, func(p *model.Personality) error {
		*p = *next
		return nil
	})
	s.changed(err)
}
