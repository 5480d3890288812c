package gui

import (
	"fmt"
	"image/color"
	"strings"
	"time"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/internal/text"
)

// surface is a rectangle that follows the theme.
type surface struct {
	widget.BaseWidget
	color fyne.ThemeColorName
	shape canvas.Rectangle
}

func newSurface(color fyne.ThemeColorName, radius float32) *surface {
	s := &surface{color: color}
	s.shape.CornerRadius = radius
	s.ExtendBaseWidget(s)
	return s
}

func (s *surface) CreateRenderer() fyne.WidgetRenderer {
	s.shape.FillColor = theme.Color(s.color)
	return surfaceRenderer{widget.NewSimpleRenderer(&s.shape), s}
}

type surfaceRenderer struct {
	fyne.WidgetRenderer
	*surface
}

func (r surfaceRenderer) MinSize() fyne.Size { return fyne.Size{} }

func (r surfaceRenderer) Refresh() {
	r.shape.FillColor = theme.Color(r.color)
	r.shape.Refresh()
}

func inset(by float32, content fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(by, by, by, by), content)
}

func card(content fyne.CanvasObject) fyne.CanvasObject {
	return container.NewStack(newSurface(colorCard, 8), inset(6, content))
}

// atLeast keeps content from being smaller than a size.
func atLeast(width, height float32, content fyne.CanvasObject) *fyne.Container {
	strut := canvas.NewRectangle(color.Transparent)
	strut.SetMinSize(fyne.NewSize(width, height))
	return container.NewStack(strut, content)
}

func above(top, rest fyne.CanvasObject) *fyne.Container {
	return container.NewBorder(top, nil, nil, nil, rest)
}

func row(items ...fyne.CanvasObject) *fyne.Container { return container.NewHBox(items...) }

func column(items ...fyne.CanvasObject) *fyne.Container { return container.NewVBox(items...) }

func replace(holder *fyne.Container, content ...fyne.CanvasObject) {
	holder.Objects = content
	holder.Refresh()
}

func styled(words string, size fyne.ThemeSizeName) *widget.Label {
	label := widget.NewLabelWithStyle(words, fyne.TextAlignLeading, fyne.TextStyle{Bold: true})
	label.SizeName = size
	return label
}

func bold(words string) *widget.Label       { return styled(words, theme.SizeNameText) }
func subheading(words string) *widget.Label { return styled(words, theme.SizeNameSubHeadingText) }

func clipped(label *widget.Label) *widget.Label {
	label.Truncation = fyne.TextTruncateEllipsis
	return label
}

func paragraph(words string) *widget.Label {
	label := widget.NewLabel(words)
	label.Wrapping = fyne.TextWrapWord
	return label
}

func quiet(label *widget.Label) *widget.Label {
	label.Importance = widget.LowImportance
	return label
}

// commandWords turns the command line's remedies into the desktop's.
var commandWords = strings.NewReplacer(
	"with `kwctl radio enroll`", "on the Radio screen", "see `kwctl ports` for the names", "choose it at the top of the window",
	"`kwctl key list`", "the Keys screen", "`kwctl fleet list`", "the Fleet screen", "`kwctl firmware list`", "the Firmware screen",
	"`kwctl personality list`", "the Personalities screen", "`kwctl radio config`", "Settings on the Radio screen",
	"run `kwctl rekey setup`", "choose Set up rekeying", "with `kwctl firmware new-seed`", "on the Firmware screen",
	"make one with `kwctl init`, or name another with --vault", "create one, or choose another", "with --radio", "under Record on the Radio screen",
	"use --fix-parity", "tick Fix parity", "with --allow-compromised", "by ticking that box", "with `kwctl radio seed`", "under Module on the Radio screen",
	"with `kwctl radio login --kind module`", "with Log in", "with `kwctl radio login --kind zone`", "with Log in", "with `kwctl fleet edit`", "on the Fleet screen",
	"give it to `kwctl key import`", "import it on the Keys screen", "give it to `kwctl fleet import`", "import it on the Fleet screen",
	"give it to `kwctl personality import`", "import it on the Personalities screen", "with `kwctl firmware sign`", "with Sign an image",
	"with `kwctl vault recipient`", "from the Vault menu", "with --rsi", "in the form",
	"with `kwctl key edit --keyset`", "with Edit on the Keys screen", "`kwctl audit log --radio 'unnamed radio'`", "the Audit screen",
)

// sentence makes a message fit for a dialog.
func sentence(message string) string {
	lines := strings.Split(commandWords.Replace(message), "\n")
	for i, line := range lines {
		if letters := []rune(text.Printable(line)); len(letters) > 0 {
			if first, _, _ := strings.Cut(line, " "); !strings.ContainsAny(strings.TrimSuffix(first, ":"), ":/.0123456789") {
				letters[0] = unicode.ToUpper(letters[0])
			}
			lines[i] = string(letters)
		}
	}
	return strings.Join(lines, "\n")
}

func (u *ui) button(label string, icon fyne.Resource, action func()) *widget.Button {
	return widget.NewButtonWithIcon(label, icon, func() {
		u.touch()
		action()
	})
}

func primary(b *widget.Button) *widget.Button {
	b.Importance = widget.HighImportance
	return b
}

func flat(b *widget.Button) *widget.Button {
	b.Importance = widget.LowImportance
	return b
}

