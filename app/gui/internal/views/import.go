package views

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/text"
)

// Import is the dialog that previews a file, and imports it once nothing is wrong.
// Each change of a column or an option tries the whole import again, as a dry run.
type Import struct {
	Tasks *task.Runner
	Path  string
	Data  []byte
	Kind  station.FileKind
	// Options, if any, stand under the rows. Each calls Check when it changes.
	Options fyne.CanvasObject
	// Prepare reads the options.
	Prepare func(data []byte, columns []station.ColumnChoice) (Attempt, error)
	// OnFault, if set, sees why a dry run failed.
	OnFault func(error)

	dialog  *ui.Popup
	table   *importTable
	body    *fyne.Container
	remarks *fyne.Container
	state   *ui.Badge
	accept  *ui.Button
	// ready is the attempt whose dry run is shown, and nil unless that succeeded.
	ready Attempt
	// checking is set while a dry run is under way, and outdated if anything has changed since it began.
	checking, outdated bool
}

// Attempt makes an import, or its dry run, off the UI thread.
type Attempt func(s *station.Station, dryRun bool) (Outcome, error)

// Outcome is what an import does.
type Outcome struct {
	// What is such as "6 keys", and empty where nothing would change.
	What string
	// Notes are for the officer to weigh, and Details say what changes.
	Notes, Details []string
	// Then runs on the UI thread after the real import.
	Then func()
}

// VaultOutcome words an import of keys or radios.
func VaultOutcome(noun string, result station.Imported) Outcome {
	o := Outcome{Notes: WithoutMapping(result.Notes, result.Columns)}
	if changes := len(result.Added) + len(result.Updated); changes > 0 {
		o.What = text.Count(changes, noun)
	}
	add := func(label string, names []string) {
		if len(names) > 0 {
			o.Details = append(o.Details, fmt.Sprintf("%s (%d): %s", label, len(names), text.Some(names)))
		}
	}
	add("new", result.Added)
	add("updated", result.Updated)
	add("already there", result.Present)
	return o
}

// WithoutMapping drops the notes on how each column is read, which the preview shows.
func WithoutMapping(notes []string, mapping station.ColumnMapping) []string {
	lines := mapping.Lines()
	return slices.DeleteFunc(slices.Clone(notes), func(note string) bool { return slices.Contains(lines, note) })
}

// Show opens the dialog.
func (im *Import) Show() {
	w := im.Tasks.Window
	im.table = &importTable{window: w, kind: im.Kind, changed: im.Check, view: container.NewStack()}
	im.remarks = container.NewStack()
	im.body = container.NewStack(im.remarks)
	im.state = ui.NewBadge(ui.Mark{})
	im.accept = ui.Primary(w.Button("Import", nil, im.run))
	cancel := w.Button("Cancel", nil, func() { im.dialog.Close() })

	room := w.Canvas().Size()
	sheet := ui.Sides{Top: im.state, Bottom: im.Options}.Around(im.body)
	title := "Import from " + filepath.Base(im.Path)
	again := w.Button("Read the file again", theme.ViewRefreshIcon(), im.readAgain)
	im.dialog = w.Popup(title, min(1240, room.Width-40), ui.AtLeast(0, room.Height-180, sheet), again, cancel, im.accept)
	im.dialog.Accept = im.run
	im.dialog.Show()
	im.Check()
}

// readAgain is for a file that has been mended meanwhile. The choices stay, unless its columns have changed.
func (im *Import) readAgain() {
	old := im.Data
	im.Tasks.Fetch(func(*station.Station) func() {
		data, err := files.Read(im.Path, station.MaxFileSize)
		hasMoved := !slices.Equal(headers(old), headers(data))
		return func() {
			if err != nil {
				im.Tasks.Window.Fail("The file cannot be read", err)
				return
			}
			if hasMoved {
				im.table.choices = nil
			}
			im.Data = data
			im.Check()
		}
	})
}

func headers(data []byte) (labels []string) {
	mapping, _ := station.MapColumns(data, nil) // what is no table has none
	for _, c := range mapping.Columns {
		labels = append(labels, fmt.Sprint(c.Number, c.Header))
	}
	return labels
}

// trial is a dry run's result.
type trial struct {
	outcome Outcome
	err     error
	faults  []string
	preview station.TablePreview
}

