// Package keys is the screen where keys are made, listed, imported and exported, and where a rotation starts.
package keys

import (
	"context"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

const allGroups = "All groups"

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *ui.Window
	Tasks   *task.Runner
	Records *snapshot.Records
	// Receive takes keys from another key loader.
	Receive func()
	// GoToJob shows an open job, or with "" the newest.
	GoToJob func(id string)
}

// Screen is the Keys screen.
type Screen struct {
	Needs
	body     *fyne.Container
	full     fyne.CanvasObject
	group    *ui.Select
	search   *ui.Entry
	keys     *ui.TickList[*store.Key]
	ticked   *fyne.Container
	detail   *fyne.Container
	selected store.KeyRef
	// stopHolders ends the search for the last key's holders.
	stopHolders context.CancelFunc
	// algorithm is that of the last new key.
	algorithm p25.Algorithm
}

// New makes the screen.
func New(needs Needs) *Screen {
	s := &Screen{
		Needs:       needs,
		body:        container.NewStack(),
		group:       ui.Choose(allGroups, allGroups),
		keys:        ui.NewTickList(needs.Window, "No key matches.", keyName, views.KeyColumns()...),
		ticked:      ui.Row(),
		detail:      container.NewStack(),
		stopHolders: func() {},
		algorithm:   p25.AES256,
	}
	s.keys.OnSelected = func(key *store.Key) { s.showKey(*key) }
	s.keys.OnTicked = func() { ui.Replace(s.ticked, s.Window.Buttons(s.tickedActions()...)...) }
	s.group.OnChanged = func(string) { s.list() }
	s.search = s.keys.SearchBox("Search by name, CKR 17, or a key ID such as 1A11")
	s.search.OnChanged = func(string) { s.list() }

	filters := ui.Sides{Left: ui.AtLeast(190, 0, s.group)}.Around(s.search)
	foot := ui.Sides{Left: s.keys.Controls(), Right: s.ticked}.Around(ui.Row())
	list := ui.Card(ui.Sides{Top: filters, Bottom: foot}.Around(s.keys))
	body := ui.Sides{Right: ui.AtLeast(300, 0, ui.Card(s.detail))}.Around(list)
	export := s.Window.ActionMenu("Export", s.exportActions()...)
	s.full = ui.Page("Keys", body, append([]fyne.CanvasObject{export}, s.starters()...)...)
	return s
}

func keyName(key *store.Key) string { return key.Name }

func (s *Screen) starters() []fyne.CanvasObject {
	return ui.Emphasize(s.Window.Buttons(
		ui.Action{Label: "Generate", Icon: theme.ContentAddIcon(), Do: s.Generate, Needs: station.MayManageKeys},
		ui.Action{Label: "Type in", Icon: theme.DocumentCreateIcon(), Do: s.TypeIn, Needs: station.MayManageKeys},
		ui.Action{Label: "Import", Icon: theme.DownloadIcon(), Do: s.AskImport, Needs: station.MayManageKeys},
		ui.Action{Label: "Receive", Icon: ui.Glyph("radio"), Do: s.Receive, Needs: station.MayManageKeys},
		ui.Action{Label: "Key IDs", Do: s.askKeyIDs, Needs: station.MayManageKeys},
	))
}

func (s *Screen) exportActions() []ui.Action {
	return []ui.Action{
		{Label: "For KFDtool (.ekc)…", Do: s.exportContainer, Needs: station.MayExportKeys},
		{Label: "For Harris's Key Loader (.dkf)…", Do: s.exportForHarris, Needs: station.MayExportKeys},
		{Label: "To another vault…", Do: s.transfer, Needs: station.MayExportKeys},
	}
}

func (s *Screen) tickedActions() []ui.Action {
	names := s.keys.Ticked()
	label := "Rotate…"
	if len(names) > 0 {
		label = "Rotate " + text.Count(len(names), "key") + "…"
	}
	isTicked := func(key store.Key) bool { return slices.Contains(names, key.Name) }
	return []ui.Action{
		{
			Label:  "Put in a group…",
			Do:     func() { views.AskToGroup(s.Tasks, s.Records, isTicked, s.keys.Clear) },
			Hidden: len(names) == 0,
			Needs:  station.MayManageKeys,
		},
		{Label: label, Icon: theme.MediaReplayIcon(), Do: func() { s.rotate(names...) }, Needs: station.MayManageKeys},
	}
}

func (s *Screen) keyActions(key store.Key) (edit ui.Action, more []ui.Action) {
	edit = ui.Action{
		Label: "Edit",
		Icon:  theme.DocumentCreateIcon(),
		Do:    func() { s.edit(key) },
		Needs: station.MayManageKeys,
	}
	return edit, []ui.Action{
		{Label: "Rotate this key…", Do: func() { s.rotate(key.Name) }, Needs: station.MayManageKeys},
		{Label: "Custody report…", Do: func() { views.CustodyReport.Ask(s.Tasks, s.Records, key.Name) }},
		{Label: "Retire…", Do: func() { s.end(key, store.Retired) }, Needs: station.MayManageKeys},
		{Label: "Mark as compromised…", Do: func() { s.end(key, store.Compromised) }, Needs: station.MayManageKeys},
		{Label: "Destroy…", Do: func() { s.end(key, store.Destroyed) }, Needs: station.MayDestroyKeys},
	}
}

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

// Refresh shows the present records.
func (s *Screen) Refresh() {
	if len(s.Records.Keys) == 0 {
		const advice = "Generate your first key, type in one that you were given, " +
			"or import a spreadsheet or a KFDtool container. A file can be dropped on this window."
		ui.Replace(s.body, ui.Page("Keys", ui.Empty(ui.Glyph("key"), "No keys yet", advice, s.starters()...)))
		return
	}
	s.group.SetOptions(append([]string{allGroups}, s.Records.Groups()...))
	ui.Replace(s.body, s.full)
	s.list()
}

// ShowKey brings a key into view, and selects it.
func (s *Screen) ShowKey(ref store.KeyRef) {
	s.group.Selected = allGroups
	s.search.SetText("")
	s.Refresh()
	s.selected = ref
	s.keys.Unselect()
	s.keys.Select(s.isSelected)
}

func (s *Screen) list() {
	query := snapshot.ParseQuery(s.search.Text)
	inGroup := []string{s.group.Selected}
	found, _ := snapshot.Find(s.Records.Keys, func(key *store.Key) snapshot.Match {
		if s.group.Selected != allGroups && !station.InGroups(*key, inGroup) {
			return snapshot.NoMatch
		}
		return query.Key(key)
	})
	if query.IsEmpty() {
		slices.SortStableFunc(found, activeFirst)
	}
	ui.Replace(s.detail)
	s.keys.SetAmong(snapshot.All(s.Records.Keys), found)
	s.keys.Reselect(s.isSelected)
}

// activeFirst keeps the keys in use on the first page, after a loss or many rotations.
func activeFirst(a, b *store.Key) int {
	rank := func(key *store.Key) int {
		if key.Status == store.Active {
			return 0
		}
		return 1
	}
	return rank(a) - rank(b)
}

func (s *Screen) isSelected(key *store.Key) bool { return key.Ref == s.selected }

func (s *Screen) rotate(names ...string) {
	views.AskRotation(s.Tasks, s.Records, names, func() {
		s.keys.Clear()
		s.GoToJob("")
	})
}
