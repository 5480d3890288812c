// Package personalities is the screen that edits a personality: the tree of
// its sheets, the grid, and its faults.
package personalities

import (
	"cmp"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/grid"
	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/personality/model"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *ui.Window
	Tasks   *task.Runner
	Records *snapshot.Records
	// Opened tells of each new draft. The shell brings the screen forward, and
	// keeps the draft through a lock.
	Opened func(*Draft)
	// Attached is what the radio on the cable last said of itself, or nil.
	Attached func() *station.Info
	// ChooseCable asks for one, and calls then once it is chosen.
	ChooseCable func(then func())
	// Enroll asks for the attached radio's name, and enrolls it.
	Enroll     func()
	GoToKeying func()
}

// Screen is the Personalities screen.
type Screen struct {
	Needs
	// draft is nil until a personality is opened.
	draft   *Draft
	outline outline
	// node is the one that is selected in the tree.
	node string

	body   *fyne.Container
	full   fyne.CanvasObject
	which  *ui.Select
	tree   *ui.Tree
	head   *fyne.Container
	title  *widget.Label
	center *fyne.Container
	grid   *grid.Grid[*model.Personality]
	state  *ui.Badge
	faults *ui.List[model.Finding]

	settings *settingsForm
	search   *search
	secure   *secureView

	rowButtons  []*ui.Button
	tick, share *ui.Button
	undo, redo  *ui.Button
}

// New makes the screen. kept is the draft from before the vault was locked, or nil.
func New(needs Needs, kept *Draft) *Screen {
	s := &Screen{
		Needs:  needs,
		draft:  kept,
		body:   container.NewStack(),
		title:  ui.Clipped(ui.Bold("")),
		center: container.NewStack(),
		state:  ui.NewBadge(ui.Mark{}),
	}
	s.which = ui.NewSelect(nil, func(name string) { s.openRevision(name, 0) })
	s.tree = s.newTree()
	s.grid = grid.New[*model.Personality](s.Window, model.MaxEntries, s.changed)
	if kept != nil {
		s.grid.Open(kept)
	}
	s.faults = ui.NewList(s.Window, "No errors.", ui.Col("Errors and warnings (click one to go there)", 1, faultMark))
	s.faults.OnSelected = func(f model.Finding) { s.goTo(f.Path) }
	s.settings = newSettingsForm(s.Window, s.editSettings, s.rename)
	s.search = s.newSearch()
	s.secure = s.newSecureView()

	s.head = ui.Sides{Right: s.newTools()}.Around(s.title)
	editor := ui.Card(ui.Sides{Top: s.head, Bottom: s.state}.Around(s.center))
	work := ui.Sides{Bottom: ui.Card(ui.AtLeast(0, 104, s.faults))}.Around(editor)
	side := ui.AtLeast(235, 0, ui.Card(ui.Above(ui.Column(s.which, s.search.box), s.tree)))
	s.full = ui.Page("Personalities", ui.Sides{Left: side}.Around(work), s.actions()...)
	return s
}

func (s *Screen) newTree() *ui.Tree {
	children := func(id string) []string { return s.outline.at(id).children }
	isBranch := func(id string) bool { return len(children(id)) > 0 }
	create := func(bool) fyne.CanvasObject { return ui.Clipped(widget.NewLabel("")) }
	update := func(id string, _ bool, label fyne.CanvasObject) {
		label.(*widget.Label).SetText(text.Printable(s.outline.at(id).label))
	}
	tree := ui.NewTree()
	tree.ChildUIDs = children
	tree.IsBranch = isBranch
	tree.CreateNode = create
	tree.UpdateNode = update
	tree.HideSeparators = true
	tree.OnSelected = func(id string) {
		if s.outline.at(id).sheet == nil && isBranch(id) {
			tree.Select(children(id)[0])
			return
		}
		s.node = id
		s.search.end()
		s.changed(nil)
	}
	return tree
}

