package ui

import (
	"image/color"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Row puts items side by side.
func Row(items ...fyne.CanvasObject) *fyne.Container { return container.NewHBox(items...) }

// Column puts items one under another.
func Column(items ...fyne.CanvasObject) *fyne.Container { return container.NewVBox(items...) }

// Sides puts objects, of which any may be nil, round one that takes the room that is left.
type Sides struct{ Top, Bottom, Left, Right fyne.CanvasObject }

// Around lays the sides out. Tab goes through it all as one reads.
func (s Sides) Around(center fyne.CanvasObject) *fyne.Container {
	return s.inOrder(s.Top, s.Left, center, s.Right, s.Bottom)
}

// Framing is Around for sides that are always there, which Tab reaches last.
func (s Sides) Framing(center fyne.CanvasObject) *fyne.Container {
	return s.inOrder(center, s.Top, s.Left, s.Right, s.Bottom)
}

func (s Sides) inOrder(parts ...fyne.CanvasObject) *fyne.Container {
	parts = slices.DeleteFunc(parts, func(part fyne.CanvasObject) bool { return part == nil })
	return container.New(layout.NewBorderLayout(s.Top, s.Bottom, s.Left, s.Right), parts...)
}

// Above gives rest all the room under top.
func Above(top, rest fyne.CanvasObject) *fyne.Container { return Sides{Top: top}.Around(rest) }

// Inset puts a margin round content.
func Inset(by float32, content fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(by, by, by, by), content)
}

// AtLeast keeps content from being smaller than a size.
func AtLeast(width, height float32, content fyne.CanvasObject) *fyne.Container {
	strut := canvas.NewRectangle(color.Transparent)
	strut.SetMinSize(fyne.NewSize(width, height))
	return container.NewStack(strut, content)
}

// Replace changes what a container holds.
func Replace(holder *fyne.Container, content ...fyne.CanvasObject) {
	focused, hadFocus := firstInView(holder, func(b *Button) bool { return b.hasFocus })
	holder.Objects = content
	holder.Refresh()
	if hadFocus {
		focused.handOnFocus(holder)
	}
}

// Shares lays cells out side by side, in proportion.
type Shares []float32

// MinSize is as high as the first cell, and takes any width.
func (Shares) MinSize(cells []fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(0, cells[0].MinSize().Height)
}

// Layout gives each cell its share of the width.
func (s Shares) Layout(cells []fyne.CanvasObject, size fyne.Size) {
	var total, x float32
	for _, share := range s {
		total += share
	}
	for i, cell := range cells {
		width := size.Width * s[i] / total
		cell.Move(fyne.NewPos(x, 0))
		cell.Resize(fyne.NewSize(width, size.Height))
		x += width
	}
}

// Card puts content on a rounded surface.
func Card(content fyne.CanvasObject) fyne.CanvasObject {
	return OnSurface(ColorCard, 8, Inset(6, content))
}

// OnRail puts content on the dark surface, with colours to suit.
func OnRail(content fyne.CanvasObject) fyne.CanvasObject {
	return OnSurface(colorRail, 0, container.NewThemeOverride(content, Theme(Dark)))
}

// Page is a screen's title and its actions, over its body.
func Page(title string, body fyne.CanvasObject, actions ...fyne.CanvasObject) fyne.CanvasObject {
	head := Sides{Right: container.NewCenter(Row(actions...))}.Around(Clipped(Heading(title)))
	return container.New(layout.NewCustomPaddedLayout(6, 6, 10, 10), Above(Tight(3, head), body))
}

// Empty stands where there is nothing to show yet, and says what to do first.
func Empty(icon fyne.Resource, title, advice string, actions ...fyne.CanvasObject) fyne.CanvasObject {
	heading := Subheading(title)
	heading.Alignment = fyne.TextAlignCenter
	words := Aside(advice)
	words.Alignment = fyne.TextAlignCenter
	picture := container.NewGridWrap(fyne.NewSquareSize(48), widget.NewIcon(theme.NewDisabledResource(icon)))
	all := Column(container.NewCenter(picture), heading, words, container.NewCenter(Row(actions...)))
	return Card(container.NewCenter(AtLeast(420, 0, all)))
}

// Logo is the program's icon at a size.
func Logo(size float32) fyne.CanvasObject {
	image := canvas.NewImageFromResource(AppIcon)
	image.FillMode = canvas.ImageFillContain
	image.SetMinSize(fyne.NewSquareSize(size))
	return image
}

// OnSurface puts content on a rectangle whose colour follows the theme.
func OnSurface(color fyne.ThemeColorName, radius float32, content fyne.CanvasObject) *fyne.Container {
	s := &surface{color: color}
	s.shape.CornerRadius = radius
	s.ExtendBaseWidget(s)
	return container.NewStack(s, content)
}

type surface struct {
	widget.BaseWidget
	color fyne.ThemeColorName
	shape canvas.Rectangle
}

func (s *surface) CreateRenderer() fyne.WidgetRenderer {
	s.shape.FillColor = theme.Color(s.color)
	return surfaceRenderer{WidgetRenderer: widget.NewSimpleRenderer(&s.shape), surface: s}
}

type surfaceRenderer struct {
	fyne.WidgetRenderer
	surface *surface
}

func (r surfaceRenderer) MinSize() fyne.Size { return fyne.Size{} }

func (r surfaceRenderer) Refresh() {
	r.surface.shape.FillColor = theme.Color(r.surface.color)
	r.surface.shape.Refresh()
}
