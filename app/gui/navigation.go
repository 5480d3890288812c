package gui

import (
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/kit"
	"keywright/internal/text"
	"keywright/internal/version"
)

// screen is one place on the navigation rail.
type screen interface {
	View() fyne.CanvasObject
	// Refresh shows the present records.
	Refresh()
}

type destination struct {
	name   string
	icon   fyne.Resource
	screen screen
	button *widget.Button
}

// view is the window of an unlocked vault: the rail, the two bars, and the open screen.
func (s *session) view(lock func()) fyne.CanvasObject {
	work := kit.Sides{Top: s.topBar(lock), Bottom: s.tasks.Bar.View()}.Around(s.stage)
	return container.NewStack(s.window.Presence(), kit.Sides{Left: s.rail()}.Around(work))
}

func (s *session) rail() fyne.CanvasObject {
	items := kit.Column(kit.Inset(4, kit.Row(kit.Logo(32), kit.Subheading("Keywright"))))
	for _, d := range s.destinations {
		d.button = kit.Leading(kit.Flat(s.window.Button(d.name, d.icon, func() { s.open(d.screen) })))
		items.Add(kit.AtLeast(0, 38, d.button))
	}
	items.Add(layout.NewSpacer())
	items.Add(kit.Quiet("Version " + version.Number))
	return kit.OnRail(kit.AtLeast(164, 0, kit.Inset(8, items)))
}

func (s *session) topBar(lock func()) fyne.CanvasObject {
	st := s.vault.Station
	name := text.Shorten(filepath.Base(st.Path()), 24) + ", as " + text.Shorten(st.Operator(), 20)
	leave := "Lock"
	if s.vault.IsDemo() {
		name = "Demo fleet"
		leave = "Leave the demo"
	}
	vault := kit.Row(kit.Bold(name), kit.Flat(s.window.Button(leave, kit.Glyph("lock"), lock)), widget.NewSeparator())
	bar := kit.Sides{Left: vault}.Around(s.attachment.content)
	return kit.OnSurface(kit.ColorCard, 0, kit.Inset(5, bar))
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
	s.window.Canvas().Unfocus()
	to.Refresh()
	kit.Replace(s.stage, to.View())
	s.reload() // another program may have changed the vault
}