func (s *Screen) newTools() fyne.CanvasObject {
	tools := ui.Row()
	tool := func(label string, icon fyne.Resource, action func()) *ui.Button {
		button := ui.Flat(s.Window.Button(label, icon, action))
		tools.Add(button)
		return button
	}
	s.tick = tool("Choose entries…", theme.CheckButtonCheckedIcon(), s.tickMembers)
	s.share = tool("Share…", theme.MailForwardIcon(), s.shareSystems)
	s.rowButtons = []*ui.Button{
		tool("Add a row", theme.ContentAddIcon(), s.grid.AddRow),
		tool("Remove", theme.ContentRemoveIcon(), s.grid.RemoveRows),
		tool("Up", theme.MoveUpIcon(), s.grid.MoveRowsUp),
		tool("Down", theme.MoveDownIcon(), s.grid.MoveRowsDown),
	}
	s.undo = tool("Undo", theme.ContentUndoIcon(), s.grid.Undo)
	s.redo = tool("Redo", theme.ContentRedoIcon(), s.grid.Redo)
	return tools
}

func (s *Screen) actions() []fyne.CanvasObject {
	usual := []ui.Action{
		{Label: "Save", Icon: theme.DocumentSaveIcon(), Do: s.Save, Needs: station.MayPlanFleet},
		{Label: "Write to the radio", Icon: theme.UploadIcon(), Do: s.write, Needs: station.MayProgramRadios},
		{Label: "Import", Icon: theme.DownloadIcon(), Do: s.askTable},
		{Label: "Revisions", Icon: theme.HistoryIcon(), Do: s.revisions},
	}
	files := []ui.Action{
		{Label: "New…", Do: s.create},
		{Label: "Duplicate…", Do: s.duplicate, Needs: station.MayPlanFleet},
		{Label: "Rename…", Do: s.rename, Needs: station.MayPlanFleet},
		{Label: "Delete…", Do: s.remove, Needs: station.MayPlanFleet},
		{Label: "Open a YAML file…", Do: s.askYAML},
		{Label: "Save as YAML…", Do: s.saveYAML},
		{Label: "Print a programming sheet…", Do: s.printSheet},
		{Label: "Check an export from CPS…", Do: s.askCodeplug},
		{Label: "Export an ICS-205…", Do: s.exportICS205},
		{Label: "Export channels for CHIRP…", Do: s.exportChannels},
	}
	return append(ui.Emphasize(s.Window.Buttons(usual...)), s.Window.ActionMenu("File", files...))
}

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

// Refresh shows the draft, or else opens the vault's first personality.
func (s *Screen) Refresh() {
	names := s.Records.Personalities()
	s.which.Options = names
	switch {
	case s.draft != nil:
		ui.Replace(s.body, s.full)
		s.changed(nil)
		if s.node == "" {
			s.showFirstSheet()
		}
	case len(names) > 0:
		s.openUnasked(names[0])
	default:
		s.showEmpty()
	}
}

// openUnasked opens a personality in the background, unless the officer opens another first.
func (s *Screen) openUnasked(name string) {
	s.Tasks.Fetch(func(st *station.Station) func() {
		d, err := st.Personality(name, 0)
		return func() {
			if err == nil && s.draft == nil {
				s.adopt(d, true)
			}
		}
	})
}

func (s *Screen) showEmpty() {
	const advice = "A personality says what a radio can call, and which calls are secure. One serves a whole fleet."
	starters := ui.Emphasize(s.Window.Buttons(
		ui.Action{Label: "New personality", Icon: theme.ContentAddIcon(), Do: s.create, Needs: station.MayPlanFleet},
		ui.Action{Label: "Open a YAML file", Icon: theme.FolderOpenIcon(), Do: s.askYAML},
	))
	empty := ui.Empty(theme.ListIcon(), "No personalities yet", advice, starters...)
	ui.Replace(s.body, ui.Page("Personalities", empty))
}

func (s *Screen) showFirstSheet() {
	s.tree.OpenAllBranches()
	if len(s.draft.Systems) > 0 {
		s.show(systemNode(0))
	} else {
		s.show(systemsNode)
	}
}

// show selects a node, even if it is selected already.
func (s *Screen) show(node string) {
	s.tree.UnselectAll()
	s.tree.Select(node)
}

