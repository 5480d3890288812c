package gui

import (
	"time"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
)

// This file is the work on the unlocked vault itself.

func (s *session) checkClock() {
	s.tasks.Fetch(func(st *station.Station) func() {
		warning := st.ClockWarning()
		return func() {
			if warning != "" {
				s.window.Tell("Check this computer's clock", ui.Note(ui.Doubtful, warning))
			}
		}
	})
}

func (s *session) backUp() {
	path, pathItem := s.window.SaveAs("keywright-" + time.Now().Format(time.DateOnly) + ".db")
	s.tasks.Form("Back up the vault", "Back up", ui.Items{pathItem}, func() (task.Task, error) {
		to := path.Trimmed()
		return task.New("Backing up", func(j *task.Job) error {
			if err := j.MayWrite(to); err != nil {
				return err
			}
			j.Say(ui.Good, "Backed the vault up to %s", to)
			return j.Backup(j.Officer, to)
		}), nil
	})
}
