package fleet

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/table"
	"keywright/internal/text"
)

// What a pick list offers beside its values.
const (
	asItIs = "as it is"
	none   = "(none)"
)

// The ways in which key groups change.
const (
	addGroups     = "Add these"
	removeGroups  = "Remove these"
	replaceGroups = "Have only these"
)

// editMany changes several radios' records at once, and then calls done.
func (s *Screen) editMany(names []string, done func()) {
	w := s.Window
	how := ui.Choose("", addGroups, removeGroups, replaceGroups)
	groups := w.Entry("", "with commas between them")
	known := ui.Aside(text.Printable("There are: " + cmp.Or(text.Some(s.Records.Groups()), "no groups yet")))
	items := ui.Items{
		ui.Item("Radios", ui.Paragraph(text.Printable(text.Some(names)))),
		ui.Item("Key groups", ui.Column(ui.Sides{Left: ui.AtLeast(150, 0, how)}.Around(groups), known)),
	}
	var readers []fieldReader
	for _, f := range station.RadioFields() {
		if f.IsShared && f.Kind != station.GroupsField {
			control, read := s.sharedControl(f)
			items = append(items, ui.Item(f.Label, control))
			readers = append(readers, read)
		}
	}
	items = append(items, ui.Item("", ui.Aside("This changes the plan. No radio changes until you key it.")))
	s.Tasks.Form("Edit "+text.Count(len(names), "radio"), "Save", items, func() (task.Task, error) {
		fields, err := readFields(readers)
		if err != nil {
			return task.Task{}, err
		}
		edit := station.SharedEdit{Fields: fields}
		switch listed := table.SplitList(groups.Text); {
		case how.Selected == addGroups:
			edit.AddGroups = listed
		case how.Selected == removeGroups:
			edit.RemoveGroups = listed
		case len(listed) == 0:
			return task.Task{}, errors.New("name the groups that they are to have; to leave them none, remove theirs")
		default:
			edit.Groups = &listed
		}
		doubts := s.doubtsAbout(edit, names)
		return task.New("Saving "+text.Count(len(names), "radio"), func(j *task.Job) error {
			q := station.Question{Action: "Change " + text.Count(len(names), "radio"), Details: doubts}
			if len(doubts) > 0 && !j.Officer.Confirm(q) {
				return station.ErrDeclined
			}
			edited, err := j.EditRadios(j.Officer, names, edit)
			j.Say(ui.Good, "Changed %d of %s", len(edited.Changed), text.Count(len(names), "radio"))
			j.Then = func() {
				if len(edited.Changed) > 0 {
					s.lastEdit = edited
				}
				done()
			}
			return err
		}), nil
	})
}

func (s *Screen) undoEdit() {
	edited := s.lastEdit
	radios := text.Count(len(edited.Changed), "radio")
	s.Tasks.Run(task.New("Undoing the edit", func(j *task.Job) error {
		q := station.Question{Action: "Undo the last edit of " + radios, Routine: true}
		q.Details = []string{"each gets back what it had before: " + text.Some(edited.Changed)}
		if !j.Officer.Confirm(q) {
			return station.ErrDeclined
		}
		j.Say(ui.Good, "Put %s back", radios)
		j.Then = func() { s.lastEdit = station.Edited{} }
		return j.UndoEdit(j.Officer, edited)
	}))
}

// doubtsAbout finds what is more often a slip than meant.
func (s *Screen) doubtsAbout(edit station.SharedEdit, names []string) (doubts []string) {
	var holders []string
	for _, radio := range s.Records.Named(names) {
		if edit.Fields.Holder != nil && radio.Holder != "" && radio.Holder != *edit.Fields.Holder {
			holders = append(holders, strconv.Quote(radio.Holder))
		}
	}
	if holders = snapshot.Distinct(holders); len(holders) > 1 {
		doubts = append(doubts, fmt.Sprintf("the holder %q replaces %d others: %s",
			cmp.Or(*edit.Fields.Holder, none), len(holders), text.Some(holders)))
	}
	known := s.Records.Groups()
	for _, group := range slices.Concat(edit.AddGroups, *cmp.Or(edit.Groups, new([]string))) {
		if !slices.ContainsFunc(known, func(other string) bool { return strings.EqualFold(other, group) }) {
			doubts = append(doubts, fmt.Sprintf("no active key is in the group %q", group))
		}
	}
	return doubts
}

// sharedControl makes the control for one field of many radios, which starts by leaving each as it is.
func (s *Screen) sharedControl(f station.RadioField) (fyne.CanvasObject, fieldReader) {
	if f.Kind == station.TextField || f.Kind == station.NumberField {
		return clearable(s.Window, f)
	}
	options := append([]string{asItIs, none}, s.choicesFor(f)...)
	if f.Kind == station.StatusField {
		options = slices.DeleteFunc(options, func(o string) bool { return o == none }) // every radio has a status
	}
	pick := ui.Choose("", options...)
	return pick, func(e *station.RadioEdit) error {
		switch pick.Selected {
		case asItIs:
			return nil
		case none:
			return f.Set(e, "")
		}
		return setChoice(f, e, pick.Selected)
	}
}

// clearable is a text box, beside a tick that empties the field.
func clearable(w *ui.Window, f station.RadioField) (fyne.CanvasObject, fieldReader) {
	box := w.Entry("", asItIs)
	empty := ui.NewCheck(fmt.Sprint("No ", f), func(isTicked bool) { ui.EnableBoxes(!isTicked, box) })
	return ui.Sides{Right: ui.AtLeast(110, 0, empty)}.Around(box), func(e *station.RadioEdit) error {
		switch {
		case empty.Checked:
			return f.Set(e, "")
		case box.Trimmed() == "":
			return nil
		}
		return f.Set(e, box.Trimmed())
	}
}
