package fleet

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
)

// letters are the matrix's signs, in the legend's order.
var letters = []struct {
	verdict      station.Verdict
	letter, says string
}{
	{verdict: station.Proven, letter: "P", says: "proven: the radio showed that exact key"},
	{verdict: station.Confirmed, letter: "H", says: "heard: its call decrypts"},
	{verdict: station.Listed, letter: "L", says: "listed: it showed the key's ID"},
	{verdict: station.Acknowledged, letter: "A", says: "it only acknowledged the load"},
	{verdict: station.Declared, letter: "D", says: "declared"},
	{verdict: station.OtherOwner, letter: "O", says: "another owner's"},
	{verdict: station.Unknown, letter: "?", says: "unknown: a load was cut off"},
	{verdict: station.Missing, letter: "M", says: "missing"},
	{verdict: station.Stale, letter: "S", says: "stale: an old key"},
	{verdict: station.Unexpected, letter: "U", says: "unexpected"},
	{verdict: station.OtherBytes, letter: "W", says: "wrong key, same ID"},
	{verdict: snapshot.Compromised, letter: "C", says: "compromised, or may be"},
}

var inks = map[ui.Mood]fyne.ThemeColorName{
	ui.Plain:    theme.ColorNameForeground,
	ui.Good:     theme.ColorNameSuccess,
	ui.Doubtful: theme.ColorNameWarning,
	ui.Bad:      theme.ColorNameError,
	ui.Neutral:  theme.ColorNameDisabled,
}

const (
	cellHeight = 20
	nameWidth  = 150
	letterSize = 12
)

func legend() fyne.CanvasObject {
	lines := []*fyne.Container{ui.Row(), ui.Row()}
	for i, l := range letters {
		sign := newLetterCell(narrowCell)
		sign.setVerdict(l.verdict)
		words := newLetterCell(0)
		words.isPlain = true
		words.set(l.says+"   ", theme.ColorNameDisabled)
		line := lines[0]
		if i >= len(letters)/2 {
			line = lines[1]
		}
		line.Objects = append(line.Objects, sign, words)
	}
	return container.New(layout.NewCustomPaddedVBoxLayout(1), lines[0], lines[1])
}

func cellWidth(words string) float32 {
	const margin = 4
	return fyne.MeasureText(words, letterSize, fyne.TextStyle{Bold: true}).Width + margin
}

// letterCell is lighter than a label, since a thousand are in view.
type letterCell struct {
	widget.BaseWidget
	// width is 0 for a cell that is as wide as its words.
	width float32
	ink   fyne.ThemeColorName
	// isPlain words start at the left, and are not bold.
	isPlain, isTinted bool

	words canvas.Text
	tint  canvas.Rectangle
}

func newLetterCell(width float32) *letterCell {
	c := &letterCell{width: width, ink: theme.ColorNameForeground}
	c.words.TextSize = letterSize
	c.ExtendBaseWidget(c)
	return c
}

func (c *letterCell) setVerdict(verdict station.Verdict) {
	var letter string
	for _, l := range letters {
		if l.verdict == verdict {
			letter = l.letter
		}
	}
	mood := wording.Status(verdict).Mood
	if verdict == station.Missing {
		mood = ui.Doubtful // red is kept for keys that should not be there
	}
	c.isTinted = mood == ui.Bad
	c.set(letter, inks[mood])
}

func (c *letterCell) set(words string, ink fyne.ThemeColorName) {
	c.words.Text = words
	c.ink = ink
	c.Refresh()
}

func (c *letterCell) CreateRenderer() fyne.WidgetRenderer {
	r := letterRenderer{cell: c}
	r.Refresh()
	return r
}

type letterRenderer struct{ cell *letterCell }

func (r letterRenderer) Destroy() {}

func (r letterRenderer) Objects() []fyne.CanvasObject {
	return []fyne.CanvasObject{&r.cell.tint, &r.cell.words}
}

func (r letterRenderer) Layout(size fyne.Size) {
	r.cell.tint.Resize(size)
	r.cell.words.Resize(size)
}

func (r letterRenderer) MinSize() fyne.Size {
	if r.cell.width == 0 {
		return fyne.NewSize(r.cell.words.MinSize().Width, cellHeight)
	}
	return fyne.NewSize(r.cell.width, cellHeight)
}

func (r letterRenderer) Refresh() {
	c := r.cell
	c.words.Color = theme.Color(c.ink)
	c.words.TextStyle.Bold = !c.isPlain
	c.words.Alignment = fyne.TextAlignCenter
	if c.isPlain {
		c.words.Alignment = fyne.TextAlignLeading
	}
	c.tint.FillColor = color.Transparent
	if c.isTinted {
		c.tint.FillColor = theme.Color(ui.ColorFaultCell)
	}
	c.tint.Hidden = !c.isTinted
	c.tint.Refresh()
	c.words.Refresh()
}

// letterTable selects the cell that the arrows reach, so that it is read out.
type letterTable struct {
	widget.Table
	width   float32
	onEnter func()
}

func newLetterTable(width float32, extent func() (int, int), verdict func(widget.TableCellID) station.Verdict,
	title func(widget.TableCellID) string,
) *letterTable {
	t := &letterTable{width: width}
	t.ShowHeaderRow = true
	t.ShowHeaderColumn = true
	t.Length = extent
	t.CreateCell = func() fyne.CanvasObject { return newLetterCell(width) }
	t.UpdateCell = func(id widget.TableCellID, cell fyne.CanvasObject) { cell.(*letterCell).setVerdict(verdict(id)) }
	t.CreateHeader = func() fyne.CanvasObject { return newLetterCell(width) }
	t.UpdateHeader = func(id widget.TableCellID, o fyne.CanvasObject) {
		header := o.(*letterCell)
		header.isPlain = id.Col < 0
		if header.isPlain {
			header.set(" "+fit(title(id), nameWidth), theme.ColorNameForeground)
		} else {
			header.set(fit(title(id), width), theme.ColorNameForeground)
		}
	}
	t.ExtendBaseWidget(t)
	t.SetColumnWidth(-1, nameWidth)
	return t
}

// fit cuts words to a width, in the middle, since names tend to differ at their ends.
func fit(words string, width float32) string {
	words = text.Printable(words)
	letters := []rune(words)
	for keep := min(len(letters), 40) - 1; cellWidth(words) > width && keep > 1; keep-- {
		words = string(letters[:keep/2]) + "…" + string(letters[len(letters)-(keep+1)/2:])
	}
	return words
}

// TypedKey is for Fyne.
func (t *letterTable) TypedKey(key *fyne.KeyEvent) {
	switch key.Name {
	case fyne.KeyEscape, fyne.KeyF1:
		ui.PassKey(t, key)
	case fyne.KeyReturn, fyne.KeyEnter:
		t.Table.TypedKey(&fyne.KeyEvent{Name: fyne.KeySpace})
		t.onEnter()
	default:
		t.Table.TypedKey(key)
		t.Table.TypedKey(&fyne.KeyEvent{Name: fyne.KeySpace})
	}
}
