// Package help shows the manual over the window. It opens nothing outside the program.
package help

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/ui"
)

// Manual is the dialog, which keeps no place between showings.
type Manual struct {
	window *ui.Window
	dialog *ui.Popup
	// contents has an option for each of pages.
	contents *ui.Select
	query    *ui.Entry
	back     *ui.Button
	scroll   *container.Scroll
	// commands shows the examples for a terminal, which the window's user has no need of.
	commands *ui.Check

	shown view
	// earlier is what Back returns to, the latest last.
	earlier []view
	// sections are read at the first search.
	sections []*section
}

// view is a page, or the results of a search that was made from it.
type view struct {
	page, query string
	// offset is how far it was scrolled when it was left.
	offset fyne.Position
}

// New makes the manual, and does not show it yet.
func New(w *ui.Window) *Manual { return &Manual{window: w} }

// IsOpen reports whether it is being shown.
func (m *Manual) IsOpen() bool { return m.dialog != nil && m.dialog.IsOpen() }

// Show opens it at a place such as "keying.md" or "keying.md#loading-by-hand".
func (m *Manual) Show(place string) {
	if m.IsOpen() {
		return
	}
	w := m.window
	*m = Manual{window: w, scroll: container.NewVScroll(ui.Column())}
	m.contents = ui.NewSelect(nil, func(string) { m.turnTo(pages[m.contents.SelectedIndex()]) })
	for _, name := range pages {
		m.contents.Options = append(m.contents.Options, titleOf(name))
	}
	m.query = w.SearchEntry("Search the manual")
	m.query.OnChanged = m.searchFor
	m.query.OnSubmitted = m.openBestHit
	m.query.OnKey = m.takeKey
	m.back = w.Button("Back", theme.NavigateBackIcon(), m.goBack)
	m.commands = ui.NewCheck("Show command-line examples", func(bool) {
		m.sections = nil
		m.draw("")
	})

	const widest, margin, frame, queryWidth = 940, 60, 170, 300
	room := w.Canvas().Size()
	finder := ui.Sides{Left: ui.Row(m.back, ui.Quiet("Page")), Right: ui.AtLeast(queryWidth, 0, m.query)}
	body := ui.Above(finder.Around(m.contents), ui.AtLeast(0, room.Height-margin-frame, m.scroll))
	closer := ui.Primary(w.Button("Close", nil, func() { m.dialog.Close() }))
	m.dialog = w.Popup("The manual", min(widest, room.Width-margin), body, m.commands, closer)
	m.dialog.Accept = m.dialog.Close
	m.dialog.OnKey = m.scrollBy
	m.dialog.Show()

	name, anchor, _ := strings.Cut(place, "#")
	m.shown = view{page: name}
	m.draw(anchor)
}

// turnTo stays on the open page for a place that names only a section.
func (m *Manual) turnTo(place string) {
	name, anchor, _ := strings.Cut(place, "#")
	m.remember()
	m.shown = view{page: cmp.Or(name, m.shown.page)}
	m.draw(anchor)
}

func (m *Manual) remember() {
	m.shown.offset = m.scroll.Offset
	m.earlier = append(m.earlier, m.shown)
}

func (m *Manual) goBack() {
	last := len(m.earlier) - 1
	m.shown = m.earlier[last]
	m.earlier = m.earlier[:last]
	m.draw("")
}

// searchFor follows the typing. A whole search is one step back.
func (m *Manual) searchFor(typed string) {
	if typed == m.shown.query {
		return
	}
	if m.shown.query == "" {
		m.remember()
	}
	m.shown = view{page: m.shown.page, query: typed}
	m.draw("")
}

func (m *Manual) hits() []hit {
	if m.sections == nil {
		m.sections = readSections(m.commands.Checked)
	}
	return search(m.sections, m.shown.query)
}

