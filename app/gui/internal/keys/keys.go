// Package keys is the screen where keys are made, listed, rotated, imported and exported.
package keys

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/records"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

const allGroups = "All groups"

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *kit.Window
	Tasks   *task.Runner
	Records *records.Records
}

// Screen is the Keys screen.
type Screen struct {
	Needs
	body     *fyne.Container
	full     fyne.CanvasObject
	group    *kit.Select
	keys     *kit.List[store.Key]
	rollouts *kit.List[station.Rollout]
	jobs     *jobsTab
	tabs     *container.AppTabs
	detail   *fyne.Container
	selected store.KeyRef
	// algorithm is that of the last new key.
	algorithm p25.Algorithm
}

// New makes the screen.
func New(needs Needs) *Screen {
	w := needs.Window
	s := &Screen{
		Needs:     needs,
		body:      container.NewStack(),
		group:     kit.Choose(allGroups, allGroups),
		keys:      newKeyList(w),
		rollouts:  newRolloutList(w),
		jobs:      newJobsTab(w, needs.Tasks),
		detail:    container.NewStack(),
		algorithm: p25.AES256,
	}
	s.keys.OnSelected = s.showKey
	s.group.OnChanged = func(string) { s.Refresh() }

	filters := kit.Sides{Left: kit.AtLeast(190, 0, s.group)}.Around(s.keys.SearchBox("Search the keys"))
	keys := kit.Sides{Right: kit.AtLeast(300, 0, kit.Card(s.detail))}.Around(kit.Card(kit.Above(filters, s.keys)))
	s.tabs = container.NewAppTabs(
		container.NewTabItem("Keys", keys),
		s.jobs.item,
		container.NewTabItem("Rotation", kit.Card(s.rollouts)),
	)
	actions := []fyne.CanvasObject{
		w.MenuButton("Export",
			w.MenuItem("To a KFDtool container…", s.export),
			w.MenuItem("To another vault…", s.transfer),
		),
		w.Button("Rotate", theme.MediaReplayIcon(), s.rotate),
	}
	s.full = kit.Page("Keys", s.tabs, append(actions, s.starters()...)...)
	return s
}

func newKeyList(w *kit.Window) *kit.List[store.Key] {
	return kit.NewList(w, "No key matches.",
		kit.Col("Name", 2, func(k store.Key) string { return k.Name }),
		kit.Col("Status", 1.8, keyStatus),
		kit.Col("Keyset", 1, func(k store.Key) p25.Keyset { return k.KeysetIn(p25.ActiveKeyset) }),
		kit.Col("SLN", 0.9, func(k store.Key) p25.SLN { return k.SLN }),
		kit.Col("Key ID", 1, func(k store.Key) p25.KeyID { return k.KeyID }),
		kit.Col("Algorithm", 1.3, func(k store.Key) p25.Algorithm { return k.Algorithm }),
		kit.Col("Check", 1.1, func(k store.Key) keyloader.CheckValue { return k.CheckValue }),
		kit.Col("Groups", 1.6, func(k store.Key) string { return strings.Join(k.Groups, ", ") }),
	)
}

func keyStatus(k store.Key) kit.Mark {
	if station.ExpiryWarning(k) != "" {
		return kit.Doubtful.Mark("Rotate soon")
	}
	return wording.Status(k.Status)
}

func newRolloutList(w *kit.Window) *kit.List[station.Rollout] {
	return kit.NewList(w, "No rotation is under way. Rotate makes the next keys, in the inactive keyset.",
		kit.Col("Key", 1.5, func(r station.Rollout) string { return r.Old.Name }),
		kit.Col("Followed by", 1.5, func(r station.Rollout) string { return r.New.Name }),
		kit.Col("Have it", 1, func(r station.Rollout) int { return len(r.Have) }),
		kit.Col("Talk with it", 1.2, func(r station.Rollout) int { return len(r.Using) }),
		kit.Col("Still to visit", 3.5, stillToVisit),
	)
}

func stillToVisit(r station.Rollout) kit.Mark {
	if len(r.Lack) == 0 {
		return kit.Good.Mark("None")
	}
	return kit.Doubtful.Mark(text.Some(r.Lack))
}

func (s *Screen) starters() []fyne.CanvasObject {
	askFile := func() { s.Tasks.AskFile("Import keys", "CSV, xlsx, .ekc or a transfer", s.Import) }
	return []fyne.CanvasObject{
		s.Window.Button("Import", theme.DownloadIcon(), askFile),
		s.Window.Button("Type in", theme.DocumentCreateIcon(), s.typeIn),
		kit.Primary(s.Window.Button("Generate", theme.ContentAddIcon(), s.Generate)),
	}
}

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

// Refresh shows the present records.
func (s *Screen) Refresh() {
	if len(s.Records.Keys) == 0 {
		const advice = "Generate your first key, type in one that you were given, " +
			"or import a spreadsheet or a KFDtool container."
		kit.Replace(s.body, kit.Page("Keys", kit.Empty(kit.Glyph("key"), "No keys yet", advice, s.starters()...)))
		return
	}
	s.group.SetOptions(append([]string{allGroups}, s.Records.Groups()...))
	kit.Replace(s.detail)
	kit.Replace(s.body, s.full)
	s.jobs.set(s.Records.Jobs)
	s.rollouts.Set(s.Records.Rollouts)
	s.keys.Set(s.keysInGroup())
	s.keys.Select(func(k store.Key) bool { return k.Ref == s.selected })
}

// ShowJob brings an open job forward.
func (s *Screen) ShowJob(id string) {
	s.jobs.selected = id
	s.jobs.set(s.Records.Jobs)
	s.tabs.Select(s.jobs.item)
}

func (s *Screen) keysInGroup() []store.Key {
	if s.group.Selected == allGroups {
		return s.Records.Keys
	}
	var keys []store.Key
	for _, key := range s.Records.Keys {
		if station.InGroups(key, []string{s.group.Selected}) {
			keys = append(keys, key)
		}
	}
	return keys
}

func (s *Screen) rotate() {
	picker, picked := views.KeyPicker(s.Records)
	keyset := s.Window.Entry("", "the other of 1 and 2")
	items := kit.Items{kit.Item("Keys", picker), kit.Item("Into keyset", keyset)}
	s.Tasks.Form("Rotate keys", "Rotate", items, func() (task.Task, error) {
		var n kit.Numbers
		selection := picked()
		to := kit.Number(&n, "the keyset", keyset, 0, p25.KEKKeyset-1)
		return task.New("Rotating", func(j *task.Job) error {
			rotated, err := j.Rotate(j.Officer, selection, to)
			count := text.Count(len(rotated), "next key")
			j.Say(kit.Good, "Generated %s. Sync the radios, and follow the rotation under Jobs.", count)
			return err
		}), n.Err
	})
}
