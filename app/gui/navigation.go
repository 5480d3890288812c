package gui

import (
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/internal/version"
	"keywright/store"
)

// screen is one place on the navigation rail.
type screen interface {
	View() fyne.CanvasObject
	// Refresh shows the present records.
	Refresh()
}

// A screen may be any of these too.
type (
	// searcher has its own answer to Ctrl+F, which otherwise goes to the first search box in view.
	searcher interface{ Search() }
	// fileTaker sees a dropped file first, and reports whether it took it.
	fileTaker interface{ TakeFile(path string) bool }
	// rewinder goes back to its first page when it is chosen on the rail.
	rewinder interface{ Rewind() }
	// enterTaker gets Enter while no control has a use for it.
	enterTaker interface{ TakeEnter() }
)

type destination struct {
	name string
	icon fyne.Resource
	// help is the place in the manual that F1 opens, such as "keying.md#loading-by-hand".
	help   string
	screen screen
	// group is the heading that it stands under.
	group string
	// isHidden may be nil, and takes it off the rail while it holds.
	isHidden func() bool
	// place is the same for every role, and gives its shortcut.
	place int

	button *ui.Button
	row    fyne.CanvasObject
}

func grouped(heading string, destinations []*destination) []*destination {
	for _, d := range destinations {
		d.group = heading
	}
	return destinations
}

// view is the window of an unlocked vault: the rail, the two bars, and the open screen.
func (s *session) view(lock func()) fyne.CanvasObject {
	work := ui.Sides{Top: s.topBar(lock), Bottom: s.tasks.Bar.View()}.Framing(s.stage)
	var screens []fyne.CanvasObject
	for _, d := range s.destinations {
		screens = append(screens, d.screen.View())
	}
	return container.NewStack(s.window.Presence(), ui.Sides{Left: s.rail()}.Framing(work), ui.Offstage(screens...))
}

func (s *session) rail() fyne.CanvasObject {
	items := ui.Column(ui.Inset(4, ui.Row(ui.Logo(32), ui.Subheading("Keywright"))))
	for i, d := range s.destinations {
		if i == 0 || d.group != s.destinations[i-1].group {
			items.Add(railHeading(d.group))
		}
		d.button = ui.Leading(ui.Flat(s.window.Button(d.name, d.icon, func() { s.choose(d.screen) })))
		d.row = ui.Tight(2, d.button)
		items.Add(d.row)
	}
	items.Add(layout.NewSpacer())
	items.Add(ui.Quiet("Version " + version.Number))
	s.railItems = items
	return ui.OnRail(ui.AtLeast(164, 0, ui.Inset(8, items)))
}

func railHeading(group string) fyne.CanvasObject {
	heading := ui.Quiet(group)
	heading.SizeName = theme.SizeNameCaptionText
	return ui.Column(widget.NewSeparator(), ui.Tight(5, heading))
}

func (s *session) topBar(lock func()) fyne.CanvasObject {
	st := s.vault.Station
	name := text.Shorten(filepath.Base(st.Path()), 24) + ", as " + text.Shorten(st.Operator(), 20)
	if st.Role() != store.Custodian {
		name += " (" + string(st.Role()) + ")"
	}
	leave := "Lock"
	if s.vault.IsDemo() {
		name = "Demo fleet"
		leave = "Leave the demo"
	}
	vault := ui.Row(ui.Bold(name), ui.Flat(s.window.Button(leave, ui.Glyph("lock"), lock)), widget.NewSeparator())
	ui.ShowIf(s.window.Allows(station.MayKeyRadios), s.attachment.content)
	bar := ui.Sides{Left: vault}.Around(s.attachment.content)
	return ui.OnSurface(ui.ColorCard, 0, ui.Inset(3, bar))
}

// helpPlace is the open screen's place in the manual.
func (s *session) helpPlace() string {
	for _, d := range s.destinations {
		if d.screen == s.current && d.help != "" {
			return d.help
		}
	}
	return firstPage
}

// search goes to the fleet's where the open screen has none.
func (s *session) search() {
	if !s.searchHere() {
		s.open(s.fleet)
		s.searchHere()
	}
}

func (s *session) searchHere() bool {
	if open, ok := s.current.(searcher); ok {
		open.Search()
		return true
	}
	return s.window.FocusSearch(s.stage)
}

func (s *session) showDestinations() {
	for _, d := range s.destinations {
		isShown := d.isHidden == nil || !d.isHidden()
		if isShown != d.row.Visible() {
			ui.ShowIf(isShown, d.row)
			s.railItems.Refresh()
		}
	}
}

func (s *session) choose(to screen) {
	if deep, ok := to.(rewinder); ok {
		deep.Rewind()
	}
	s.open(to)
}

// open brings a screen forward.
func (s *session) open(to screen) {
	for _, d := range s.destinations {
		if d.screen == to {
			ui.Primary(d.button)
		} else {
			ui.Flat(d.button)
		}
		d.button.Refresh()
	}
	s.current = to
	s.showDestinations()
	s.window.Canvas().Unfocus()
	to.Refresh()
	ui.Replace(s.stage, to.View())
	s.reload() // another program may have changed the vault
}
