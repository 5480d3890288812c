// Package welcome is the screen while no vault is unlocked. It creates,
// unlocks, repairs and restores vaults, and opens the demo.
package welcome

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window      *ui.Window
	Preferences fyne.Preferences
	// Background runs work off the UI thread, and then what it returns on it.
	Background func(work func() func())
	// Dialogs asks the officer questions from that work.
	Dialogs *task.Runner
	// MayOpen calls open, after asking if an edit in another vault, or another officer's, would be lost.
	MayOpen func(path, operator string, open func())
	// Unlocked takes the vault over.
	Unlocked func(Vault)
}

// screen is the welcome, as it is shown.
type screen struct {
	Needs
	path, operator, passphrase, again *ui.Entry
	// factor is shown once it is known to be needed.
	factor     *ui.Entry
	asksFactor bool

	form, message *fyne.Container
	demo, submit  *ui.Button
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
		factor:     w.Entry(needs.Preferences.String(factorPreference), "its identity file"),
		again:      w.Masked(""),
		form:       container.NewStack(),
		message:    container.NewStack(),
	}
	s.asksFactor = s.factor.Text != ""
	if message != "" {
		ui.Replace(s.message, ui.Note(ui.Neutral, strings.TrimSpace(message)))
	}
	s.demo = w.Button("Open the demo fleet", theme.MediaPlayIcon(), s.openDemo)

	vault := ui.Column(s.form, s.message, s.recentButtons())
	try := ui.Column(
		ui.Bold("New to Keywright?"),
		ui.Aside("Try everything on simulated radios. It needs no hardware, and keeps nothing."),
		ui.Row(s.demo),
	)
	cards := ui.Column(ui.Card(ui.Inset(8, vault)), ui.Card(ui.Inset(8, try)))
	w.SetContent(ui.Sides{Left: brand()}.Around(container.NewCenter(ui.AtLeast(560, 0, cards))))
	if exists(path) {
		s.showUnlock()
	} else {
		s.showCreate()
	}
}

func (s *screen) recentButtons() fyne.CanvasObject {
	buttons := ui.Column()
	vaults := recentVaults(s.Preferences)
	if len(vaults) > 0 {
		buttons.Add(ui.Quiet("Recent vaults"))
	}
	for _, vault := range vaults {
		button := s.Window.Button(tail(vault, 56), theme.StorageIcon(), func() {
			s.path.SetText(vault)
			s.showUnlock()
		})
		buttons.Add(ui.Leading(ui.Flat(button)))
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
		icon := widget.NewIcon(theme.NewColoredResource(ui.Glyph(glyph), theme.ColorNameForegroundOnPrimary))
		return ui.Row(ui.Inset(6, icon), widget.NewLabel(words))
	}
	points := ui.Column(
		ui.Row(ui.Logo(84)),
		ui.Heading("Keywright"),
		ui.Paragraph("Keep every radio in the fleet secure, from one offline laptop."),
		point("radio", "Program personalities"),
		point("key", "Load keys into any P25 radio"),
		point("chip", "Push signed firmware"),
		point("shield", "See which radio holds which key"),
	)
	centered := ui.Column(layout.NewSpacer(), points, layout.NewSpacer())
	return ui.OnRail(ui.AtLeast(400, 0, ui.Inset(44, centered)))
}

func (s *screen) showUnlock() {
	w := s.Window
	s.passphrase.OnSubmitted = func(string) { s.unlock() }
	s.submit = w.Button("Unlock", nil, s.unlock)
	other := w.Button("Create a new vault instead", nil, s.showCreate)
	forgot := ui.Leading(ui.Flat(w.Button("Forgot your passphrase?", nil, s.askForSheet)))
	s.passphrase.OnChanged = nil
	items := ui.Items{
		ui.Item("Vault", w.BrowseToOpen(s.path)),
		ui.Item("Your name", s.operator),
		ui.Item("Passphrase", s.passphrase),
	}
	if s.asksFactor {
		s.factor.OnSubmitted = s.passphrase.OnSubmitted
		items = append(items, ui.Item("Second factor", w.BrowseToOpen(s.factor)))
	}
	items = append(items, ui.Item("", ui.Row(forgot)))
	s.showForm("Unlock your vault", "Your name goes on each entry of the audit log.", other, items)
}

func (s *screen) showCreate() {
	const advice = "The vault holds your keys and records. " +
		"A forgotten passphrase loses it, unless you print a recovery sheet."
	w := s.Window
	s.passphrase.OnSubmitted = func(string) { w.Canvas().Focus(s.again) }
	s.again.OnSubmitted = func(string) { s.create() }
	s.submit = w.Button("Create", nil, s.create)
	other := w.Button("Unlock an existing vault instead", nil, s.showUnlock)
	s.showForm("Create a vault", advice, other, ui.Items{
		ui.Item("Vault", w.BrowseToSave(s.path)),
		ui.Item("Your name", s.operator),
		ui.Item("Passphrase", views.WithStrength(s.passphrase, s.operator.Trimmed)),
		ui.Item("Again", s.again),
	})
}

// showForm takes the button that leads to the other form.
func (s *screen) showForm(title, advice string, other *ui.Button, items ui.Items) {
	buttons := ui.Row(ui.Flat(other), layout.NewSpacer(), ui.AtLeast(110, 0, ui.Primary(s.submit)))
	ui.Replace(s.form, ui.Column(ui.Subheading(title), ui.Aside(advice), widget.NewForm(items...), buttons))
	s.Window.Content().Refresh()
	s.Window.Canvas().Focus(s.passphrase)
}

func (s *screen) say(m ui.Mark) {
	ui.Replace(s.message, ui.Note(m.Mood, m.Words))
	s.Window.Content().Refresh()
}
