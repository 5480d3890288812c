package ui

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/internal/text"
)

// Mood is a status. Each has its own icon as well as its own colour.
type Mood int

// The moods. Plain has no icon.
const (
	Plain Mood = iota
	Good
	Doubtful
	Bad
	Neutral
)

// Icon is nil for Plain.
func (m Mood) Icon() fyne.Resource {
	switch m {
	case Good:
		return theme.NewSuccessThemedResource(theme.ConfirmIcon())
	case Doubtful:
		return theme.NewWarningThemedResource(theme.WarningIcon())
	case Bad:
		return theme.NewErrorThemedResource(theme.ErrorIcon())
	case Neutral:
		return theme.NewDisabledResource(theme.InfoIcon())
	}
	return nil
}

// Mark is words, with a mood where they are a status.
type Mark struct {
	Words string
	Mood  Mood
}

// Mark gives words this mood.
func (m Mood) Mark(words string) Mark { return Mark{Words: words, Mood: m} }

// Marks gives each line this mood.
func (m Mood) Marks(lines []string) []Mark {
	var marks []Mark
	for _, line := range lines {
		marks = append(marks, m.Mark(line))
	}
	return marks
}

// Badge shows a mark on one line.
type Badge struct {
	widget.BaseWidget
	// MinWidth is for a table's cells, which are as wide as their template.
	MinWidth float32

	icon  *widget.Icon
	label *widget.Label
	// trim is how much of the label's margin is left out, above and below.
	trim float32
}

// newCell makes a badge that is no higher than its words, for a list's row.
func newCell() *Badge {
	b := NewBadge(Mark{})
	b.trim = theme.InnerPadding()
	return b
}

// NewBadge makes a badge. The zero Mark leaves it blank.
func NewBadge(m Mark) *Badge {
	return newBadge(m, Clipped(widget.NewLabel(text.Printable(m.Words))))
}

// Note is a badge whose words are a sentence, and wrap.
func Note(mood Mood, words string) *Badge {
	return newBadge(mood.Mark(words), Paragraph(text.Printable(Sentence(words))))
}

func newBadge(m Mark, label *widget.Label) *Badge {
	b := &Badge{icon: widget.NewIcon(m.Mood.Icon()), label: label}
	b.icon.Hidden = m.Mood == Plain
	b.ExtendBaseWidget(b)
	return b
}

// Set changes what the badge shows.
func (b *Badge) Set(m Mark) {
	b.icon.Hidden = m.Mood == Plain
	b.icon.SetResource(m.Mood.Icon())
	b.label.Text = text.Printable(m.Words)
	b.chooseTruncation(b.Size())
	b.label.Refresh()
	b.layOut(b.Size())
}

// chooseTruncation asks for an ellipsis only where the words do not fit. Fyne prepares
// the font afresh at each refresh of such a label, which is most of a list's work.
func (b *Badge) chooseTruncation(size fyne.Size) {
	switch {
	case b.label.Truncation == fyne.TextTruncateOff:
	case b.WholeWidth() <= size.Width:
		b.label.Truncation = fyne.TextTruncateClip
	default:
		b.label.Truncation = fyne.TextTruncateEllipsis
	}
}

// WholeWidth is the width at which the badge shows all its words on one line.
func (b *Badge) WholeWidth() float32 { return b.indent() + labelWidth(b.label.Text, b.label.TextStyle) }

func (b *Badge) indent() float32 {
	if !b.icon.Visible() {
		return 0
	}
	return theme.IconInlineSize() + 3
}

func (b *Badge) layOut(size fyne.Size) {
	before := b.label.Truncation
	b.chooseTruncation(size)
	if b.label.Truncation != before {
		defer b.label.Refresh() // only that passes it on
	}
	b.icon.Resize(fyne.NewSquareSize(theme.IconInlineSize()))
	b.icon.Move(fyne.NewPos(5, theme.InnerPadding()-b.trim))
	b.label.Move(fyne.NewPos(b.indent(), -b.trim))
	b.label.Resize(size.AddWidthHeight(-b.indent(), 2*b.trim))
}

// CreateRenderer is for Fyne.
func (b *Badge) CreateRenderer() fyne.WidgetRenderer {
	return &badgeRenderer{badge: b, objects: []fyne.CanvasObject{b.icon, b.label}}
}

type badgeRenderer struct {
	badge   *Badge
	objects []fyne.CanvasObject
}

func (r *badgeRenderer) Destroy()                     {}
func (r *badgeRenderer) Layout(size fyne.Size)        { r.badge.layOut(size) }
func (r *badgeRenderer) Objects() []fyne.CanvasObject { return r.objects }

func (r *badgeRenderer) MinSize() fyne.Size {
	return r.badge.label.MinSize().SubtractWidthHeight(0, 2*r.badge.trim).Max(fyne.NewSize(r.badge.MinWidth, 0))
}

func (r *badgeRenderer) Refresh() {
	r.badge.icon.Refresh()
	r.badge.label.Refresh()
}

// Notes shows each mark as a note.
func Notes(marks []Mark) fyne.CanvasObject {
	const most = 300
	notes := Column()
	for _, m := range marks[:min(len(marks), most)] {
		notes.Objects = append(notes.Objects, Note(m.Mood, strings.TrimSpace(m.Words)))
	}
	if len(marks) > most {
		notes.Objects = append(notes.Objects, Note(Plain, fmt.Sprintf("and %d more", len(marks)-most)))
	}
	return notes
}
