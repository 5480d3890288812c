package keys

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
)

// jobsTab lists the open rotations, losses and compromises, beside the one that is selected.
type jobsTab struct {
	window *kit.Window
	tasks  *task.Runner

	item     *container.TabItem
	list     *kit.List[station.Job]
	detail   *fyne.Container
	selected string
}

func newJobsTab(w *kit.Window, tasks *task.Runner) *jobsTab {
	t := &jobsTab{window: w, tasks: tasks, detail: container.NewStack()}
	t.list = kit.NewList(w, "No job is open. A rotation or a loss starts one.",
		kit.Col("Job", 2, wording.JobName),
		kit.Col("Stage", 1.7, wording.JobStage),
		kit.Col("Radios done", 1.2, radiosDone),
	)
	t.list.OnSelected = t.show
	t.item = container.NewTabItem("Jobs", container.NewGridWithColumns(2, kit.Card(t.list), kit.Card(t.detail)))
	return t
}

func radiosDone(job station.Job) string {
	return fmt.Sprintf("%d of %d", job.Radios-len(job.Left), job.Radios)
}

func (t *jobsTab) set(jobs []station.Job) {
	kit.Replace(t.detail)
	t.list.Set(jobs)
	t.list.Select(func(job station.Job) bool { return job.ID == t.selected })
}

func (t *jobsTab) show(job station.Job) {
	t.selected = job.ID
	head := kit.Column(
		kit.Clipped(kit.Subheading(text.Printable(wording.JobName(job)))),
		kit.FactSheet(
			kit.FactOf("Old keys", text.Some(job.Old)),
			kit.FactOf("New keys", text.Some(job.New)),
			kit.FactOf("Waiting", text.Some(job.Waiting)),
			kit.FactOf("Next", kit.Sentence(job.Next())),
		),
	)
	advance := kit.Primary(t.window.Button("Advance…", theme.MediaSkipNextIcon(), func() { t.advance(job.ID) }))
	var warning kit.Mark
	if len(job.CutOff) > 0 {
		warning = kit.Doubtful.Mark("Going on now would cut off " + text.Count(len(job.CutOff), "radio"))
	}
	foot := kit.Sides{Right: advance}.Around(kit.NewBadge(warning))
	kit.Replace(t.detail, kit.Sides{Top: head, Bottom: foot}.Around(t.radiosLeft(job)))
}

func (t *jobsTab) radiosLeft(job station.Job) fyne.CanvasObject {
	ifAdvanced := map[string]kit.Mark{}
	for _, radio := range job.CutOff {
		ifAdvanced[radio] = kit.Doubtful.Mark("Cut off")
	}
	left := kit.NewList(t.window, "No radio is left at this stage.",
		kit.Col("Left to sync", 1, func(radio string) string { return radio }),
		kit.Col("If the job goes on now", 1, func(radio string) kit.Mark { return ifAdvanced[radio] }),
	)
	left.Set(job.Left)
	return left
}

func (t *jobsTab) advance(id string) {
	t.tasks.Run(task.New("Advancing the job", func(j *task.Job) error {
		job, err := j.AdvanceJob(j.Officer, id)
		if err != nil {
			return err
		}
		if job.Stage == station.JobDone {
			j.Say(kit.Good, "%s is done", wording.JobName(job))
		} else {
			j.Say(kit.Good, "Advanced the job. Next, %s.", job.Next())
		}
		return nil
	}))
}
