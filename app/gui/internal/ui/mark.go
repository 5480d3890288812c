package ui

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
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
	b.label.SetText(text.Printable(m.Words))
	b.layOut(b.Size())
}

func (b *Badge) layOut(size fyne.Size) {
	var left float32
	if b.icon.Visible() {
		side := theme.IconInlineSize()
		b.icon.Resize(fyne.NewSquareSize(side))
		b.icon.Move(fyne.NewPos(5, theme.InnerPadding()))
		left = side + 3
	}
	b.label.Move(fyne.NewPos(left, 0))
	b.label.Resize(size.SubtractWidthHeight(left, 0))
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
	return r.badge.label.MinSize().Max(fyne.NewSize(r.badge.MinWidth, 0))
}

func (r *badgeRenderer) Refresh() {
	r.badge.icon.Refresh()
	r.badge.label.Refresh()
}

// Notes shows each mark as a note, and scrolls where there are many.
func Notes(marks []Mark) fyne.CanvasObject {
	const (
		most             = 300
		withoutScrolling = 7
	)
	notes := Column()
	for _, m := range marks[:min(len(marks), most)] {
		notes.Objects = append(notes.Objects, Note(m.Mood, strings.TrimSpace(m.Words)))
	}
	if len(marks) > most {
		notes.Objects = append(notes.Objects, Note(Plain, fmt.Sprintf("and %d more", len(marks)-most)))
	}
	if len(marks) <= withoutScrolling {
		return notes
	}
	return AtLeast(0, 320, container.NewVScroll(notes))
}
