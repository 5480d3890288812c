package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/internal/text"
)

// Sign is a status that can be read across a table, by its shape, its word or its colour.
type Sign struct {
	widget.BaseWidget
	mark    Mark
	subject string
	shape   fyne.Resource
}

// NewSign makes a blank one.
func NewSign() *Sign {
	s := &Sign{}
	s.ExtendBaseWidget(s)
	return s
}

// Set shows a mark over what it is about. A Plain or Neutral one has the shape that is given.
func (s *Sign) Set(m Mark, subject string, shape fyne.Resource) {
	s.mark = m
	s.subject = text.Printable(subject)
	s.shape = shape
	s.Refresh()
}

func (s *Sign) look() (paper, ink fyne.ThemeColorName, shape fyne.Resource) {
	const white = theme.ColorNameForegroundOnPrimary
	switch s.mark.Mood {
	case Good:
		return colorGoodSign, white, theme.ConfirmIcon()
	case Doubtful:
		return colorDoubtfulSign, colorOnDoubtfulSign, theme.WarningIcon()
	case Bad:
		return colorBadSign, white, theme.CancelIcon()
	case Neutral:
		return theme.ColorNamePrimary, white, s.shape
	}
	return ColorCard, theme.ColorNameDisabled, s.shape
}

// CreateRenderer is for Fyne.
func (s *Sign) CreateRenderer() fyne.WidgetRenderer {
	r := &signRenderer{sign: s}
	r.paper.CornerRadius = 8
	r.shape.FillMode = canvas.ImageFillContain
	r.word.TextStyle.Bold = true
	r.Refresh()
	return r
}

type signRenderer struct {
	sign          *Sign
	paper         canvas.Rectangle
	shape         canvas.Image
	word, subject canvas.Text
}

func (r *signRenderer) Destroy()           {}
func (r *signRenderer) MinSize() fyne.Size { return fyne.NewSize(400, 130) }

func (r *signRenderer) Objects() []fyne.CanvasObject {
	return []fyne.CanvasObject{&r.paper, &r.shape, &r.subject, &r.word}
}

func (r *signRenderer) Refresh() {
	paper, ink, shape := r.sign.look()
	r.paper.FillColor = theme.Color(paper)
	r.shape.Hidden = shape == nil
	if shape != nil {
		r.shape.Resource = theme.NewColoredResource(shape, ink)
	}
	r.word.Text = r.sign.mark.Words
	r.word.Color = theme.Color(ink)
	r.subject.Text = r.sign.subject
	r.subject.Color = r.word.Color
	r.Layout(r.sign.Size())
	for _, o := range r.Objects() {
		o.Refresh()
	}
}

func (r *signRenderer) Layout(size fyne.Size) {
	const margin = 24
	side := min(size.Height*0.75, size.Width/4)
	r.paper.Resize(size)
	r.shape.Resize(fyne.NewSquareSize(side))
	r.shape.Move(fyne.NewPos(margin, (size.Height-side)/2))

	left := side + 2*margin
	width := max(1, size.Width-left-margin)
	fit(&r.word, side*0.6, width)
	fit(&r.subject, side*0.32, width)
	if r.subject.Text == "" {
		r.subject.Resize(fyne.Size{})
	}
	top := (size.Height - r.subject.Size().Height - r.word.Size().Height) / 2
	r.subject.Move(fyne.NewPos(left, top))
	r.word.Move(fyne.NewPos(left, top+r.subject.Size().Height))
}

// fit makes words as large as will go in a width.
func fit(words *canvas.Text, largest, width float32) {
	wanted := fyne.MeasureText(words.Text, largest, words.TextStyle).Width
	words.TextSize = max(1, float32(int(largest*min(1, width/max(1, wanted)))))
	words.Resize(words.MinSize())
}
