package personalities

import (
	"errors"
	"path/filepath"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/internal/text"
	"keywright/personality"
	"keywright/personality/importer"
)

func (s *Screen) askCodeplug() {
	s.Tasks.AskFile("Check an export from CPS", "XML from Motorola's APX CPS", s.checkCodeplug)
}

// checkCodeplug shows where a real radio's programming is less private than the draft, and then how else it differs.
func (s *Screen) checkCodeplug(path string, data []byte) {
	plan := s.draft.Clone()
	s.Tasks.Run(task.New("Checking "+filepath.Base(path), func(j *task.Job) error {
		if !importer.IsCodeplug(data) {
			return errors.New("it is not XML from Motorola's APX CPS; export the codeplug as XML, and choose that file")
		}
		codeplug, err := importer.ReadCodeplug(data)
		if err != nil {
			return err
		}
		var marks []ui.Mark
		faults := 0
		for _, finding := range faultsFirst(codeplug.Check(plan)) {
			marks = append(marks, faultMark(finding))
			if !finding.Warning {
				faults++
			}
		}
		marks = append(marks, changeMarks(personality.Diff(plan, codeplug.Over(plan)))...)
		marks = append(marks, ui.Neutral.Marks(codeplug.Report.Notes)...)
		coverage := codeplug.Coverage(plan)
		verdict := ui.Good.Mark("Nothing that was compared is less secure than planned")
		switch {
		case faults > 0:
			verdict = ui.Bad.Mark("Less secure than planned: " + text.Count(faults, "entry"))
		case coverage.Compared == 0:
			verdict = ui.Doubtful.Mark("Nothing was checked, since no entry of the export matches one of the personality")
		case coverage.Uncompared() > 0:
			verdict.Mood = ui.Doubtful
		}
		j.Say(verdict.Mood, "%s", verdict.Words)
		j.Then = func() {
			scope := ui.Paragraph("Keywright " + coverage.String() +
				". Settings, keys and the places of talkgroups in zones are not compared.")
			title := "From " + plan.Name + " to " + filepath.Base(path)
			s.Window.Present(title, ui.TableWidth, ui.Column(ui.Banner(verdict), scope, ui.Notes(marks)))
		}
		return nil
	}))
}
