package task

import (
	"errors"
	"os"
	"path/filepath"

	"keywright/app/gui/internal/kit"
	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/text"
	"keywright/store"
)

// FileUser takes a file's contents, on the UI thread.
type FileUser func(path string, data []byte)

// AskFile asks for a file, and passes on its contents.
func (r *Runner) AskFile(title, hint string, use FileUser) {
	path := r.Window.Entry("", hint)
	items := kit.Items{kit.Item("File", r.Window.BrowseToOpen(path))}
	r.Form(title, "Open", items, func() (Task, error) { return Reading(path.Trimmed(), use), nil })
}

// Reading is a task that passes on a file's contents.
func Reading(path string, use FileUser) Task {
	return New("Reading "+filepath.Base(path), func(j *Job) error {
		data, err := files.Read(path, station.MaxFileSize)
		j.Then = func() { use(path, data) }
		return err
	})
}

// MayWrite never lets a result replace the vault, and asks about any other file.
func (j *Job) MayWrite(path string) error {
	if path == "" || store.SameFile(path, j.Path()) {
		return errors.New("choose a file other than the vault")
	}
	_, err := os.Stat(path)
	exists := err == nil
	if exists && !j.Officer.Confirm(station.Question{Action: "Replace the file " + path}) {
		return station.ErrDeclined
	}
	return nil
}

// Saving is a task that makes a file.
func Saving(name, path string, contents func(*Job) ([]byte, error)) Task {
	return New(name, func(j *Job) error {
		if err := j.MayWrite(path); err != nil {
			return err
		}
		data, err := contents(j)
		if err != nil {
			return err
		}
		j.Say(kit.Good, "Wrote %s", path)
		return files.Write(path, data)
	})
}

// Importing is a task that previews an import, and makes it once the officer agrees.
func Importing(noun, path string, run func(j *Job, dryRun bool) (station.Imported, error)) Task {
	return New("Importing "+filepath.Base(path), func(j *Job) error {
		preview, err := run(j, true)
		if err != nil {
			return err
		}
		changes := len(preview.Added) + len(preview.Updated)
		if changes == 0 {
			for _, note := range preview.Notes {
				j.Officer.Notice(note)
			}
			j.Say(kit.Neutral, "Nothing is new: the vault has all %s already", text.Count(len(preview.Present), noun))
			return nil
		}
		q := station.Question{Action: "Import " + text.Count(changes, noun), Details: describe(preview), Routine: true}
		if !j.Officer.Confirm(q) {
			return station.ErrDeclined
		}
		done, err := run(j, false)
		j.Say(kit.Good, "Added %s, and updated %d", text.Count(len(done.Added), noun), len(done.Updated))
		return err
	})
}

func describe(preview station.Imported) []string {
	var details []string
	add := func(label string, names []string) {
		if len(names) > 0 {
			details = append(details, label+": "+text.Some(names))
		}
	}
	add("new", preview.Added)
	add("updated", preview.Updated)
	add("already there", preview.Present)
	return append(details, preview.Notes...)
}
