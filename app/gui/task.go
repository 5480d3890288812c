package gui

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/internal/text"
)

// task is work that runs off the UI thread, one at a time, with progress and Cancel.
type task struct {
	name string
	work func(*job) error
	// failed defaults to a dialog.
	failed func(error)
}

// job is a task as it runs. It must not touch a widget.
type job struct {
	*station.Station
	ctx     context.Context
	officer station.Officer
	// radio is the attached one.
	radio station.Target
	// then runs on the UI thread after success, and always in any case.
	then, always func()
	outcome      mark
}

func (j *job) say(m mood, format string, args ...any) {
	j.outcome = mark{sentence(fmt.Sprintf(format, args...)), m}
}

// taskBar is the strip at the foot of the window.
type taskBar struct {
	content           fyne.CanvasObject
	message           *badge
	bar               *widget.ProgressBar
	gauge             fyne.CanvasObject
	cancel, showNotes *widget.Button
	stop              context.CancelFunc
	notes             []string
	// asking is set while the task waits for the officer, who may have left.
	asking bool
}

func newTaskBar(u *ui) *taskBar {
	t := &taskBar{message: newBadge().set(mark{"Ready", plain}), bar: widget.NewProgressBar()}
	t.cancel = u.button("Stop", theme.CancelIcon(), func() { t.stop() })
	t.showNotes = flat(u.button("", doubtful.icon(), func() { u.tell("Notes", lines(always(doubtful), t.notes)) }))
	t.gauge = atLeast(240, 0, t.bar)
	t.content = container.NewStack(newSurface(colorCard, 0), inset(3, container.NewBorder(nil, nil, nil, row(t.showNotes, t.gauge, t.cancel), t.message.Container)))
	t.show(false, false)
	return t
}

func (t *taskBar) working() bool { return t.stop != nil && !t.asking }

func (t *taskBar) show(running, measured bool) {
	for o, visible := range map[fyne.CanvasObject]bool{t.cancel: running, t.gauge: measured, t.showNotes: len(t.notes) > 0} {
		if visible {
			o.Show()
		} else {
			o.Hide()
		}
	}
	t.showNotes.SetText(text.Count(len(t.notes), "note"))
	t.content.Refresh()
}

// restore shows an earlier task's outcome again.
func (t *taskBar) restore(outcome mark, notes []string) {
	t.notes = notes
	t.message.set(outcome)
	t.show(false, false)
}

func progressWords(p station.Progress) string {
	if p.Left > time.Second {
		return fmt.Sprintf("%s, %v left", p.Step, p.Left.Round(time.Second))
	}
	return p.Step
}

// poster posts to the UI thread for as long as this session lasts.
func (u *ui) poster() func(func()) {
	mine := u.session
	return func(f func()) {
		u.post(func() {
			if u.session == mine {
				f()
			}
		})
	}
}

// fetch runs quick work off the UI thread, and then what it returns on it.
func (u *ui) fetch(work func(*station.Station) func()) {
	s, post := u.station, u.poster()
	u.workers.Go(func() { post(work(s)) })
}

// asker puts a task's questions to the officer, one at a time, and waits.
func (u *ui) asker(ctx context.Context) func(station.Question) bool {
	post, bar := u.poster(), u.shell.tasks
	var turn sync.Mutex
	return func(q station.Question) bool {
		turn.Lock()
		defer turn.Unlock()
		answer := make(chan bool, 1)
		var asked *popup
		post(func() {
			bar.asking, asked = true, u.confirm(q, func(yes bool) {
				bar.asking = false
				answer <- yes
			})
		})
		defer post(func() {
			bar.asking = false
			asked.close()
		})
		select {
		case yes := <-answer:
			return yes
		case <-ctx.Done():
			return false
		}
	}
}

func (u *ui) run(t task) {
	bar, post := u.shell.tasks, u.poster()
	if t.failed == nil {
		t.failed = func(err error) { u.fail(t.name+" did not succeed", err) }
	}
	if bar.stop != nil {
		t.failed(errors.New("other work is under way; wait for it, or stop it"))
		return
	}
	j := &job{Station: u.station, radio: u.target, outcome: mark{t.name + ": done", good}}
	j.ctx, bar.stop = context.WithCancel(u.ctx)
	j.officer = station.Officer{
		Confirm: u.asker(j.ctx),
		Notice:  func(notice string) { post(func() { bar.notes = append(bar.notes, notice) }) },
		Progress: func(p station.Progress) {
			post(func() {
				bar.message.set(mark{progressWords(p), neutral})
				bar.bar.SetValue(float64(p.Done) / float64(max(1, p.Total)))
				bar.show(true, p.Total > 0)
			})
		},
	}
	j.radio.Officer, bar.notes = j.officer, nil
	bar.message.set(mark{t.name, neutral})
	bar.show(true, false)
	u.workers.Go(func() {
		err := t.work(j)
		post(func() { u.finish(t, j, err) })
	})
}

func (u *ui) finish(t task, j *job, err error) {
	bar := u.shell.tasks
	bar.stop()
	bar.stop = nil
	bar.show(false, false)
	if u.reload(); j.always != nil {
		j.always()
	}
	switch {
	case errors.Is(err, station.ErrDeclined):
		bar.message.set(mark{t.name + ": cancelled, and nothing was changed", neutral})
	case errors.Is(err, context.Canceled):
		bar.message.set(mark{t.name + ": stopped", doubtful})
	case err != nil:
		first, _, _ := strings.Cut(err.Error(), "\n")
		bar.message.set(mark{sentence(first), bad})
		t.failed(err)
	default:
		if bar.message.set(j.outcome); j.then != nil {
			j.then()
		}
	}
}

// onRadio is a task that needs a port to have been chosen.
func onRadio(name string, work func(*job) error) task {
	return task{name: name, work: func(j *job) error {
		if j.radio.Port == "" {
			return errors.New("no radio is attached; choose its port at the top of the window")
		}
		return work(j)
	}}
}