func leading(b *widget.Button) *widget.Button {
	b.Alignment = widget.ButtonAlignLeading
	return b
}

func enable(on bool, buttons ...*widget.Button) {
	for _, b := range buttons {
		if on {
			b.Enable()
		} else {
			b.Disable()
		}
	}
}

// more is a button that opens a menu.
func (u *ui) more(label string, items ...*fyne.MenuItem) *widget.Button {
	var b *widget.Button
	b = u.button(label, theme.MenuDropDownIcon(), func() {
		widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items...), u.window.Canvas(), fyne.NewPos(0, b.Size().Height), b)
	})
	b.IconPlacement = widget.ButtonIconTrailingText
	return b
}

// page is a screen's title and its actions, over its body.
func page(title string, body fyne.CanvasObject, actions ...fyne.CanvasObject) fyne.CanvasObject {
	head := container.NewBorder(nil, nil, nil, container.NewCenter(row(actions...)), clipped(styled(title, theme.SizeNameHeadingText)))
	return inset(10, above(head, body))
}

// empty says what to do first.
func empty(icon fyne.Resource, title, advice string, actions ...fyne.CanvasObject) fyne.CanvasObject {
	heading, words := subheading(title), quiet(paragraph(advice))
	heading.Alignment, words.Alignment = fyne.TextAlignCenter, fyne.TextAlignCenter
	picture := container.NewCenter(container.NewGridWrap(fyne.NewSquareSize(48), widget.NewIcon(theme.NewDisabledResource(icon))))
	return card(container.NewCenter(atLeast(420, 0, column(picture, heading, words, container.NewCenter(row(actions...))))))
}

// mood is a status. Each has its own icon as well as its own colour.
type mood int

const (
	plain mood = iota
	good
	doubtful
	bad
	neutral
)

func (m mood) icon() fyne.Resource {
	switch m {
	case good:
		return theme.NewSuccessThemedResource(theme.ConfirmIcon())
	case doubtful:
		return theme.NewWarningThemedResource(theme.WarningIcon())
	case bad:
		return theme.NewErrorThemedResource(theme.ErrorIcon())
	case neutral:
		return theme.NewDisabledResource(theme.InfoIcon())
	}
	return nil
}

// moods rates the words that station uses for results. Any other is bad.
var moods = map[string]mood{
	"": plain, "as planned": good, "proven": good, "listed": good, "acknowledged": good, "loaded": good, "unchanged": good,
	"active": good, "done": good, "passed": good, "unchecked": neutral, "retired": neutral, "destroyed": neutral, "gone": neutral,
	"started": neutral, "unknown": doubtful, "stale": doubtful, "not-sent": doubtful,
}

// mark is words, with a mood where they are a status.
type mark struct {
	words string
	mood  mood
}

func status[T ~string](word T) mark {
	m, known := moods[string(word)]
	if !known {
		m = bad
	}
	return mark{sentence(strings.ReplaceAll(string(word), "-", " ")), m}
}

// badge shows a mark.
type badge struct {
	*fyne.Container
	icon  *widget.Icon
	label *widget.Label
}

func newBadge() *badge {
	b := &badge{icon: widget.NewIcon(nil), label: clipped(widget.NewLabel(""))}
	b.icon.Hide()
	b.Container = container.New(badgeLayout{}, b.icon, b.label)
	return b
}

// badgeIn undoes newBadge, for lists that hand back only the container.
func badgeIn(o fyne.CanvasObject) *badge {
	c := o.(*fyne.Container)
	return &badge{c, c.Objects[0].(*widget.Icon), c.Objects[1].(*widget.Label)}
}

func (b *badge) set(m mark) *badge {
	b.icon.Hidden = m.mood == plain
	b.icon.SetResource(m.mood.icon())
	b.label.SetText(text.Printable(m.words))
	b.Layout.Layout(b.Objects, b.Size())
	return b
}

func note(m mood, words string) fyne.CanvasObject {
	b := newBadge()
	b.label.Truncation, b.label.Wrapping = fyne.TextTruncateOff, fyne.TextWrapWord
	return b.set(mark{sentence(words), m}).Container
}

type badgeLayout struct{}

func (badgeLayout) MinSize(objects []fyne.CanvasObject) fyne.Size { return objects[1].MinSize() }

func (badgeLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	icon, label, left := objects[0], objects[1], float32(0)
	if side := theme.IconInlineSize(); icon.Visible() {
		icon.Resize(fyne.NewSquareSize(side))
		icon.Move(fyne.NewPos(5, theme.InnerPadding()))
		left = side + 3
	}
	label.Move(fyne.NewPos(left, 0))
	label.Resize(size.SubtractWidthHeight(left, 0))
}

// factSheet lists labels and values.
func factSheet(facts ...station.Fact) *fyne.Container {
	sheet := container.New(layout.NewFormLayout())
	for _, fact := range facts {
		if fact.Value != "" {
			sheet.Objects = append(sheet.Objects, quiet(widget.NewLabel(fact.Label)), paragraph(text.Printable(commandWords.Replace(fact.Value))))
		}
	}
	return sheet
}

func fact[T any](label string, value T) station.Fact {
	return station.Fact{Label: label, Value: fmt.Sprint(value)}
}

func when(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Local().Format("2006-01-02 15:04")
}
