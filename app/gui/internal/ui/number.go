package ui

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"keywright/internal/table"
)

// NumberItem is a form's row for an ID, which people write in decimal or in hex. See [WithReading].
func NumberItem(label string, box *Entry) *widget.FormItem { return Item(label, WithReading(box)) }

// WithReading puts beside a box the value that its text means. Set the box's OnChanged first.
func WithReading(box *Entry) fyne.CanvasObject {
	reading := NewBadge(Reading(box.Text))
	changed := box.OnChanged
	box.OnChanged = func(typed string) {
		reading.Set(Reading(typed))
		if changed != nil {
			changed(typed)
		}
	}
	return container.New(Shares{2, 3}, box, reading)
}

// Reading says which value [Number] takes some text for, and warns where hex may have been meant.
func Reading(typed string) Mark {
	typed = strings.TrimSpace(typed)
	if typed == "" {
		return Mark{}
	}
	value, err := table.ParseInt(typed, false)
	asHex, hexErr := table.ParseInt(typed, true)
	switch {
	case err != nil && hexErr == nil:
		return Bad.Mark(fmt.Sprintf("For hex, type 0x%04X", asHex))
	case err != nil:
		return Bad.Mark("Not a number")
	case strings.HasPrefix(strings.ToLower(typed), "0x"):
		return Plain.Mark(fmt.Sprintf("Hex 0x%04X, which is decimal %d", value, value))
	case typed[0] == '0' && hexErr == nil && asHex != value:
		return Doubtful.Mark(fmt.Sprintf("Decimal %d. For hex, type 0x%04X", value, asHex))
	}
	return Plain.Mark(fmt.Sprintf("Decimal %d, which is hex 0x%04X", value, value))
}
