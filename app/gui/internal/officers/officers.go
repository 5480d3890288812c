// Package officers is the screen of who may open the vault, and of the kits
// that lend its radios to other laptops.
package officers

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *ui.Window
	Tasks   *task.Runner
	Records *snapshot.Records
	// GoToJob opens a job, or with "" the newest.
	GoToJob    func(id string)
	GoToKeying func()
}

// Screen is the screen of officers and kits.
type Screen struct {
	Needs
	body *fyne.Container
	tab  int
}

const kitsTab = 1

// New makes the screen.
func New(needs Needs) *Screen { return &Screen{Needs: needs, body: container.NewStack()} }

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

// ShowKits brings that tab forward.
func (s *Screen) ShowKits() { s.tab = kitsTab }

// Refresh shows the present records.
func (s *Screen) Refresh() {
	tabs := container.NewAppTabs(container.NewTabItem("Officers", s.staff()), container.NewTabItem("Kits", s.kits()))
	tabs.SelectIndex(s.tab)
	tabs.OnSelected = func(*container.TabItem) { s.tab = tabs.SelectedIndex() }
	ui.Replace(s.body, ui.Page("Officers and kits", tabs))
}

// panel is a card with a title, what it is for, and what can be done.
func (s *Screen) panel(title string, state ui.Mark, advice string, actions ...ui.Action) fyne.CanvasObject {
	heading := ui.Row(ui.Subheading(title), ui.NewBadge(state))
	return ui.Card(ui.Column(heading, ui.Aside(advice), ui.Row(s.Window.Buttons(actions...)...)))
}