// TypedShortcut takes the Edit menu's shortcuts while nothing has the focus.
func (s *Screen) TypedShortcut(shortcut fyne.Shortcut) {
	if s.draft == nil {
		return
	}
	switch shortcut.(type) {
	case *fyne.ShortcutUndo, *fyne.ShortcutRedo:
		s.grid.TypedShortcut(shortcut)
	default:
		if s.showsGrid() {
			s.grid.TypedShortcut(shortcut)
		}
	}
}

// changed redraws all that depends on the draft.
func (s *Screen) changed(refusal error) {
	nodesBefore := len(s.outline)
	s.outline = newOutline(s.draft.Personality, s.Records.FleetKeys(), s.sharedSystems())
	if len(s.outline) > nodesBefore {
		s.tree.OpenAllBranches()
	}
	s.tree.Refresh()
	s.which.Selected = s.draft.Name
	s.which.Refresh()

	findings := faultsFirst(s.draft.Check(station.TrafficKeys(s.Records.Keys)))
	s.faults.Set(findings)
	s.state.Set(s.standing(refusal))
	ui.Enable(len(s.draft.undo) > 0, s.undo)
	ui.Enable(len(s.draft.redo) > 0, s.redo)
	s.showTools()
	switch {
	case s.search.isActive():
		s.showPage("Found in "+s.draft.Name, s.search.show(s.draft.Personality, s.outline))
	case s.node == settingsNode:
		s.showPage("Settings", s.settings.show(s.draft.Personality))
	case s.node == radiosNode:
		s.showPage("Radios and passwords", s.radiosPage())
	case s.node == secureNode:
		s.showPage("Secure entries", s.secureEntries())
	default:
		s.showSheet(findings)
	}
}

func (s *Screen) showsGrid() bool {
	return !s.search.isActive() && !slices.Contains([]string{settingsNode, radiosNode, secureNode}, s.node)
}

func (s *Screen) showTools() {
	for _, button := range s.rowButtons {
		ui.ShowIf(s.showsGrid(), button)
	}
	ui.ShowIf(s.showsGrid() && s.sheet().members != nil, s.tick)
	isOfSystems := within(s.sheet().path, systemsNode)
	ui.ShowIf(s.showsGrid() && isOfSystems && s.Window.Allows(station.MayPlanFleet), s.share)
	s.head.Refresh()
}

func (s *Screen) showPage(title string, content ...fyne.CanvasObject) {
	s.title.SetText(text.Printable(title))
	ui.Replace(s.center, content...)
}

func (s *Screen) standing(refusal error) ui.Mark {
	var others []string
	if s.showsGrid() {
		others = s.sharedWith(s.sheet().system)
	}
	switch {
	case refusal != nil:
		return wording.Failure(refusal)
	case len(others) > 0 && s.draft.Unsaved():
		return ui.Doubtful.Mark("There are unsaved changes. This system is shared with " + text.Some(others))
	case len(others) > 0:
		return ui.Neutral.Mark("Saved. A change to this system also changes " + text.Some(others))
	case s.draft.Unsaved():
		return ui.Doubtful.Mark("There are unsaved changes")
	case !s.showsGrid():
		return ui.Neutral.Mark("Saved.")
	}
	return ui.Neutral.Mark("Saved. Type to edit, Shift selects rows, and cells paste from a spreadsheet.")
}

// sheet is the selected node's, or that of the systems once an edit has removed the node.
func (s *Screen) sheet() *sheet {
	return cmp.Or(s.outline.at(s.node).sheet, s.outline.at(systemsNode).sheet)
}

func (s *Screen) showSheet(findings []model.Finding) {
	shown := s.sheet()
	faulty := faultyPlaces(findings)
	s.grid.ShowSheet(&shown.Sheet, func(row, column int) bool { return faulty[shown.cell(row, column)] })
	hint := container.NewCenter(ui.Quiet("Nothing here yet. Add a row, paste from a spreadsheet, or import a list."))
	hint.Hidden = shown.Rows(s.draft.Personality) > 0
	s.showPage(shown.title, s.grid, hint)
}
