// Package jobs is the screen that guides rotations and losses to their end.
package jobs

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
)

const title = "Rotation and loss"

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *ui.Window
	Tasks   *task.Runner
	Records *snapshot.Records
	// GoToKeying opens the screen where radios are keyed, and GoToRadio a radio's page.
	GoToKeying func()
	GoToRadio  func(name string)
	// ImportKeys asks for a file of keys.
	ImportKeys func()
}

// Screen is the screen of rotations and losses.
type Screen struct {
	Needs
	body *fyne.Container
	// selected is the job that the officer chose. While it is empty, the newest is shown.
	selected string
	// changed is set from the start or advance of a job until the records show it.
	changed bool
}

// rolloutsTab is what selected is while that tab is open.
const rolloutsTab = "rollouts"

// New makes the screen.
func New(needs Needs) *Screen { return &Screen{Needs: needs, body: container.NewStack()} }

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

// ShowJob brings an open job forward, or with "" the newest.
func (s *Screen) ShowJob(id string) {
	s.selected = id
	s.changed = id == ""
	s.Refresh()
}

func (s *Screen) showNewest() { s.ShowJob("") }

func (s *Screen) showChange() {
	s.Window.Canvas().Unfocus() // the button that has it is about to go
	s.changed = true
	s.Refresh()
}

// actions are those that start a job.
func (s *Screen) actions() []ui.Action {
	rotate := func() { views.AskRotation(s.Tasks, s.Records, nil, s.showNewest) }
	reportLoss := func() { views.AskLoss(s.Tasks, s.Records, "", s.showNewest) }
	reportMissing := func() { views.AskMissing(s.Tasks, s.Records, "") }
	return []ui.Action{
		{Label: "A radio is missing…", Icon: theme.QuestionIcon(), Do: reportMissing, Needs: station.MayReportLoss},
		{Label: "Report a loss…", Icon: theme.WarningIcon(), Do: reportLoss, Needs: station.MayManageKeys},
		{Label: "Rotate keys…", Icon: theme.MediaReplayIcon(), Do: rotate, Needs: station.MayManageKeys},
	}
}

// Refresh shows the present records.
func (s *Screen) Refresh() {
	starters := s.Window.Buttons(s.actions()...)
	if !s.Records.Read || s.changed && s.Records.Outdated {
		ui.Replace(s.body, ui.Page(title, container.NewCenter(ui.Quiet("Checking the radios…"))))
		return
	}
	s.changed = false
	if len(s.Records.Jobs) == 0 {
		const advice = "A rotation replaces keys in one visit to each radio, or two. A radio that is only misplaced " +
			"can be marked missing, which is undone when it is found. A loss replaces every key that it may hold."
		ui.Replace(s.body, ui.Page(title, ui.Empty(theme.MediaReplayIcon(), "No job is open", advice, starters...)))
		return
	}
	ui.Replace(s.body, ui.Page(title, s.tabs(), starters...))
}

// tabs has one for each job, and fills only the one that is open.
func (s *Screen) tabs() fyne.CanvasObject {
	const longestName = 40
	jobs := snapshot.NewestFirst(s.Records.Jobs)
	var items []*container.TabItem
	var ids []string
	for _, job := range jobs {
		name := text.Printable(text.Shorten(wording.JobName(job), longestName))
		items = append(items, container.NewTabItem(name, container.NewStack()))
		ids = append(ids, job.ID)
	}
	items = append(items, container.NewTabItem("Key by key", container.NewStack()))
	ids = append(ids, rolloutsTab)

	fill := func(i int) {
		holder := items[i].Content.(*fyne.Container)
		if i < len(jobs) {
			ui.Replace(holder, s.page(jobs[i]))
		} else {
			ui.Replace(holder, s.rollouts())
		}
	}
	open := max(0, slices.Index(ids, s.selected))
	fill(open)
	tabs := container.NewAppTabs(items...)
	tabs.SelectIndex(open)
	tabs.OnSelected = func(*container.TabItem) {
		s.selected = ids[tabs.SelectedIndex()]
		fill(tabs.SelectedIndex())
	}
	return tabs
}

func (s *Screen) rollouts() fyne.CanvasObject {
	list := ui.NewList(s.Window, "Checking the radios…",
		ui.Col("Key", 1.5, func(r station.Rollout) string { return r.Old.Label() }),
		ui.Col("Followed by", 1.5, func(r station.Rollout) string { return r.New.Label() }),
		ui.Col("Have it", 1, func(r station.Rollout) int { return len(r.Have) }),
		ui.Col("Talk with it", 1.2, func(r station.Rollout) int { return len(r.Using) }),
		ui.Col("Still to visit", 3.5, stillToVisit),
	)
	s.Tasks.Fetch(func(st *station.Station) func() {
		rollouts, err := st.Rollouts()
		return func() {
			list.SetWhenEmpty("No key has a successor on its way.")
			if err != nil {
				list.SetWhenEmpty(wording.Failure(err).Words)
			}
			list.Set(rollouts)
		}
	})
	return ui.Card(list)
}

func stillToVisit(r station.Rollout) ui.Mark {
	if len(r.Lack) == 0 {
		return ui.Good.Mark("None")
	}
	return ui.Doubtful.Mark(text.Some(r.Lack))
}

// TakeEnter takes the job's next step, which asks first if it changes anything.
func (s *Screen) TakeEnter() { ui.PressPrimary(s.body) }
