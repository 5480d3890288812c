package gui

import (
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/kit"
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
	// help is the place in the manual that F1 opens, such as "keying.md#by-hand".
	help   string
	screen screen
	// isRare puts it under the daily jobs. isHidden may be nil, and takes it off the rail while it holds.
	isRare   bool
	isHidden func() bool
	// place is the same for every role, and gives its shortcut.
	place int

	button *kit.Button
	row    fyne.CanvasObject
}

// view is the window of an unlocked vault: the rail, the two bars, and the open screen.
func (s *session) view(lock func()) fyne.CanvasObject {
	work := kit.Sides{Top: s.topBar(lock), Bottom: s.tasks.Bar.View()}.Framing(s.stage)
	var screens []fyne.CanvasObject
	for _, d := range s.destinations {
		screens = append(screens, d.screen.View())
	}
	return container.NewStack(s.window.Presence(), kit.Sides{Left: s.rail()}.Framing(work), kit.Offstage(screens...))
}

func (s *session) rail() fyne.CanvasObject {
	items := kit.Column(kit.Inset(4, kit.Row(kit.Logo(32), kit.Subheading("Keywright"))))
	for i, d := range s.destinations {
		if d.isRare && !s.destinations[i-1].isRare {
			items.Add(kit.Inset(6, widget.NewSeparator()))
		}
		d.button = kit.Leading(kit.Flat(s.window.Button(d.name, d.icon, func() { s.choose(d.screen) })))
		d.row = kit.AtLeast(0, 38, d.button)
		items.Add(d.row)
	}
	items.Add(layout.NewSpacer())
	items.Add(kit.Quiet("Version " + version.Number))
	s.railItems = items
	return kit.OnRail(kit.AtLeast(164, 0, kit.Inset(8, items)))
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
	vault := kit.Row(kit.Bold(name), kit.Flat(s.window.Button(leave, kit.Glyph("lock"), lock)), widget.NewSeparator())
	kit.ShowIf(s.window.Allows(station.MayKeyRadios), s.attachment.content)
	bar := kit.Sides{Left: vault}.Around(s.attachment.content)
	return kit.OnSurface(kit.ColorCard, 0, kit.Inset(5, bar))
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
			kit.ShowIf(isShown, d.row)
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
			kit.Primary(d.button)
		} else {
			kit.Flat(d.button)
		}
		d.button.Refresh()
	}
	s.current = to
	s.showDestinations()
	s.window.Canvas().Unfocus()
	to.Refresh()
	kit.Replace(s.stage, to.View())
	s.reload() // another program may have changed the vault
}