// openBestHit is what Enter does. With no search, it closes the manual.
func (m *Manual) openBestHit(typed string) {
	if typed == "" {
		m.dialog.Close()
		return
	}
	if hits := m.hits(); len(hits) > 0 {
		m.turnTo(hits[0].place)
	}
}

// draw shows the view, from a section if anchor names one.
func (m *Manual) draw(anchor string) {
	m.contents.Selected = m.contents.Options[slices.Index(pages, m.shown.page)]
	m.contents.Refresh()
	if m.query.Text != m.shown.query {
		m.query.SetText(m.shown.query)
	}
	ui.Enable(len(m.earlier) > 0, m.back)
	ui.ShowIf(m.shown.query != "" || !isAboutCommands(m.shown.page), m.commands)

	var wanted fyne.CanvasObject
	if m.shown.query == "" {
		m.scroll.Content, wanted = m.drawPage(anchor)
	} else {
		m.scroll.Content = m.drawHits()
	}
	m.scroll.Refresh()
	m.scroll.ScrollToTop()
	m.scroll.ScrollToOffset(m.shown.offset)
	if wanted != nil {
		m.scroll.ScrollToOffset(wanted.Position())
	}
	if canvas := m.window.Canvas(); canvas.Focused() != m.contents {
		canvas.Focus(m.query)
	}
}

// drawPage also returns the heading that has the anchor, or nil.
func (m *Manual) drawPage(anchor string) (page *fyne.Container, heading fyne.CanvasObject) {
	page = ui.Column()
	for _, b := range readBlocks(m.shown.page, m.commands.Checked) {
		words := m.wrapped(b.segments...)
		if b.isWarning {
			words = ui.OnSurface(ui.ColorFaultCell, theme.InputRadiusSize(), words)
		}
		page.Objects = append(page.Objects, words)
		if len(b.links) > 0 {
			page.Objects = append(page.Objects, m.linkButtons(b.links...))
		}
		if anchor != "" && b.anchor == anchor {
			heading = words
		}
	}
	return page, heading
}

func (m *Manual) drawHits() *fyne.Container {
	const mostHits, longestExcerpt = 20, 300
	hits := m.hits()
	if len(hits) == 0 {
		return ui.Column(ui.Quiet("Nothing in the manual has those words."))
	}
	list := ui.Column()
	for _, h := range hits[:min(mostHits, len(hits))] {
		excerpt := &widget.TextSegment{Text: abridge(h.excerpt, longestExcerpt)}
		list.Objects = append(list.Objects, m.linkButtons(link{words: h.title.text, place: h.place}), m.wrapped(excerpt))
	}
	if len(hits) > mostHits {
		list.Add(ui.Quiet(fmt.Sprintf("These are the first %d of %d. Add a word to narrow the search.", mostHits, len(hits))))
	}
	return list
}

func (m *Manual) wrapped(segments ...widget.RichTextSegment) fyne.CanvasObject {
	words := widget.NewRichText(segments...)
	words.Wrapping = fyne.TextWrapWord
	// Wrapped text knows its height only once it has its width.
	words.Resize(fyne.NewSize(m.scroll.Size().Width, 0))
	return words
}

func (m *Manual) linkButtons(links ...link) fyne.CanvasObject {
	row := container.New(layout.NewRowWrapLayout())
	for _, to := range links {
		row.Add(ui.Flat(m.window.Button(ui.Sentence(to.words), theme.NavigateNextIcon(), func() { m.turnTo(to.place) })))
	}
	return row
}

// takeKey lets the page scroll while the search box has the keyboard. Home and End stay with typed words.
func (m *Manual) takeKey(key fyne.KeyName) bool {
	switch key {
	case fyne.KeyUp, fyne.KeyDown, fyne.KeyPageUp, fyne.KeyPageDown:
		m.scrollBy(key)
	case fyne.KeyHome, fyne.KeyEnd:
		if m.query.Text != "" {
			return false
		}
		m.scrollBy(key)
	default:
		return false
	}
	return true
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