// Check tries the import with the columns and options as they are now.
func (im *Import) Check() {
	im.ready = nil
	im.accept.Disable()
	im.state.Set(ui.Neutral.Mark("Checking the file…"))
	if im.checking {
		im.outdated = true
		return
	}
	data := im.Data
	columns := slices.Clone(im.table.choices)
	attempt, err := im.Prepare(data, columns)
	if err != nil {
		attempt = func(*station.Station, bool) (Outcome, error) { return Outcome{}, err }
	}
	im.checking = true
	im.Tasks.Fetch(func(s *station.Station) func() {
		t := im.try(s, attempt, data, columns)
		return func() {
			im.checking = false
			if im.outdated {
				im.outdated = false
				im.Check()
				return
			}
			im.show(t, attempt)
		}
	})
}

func (im *Import) try(s *station.Station, attempt Attempt, data []byte, columns []station.ColumnChoice) (t trial) {
	t.outcome, t.err = attempt(s, true)
	if t.err != nil {
		t.outcome = Outcome{}
		t.faults = strings.Split(wording.Explain(t.err), "\n")
	}
	remarks := station.ImportRemarks{Faults: t.faults, Notes: t.outcome.Notes}
	t.preview, _ = station.PreviewTable(data, im.Kind, columns, remarks) // the dry run has met the same fault
	return t
}

func (im *Import) show(t trial, attempt Attempt) {
	if t.err != nil && im.OnFault != nil {
		im.OnFault(t.err)
	}
	details := append(unread(t.preview.Mapping), t.outcome.Details...)
	marks := slices.Concat(ui.Bad.Marks(t.faults), ui.Doubtful.Marks(t.outcome.Notes), ui.Neutral.Marks(details))
	ui.Replace(im.remarks, container.NewVScroll(remarkList(marks)))
	if len(t.preview.Columns) > 0 {
		if im.table.rows == nil {
			ui.Replace(im.body, ui.Sides{Bottom: ui.AtLeast(0, 116, im.remarks)}.Around(im.table.view))
		}
		im.table.show(t.preview)
	}
	im.state.Set(t.state())
	if t.outcome.What != "" {
		im.ready = attempt
		im.accept.Enable()
	}
}

// unread names the columns that are left out, since they may be scrolled out of view.
func unread(mapping station.ColumnMapping) []string {
	var names []string
	for _, c := range mapping.Columns {
		if !c.IsRead() && c.Concern == "" {
			names = append(names, c.String())
		}
	}
	if len(names) == 0 {
		return nil
	}
	return []string{"not read: " + text.Some(names)}
}

func remarkList(marks []ui.Mark) fyne.CanvasObject {
	const most = 200
	list := container.New(layout.NewCustomPaddedVBoxLayout(-6))
	for _, m := range marks[:min(len(marks), most)] {
		list.Objects = append(list.Objects, ui.Note(m.Mood, m.Words))
	}
	if len(marks) > most {
		list.Add(ui.Note(ui.Plain, fmt.Sprintf("and %d more", len(marks)-most)))
	}
	return list
}

func (t trial) state() ui.Mark {
	var extent string
	if shown := len(t.preview.Rows); shown < t.preview.Total {
		extent = fmt.Sprintf(" %d of its %d rows are shown, any with trouble first.", shown, t.preview.Total)
	}
	switch {
	case t.err != nil:
		return ui.Bad.Mark("Nothing can be imported until the trouble below is mended." + extent)
	case t.outcome.What == "":
		return ui.Neutral.Mark("Nothing is new: all that is in this file is there already." + extent)
	case len(t.outcome.Notes) > 0:
		notes := text.Count(len(t.outcome.Notes), "note")
		return ui.Doubtful.Mark(fmt.Sprintf("Ready to import %s, with %s below.%s", t.outcome.What, notes, extent))
	}
	return ui.Good.Mark("Ready to import " + t.outcome.What + "." + extent)
}

func (im *Import) run() {
	attempt := im.ready
	if attempt == nil {
		return
	}
	im.dialog.Close()
	im.Tasks.Run(task.New("Importing "+filepath.Base(im.Path), func(j *task.Job) error {
		outcome, err := attempt(j.Station, false)
		j.Say(ui.Good, "Imported %s", cmp.Or(outcome.What, "nothing new"))
		j.Then = outcome.Then
		return err
	}))
}
