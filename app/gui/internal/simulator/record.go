package simulator

import (
	"errors"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/internal/text"
)

// saveRecordings writes the spoken calls as SDRTrunk would, for the On the air screen to import.
func (s *Screen) saveRecordings() {
	path := s.Window.Entry("", "")
	items := ui.Items{
		ui.Item("Folder", s.Window.BrowseToFolder(path)),
		ui.Item("", ui.Aside("Each use of a radio's Speak control becomes a file, which On the air can import.")),
	}
	s.Tasks.Form("Save recordings", "Save", items, func() (task.Task, error) {
		folder := path.Trimmed()
		if folder == "" {
			return task.Task{}, errors.New("choose a folder")
		}
		return task.New("Saving recordings", func(j *task.Job) error {
			count, err := s.Desk.Air.WriteRecordings(folder)
			j.Say(ui.Good, "Saved %s", text.Count(count, "recording"))
			return err
		}), nil
	})
}
