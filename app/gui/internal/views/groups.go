package views

import (
	"errors"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/ui"
	"keywright/internal/text"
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
