// Package task runs the screens' work off the UI thread.
//
// A [Task] is work that the officer waits for. One runs at a time, with its
// progress, a Stop button and its outcome in the [Bar]. A fetch is a quick
// reading that shows nowhere. Neither may touch a widget: each hands back a
// function, which the [Runner] calls on the UI thread unless the vault has
// been locked meanwhile.
package task

import (
	"context"
	"errors"
	"fmt"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
)

// Task is a piece of work, and its name in the bar.
type Task struct {
	name string
	work func(*Job) error
	// failed defaults to a dialog.
	failed func(error)
	// usesCable is set for one that cannot share the cable with a keying line.
	usesCable bool
}

// New makes a task.
func New(name string, work func(*Job) error) Task { return Task{name: name, work: work} }

// OnRadio makes a task that needs a port to have been chosen.
func OnRadio(name string, work func(*Job) error) Task {
	return New(name, work).Before(func(j *Job) error {
		if j.Target.Port == "" {
			return errors.New("no cable is chosen; choose it at the top of the window")
		}
		return nil
	}).UsingCable()
}

// UsingCable has a keying line let go of the cable first.
func (t Task) UsingCable() Task {
	t.usesCable = true
	return t
}

// OnFailure shows an error in place of the dialog.
func (t Task) OnFailure(show func(error)) Task {
	t.failed = show
	return t
}

// Before adds a first step, whose failure ends the task.
func (t Task) Before(step func(*Job) error) Task {
	work := t.work
	t.work = func(j *Job) error {
		if err := step(j); err != nil {
			return err
		}
		return work(j)
	}
	return t
}

// OnSuccess adds something to do on the UI thread, ahead of the job's own Then.
func (t Task) OnSuccess(do func()) Task {
	work := t.work
	t.work = func(j *Job) error {
		err := work(j)
		then := j.Then
		j.Then = func() {
			do()
			if then != nil {
				then()
			}
		}
		return err
	}
	return t
}

// Job is a task as it runs.
type Job struct {
	*station.Station
	Ctx     context.Context
	Officer station.Officer
	// Target is the radio that was attached when the task began.
	Target station.Target
	// Always runs on the UI thread when the job ends, and Then after it on success.
	Always, Then func()

	runner  *Runner
	outcome ui.Mark
}

// Say sets what the bar shows if the job succeeds.
func (j *Job) Say(mood ui.Mood, format string, args ...any) {
	j.outcome = mood.Mark(ui.Sentence(fmt.Sprintf(format, args...)))
}

// ThenIdentify reads the radio's status again after work that changes it. The
// bar goes on showing this job's outcome.
func (j *Job) ThenIdentify() {
	j.Then = func() {
		bar := j.runner.Bar
		notes := bar.notes
		j.runner.Identify(func() { bar.restore(j.outcome, notes) })
	}
}
