package gui

import (
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/internal/text"
	"keywright/internal/version"
)

// screen is one place on the navigation rail.
type screen interface {
	view() fyne.CanvasObject
	// refresh shows the present records.
	refresh()
}

// holder is the part of a screen that the shell shows.
type holder struct {
	*ui
	body *fyne.Container
}

func newHolder(u *ui) holder { return holder{u, container.NewStack()} }

func (h holder) view() fyne.CanvasObject { return h.body }

type destination struct {
	name   string
	icon   fyne.Resource
	screen screen
	button *widget.Button
}

// shell is the window of an unlocked vault.
type shell struct {
	u            *ui
	content      fyne.CanvasObject
	stage        *fyne.Container
	destinations []*destination
	current      screen
	tasks        *taskBar
	attach       *attachment

	fleet         *fleetScreen
	personalities *personalityScreen
	keys          *keyScreen
	radio         *radioScreen
	firmware      *firmwareScreen
}

func newShell(u *ui) *shell {
	s := &shell{
		u: u, stage: container.NewStack(), tasks: newTaskBar(u), attach: newAttachment(u), fleet: newFleetScreen(u),
		personalities: newPersonalityScreen(u), keys: newKeyScreen(u), radio: newRadioScreen(u), firmware: newFirmwareScreen(u),
	}
	s.destinations = []*destination{
		{name: "Fleet", icon: glyph("fleet"), screen: s.fleet},
		{name: "Personalities", icon: theme.ListIcon(), screen: s.personalities},
		{name: "Keys", icon: glyph("key"), screen: s.keys},
		{name: "Radio", icon: glyph("radio"), screen: s.radio},
		{name: "Firmware", icon: glyph("chip"), screen: s.firmware},
		{name: "Audit", icon: glyph("shield"), screen: newAuditScreen(u)},
		{name: "Simulator", icon: glyph("waves"), screen: newSimulatorScreen(u)},
	}
	s.content = container.NewStack(newPresence(u), container.NewBorder(nil, nil, s.rail(), nil,
		container.NewBorder(s.topBar(), s.tasks.content, nil, nil, s.stage)))
	return s
}

func logo(size float32) fyne.CanvasObject {
	image := canvas.NewImageFromResource(appIcon)
	image.FillMode = canvas.ImageFillContain
	image.SetMinSize(fyne.NewSquareSize(size))
	return image
}

// onRail puts content on the dark surface, with colours to suit.
func onRail(content fyne.CanvasObject) fyne.CanvasObject {
	return container.NewStack(newSurface(colorRail, 0), container.NewThemeOverride(content, look{theme.DefaultTheme(), "dark"}))
}

func (s *shell) rail() fyne.CanvasObject {
	items := column(inset(4, row(logo(32), subheading("Keywright"))))
	for _, d := range s.destinations {
		d.button = leading(flat(s.u.button(d.name, d.icon, func() { s.open(d.screen) })))
		items.Add(atLeast(0, 38, d.button))
	}
	items.Add(layout.NewSpacer())
	items.Add(quiet(widget.NewLabel("Version " + version.Number)))
	return onRail(atLeast(164, 0, inset(8, items)))
}

func (s *shell) topBar() fyne.CanvasObject {
	u := s.u
	name, leave := text.Shorten(filepath.Base(u.station.Path()), 24)+", as "+text.Shorten(u.station.Operator(), 20), "Lock"
	if u.demo != nil {
		name, leave = "Demo fleet", "Leave the demo"
	}
	vault := row(bold(name), flat(u.button(leave, glyph("lock"), u.askToLock)), widget.NewSeparator())
	return container.NewStack(newSurface(colorCard, 0), inset(5, container.NewBorder(nil, nil, vault, nil, s.attach.content)))
}

func (s *shell) open(target screen) {
	for _, d := range s.destinations {
		if flat(d.button); d.screen == target {
			primary(d.button)
		}
		d.button.Refresh()
	}
	s.current = target
	s.u.window.Canvas().Unfocus()
	target.refresh()
	replace(s.stage, target.view())
	s.u.reload() // another program may have changed the vault
}

func (s *shell) busy() bool { return s.tasks.stop != nil || s.radio.bench.stop != nil }

// presence lies behind the window, and takes the pointer's movement as input.
type presence struct {
	widget.BaseWidget
	u *ui
}

func newPresence(u *ui) *presence {
	p := &presence{u: u}
	p.ExtendBaseWidget(p)
	return p
}

func (p *presence) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(layout.NewSpacer())
}
func (p *presence) MouseIn(*desktop.MouseEvent)    {}
func (p *presence) MouseMoved(*desktop.MouseEvent) { p.u.touch() }
func (p *presence) MouseOut()                      {}
