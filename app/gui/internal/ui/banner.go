package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"keywright/internal/text"
)

// TableWidth is that of a dialog that holds a table.
const TableWidth = 1000

// Banner is how some work went, in large words on a tint of its mood.
func Banner(m Mark) fyne.CanvasObject {
	words := Subheading(text.Shorten(text.Printable(Sentence(m.Words)), 300))
	words.Wrapping = fyne.TextWrapWord
	tint := map[Mood]fyne.ThemeColorName{Good: colorGoodTint, Doubtful: colorDoubtfulTint, Bad: ColorFaultCell}[m.Mood]
	if tint == "" {
		tint = ColorCard
	}
	return OnSurface(tint, 6, Inset(4, newBadge(m, words)))
}

// CheckColumn puts boxes one under another. Past a height it scrolls.
func CheckColumn(boxes []*Check, height float32) fyne.CanvasObject {
	column := Column()
	scroll := container.NewVScroll(column)
	for i, box := range boxes {
		if i > 0 {
			box.above = boxes[i-1]
			box.above.below = box
		}
		column.Objects = append(column.Objects, box)
	}
	return AtLeast(0, min(height, column.MinSize().Height), scroll)
}

// ShowIf shows or hides an object.
func ShowIf(visible bool, o fyne.CanvasObject) {
	if visible {
		o.Show()
	} else {
		o.Hide()
	}
}
