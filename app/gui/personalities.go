package gui

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/personality/model"
)

// personalityScreen is the tree of a draft's sheets, the grid, and its faults.
type personalityScreen struct {
	holder
	full     fyne.CanvasObject
	which    *widget.Select
	state    *badge
	tree     *widget.Tree
	branches map[string]*branch
	node     string
	title    *widget.Label
	center   *fyne.Container
	grid     *grid
	faults   *list[model.Finding]

	rowButtons []*widget.Button
	undo, redo *widget.Button
}

func newPersonalityScreen(u *ui) *personalityScreen {
	s := &personalityScreen{holder: newHolder(u), state: newBadge(), title: clipped(bold("")), center: container.NewStack()}
	s.grid, s.which = newGrid(u, s.changed), widget.NewSelect(nil, func(name string) { s.openRevision(name, 0) })
	s.tree = widget.NewTree(func(id string) []string { return s.branch(id).children }, func(id string) bool { return len(s.branch(id).children) > 0 },
		func(bool) fyne.CanvasObject { return clipped(widget.NewLabel("")) },
		func(id string, _ bool, label fyne.CanvasObject) {
			label.(*widget.Label).SetText(text.Printable(s.branch(id).label))
		})
	s.tree.HideSeparators, s.tree.OnSelected = true, func(id string) {
		if b := s.branch(id); b.sheet == nil && len(b.children) > 0 {
			s.tree.Select(b.children[0])
		} else {
			s.node = id
			s.changed(nil)
		}
	}
	s.faults = newList(u, "No faults.", col("Faults and warnings (click one to go there)", 1, func(f model.Finding) mark {
		m := map[bool]mood{true: doubtful, false: bad}[f.Warning]
		f.Line, f.Warning = 0, false
		return mark{sentence(f.String()), m}
	}))
	s.faults.onSelected = s.goTo
	s.rowButtons = []*widget.Button{
		u.button("Add a row", theme.ContentAddIcon(), s.grid.addRow), u.button("Remove", theme.ContentRemoveIcon(), s.grid.removeRows),
		u.button("Up", theme.MoveUpIcon(), func() { s.grid.moveRows(-1) }), u.button("Down", theme.MoveDownIcon(), func() { s.grid.moveRows(1) }),
	}
	s.undo, s.redo = u.button("Undo", theme.ContentUndoIcon(), s.grid.undo), u.button("Redo", theme.ContentRedoIcon(), s.grid.redo)
	tools := row()
	for _, b := range append(slices.Clone(s.rowButtons), s.undo, s.redo) {
		tools.Add(flat(b))
	}
	editor := card(container.NewBorder(container.NewBorder(nil, nil, nil, tools, s.title), s.state.Container, nil, nil, s.center))
	s.full = page("Personalities", container.NewBorder(nil, nil, atLeast(235, 0, card(above(s.which, s.tree))), nil,
		container.NewBorder(nil, card(atLeast(0, 104, s.faults.content)), nil, nil, editor)),
		u.more("File", u.menuItem("New…", nil, s.create), u.menuItem("Open a YAML file…", nil, s.openFile), u.menuItem("Save as YAML…", nil, s.saveFile),
			u.menuItem("Export channels for CHIRP…", nil, s.exportChannels)),
		u.button("Import", theme.DownloadIcon(), func() { u.askFile("Import channels, talkgroups or sites", "CSV or xlsx", s.importData) }),
		u.button("Revisions", theme.HistoryIcon(), s.revisions), u.button("Write to the radio", theme.UploadIcon(), s.writeDraft),
		primary(u.button("Save", theme.DocumentSaveIcon(), s.save)))
	return s
}

func (s *personalityScreen) branch(id string) *branch { return cmp.Or(s.branches[id], &branch{}) }

func (s *personalityScreen) refresh() {
	names := s.records.personalities()
	switch s.which.Options = names; {
	case s.draft != nil:
		replace(s.body, s.full)
		if s.changed(nil); s.node == "" {
			s.showFirstSheet()
		}
	case len(names) > 0:
		s.fetch(func(st *station.Station) func() {
			d, err := st.Personality(names[0], 0)
			return func() {
				if err == nil && s.draft == nil {
					s.adopt(d, true)
				}
			}
		})
	default:
		replace(s.body, page("Personalities", empty(theme.ListIcon(), "No personalities yet",
			"A personality says what a radio can call, and which calls are private. One serves a whole fleet.",
			s.button("Open a YAML file", theme.FolderOpenIcon(), s.openFile), primary(s.button("New personality", theme.ContentAddIcon(), s.create)))))
	}
}

