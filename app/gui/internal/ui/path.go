package ui

import (
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// BrowseToOpen gives a path's box a button that picks a file.
func (w *Window) BrowseToOpen(path *Entry) fyne.CanvasObject {
	picked := func(file fyne.URIReadCloser, _ error) {
		if file != nil {
			path.SetText(file.URI().Path())
			_ = file.Close()
		}
	}
	return w.browse(path, func() *dialog.FileDialog { return dialog.NewFileOpen(picked, w.Window) })
}

// BrowseToSave gives a path's box a button that picks its folder. Fyne's own
// save dialog would empty the file as soon as it is chosen.
func (w *Window) BrowseToSave(path *Entry) fyne.CanvasObject {
	picked := func(folder fyne.ListableURI, _ error) {
		if folder != nil {
			path.SetText(filepath.Join(folder.Path(), filepath.Base(path.Text)))
		}
	}
	return w.browse(path, func() *dialog.FileDialog { return dialog.NewFolderOpen(picked, w.Window) })
}

// BrowseToFolder gives a folder's box a button that picks one.
func (w *Window) BrowseToFolder(path *Entry) fyne.CanvasObject {
	picked := func(folder fyne.ListableURI, _ error) {
		if folder != nil {
			path.SetText(folder.Path())
		}
	}
	return w.browse(path, func() *dialog.FileDialog { return dialog.NewFolderOpen(picked, w.Window) })
}

func (w *Window) browse(path *Entry, newPicker func() *dialog.FileDialog) fyne.CanvasObject {
	button := w.Button("Browse", theme.FolderOpenIcon(), func() {
		picker := newPicker()
		picker.SetView(dialog.ListView) // the grid cuts long names short
		if typed := path.Trimmed(); filepath.IsAbs(typed) {
			folder, _ := storage.ListerForURI(storage.NewFileURI(filepath.Dir(typed))) // without one, the home folder
			picker.SetLocation(folder)
		}
		picker.Show()
		picker.Resize(w.dialogRoom())
	})
	return Sides{Right: button}.Around(path)
}

// SaveAs offers a file name in the user's home folder, as a box and its row of a form.
func (w *Window) SaveAs(name string) (*Entry, *widget.FormItem) {
	home, _ := os.UserHomeDir() // without one, the current folder
	name = strings.NewReplacer("/", "-", `\`, "-").Replace(name)
	path := w.Entry(filepath.Join(home, name), "")
	return path, Item("Save as", w.BrowseToSave(path))
}
