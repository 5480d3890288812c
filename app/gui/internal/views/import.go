package views

import (
	"bytes"
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/column"
	"keywright/internal/files"
	"keywright/internal/remark"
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
	Prepare func(data []byte, decisions station.TableDecisions) (Attempt, error)
	// OnFault, if set, sees why a dry run failed.
	OnFault func(error)

	// decisions are replaced and never changed in place, since a dry run may be reading them.
	decisions station.TableDecisions
	// mappingName is that of the saved mapping that is in use, if any.
	mappingName string

	dialog                                 *ui.Popup
	table                                  *importTable
	questions                              *importQuestions
	frame, body, offer, remarks, underRows *fyne.Container
	remember                               *ui.Check
	state                                  *ui.Badge
	accept                                 *ui.Button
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
	// Remarks are for the officer to weigh, and Details say what changes.
	Remarks []station.Remark
	Details []string
	// Then runs on the UI thread after the real import.
	Then func()
}

// VaultOutcome words an import of keys or radios.
func VaultOutcome(noun string, result station.Imported) Outcome {
	o := Outcome{Remarks: result.Remarks}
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
	for _, change := range result.Changes {
		o.Details = append(o.Details, change.String())
	}
	for _, key := range result.Keys {
		o.Details = append(o.Details, keyWords(key))
	}
	return o
}

// keyWords has a key's IDs in both bases, since an agency's list may be in either.
func keyWords(key station.ImportedKey) string {
	words := fmt.Sprintf("key %q: %s %d (0x%04[3]X), key ID %s", key.Name, wording.SLNLabel, uint16(key.SLN),
		wording.KeyID(key.KeyID))
	if key.CheckValue != "" {
		words += fmt.Sprint(", check value ", key.CheckValue)
	}
	if !key.Expires.IsZero() {
		words += ", expires " + key.Expires.Local().Format(time.DateOnly)
	}
	if key.Issuer != "" {
		words += ", issued by " + key.Issuer
	}
	return words
}

// Show opens the dialog.
func (im *Import) Show() {
	w := im.Tasks.Window
	im.table = &importTable{
		window: w, kind: im.Kind, decisions: &im.decisions, changed: im.Check, view: container.NewStack(),
	}
	im.questions = &importQuestions{
		decisions: &im.decisions, changed: im.Check, view: ui.Column(), picks: map[column.Reply]*ui.Select{},
	}
	im.offer = container.NewStack()
	im.remarks = container.NewStack()
	im.underRows = container.NewStack()
	im.remember = ui.NewCheck("Save my choices for files with these headers", nil)
	im.remember.Disable()
	im.body = container.NewStack(im.remarks)
	im.state = ui.NewBadge(ui.Mark{})
	im.accept = ui.Primary(w.Button("Import", nil, im.run))
	cancel := w.Button("Cancel", nil, func() { im.dialog.Close() })

	room := w.Canvas().Size()
	im.frame = ui.Sides{Top: ui.Column(im.state, im.offer), Bottom: im.Options}.Around(im.body)
	title := "Import from " + filepath.Base(im.Path)
	again := w.Button("Read the file again", theme.ViewRefreshIcon(), im.readAgain)
	content := ui.AtLeast(0, room.Height-180, im.frame)
	im.dialog = w.Popup(title, min(1240, room.Width-40), content, im.remember, again, cancel, im.accept)
	im.dialog.Accept = im.run
	im.dialog.Show()
	im.Check()
	im.offerSaved()
}

