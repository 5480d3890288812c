package task

import (
	"context"
	"errors"
	"strings"
	"sync"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
)

// Needs is what a runner takes from the shell.
type Needs struct {
	Window  *ui.Window
	Station *station.Station
	Records *snapshot.Records
	// Target is the attached radio, without its officer.
	Target *station.Target
	// OnUIThread runs a function there, later.
	OnUIThread func(func())
	// Reload reads the records again.
	Reload func()
	// Identify reads the attached radio's status, and calls then if it answers.
	Identify func(then func())
	// FreeCable calls then once no keying line has the cable.
	FreeCable func(then func())
}

// Runner runs the work of one unlocked vault.
type Runner struct {
	Needs
	Bar *Bar

	ctx     context.Context
	cancel  context.CancelFunc
	workers sync.WaitGroup
	// stopTask is nil while no task runs.
	stopTask context.CancelFunc
	// asking is set while a question waits for the officer, who may have left.
	asking bool
	// output is the file that the task is to write, and secondName whom it last took for a second officer.
	output, secondName string
}

// NewRunner makes a runner, with its bar.
func NewRunner(needs Needs) *Runner {
	r := &Runner{Needs: needs}
	r.ctx, r.cancel = context.WithCancel(context.Background())
	if r.Station != nil {
		r.Station.AskSecond = r.AskSecond
	}
	r.Bar = newBar(needs.Window, func() { r.stopTask() })
	return r
}

// Stop cancels all work. Nothing that it posts is run any more.
func (r *Runner) Stop() { r.cancel() }

// Context ends when the runner is stopped.
func (r *Runner) Context() context.Context { return r.ctx }

// Asking reports whether a question waits for the officer.
func (r *Runner) Asking() bool { return r.asking }

// Wait returns once all work has ended, and so has recorded its outcome.
func (r *Runner) Wait() { r.workers.Wait() }

// Running reports whether a task is under way.
func (r *Runner) Running() bool { return r.stopTask != nil }

// Working reports whether a task is under way, and not waiting for an answer.
func (r *Runner) Working() bool { return r.Running() && !r.asking }

// Post runs a function on the UI thread, unless the runner has been stopped by then.
func (r *Runner) Post(f func()) {
	r.OnUIThread(func() {
		if r.ctx.Err() == nil {
			f()
		}
	})
}

// Go runs work beside any task, until it ends or is stopped.
func (r *Runner) Go(work func(context.Context, *station.Station)) (stop context.CancelFunc) {
	ctx, stop := context.WithCancel(r.ctx)
	r.workers.Go(func() {
		defer stop()
		work(ctx, r.Station)
	})
	return stop
}

// Fetch runs quick work off the UI thread, and then what it returns on it.
func (r *Runner) Fetch(work func(*station.Station) func()) {
	r.workers.Go(func() { r.Post(work(r.Station)) })
}

// Run starts a task, unless another is under way.
func (r *Runner) Run(t Task) {
	if t.usesCable {
		r.FreeCable(func() { r.start(t) })
		return
	}
	r.start(t)
}

func (r *Runner) start(t Task) {
	if t.failed == nil {
		t.failed = func(err error) { r.Window.Fail(t.name+" did not succeed", err) }
	}
	if r.Running() {
		t.failed(errors.New("other work is under way; wait for it, or stop it"))
		return
	}
	j := &Job{Station: r.Station, Target: *r.Target, runner: r, outcome: ui.Good.Mark(t.name + ": done")}
	j.Ctx, r.stopTask = context.WithCancel(r.ctx)
	j.Officer = station.Officer{
		Confirm:  r.Asker(j.Ctx),
		Notice:   func(notice string) { r.Post(func() { r.Bar.addNote(notice) }) },
		Progress: func(p station.Progress) { r.Post(func() { r.Bar.progress(p) }) },
	}
	if r.Station != nil {
		j.Station = r.Station.Watching(j.Ctx, j.Officer)
	}
	j.Target.Officer = j.Officer
	j.Target.Scan = func() string { return r.askForScan(j.Ctx) }
	r.output = ""
	r.Bar.begin(t.name)
	r.workers.Go(func() {
		err := t.work(j)
		r.Post(func() { r.finish(t, j, err) })
	})
}

func (r *Runner) finish(t Task, j *Job, err error) {
	r.stopTask()
	r.stopTask = nil
	r.Bar.end()
	r.Reload()
	if j.Always != nil {
		j.Always()
	}
	switch {
	case errors.Is(err, station.ErrDeclined):
		r.Bar.Say(ui.Neutral.Mark(t.name + ": canceled, and nothing was changed"))
	case errors.Is(err, context.Canceled):
		r.Bar.Say(ui.Doubtful.Mark(t.name + ": stopped"))
	case err != nil:
		firstLine, _, _ := strings.Cut(wording.Failure(err).Words, "\n")
		r.Bar.Say(ui.Bad.Mark(firstLine))
		t.failed(err)
	default:
		r.Bar.Say(j.outcome)
		if j.Then != nil {
			j.Then()
		}
	}
}

// Form asks for input, and runs the task that submit makes of it. If either
// fails, the form comes back as it was typed.
func (r *Runner) Form(title, verb string, items ui.Items, submit func() (Task, error)) {
	r.Window.Form(title, verb, items, func(form *ui.Form) {
		t, err := submit()
		if err != nil {
			form.Complain(err)
			return
		}
		form.Close()
		t.failed = func(err error) {
			form.Show()
			form.Complain(err)
		}
		r.Run(t)
	})
}
