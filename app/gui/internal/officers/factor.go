package officers

import (
	"errors"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
)

func (s *Screen) addFactor() {
	w := s.Window
	file := w.Entry("", "such as keywright-identity.txt, on a removable drive")
	passphrase := w.Masked("")
	items := ui.Items{
		ui.Item("Identity file", w.BrowseToOpen(file)),
		ui.Item("Your passphrase", passphrase),
		ui.Item("", ui.Aside("You will need this file as well as your passphrase. A file that does not exist gets a new "+
			"key. For a token, name the file that its age plugin made. The recovery sheet works without either.")),
	}
	s.Tasks.Form("Add a second factor", "Add", items, func() (task.Task, error) {
		options := station.FactorOptions{File: file.Trimmed(), Prompts: s.Tasks.FactorPrompts()}
		if options.File == "" {
			return task.Task{}, errors.New("name the identity file")
		}
		options.Passphrase = passphrase.Secret()
		return task.New("Adding the second factor", func(j *task.Job) error {
			defer options.Passphrase.Wipe()
			j.Say(ui.Good, "From now on you unlock with your passphrase and %s", options.File)
			return afterRevoking(j, j.SetFactor(views.Warned(j, s.Window, "The second factor was added"), options))
		}), nil
	})
}

func (s *Screen) removeFactor() {
	passphrase := s.Window.Masked("")
	items := ui.Items{ui.Item("Your passphrase", passphrase)}
	s.Tasks.Form("Remove your second factor", "Continue", items, func() (task.Task, error) {
		options := station.FactorOptions{Passphrase: passphrase.Secret()}
		return task.New("Removing the second factor", func(j *task.Job) error {
			defer options.Passphrase.Wipe()
			return j.SetFactor(j.Officer, options)
		}), nil
	})
}

// afterRevoking offers to delete the copies beside the vault that the old way in still opens.
// It returns the revocation's own error, since that stands whatever becomes of the copies.
func afterRevoking(j *task.Job, failure error) error {
	if failure != nil {
		return failure
	}
	if !j.May(station.MayKeepVault) {
		copies, _ := j.OutdatedCopies()
		for _, path := range copies {
			j.Officer.Notice("A former passphrase still opens " + path + ". A custodian can delete it.")
		}
		return nil
	}
	if _, err := j.DeleteOutdatedCopies(j.Officer); err != nil && !errors.Is(err, station.ErrDeclined) {
		j.Officer.Notice(j.Wording.Explain(err))
	}
	return nil
}