func (s *personalityScreen) showFirstSheet() {
	s.tree.OpenAllBranches()
	s.tree.UnselectAll()
	s.tree.Select(cmp.Or(map[bool]string{true: "system 0"}[len(s.draft.Systems) > 0], "/systems"))
}

// changed redraws all that depends on the draft.
func (s *personalityScreen) changed(refusal error) {
	d := s.draft
	grew := len(s.branches)
	if s.branches = outline(d.Personality, s.records.fleetKeys()); len(s.branches) > grew {
		s.tree.OpenAllBranches()
	}
	s.tree.Refresh()
	s.which.Selected = d.Name
	s.which.Refresh()
	findings, faulty := d.Check(station.TrafficKeys(s.records.keys)), map[model.Path]bool{}
	slices.SortStableFunc(findings, func(a, b model.Finding) int { return strings.Compare(fmt.Sprint(a.Warning), fmt.Sprint(b.Warning)) })
	for _, f := range findings {
		if !f.Warning {
			faulty[f.Path], faulty[model.Path(strings.TrimRight(strings.TrimRight(string(f.Path), "0123456789"), "/"))] = true, true
		}
	}
	s.faults.set(findings)
	switch {
	case refusal != nil:
		s.state.set(mark{sentence(refusal.Error()), bad})
	case d.unsaved():
		s.state.set(mark{"There are unsaved changes", doubtful})
	default:
		s.state.set(mark{"Saved. Type to edit, Shift selects rows, and cells paste from a spreadsheet.", neutral})
	}
	enable(len(d.undo) > 0, s.undo)
	enable(len(d.redo) > 0, s.redo)
	if s.node == passwordsNode {
		s.showPasswords()
		return
	}
	shown := cmp.Or(s.branch(s.node).sheet, s.branches["/systems"].sheet)
	enable(shown.insert != nil, s.rowButtons...)
	s.title.SetText(text.Printable(shown.title))
	s.grid.show(shown, faulty)
	hint := container.NewCenter(quiet(widget.NewLabel("Nothing here yet. Add a row, paste from a spreadsheet, or import a list.")))
	hint.Hidden = shown.rows(d.Personality) > 0
	replace(s.center, s.grid, hint)
}

// showPasswords lists radios, since passwords are theirs and never in a personality.
func (s *personalityScreen) showPasswords() {
	radios := newList(s.ui, "No radio has this personality in its plan yet.", col("Radio", 1, func(r fleetRadio) string { return r.Name }),
		col("Holder", 2, func(r fleetRadio) string { return r.Holder }))
	radios.set(slices.DeleteFunc(slices.Clone(s.records.radios), func(r fleetRadio) bool { return !strings.EqualFold(r.Plan.Personality, s.draft.Name) }))
	radios.onSelected = func(r fleetRadio) {
		radios.rows.UnselectAll()
		s.passwords(r.Name)
	}
	enable(false, s.rowButtons...)
	s.title.SetText("Passwords")
	replace(s.center, above(quiet(paragraph("Each radio has its own, kept in the vault and filled in at a write. Click a radio to set or show one.")), radios.content))
}

// goTo puts the cursor on a finding's cell.
func (s *personalityScreen) goTo(f model.Finding) {
	best := "settings"
	for id, b := range s.branches {
		if b.sheet != nil && b.sheet.path != "" && strings.HasPrefix(string(f.Path)+"/", id+"/") && (best == "settings" || len(id) > len(best)) {
			best = id
		}
	}
	s.tree.Select(best)
	s.faults.rows.UnselectAll()
	rows, columns := s.grid.extent()
	digits, _, _ := strings.Cut(strings.TrimPrefix(string(f.Path), best+"/"), "/")
	row, _ := strconv.Atoi(digits) // a fault of the whole sheet goes to its top
	s.grid.moveTo(row, 0, false)
	for i := range rows * columns {
		if cell := s.grid.sheet.cell(i/columns, i%columns); cell != "" && strings.HasPrefix(string(f.Path)+"/", string(cell)+"/") {
			s.grid.moveTo(i/columns, i%columns, false)
			break
		}
	}
	s.grid.takeFocus()
}
