package jobs

import (
	"bytes"
	"time"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// This file is what an officer can do with a job, beside taking it a stage on.

func awaitsDate(job station.Job) bool { return job.Method == store.ByDate && job.Stage == "load" }

func (s *Screen) endActions(job station.Job) []ui.Action {
	callOff := func() {
		s.take("Calling the job off", func(j *task.Job) (station.Job, error) { return j.CallOffJob(j.Officer, job.ID) })
	}
	isLoading := job.Stage == "load" || job.Stage == "waiting"
	actions := []ui.Action{
		{Label: "Due date…", Do: func() { s.askDue(job) }},
		{Label: "Call it off…", Do: callOff, Hidden: job.Kind != "rotation" || !isLoading},
		{Label: "Close with exceptions…", Do: func() { s.askToClose(job) }, Hidden: isLoading || len(job.Left) == 0},
	}
	for i := range actions {
		actions[i].Needs = station.MayManageKeys
		actions[i].Hidden = actions[i].Hidden || job.LentIn != ""
	}
	return actions
}

func (s *Screen) askDue(job station.Job) {
	day := s.Window.Entry("", "a day, such as "+time.Now().AddDate(0, 1, 0).Format("2 Jan 2006"))
	s.Tasks.Form("When is the job due?", "Save", ui.Items{ui.Item("Due", day)}, func() (task.Task, error) {
		due, err := ui.ParseDay(day.Text, time.Now())
		return task.New("Saving the due date", func(j *task.Job) error {
			_, err := j.SetJobDue(job.ID, due)
			return err
		}), err
	})
}

// askToClose has the officer tick each radio that the job has not reached.
func (s *Screen) askToClose(job station.Job) {
	name := func(radio string) string { return radio }
	list := ui.NewTickList(s.Window, "Every radio has the new keys.", name, ui.Col("Radio", 1, name))
	list.Set(job.Behind())
	const advice = "Select each radio that the job has not reached. It catches up at its next visit, " +
		"and until then cannot talk with the rest."
	items := ui.Items{ui.Item("", ui.Aside(advice)), ui.Item("Exceptions", ui.Column(ui.ForRows(10, list),
		list.Controls()))}
	s.Tasks.Form("Close the job", "Continue", items, func() (task.Task, error) {
		exceptions := list.Ticked()
		return s.stepping("Closing the job", func(j *task.Job) (station.Job, error) {
			return j.CloseJob(j.Officer, job.ID, exceptions)
		}), nil
	})
}

func (s *Screen) askNotice(job station.Job) {
	path, item := s.Window.SaveAs("notice " + job.ID + ".pdf")
	s.Tasks.Form("The notice for radio users", "Save", ui.Items{item}, func() (task.Task, error) {
		return task.Saving("Writing the notice", path.Trimmed(), func(j *task.Job) ([]byte, error) {
			var page bytes.Buffer
			err := j.WriteNotice(&page, job.ID)
			return page.Bytes(), err
		}), nil
	})
}

// checklist has a box for each thing that a loss calls for, beside keying radios.
func (s *Screen) checklist(job station.Job) fyne.CanvasObject {
	column := ui.Column(ui.Bold("Checklist"))
	for _, item := range job.Checklist {
		if !item.Done.IsZero() {
			column.Add(ui.Note(ui.Good, item.Words()))
			continue
		}
		box := ui.NewCheck(text.Printable(text.Shorten(item.What, 56)), func(bool) {
			s.Tasks.Run(task.New("Saving the checklist", func(j *task.Job) error {
				_, err := j.TickJob(job.ID, item.ID, time.Time{})
				return err
			}))
		})
		if !s.Window.Allows(station.MayReportLoss) {
			box.Disable()
		}
		column.Add(box)
	}
	return column
}
