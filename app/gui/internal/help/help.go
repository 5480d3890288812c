// Package help shows the manual over the window. It opens nothing outside the program.
package help

import (
	"io/fs"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/ui"
	"keywright/docs"
)

// referencePage is all commands.
const referencePage = "command-line.md"

// Manual is the dialog, which keeps no place between showings.
type Manual struct {
	window *ui.Window
	dialog *ui.Popup
	// names and contents' options are in the same order.
	names    []string
	contents *ui.Select
	scroll   *container.Scroll
	// commands shows the examples for a terminal, which the window's user has no need of.
	commands *ui.Check
}

// New makes the manual, and does not show it yet.
func New(w *ui.Window) *Manual { return &Manual{window: w} }

// IsOpen reports whether it is being shown.
func (m *Manual) IsOpen() bool { return m.dialog != nil && m.dialog.IsOpen() }

// Show opens it at a place such as "keying.md" or "keying.md#by-hand".
func (m *Manual) Show(place string) {
	if m.IsOpen() {
		return
	}
	w := m.window
	m.names, _ = fs.Glob(docs.Pages, "*.md") // the pattern is sound
	m.contents = ui.NewSelect(nil, func(string) { m.turnTo(m.names[m.contents.SelectedIndex()]) })
	for _, name := range m.names {
		m.contents.Options = append(m.contents.Options, titleOf(name))
	}
	m.commands = ui.NewCheck("Show command-line examples", func(bool) { m.turnTo("") })
	m.scroll = container.NewVScroll(ui.Column())

	const widest, margin, frame = 940, 60, 170
	room := w.Canvas().Size()
	chooser := ui.Sides{Left: ui.Quiet("Page"), Right: m.commands}.Around(m.contents)
	body := ui.Above(chooser, ui.AtLeast(0, room.Height-margin-frame, m.scroll))
	closer := ui.Primary(w.Button("Close", nil, func() { m.dialog.Close() }))
	m.dialog = w.Popup("The manual", min(widest, room.Width-margin), body, closer)
	m.dialog.Accept = m.dialog.Close
	m.dialog.OnKey = m.scrollBy
	m.dialog.Show()
	m.turnTo(place)
}

func titleOf(name string) string {
	page, _ := docs.Pages.ReadFile(name) // it is compiled in
	firstLine, _, _ := strings.Cut(string(page), "\n")
	return strings.TrimLeft(firstLine, "# ")
}

// turnTo stays on the open page for a place that names only a section.
func (m *Manual) turnTo(place string) {
	name, anchor, _ := strings.Cut(place, "#")
	if i := slices.Index(m.names, name); i >= 0 {
		m.contents.Selected = m.contents.Options[i]
		m.contents.Refresh()
	}
	name = m.names[max(0, m.contents.SelectedIndex())]
	source, _ := docs.Pages.ReadFile(name)
	m.commands.Hidden = name == referencePage
	m.commands.Refresh()

	page := ui.Column()
	var wanted fyne.CanvasObject
	for _, s := range parse(source) {
		if s.isCommands && !m.commands.Checked && name != referencePage {
			continue
		}
		words := widget.NewRichText(s.segments...)
		words.Wrapping = fyne.TextWrapWord
		// Wrapped text knows its height only once it has its width.
		words.Resize(fyne.NewSize(m.scroll.Size().Width, 0))
		page.Objects = append(page.Objects, words)
		if len(s.links) > 0 {
			page.Objects = append(page.Objects, m.linkButtons(s.links))
		}
		if anchor != "" && s.anchor == anchor {
			wanted = words
		}
	}
	m.scroll.Content = page
	m.scroll.Refresh()
	m.scroll.ScrollToTop()
	if wanted != nil {
		m.scroll.ScrollToOffset(wanted.Position())
	}
	m.window.Canvas().Unfocus() // so that the arrows scroll
}

func (m *Manual) linkButtons(links []link) fyne.CanvasObject {
	row := container.New(layout.NewRowWrapLayout())
	for _, to := range links {
		row.Add(ui.Flat(m.window.Button(ui.Sentence(to.words), theme.NavigateNextIcon(), func() { m.turnTo(to.place) })))
	}
	return row
}

func (m *Manual) scrollBy(key fyne.KeyName) {
	const line = 40
	screenful := m.scroll.Size().Height - line
	whole := m.scroll.Content.Size().Height
	steps := map[fyne.KeyName]float32{
		fyne.KeyDown: line, fyne.KeyUp: -line,
		fyne.KeyPageDown: screenful, fyne.KeyPageUp: -screenful,
		fyne.KeyEnd: whole, fyne.KeyHome: -whole,
	}
	last := max(0, whole-m.scroll.Size().Height)
	m.scroll.ScrollToOffset(fyne.NewPos(0, min(last, max(0, m.scroll.Offset.Y+steps[key]))))
}
