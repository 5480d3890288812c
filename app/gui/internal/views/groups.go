package views

import (
	"cmp"
	"errors"
	"slices"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/store"
)

// GroupTicks has a box for each group of keys. The function gives those that are ticked, and wants one if there is any.
func GroupTicks(known *snapshot.Records) (fyne.CanvasObject, func() ([]string, error)) {
	groups := known.Groups()
	var boxes []*ui.Check
	for _, group := range groups {
		box := ui.NewCheck(text.Printable(group), nil)
		box.Checked = len(groups) == 1
		boxes = append(boxes, box)
	}
	ticked := func() (names []string, err error) {
		for i, box := range boxes {
			if box.Checked {
				names = append(names, groups[i])
			}
		}
		if len(names) == 0 && len(groups) > 0 {
			return nil, errors.New("select at least one group of keys")
		}
		return names, nil
	}
	return ui.CheckColumn(boxes, 180), ticked
}

// AskToGroup adds keys to groups. It has a box for each key that is offered.
func AskToGroup(tasks *task.Runner, known *snapshot.Records, offered func(store.Key) bool, done func()) {
	keys := slices.DeleteFunc(slices.Clone(known.FleetKeys()), func(key store.Key) bool { return !offered(key) })
	var boxes []*ui.Check
	for _, key := range keys {
		box := ui.NewCheck(text.Printable(key.Label()), nil)
		box.Checked = true
		boxes = append(boxes, box)
	}
	typed := tasks.Window.Entry("", "such as "+cmp.Or(text.Printable(text.Some(known.Groups())), "Police"))
	items := ui.Items{
		ui.Item("Groups", typed),
		ui.Item("Keys", ui.CheckColumn(boxes, 320)),
		ui.Item("", ui.Aside("Each key also stays in the groups that it is in. No radio changes until you key it.")),
	}
	tasks.Form("Put keys in a group", "Save", items, func() (task.Task, error) {
		var chosen []store.Key
		for i, box := range boxes {
			if box.Checked {
				chosen = append(chosen, keys[i])
			}
		}
		groups := table.SplitList(typed.Text)
		if len(groups) == 0 || len(chosen) == 0 {
			return task.Task{}, errors.New("name a group, and select at least one key")
		}
		return grouping(chosen, groups).OnSuccess(done), nil
	})
}

func grouping(keys []store.Key, groups []string) task.Task {
	return task.New("Saving the keys' groups", func(j *task.Job) error {
		for _, key := range keys {
			isIn := func(group string) bool { return station.InGroups(key, []string{group}) }
			all := slices.Concat(key.Groups, slices.DeleteFunc(slices.Clone(groups), isIn))
			if _, err := j.EditKey(key.Name, station.KeyEdit{Groups: &all}); err != nil {
				return err
			}
		}
		j.Say(ui.Good, "Put %s in %s", text.Count(len(keys), "key"), text.Some(groups))
		return nil
	})
}
