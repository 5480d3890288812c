package views

import (
	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
)

// AskBackupFolder asks where backups are to be made automatically.
func AskBackupFolder(tasks *task.Runner, records *snapshot.Records) {
	w := tasks.Window
	folder := w.Entry(records.Backups.Folder, "none, for no automatic backups")
	items := ui.Items{
		ui.Item("Folder", w.BrowseToFolder(folder)),
		ui.Item("Last backup", ui.Paragraph(ui.Sentence(text.Age(records.Backups.Last)))),
		ui.Item("", ui.Aside("A verified, dated backup is made there whenever the vault has changed, and a few are kept. "+
			"Choose a removable drive, and leave it plugged in while you work.")),
	}
	tasks.Form("Automatic backups", "Save", items, func() (task.Task, error) {
		chosen := folder.Trimmed()
		return task.New("Choosing the backup folder", func(j *task.Job) error {
			j.Say(ui.Good, "Backups are made in %s", chosen)
			if chosen == "" {
				j.Say(ui.Doubtful, "Backups are no longer automatic")
			}
			return j.SetBackupFolder(Warned(j, w, "Backups are automatic"), chosen)
		}), nil
	})
}

// Warned returns a job's officer, whose notices are shown in a dialog once it has succeeded, and not only in the bar.
func Warned(j *task.Job, w *ui.Window, title string) station.Officer {
	var warnings []ui.Mark
	officer := j.Officer
	officer.Notify = func(item station.Item) { warnings = append(warnings, ui.Doubtful.Mark(item.Text)) }
	j.Then = func() {
		if len(warnings) > 0 {
			w.Tell(title, ui.Notes(warnings))
		}
	}
	return officer
}