// readAgain is for a file that has been corrected meanwhile. The choices stay, unless its columns have
// changed. Answers about rows by their numbers go, since the rows may have moved.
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
				im.decisions.Columns = nil
			}
			if !bytes.Equal(old, data) {
				im.decisions.Rows = slices.DeleteFunc(slices.Clone(im.decisions.Rows), column.Reply.IsByNumber)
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

// dryRun is the result of trying an import.
type dryRun struct {
	outcome Outcome
	err     error
	// remarks are the faults if there are any, and otherwise the notes.
	remarks []station.Remark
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
	decisions := im.decisions
	attempt, err := im.Prepare(data, decisions)
	if err != nil {
		attempt = func(*station.Station, bool) (Outcome, error) { return Outcome{}, err }
	}
	im.checking = true
	im.Tasks.Fetch(func(s *station.Station) func() {
		t := im.try(s, attempt, data, decisions)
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

func (im *Import) try(s *station.Station, attempt Attempt, data []byte, decisions station.TableDecisions) (t dryRun) {
	t.outcome, t.err = attempt(s, true)
	// The preview itself shows how each column is read.
	isAboutColumns := func(r station.Remark) bool { return r.Kind == remark.Columns }
	t.remarks = slices.DeleteFunc(slices.Clone(t.outcome.Remarks), isAboutColumns)
	if t.err != nil {
		t.outcome = Outcome{}
		t.remarks = remark.In(t.err)
	}
	view := station.TableView{As: im.Kind, Decisions: decisions, Remarks: t.remarks}
	t.preview, _ = station.ShowTable(data, view) // the dry run has met the same fault
	return t
}

func (im *Import) show(t dryRun, attempt Attempt) {
	if t.err != nil && im.OnFault != nil {
		im.OnFault(t.err)
	}
	details := append(unread(t.preview.Mapping), t.outcome.Details...)
	var marks []ui.Mark
	for _, r := range t.remarks {
		marks = append(marks, remarkMark(r))
	}
	marks = append(marks, ui.Neutral.Marks(details)...)
	ui.Replace(im.remarks, container.NewVScroll(remarkList(marks)))
	if len(t.preview.Columns) > 0 {
		if im.table.rows == nil {
			ui.Replace(im.body, ui.Sides{Bottom: ui.AtLeast(0, 132, im.underRows)}.Around(im.table.view))
		}
		im.table.show(t.preview)
		im.showQuestions(t.preview)
	}
	if !im.decisions.IsZero() {
		im.remember.Enable()
	}
	im.state.Set(t.state())
	if t.outcome.What != "" {
		im.ready = attempt
		im.accept.Enable()
	}
}

func (im *Import) showQuestions(p station.TablePreview) {
	if im.questions.show(p) {
		ui.Replace(im.underRows, container.New(ui.Shares{1, 1}, im.remarks, container.NewVScroll(im.questions.view)))
	} else {
		ui.Replace(im.underRows, im.remarks)
	}
}

func remarkMark(r station.Remark) ui.Mark {
	switch r.Severity {
	case remark.Fault:
		return ui.Bad.Mark(wording.Explain(r))
	case remark.Skip:
		return ui.Doubtful.Mark(r.Error() + " (skipped)")
	}
	return ui.Doubtful.Mark(r.Error())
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

func (t dryRun) state() ui.Mark {
	var extent string
	if shown := len(t.preview.Rows); shown < t.preview.Total {
		extent = fmt.Sprintf(" %d of its %d rows are shown, with problem rows first.", shown, t.preview.Total)
	}
	switch {
	case t.err != nil:
		return ui.Bad.Mark("Nothing can be imported until the problems below are fixed." + extent)
	case t.outcome.What == "":
		return ui.Neutral.Mark("Nothing is new: all that is in this file is there already." + extent)
	case len(t.remarks) > 0:
		notes := text.Count(len(t.remarks), "note")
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
	request := station.TableRequest(im.Kind, im.decisions)
	isToBeSaved := im.remember.Checked
	im.Tasks.Run(task.New("Importing "+filepath.Base(im.Path), func(j *task.Job) error {
		outcome, err := attempt(j.Station, false)
		j.Say(ui.Good, "Imported %s", cmp.Or(outcome.What, "nothing new"))
		j.Then = outcome.Then
		if err != nil || !isToBeSaved {
			return err
		}
		if err := saveMapping(j.Station, im.mappingName, im.Path, im.Data, request); err != nil {
			j.Say(ui.Doubtful, "Imported %s, but the choices were not saved: %v", outcome.What, err)
		}
		return nil
	}))
}
