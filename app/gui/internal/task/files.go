package task

import (
	"errors"
	"os"
	"path/filepath"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/files"
	"keywright/store"
)

// FileUser takes a file's contents, on the UI thread.
type FileUser func(path string, data []byte)

// AskFile asks for a file, and passes on its contents.
func (r *Runner) AskFile(title, hint string, use FileUser) {
	path := r.Window.Entry("", hint)
	items := ui.Items{ui.Item("File", r.Window.BrowseToOpen(path))}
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
	j.runner.output = path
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
		j.Say(ui.Good, "Wrote %s", path)
		return files.Write(path, data)
	})
}
