package views

import (
	"errors"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/records"
	"keywright/internal/text"
)

// GroupTicks has a box for each group of keys. The function gives those that are ticked, and wants one if there is any.
func GroupTicks(known *records.Records) (fyne.CanvasObject, func() ([]string, error)) {
	groups := known.Groups()
	var boxes []*kit.Check
	for _, group := range groups {
		box := kit.NewCheck(text.Printable(group), nil)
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
			return nil, errors.New("tick at least one group of keys")
		}
		return names, nil
	}
	return kit.CheckColumn(boxes, 180), ticked
}
