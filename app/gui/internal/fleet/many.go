package fleet

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/records"
	"keywright/app/gui/internal/task"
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
	how := kit.Choose("", addGroups, removeGroups, replaceGroups)
	groups := w.Entry("", "of: "+cmp.Or(text.Some(s.Records.Groups()), "no groups yet"))
	holder := w.Entry("", asItIs)
	model := w.Entry("", asItIs)
	status := kit.Choose("", asItIs, store.InService, store.InRepair, store.RetiredRadio)
	personality := kit.Choose("", append([]string{asItIs, none}, s.Records.Personalities()...)...)
	version := kit.Choose("", append([]firmware.Version{asItIs, none}, s.firmwareVersions()...)...)
	items := kit.Items{
		kit.Item("Radios", kit.Paragraph(text.Printable(text.Some(names)))),
		kit.Item("Key groups", kit.Beside(kit.AtLeast(150, 0, how), groups)),
		kit.Item("Holder", holder),
		kit.Item("Model", model),
		kit.Item("Status", status),
		kit.Item("Personality", personality),
		kit.Item("Firmware", version),
		kit.Item("", kit.Aside("This changes the plan. No radio changes until you key it.")),
	}
	s.Tasks.Form("Edit "+text.Count(len(names), "radio"), "Save", items, func() (task.Task, error) {
		edit := station.SharedEdit{
			Holder:      typed(holder),
			Model:       typed(model),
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
			changed, err := j.EditRadios(j.Officer, names, edit)
			j.Say(kit.Good, "Changed %d of %s", len(changed), text.Count(len(names), "radio"))
			j.Then = done
			return err
		}), nil
	})
}

// doubtsAbout finds what is more often a slip than meant.
func (s *Screen) doubtsAbout(edit station.SharedEdit, names []string) (doubts []string) {
	var holders []string
	for _, radio := range s.Records.Named(names) {
		if edit.Holder != nil && radio.Holder != "" && radio.Holder != *edit.Holder {
			holders = append(holders, radio.Holder)
		}
	}
	if holders = records.Distinct(holders); len(holders) > 1 {
		doubts = append(doubts, fmt.Sprintf("the holder %q replaces %d others: %s",
			*edit.Holder, len(holders), text.Some(holders)))
	}
	known := s.Records.Groups()
	for _, group := range slices.Concat(edit.AddGroups, *cmp.Or(edit.Groups, new([]string))) {
		if !slices.ContainsFunc(known, func(other string) bool { return strings.EqualFold(other, group) }) {
			doubts = append(doubts, fmt.Sprintf("no active key is in the group %q", group))
		}
	}
	return doubts
}

// typed is nil for an empty box.
func typed(box *kit.Entry) *string {
	if box.Trimmed() == "" {
		return nil
	}
	return new(box.Trimmed())
}

// picked is nil for what is left as it is.
func picked[T ~string](list *kit.Select) *T {
	switch list.Selected {
	case asItIs:
		return nil
	case none:
		return new(T)
	}
	return new(T(list.Selected))
}
