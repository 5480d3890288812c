// Package fleet is the screen of all radios: what needs doing, the roster,
// radios against keys, and each radio's own page.
package fleet

import (
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
	"keywright/store"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *ui.Window
	Tasks   *task.Runner
	Records *snapshot.Records
	// GoToKey shows a key on its own screen.
	GoToKey func(store.KeyRef)
	// GoToJob shows an open job, or with "" the newest.
	GoToJob func(id string)
	// GoToKeying opens the screen where radios are keyed.
	GoToKeying func()
	GoToKits   func()
	// Preferences keep the roster's chosen columns.
	Preferences fyne.Preferences
	GoToAir     func()
}

// Screen is the Fleet screen.
type Screen struct {
	Needs
	view     fyne.CanvasObject
	body     *fyne.Container
	overview fyne.CanvasObject
	tiles    *fyne.Container
	search   *ui.Entry

	tabs                 *container.AppTabs
	rosterTab, matrixTab *container.TabItem

	todo    *todo
	roster  *roster
	matrix  *matrix
	talk    *talk
	marks   *ui.List[station.Mark]
	unknown *ui.List[station.UnknownKey]
	// opened names the radio whose page is shown.
	opened string
	// openedTab is that of its page, which outlasts a reload.
	openedTab int
	// lastEdit is the edit of many radios that can be undone.
	lastEdit station.Edited
}

// New makes the screen.
func New(needs Needs) *Screen {
	s := &Screen{Needs: needs, body: container.NewStack(), tiles: container.NewGridWithColumns(4)}
	s.todo = newTodo(s)
	s.roster = newRoster(s)
	s.matrix = newMatrix(s)
	s.talk = newTalk(s)
	s.marks = s.newMarkList()
	s.unknown = s.newUnknownList()
	s.rosterTab = container.NewTabItem("All radios", s.roster.view)
	s.matrixTab = container.NewTabItem("Radios × keys", ui.Card(s.matrix.view))
	s.tabs = container.NewAppTabs(
		container.NewTabItem("To do", s.todo.view),
		s.rosterTab,
		s.matrixTab,
		s.talk.tab,
		container.NewTabItem("Unknown keys", s.unknownTab()),
		container.NewTabItem("Other owners' keys", s.marksTab()),
	)
	s.tabs.OnSelected = func(*container.TabItem) { s.showMatches() }

	s.search = s.Window.SearchEntry("Find a radio or a key: name, ID, serial, CKR 17, 1A11")
	s.search.OnChanged = func(string) { s.searched() }
	s.search.OnSubmitted = func(string) { s.roster.openBest() }
	s.search.OnDown(s.focusMatches)
	buttons := s.Window.Buttons(append(s.actions(), s.reportAction())...)
	head := append([]fyne.CanvasObject{ui.AtLeast(400, 0, s.search)}, buttons...)
	s.overview = ui.Page("Fleet", ui.Above(s.tiles, s.tabs), head...)
	s.view = container.NewStack(s.body, ui.Offstage(s.overview))
	return s
}

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.view }

// Refresh shows the present records.
func (s *Screen) Refresh() {
	switch {
	case !s.Records.Read:
		ui.Replace(s.body, ui.Page("Fleet", container.NewCenter(ui.Quiet("Reading the vault…"))))
	case len(s.Records.Radios) == 0:
		const advice = "Import your roster, or add a radio by hand. A file can be dropped on this window."
		starters := ui.Emphasize(s.Window.Buttons(s.actions()...))
		ui.Replace(s.body, ui.Page("Fleet", ui.Empty(ui.Glyph("fleet"), "No radios yet", advice, starters...)))
	case s.opened != "":
		s.OpenRadio(s.opened)
	default:
		s.showOverview()
	}
}

// Rewind leaves a radio's page.
func (s *Screen) Rewind() { s.opened = "" }

// TakeEnter takes the remedy that stands out.
func (s *Screen) TakeEnter() { ui.PressPrimary(s.body) }

// TypedShortcut has Undo offer to take back the last edit of many radios.
func (s *Screen) TypedShortcut(shortcut fyne.Shortcut) {
	if _, isUndo := shortcut.(*fyne.ShortcutUndo); isUndo && len(s.lastEdit.Changed) > 0 {
		s.undoEdit()
	}
}

// Search puts the cursor in the search box, from a radio's page too.
func (s *Screen) Search() {
	if s.opened != "" {
		s.showOverview()
	}
	s.Window.FocusSearch(s.body)
}

func (s *Screen) showOverview() {
	sum := s.Records.Summary
	ui.Replace(s.tiles,
		tile(sum.Radios, ui.Plain.Mark("in the fleet")),
		tile(sum.AsPlanned, ui.Good.Mark("as planned")),
		tile(sum.Differing+sum.Other, ui.Doubtful.Mark("need attention")),
		tile(sum.Statuses[store.Lost]+sum.Statuses[store.RetiredRadio], ui.Neutral.Mark("lost or retired")),
	)
	s.opened = ""
	s.todo.refresh()
	s.showMatches()
	s.marks.Set(s.Records.Marks)
	s.unknown.Set(s.Records.Unknown)
	ui.Replace(s.body, s.overview)
}

func tile(count int, what ui.Mark) fyne.CanvasObject {
	if count == 0 && what.Mood != ui.Plain {
		what.Mood = ui.Neutral
	}
	words := ui.Column(layout.NewSpacer(), ui.NewBadge(what), layout.NewSpacer())
	return ui.Card(ui.Tight(10, ui.Sides{Left: ui.Heading(strconv.Itoa(count))}.Around(words)))
}

// searched narrows the matrix if that is open, and otherwise opens the list of radios.
func (s *Screen) searched() {
	isOnMatches := s.tabs.Selected() == s.rosterTab || s.tabs.Selected() == s.matrixTab
	if isOnMatches || s.search.Trimmed() == "" {
		s.showMatches()
		return
	}
	s.tabs.Select(s.rosterTab)
}

func (s *Screen) showMatches() {
	query := snapshot.ParseQuery(s.search.Text)
	s.roster.show(query)
	if s.tabs.Selected() == s.matrixTab {
		s.matrix.show(query)
	}
	if s.tabs.Selected() == s.talk.tab {
		s.talk.refresh()
	}
}

func (s *Screen) focusMatches() {
	switch s.tabs.Selected() {
	case s.rosterTab:
		s.roster.focus()
	case s.matrixTab:
		s.Window.Canvas().Focus(s.matrix.table)
	case s.tabs.Items[0]:
		s.todo.list.Focus()
	}
}

// AskRoster asks for a roster's file.
func (s *Screen) AskRoster() { s.Tasks.AskFile("Import a roster", "CSV or xlsx", s.ImportRoster) }

// AddRadio shows the form for a new one.
func (s *Screen) AddRadio() { s.edit(store.Radio{}) }

// ImportRoster previews a roster's file, and imports it once the officer agrees.
func (s *Screen) ImportRoster(path string, data []byte) {
	dialog := &views.Import{Tasks: s.Tasks, Path: path, Data: data, Kind: station.Roster}
	dialog.Prepare = func(data []byte, decisions station.TableDecisions) (views.Attempt, error) {
		return func(st *station.Station, dryRun bool) (views.Outcome, error) {
			result, err := st.ImportRadios(data, station.RosterImport{DryRun: dryRun, Decisions: decisions})
			return views.VaultOutcome("radio", result), err
		}, nil
	}
	dialog.Show()
}
