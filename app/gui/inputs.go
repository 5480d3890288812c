package gui

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/secret"
	"keywright/internal/table"
	"keywright/serialproto/p25"
	"keywright/store"
)

// entry is a text box that counts as input for the idle lock, and passes on Escape.
type entry struct {
	widget.Entry
	u *ui
	// onKey sees keys first, and reports whether it took one.
	onKey func(fyne.KeyName) bool
}

func (u *ui) entry(words, hint string) *entry {
	e := &entry{u: u}
	e.ExtendBaseWidget(e)
	e.Wrapping, e.PlaceHolder, e.Text, e.CursorColumn = fyne.TextWrap(fyne.TextTruncateClip), hint, words, len([]rune(words))
	return e
}

// masked never shows its text, and so never lets it be copied.
func (u *ui) masked(hint string) *entry {
	e := u.entry("", hint)
	e.Password, e.ActionItem = true, widget.NewIcon(theme.NewDisabledResource(glyph("lock")))
	return e
}

func (e *entry) TypedRune(r rune) {
	e.u.touch()
	e.Entry.TypedRune(r)
}

func (e *entry) TypedKey(key *fyne.KeyEvent) {
	switch e.u.touch(); {
	case e.onKey != nil && e.onKey(key.Name):
	case key.Name == fyne.KeyEscape:
		e.u.escape()
	default:
		e.Entry.TypedKey(key)
	}
}

func (e *entry) AcceptsTab() bool { return e.onKey != nil }

func (e *entry) secret() p25.Secret { return secret.FromString(e.Text) }

func (e *entry) trimmed() string { return strings.TrimSpace(e.Text) }

// numbers reads a form's numbers, and keeps the first fault.
type numbers struct{ err error }

// number takes an empty box as 0 where that is in range.
func number[T ~uint8 | ~uint16 | ~uint32 | ~int](n *numbers, label string, e *entry, least, most T) T {
	value, err := table.ParseInt(cmp.Or(e.trimmed(), "0"), false)
	if err != nil || value < int(least) || value > int(most) {
		n.err = cmp.Or(n.err, fmt.Errorf("%s must be a number from %d to %d", label, max(1, int(least)), int(most)))
	}
	return T(value)
}

func choose[T ~string](selected T, options ...T) *widget.Select {
	s := widget.NewSelect(nil, nil)
	for _, option := range options {
		s.Options = append(s.Options, string(option))
	}
	if s.Selected = string(selected); selected == "" && len(options) > 0 {
		s.Selected = s.Options[0]
	}
	return s
}

// browse gives a path's box its button. Fyne's own save dialog empties the
// file as soon as it is chosen, so for saving only the folder is browsed.
func (u *ui) browse(path *entry, saving bool) fyne.CanvasObject {
	return container.NewBorder(nil, nil, nil, u.button("Browse", theme.FolderOpenIcon(), func() {
		var picker *dialog.FileDialog
		if saving {
			picker = dialog.NewFolderOpen(func(folder fyne.ListableURI, _ error) {
				if folder != nil {
					path.SetText(filepath.Join(folder.Path(), filepath.Base(path.Text)))
				}
			}, u.window)
		} else {
			picker = dialog.NewFileOpen(func(file fyne.URIReadCloser, _ error) {
				if file != nil {
					path.SetText(file.URI().Path())
					_ = file.Close()
				}
			}, u.window)
		}
		picker.Show()
		picker.Resize(fyne.NewSize(900, 580))
	}), path)
}

// saveAs offers a file name in the user's home folder.
func (u *ui) saveAs(name string) (*entry, *widget.FormItem) {
	home, _ := os.UserHomeDir() // without one, the current folder
	path := u.entry(filepath.Join(home, strings.NewReplacer("/", "-", `\`, "-").Replace(name)), "")
	return path, item("Save as", u.browse(path, true))
}

// askFile asks for a file, and passes on its contents.
func (u *ui) askFile(title, hint string, use func(path string, data []byte)) {
	path := u.entry("", hint)
	u.form(title, "Open", func() (task, error) { return u.readFile(path.trimmed(), use), nil }, item("File", u.browse(path, false)))
}

func (u *ui) readFile(path string, use func(path string, data []byte)) task {
	return task{name: "Reading " + filepath.Base(path), work: func(j *job) error {
		data, err := files.Read(path, station.MaxFileSize)
		j.then = func() { use(path, data) }
		return err
	}}
}

// mayWrite never lets a result replace the vault, and asks about any other file.
func (j *job) mayWrite(path string) error {
	if path == "" || store.SameFile(path, j.Path()) {
		return errors.New("choose a file other than the vault")
	}
	if _, err := os.Stat(path); err == nil && !j.officer.Confirm(station.Question{Action: "Replace the file " + path}) {
		return station.ErrDeclined
	}
	return nil
}

// saving is a task that makes a file.
func saving(name string, path *entry, contents func(*job) ([]byte, error)) task {
	to := path.trimmed()
	return task{name: name, work: func(j *job) error {
		if err := j.mayWrite(to); err != nil {
			return err
		}
		data, err := contents(j)
		if err != nil {
			return err
		}
		j.say(good, "Wrote %s", to)
		return files.Write(to, data)
	}}
}
