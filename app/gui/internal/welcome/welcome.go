// Package welcome is the screen while no vault is unlocked. It creates,
// unlocks and restores vaults, and opens the demo.
package welcome

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/views"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window      *kit.Window
	Preferences fyne.Preferences
	// Background runs work off the UI thread, and then what it returns on it.
	Background func(work func() func())
	// MayOpen calls open, after asking if an edit in another vault, or another officer's, would be lost.
	MayOpen func(path, operator string, open func())
	// Unlocked takes the vault over.
	Unlocked func(Vault)
}

// screen is the welcome, as it is shown.
type screen struct {
	Needs
	path, operator, passphrase, again *kit.Entry

	form, message *fyne.Container
	demo, submit  *kit.Button
	opening       bool
}

// Show fills the window with the screen, which offers a vault. The message may be empty.
func Show(needs Needs, path, message string) {
	w := needs.Window
	s := &screen{
		Needs:      needs,
		path:       w.Entry(path, ""),
		operator:   w.Entry(lastOperator(needs.Preferences), ""),
		passphrase: w.Masked(""),
		again:      w.Masked(""),
		form:       container.NewStack(),
		message:    container.NewStack(),
	}
	if message != "" {
		kit.Replace(s.message, kit.Note(kit.Neutral, strings.TrimSpace(message)))
	}
	s.demo = w.Button("Open the demo fleet", theme.MediaPlayIcon(), s.openDemo)

	vault := kit.Column(s.form, s.message, s.recentButtons())
	try := kit.Column(
		kit.Bold("New to Keywright?"),
		kit.Aside("Try everything on simulated radios. It needs no hardware, and keeps nothing."),
		kit.Row(s.demo),
	)
	cards := kit.Column(kit.Card(kit.Inset(8, vault)), kit.Card(kit.Inset(8, try)))
	w.SetContent(kit.Sides{Left: brand()}.Around(container.NewCenter(kit.AtLeast(560, 0, cards))))
	if exists(path) {
		s.showUnlock()
	} else {
		s.showCreate()
	}
}

func (s *screen) recentButtons() fyne.CanvasObject {
	buttons := kit.Column()
	vaults := recentVaults(s.Preferences)
	if len(vaults) > 0 {
		buttons.Add(kit.Quiet("Recent vaults"))
	}
	for _, vault := range vaults {
		button := s.Window.Button(tail(vault, 56), theme.StorageIcon(), func() {
			s.path.SetText(vault)
			s.showUnlock()
		})
		buttons.Add(kit.Leading(kit.Flat(button)))
	}
	return buttons
}

func tail(path string, most int) string {
	letters := []rune(path)
	if len(letters) <= most {
		return path
	}
	return "…" + string(letters[len(letters)-most:])
}

func brand() fyne.CanvasObject {
	point := func(glyph, words string) fyne.CanvasObject {
		icon := widget.NewIcon(theme.NewColoredResource(kit.Glyph(glyph), theme.ColorNameForegroundOnPrimary))
		return kit.Row(kit.Inset(6, icon), widget.NewLabel(words))
	}
	points := kit.Column(
		kit.Row(kit.Logo(84)),
		kit.Heading("Keywright"),
		kit.Paragraph("Keep every radio in the fleet secure, from one offline laptop."),
		point("radio", "Program personalities"),
		point("key", "Load keys into any P25 radio"),
		point("chip", "Push signed firmware"),
		point("shield", "See which radio holds which key"),
	)
	centered := kit.Column(layout.NewSpacer(), points, layout.NewSpacer())
	return kit.OnRail(kit.AtLeast(400, 0, kit.Inset(44, centered)))
}

func (s *screen) showUnlock() {
	w := s.Window
	s.passphrase.OnSubmitted = func(string) { s.unlock() }
	s.submit = w.Button("Unlock", nil, s.unlock)
	other := w.Button("Create a new vault instead", nil, s.showCreate)
	forgot := kit.Leading(kit.Flat(w.Button("Forgot your passphrase?", nil, s.askForSheet)))
	s.passphrase.OnChanged = nil
	s.showForm("Unlock your vault", "Your name goes on each entry of the audit log.", other, kit.Items{
		kit.Item("Vault", w.BrowseToOpen(s.path)),
		kit.Item("Your name", s.operator),
		kit.Item("Passphrase", s.passphrase),
		kit.Item("", kit.Row(forgot)),
	})
}

func (s *screen) showCreate() {
	const advice = "The vault holds your keys and records. " +
		"A forgotten passphrase loses it, unless you print a recovery sheet."
	w := s.Window
	s.passphrase.OnSubmitted = func(string) { w.Canvas().Focus(s.again) }
	s.again.OnSubmitted = func(string) { s.create() }
	s.submit = w.Button("Create", nil, s.create)
	other := w.Button("Unlock an existing vault instead", nil, s.showUnlock)
	s.showForm("Create a vault", advice, other, kit.Items{
		kit.Item("Vault", w.BrowseToSave(s.path)),
		kit.Item("Your name", s.operator),
		kit.Item("Passphrase", views.WithStrength(s.passphrase, s.operator.Trimmed)),
		kit.Item("Again", s.again),
	})
}

// showForm takes the button that leads to the other form.
func (s *screen) showForm(title, advice string, other *kit.Button, items kit.Items) {
	buttons := kit.Row(kit.Flat(other), layout.NewSpacer(), kit.AtLeast(110, 0, kit.Primary(s.submit)))
	kit.Replace(s.form, kit.Column(kit.Subheading(title), kit.Aside(advice), widget.NewForm(items...), buttons))
	s.Window.Content().Refresh()
	s.Window.Canvas().Focus(s.passphrase)
}

func (s *screen) say(m kit.Mark) {
	kit.Replace(s.message, kit.Note(m.Mood, m.Words))
	s.Window.Content().Refresh()
}
