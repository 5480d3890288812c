package gui

import (
	"sync"
	"time"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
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

func (s *session) askBackupFolder() { views.AskBackupFolder(s.tasks, &s.records) }

// automaticBackups is a session's part in them.
type automaticBackups struct {
	// turn keeps two readings of the vault from each making one.
	turn sync.Mutex
	// warn tells of the first failure only, since an unplugged drive fails after every task.
	warn sync.Once
}

// backUpIfDue runs off the UI thread.
func (s *session) backUpIfDue() error {
	s.backups.turn.Lock()
	defer s.backups.turn.Unlock()
	_, err := s.vault.Station.BackUpIfDue(station.Officer{})
	return err
}

func (s *session) backUpAndReport() {
	if err := s.backUpIfDue(); err != nil {
		s.backups.warn.Do(func() { s.tasks.Post(func() { s.window.Fail("The vault was not backed up", err) }) })
	}
}
