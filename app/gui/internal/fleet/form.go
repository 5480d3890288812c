package fleet

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// fieldReader adds what a form's control holds to an edit.
type fieldReader func(*station.RadioEdit) error

// edit changes a radio's record, or for the zero Radio makes one.
func (s *Screen) edit(radio store.Radio) {
	var items ui.Items
	var readers []fieldReader
	for _, f := range station.RadioFields() {
		item, read := s.fieldItem(f, f.Of(radio))
		items = append(items, item)
		readers = append(readers, read)
	}
	ownItems, readOwn := s.ownItems(radio)
	items = append(items, ownItems...)
	readers = append(readers, readOwn)
	title := "Edit " + radio.Name
	if radio.Ref == 0 {
		title = "Add a radio"
	}
	s.Tasks.Form(title, "Save", items, func() (task.Task, error) {
		edit, err := readFields(readers)
		if err != nil {
			return task.Task{}, err
		}
		return s.saving(radio, edit), nil
	})
}

// ownItems has a line for each of the officer's own columns, and one for a new column.
func (s *Screen) ownItems(radio store.Radio) (items ui.Items, read fieldReader) {
	var names []string
	var boxes []*ui.Entry
	for _, c := range station.RosterColumns(s.Records.Roster) {
		if c.Name == "" {
			box := s.Window.Entry(c.Of(radio), "")
			names = append(names, c.Label)
			boxes = append(boxes, box)
			items = append(items, ui.Item(text.Shorten(text.Printable(c.Label), 24), box))
		}
	}
	newName := s.Window.Entry("", "its name")
	newValue := s.Window.Entry("", "this radio's value")
	items = append(items, ui.Item("A new column", container.NewGridWithColumns(2, newName, newValue)))
	return items, func(e *station.RadioEdit) error {
		own := []store.OwnField{{Column: newName.Trimmed(), Value: newValue.Trimmed()}}
		for i, name := range names {
			if !strings.EqualFold(name, newName.Trimmed()) {
				own = append(own, store.OwnField{Column: name, Value: boxes[i].Trimmed()})
			}
		}
		e.Own = &own
		return nil
	}
}

func readFields(readers []fieldReader) (edit station.RadioEdit, err error) {
	for _, read := range readers {
		err = errors.Join(err, read(&edit))
	}
	return edit, err
}

// fieldItem makes the line of a form that edits one field, starting from a value.
func (s *Screen) fieldItem(f station.RadioField, value string) (*widget.FormItem, fieldReader) {
	switch f.Kind {
	case station.StatusField:
		pick := ui.Choose(shownAs(f.Name, value), s.choicesFor(f)...)
		return ui.Item(f.Label, pick), func(e *station.RadioEdit) error { return setChoice(f, e, pick.Selected) }
	case station.ChoiceField, station.PersonalityField, station.FirmwareField:
		pick, chosen := ui.Optional(shownAs(f.Name, value), s.choicesFor(f)...)
		return ui.Item(f.Label, pick), func(e *station.RadioEdit) error { return setChoice(f, e, chosen()) }
	case station.NumberField:
		box := s.Window.Entry(value, f.Hint)
		return ui.NumberItem(f.Label, box), func(e *station.RadioEdit) error {
			var n ui.Numbers
			number := ui.Number(&n, "the "+f.Label, box, 0, f.Max)
			if n.Err != nil {
				return n.Err
			}
			return f.Set(e, strconv.Itoa(number))
		}
	case station.GroupsField:
		f.Hint = "of: " + cmp.Or(text.Some(s.Records.Groups()), "no groups yet")
	}
	box := s.Window.Entry(value, f.Hint)
	return ui.Item(f.Label, box), func(e *station.RadioEdit) error { return f.Set(e, box.Trimmed()) }
}

// choicesFor lists a field's own choices, or what the vault has for it.
func (s *Screen) choicesFor(f station.RadioField) []string {
	switch f.Kind {
	case station.PersonalityField:
		return s.Records.Personalities()
	case station.FirmwareField:
		return s.firmwareVersions()
	}
	var shown []string
	for _, choice := range f.Choices {
		shown = append(shown, shownAs(f.Name, choice))
	}
	return shown
}

// shownAs words a field's stored value, as "In service" for "in-service".
func shownAs(field, value string) string {
	if field == "status" || field == "kind" {
		return wording.Status(value).Words
	}
	return value
}

// setChoice takes a value as choicesFor lists it.
func setChoice(f station.RadioField, e *station.RadioEdit, shown string) error {
	for _, choice := range f.Choices {
		if shownAs(f.Name, choice) == shown {
			return f.Set(e, choice)
		}
	}
	return f.Set(e, shown)
}

func (s *Screen) firmwareVersions() []string {
	var versions []string
	for _, p := range s.Records.Library {
		versions = append(versions, string(p.Version))
	}
	return slices.Compact(versions)
}

func (s *Screen) saving(was store.Radio, edit station.RadioEdit) task.Task {
	return task.New("Saving "+*edit.Name, func(j *task.Job) error {
		saved, err := j.EditRadio(cmp.Or(was.Name, *edit.Name), was.Ref == 0, edit)
		j.Then = func() {
			s.OpenRadio(saved.Name)
			if saved.Status != was.Status {
				s.followStatus(saved)
			}
		}
		if err != nil {
			return err
		}
		warnings, err := j.PlanWarnings(saved)
		for _, warning := range warnings {
			j.Officer.Notice(warning)
		}
		return err
	})
}

// followStatus does what a radio's new status calls for.
func (s *Screen) followStatus(radio store.Radio) {
	enrolled := radio.Identity != ""
	switch status := radio.Status; {
	case status == store.Lost:
		s.reportLost(radio.Name)
	case status == store.InRepair && enrolled:
		s.offerReset(radio)
	}
}

func (s *Screen) offerReset(radio store.Radio) {
	q := ui.Question{
		Action:  "Reset it before it goes for repair",
		Details: []ui.Mark{ui.Neutral.Mark("attach it first; otherwise it leaves your hands with its keys")},
	}
	reset := func(j *task.Job) error { return j.Reset(j.Ctx, j.Target) }
	s.Window.Confirm(q, func(yes bool) {
		if yes {
			s.Tasks.Run(onRecord("Resetting "+radio.Name, radio, reset))
		}
	})
}
