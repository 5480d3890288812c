package gui

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/task"
	"keywright/app/station"
)

// This file is the work on the unlocked vault itself.

func (s *session) checkClock() {
	s.tasks.Fetch(func(st *station.Station) func() {
		warning := st.ClockWarning()
		return func() {
			if warning != "" {
				s.window.Tell("Check this computer's clock", kit.Note(kit.Doubtful, warning))
			}
		}
	})
}

func (s *session) changePassphrase() {
	first := s.window.Masked("")
	again := s.window.Masked("")
	items := kit.Items{kit.Item("New passphrase", first), kit.Item("Again", again)}
	s.tasks.Form("Change the passphrase", "Change", items, func() (task.Task, error) {
		if err := kit.SamePassphrase(first, again); err != nil {
			return task.Task{}, err
		}
		passphrase := first.Secret()
		return task.New("Changing the passphrase", func(j *task.Job) error {
			defer passphrase.Wipe()
			j.Say(kit.Good, "Changed the passphrase. Older backups still open with the old one.")
			return j.ChangePassphrase(passphrase)
		}), nil
	})
}

func (s *session) showRecipient() {
	s.tasks.Run(task.New("Reading the address", func(j *task.Job) error {
		address, err := j.Recipient()
		j.Then = func() {
			shown := widget.NewLabelWithStyle(address, fyne.TextAlignLeading, fyne.TextStyle{Monospace: true})
			shown.Selectable = true
			advice := kit.Paragraph("Another vault can transfer keys to this address. It is not secret.")
			s.window.Tell("This vault's transfer address", kit.Column(advice, shown))
		}
		return err
	}))
}

func (s *session) backUp() {
	path, pathItem := s.window.SaveAs("keywright-" + time.Now().Format(time.DateOnly) + ".db")
	s.tasks.Form("Back up the vault", "Back up", kit.Items{pathItem}, func() (task.Task, error) {
		to := path.Trimmed()
		return task.New("Backing up", func(j *task.Job) error {
			if err := j.MayWrite(to); err != nil {
				return err
			}
			j.Say(kit.Good, "Backed the vault up to %s", to)
			return j.Backup(j.Officer, to)
		}), nil
	})
}
