package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"keywright/internal/text"
)

// TableWidth is that of a dialog that holds a table.
const TableWidth = 860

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

// Scrolling gives content its own height up to a limit, past which it scrolls.
func Scrolling(content fyne.CanvasObject, limit float32) fyne.CanvasObject {
	return AtLeast(0, min(limit, content.MinSize().Height), container.NewVScroll(content))
}

// ShowIf shows or hides an object.
func ShowIf(visible bool, o fyne.CanvasObject) {
	if visible {
		o.Show()
	} else {
		o.Hide()
	}
}
