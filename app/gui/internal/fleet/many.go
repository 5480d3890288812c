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
	"keywright/firmware"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/store"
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
	holderBox, holder := clearable(w, "No holder")
	modelBox, model := clearable(w, "No model")
	status := ui.Choose("", asItIs, store.InService, store.InRepair, store.RetiredRadio)
	personality := ui.Choose("", append([]string{asItIs, none}, s.Records.Personalities()...)...)
	version := ui.Choose("", append([]firmware.Version{asItIs, none}, s.firmwareVersions()...)...)
	items := ui.Items{
		ui.Item("Radios", ui.Paragraph(text.Printable(text.Some(names)))),
		ui.Item("Key groups", ui.Column(ui.Sides{Left: ui.AtLeast(150, 0, how)}.Around(groups), known)),
		ui.Item("Holder", holderBox),
		ui.Item("Model", modelBox),
		ui.Item("Status", status),
		ui.Item("Personality", personality),
		ui.Item("Firmware", version),
		ui.Item("", ui.Aside("This changes the plan. No radio changes until you key it.")),
	}
	s.Tasks.Form("Edit "+text.Count(len(names), "radio"), "Save", items, func() (task.Task, error) {
		edit := station.SharedEdit{
			Holder:      holder(),
			Model:       model(),
			Status:      picked[store.RadioStatus](status),
			Personality: picked[string](personality),
			Firmware:    picked[firmware.Version](version),
		}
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
		q.Details = []string{"each gets back the holder, model, status and plan that it had: " + text.Some(edited.Changed)}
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
		if edit.Holder != nil && radio.Holder != "" && radio.Holder != *edit.Holder {
			holders = append(holders, strconv.Quote(radio.Holder))
		}
	}
	if holders = snapshot.Distinct(holders); len(holders) > 1 {
		doubts = append(doubts, fmt.Sprintf("the holder %q replaces %d others: %s",
			cmp.Or(*edit.Holder, none), len(holders), text.Some(holders)))
	}
	known := s.Records.Groups()
	for _, group := range slices.Concat(edit.AddGroups, *cmp.Or(edit.Groups, new([]string))) {
		if !slices.ContainsFunc(known, func(other string) bool { return strings.EqualFold(other, group) }) {
			doubts = append(doubts, fmt.Sprintf("no active key is in the group %q", group))
		}
	}
	return doubts
}

// clearable is a text box, beside a tick that empties the field. Its value is nil for what is left as it is.
func clearable(w *ui.Window, label string) (view fyne.CanvasObject, value func() *string) {
	box := w.Entry("", asItIs)
	empty := ui.NewCheck(label, func(isTicked bool) { ui.EnableBoxes(!isTicked, box) })
	value = func() *string {
		switch {
		case empty.Checked:
			return new("")
		case box.Trimmed() == "":
			return nil
		}
		return new(box.Trimmed())
	}
	return ui.Sides{Right: ui.AtLeast(110, 0, empty)}.Around(box), value
}

// picked is nil for what is left as it is.
func picked[T ~string](list *ui.Select) *T {
	switch list.Selected {
	case asItIs:
		return nil
	case none:
		return new(T)
	}
	return new(T(list.Selected))
}
