package views

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// This file is the two ways in which a job starts.

// AskRotation offers the named keys first, says what it will cost, and calls started once the job is open.
func AskRotation(tasks *task.Runner, known *snapshot.Records, names []string, started func()) {
	picker, picked := TickedKeyPicker(known, names)
	staging := newStagingForm(tasks.Window, store.ByCable)
	keyset := tasks.Window.Entry("", "the other of 1 and 2")
	const advice = "Nothing changes until you have reviewed the visits that it takes."
	items := slices.Concat(
		ui.Items{ui.Item("Keys", picker)},
		staging.items(),
		ui.Items{ui.Item("Into keyset", keyset), ui.Item("", ui.Aside(advice))},
	)
	tasks.Form("Rotate keys", "Continue", items, func() (task.Task, error) {
		var n ui.Numbers
		request := station.Rotation{Selection: picked(), Keyset: ui.Number(&n, "the keyset", keyset, 0, p25.KEKKeyset-1)}
		var err error
		request.Staging, err = staging.read()
		return task.New("Rotating", func(j *task.Job) error {
			j.Then = started
			return rotate(j, tasks, request)
		}), cmp.Or(n.Err, err)
	})
}

// describeGroups is for a key of a small group, which may also be in a large one.
func describeGroups(planned []station.Succession) (marks []ui.Mark) {
	var groups []string
	for _, p := range planned {
		groups = append(groups, p.Old.Groups...)
	}
	if len(groups) > 0 {
		marks = append(marks, ui.Neutral.Mark("These keys are in "+text.Some(snapshot.Distinct(groups))))
	}
	return marks
}

func marksOf(items []station.Item) (marks []ui.Mark) {
	for _, item := range items {
		marks = append(marks, wording.Item(item))
	}
	return marks
}

func rotate(j *task.Job, tasks *task.Runner, request station.Rotation) error {
	var notes []ui.Mark
	listener := station.Officer{Notice: func(note string) { notes = append(notes, ui.Doubtful.Mark(note)) }}
	request.DryRun = true
	planned, err := j.StartRotation(listener, request)
	if err != nil {
		return err
	}
	notes = slices.Concat(marksOf(planned.Forecast), describeGroups(planned.Successions), notes,
		ui.Doubtful.Marks(planned.Notes))
	q := ui.Question{Action: "Generate " + text.Count(len(planned.Successions), "new key") + ", and start the job"}
	q.Verb = "Start"
	q.Dangerous = request.Method == store.AtOnce
	if !confirmSuccessions(j, tasks, q, planned.Successions, func() []ui.Mark { return notes }) {
		return station.ErrDeclined
	}
	request.DryRun = false
	rotated, err := j.StartRotation(station.Officer{Confirm: func(station.Question) bool { return true }}, request)
	j.Say(ui.Good, "Generated %s", text.Count(len(rotated.Successions), "new key"))
	return err
}

// confirmSuccessions asks a question over the keys that will be generated, and waits.
// notes is called on the UI thread, which owns the records.
func confirmSuccessions(j *task.Job, tasks *task.Runner, q ui.Question, planned []station.Succession,
	notes func() []ui.Mark,
) bool {
	return task.Await(j.Ctx, tasks, func(answer func(bool)) *ui.Popup {
		q.Details = notes()
		if len(planned) > 0 {
			q.Table = successionList(tasks.Window, planned)
		}
		return tasks.Window.Confirm(q, answer)
	})
}

func successionList(w *ui.Window, planned []station.Succession) fyne.CanvasObject {
	type pair = station.Succession
	list := ui.NewList(w, "",
		ui.Col("Old key", 2, func(p pair) string { return p.Old.Label() }),
		ui.Col("Will be generated", 2.2, func(p pair) string { return p.New.Label() }),
		ui.Col("Keyset", 1, func(p pair) p25.Keyset { return p.New.Keyset }),
		ui.Col(wording.SLNLabel, 1.2, func(p pair) p25.SLN { return p.New.SLN }),
		wording.KeyIDCol(1.8, func(p pair) p25.KeyID { return p.New.KeyID }),
	)
	list.Set(planned)
	return ui.ForRows(min(len(planned), 8), list)
}

// AskLoss offers the named radio, says what the loss exposes, and calls started once the job is open.
func AskLoss(tasks *task.Runner, known *snapshot.Records, name string, started func()) {
	w := tasks.Window
	radioItem, chosen := radioFinder(w, known, name)
	staging := newStagingForm(w, store.AtOnce)
	keep := w.Entry("", "none; or keys' names, with commas between")
	reason := w.Entry("", "why that risk is accepted, for the auditor")
	day := w.Entry("", "a day, such as yesterday or "+time.Now().Format("2 Jan 2006"))
	reading := ui.NewBadge(ui.Mark{})
	day.OnChanged = func(typed string) { reading.Set(ui.DayReading(typed, time.Now())) }
	number := w.Entry("", "your agency's, if it has one")
	const advice = "Every key that it may have held since that day counts as exposed. " +
		"With no date, that is since it was last on the cable. Nothing changes until you have seen the consequences."
	items := ui.Items{
		radioItem,
		ui.Item("Last in safe hands", ui.Column(day, reading)),
		ui.Item("Case number", number),
	}
	items = append(items, staging.items()...)
	items = append(items, ui.Item("Keep in use", keep), ui.Item("Reason", reason), ui.Item("", ui.Aside(advice)))
	tasks.Form("Report a lost radio", "Continue", items, func() (task.Task, error) {
		radio, err := chosen()
		if err != nil {
			return task.Task{}, err
		}
		plan := &station.LossPlan{Keep: table.SplitList(keep.Text), Reason: reason.Trimmed()}
		plan.Staging, err = staging.read()
		if err != nil {
			return task.Task{}, err
		}
		since, err := ui.ParseDay(day.Text, time.Now())
		report := station.LossReport{Radio: radio, Since: since, Case: number.Trimmed(), Plan: plan}
		return task.New("Reporting "+report.Radio+" lost", func(j *task.Job) error {
			j.Then = started
			return ReportLoss(j, tasks, report.Radio, func(o station.Officer, dryRun bool) (station.Loss, error) {
				report.DryRun = dryRun
				return j.ReportLoss(o, report)
			})
		}), err
	})
}

// AskMissing offers the named radio, and marks it as mislaid.
func AskMissing(tasks *task.Runner, known *snapshot.Records, name string) {
	radioItem, chosen := radioFinder(tasks.Window, known, name)
	const advice = "It gets no keys while it is missing, and no key is compromised yet. " +
		"The Fleet screen counts the hours, until a custodian marks it found or reports it lost."
	items := ui.Items{radioItem, ui.Item("", ui.Aside(advice))}
	tasks.Form("Report a missing radio", "Mark it missing", items, func() (task.Task, error) {
		radio, err := chosen()
		return task.New("Reporting "+radio+" missing", func(j *task.Job) error {
			_, err := j.ReportMissing(radio)
			j.Say(ui.Good, "Marked %s missing", radio)
			return err
		}), err
	})
}

// radioFinder is a form's row that names one radio of the roster.
func radioFinder(w *ui.Window, known *snapshot.Records, name string) (*widget.FormItem, func() (string, error)) {
	radio := w.Entry(name, "its name, Radio ID or serial")
	found := ui.NewBadge(ui.Mark{})
	radio.OnChanged = func(typed string) { found.Set(describeMatch(known.Identify(typed), typed)) }
	radio.OnChanged(name)
	return ui.Item("Radio", ui.Column(radio, found)), func() (string, error) {
		matches := known.Identify(radio.Text)
		if len(matches) != 1 {
			return "", errors.New("give the name of one radio on the roster, or its Radio ID or serial")
		}
		return matches[0].Name, nil
	}
}

func describeMatch(matches []*snapshot.Radio, typed string) ui.Mark {
	switch {
	case strings.TrimSpace(typed) == "":
		return ui.Mark{}
	case len(matches) == 0:
		return ui.Doubtful.Mark("No radio has that name, Radio ID or serial")
	case len(matches) > 1:
		return ui.Doubtful.Mark(fmt.Sprint(len(matches), " radios match; give its name"))
	}
	return ui.Good.Mark(matches[0].Describe())
}

// ReportLoss shows what the loss of a radio or a kit exposes, and asks before it is recorded.
func ReportLoss(j *task.Job, tasks *task.Runner, what string,
	report func(o station.Officer, dryRun bool) (station.Loss, error),
) error {
	planned, err := report(j.Officer, true)
	if err != nil {
		return err
	}
	j.Say(ui.Neutral, "The loss of %s was reported already", what)
	officer := j.Officer
	officer.Confirm = func(q station.Question) bool {
		j.Say(ui.Good, "Marked %s lost, and generated %s", what, text.Count(len(planned.Replacements), "key"))
		asked := ui.Question{Action: q.Action, Verb: "Mark it lost", Dangerous: true}
		return confirmSuccessions(j, tasks, asked, planned.Replacements, func() []ui.Mark { return consequences(planned) })
	}
	loss, err := report(officer, false)
	for _, note := range loss.Notes {
		j.Officer.Notice(note)
	}
	return err
}

func consequences(loss station.Loss) (notes []ui.Mark) {
	if len(loss.Exposed) > 0 {
		notes = append(notes, ui.Bad.Mark("Compromised: "+text.Some(loss.ExposedLabels)))
	}
	if len(loss.Kept) > 0 {
		notes = append(notes, ui.Bad.Mark("Kept in use, so whoever has the radio can listen: "+text.Some(loss.Kept)))
	}
	if len(loss.Urgent) > 0 {
		urgent := text.Count(len(loss.Urgent), "radio")
		notes = append(notes, ui.Bad.Mark("Urgent, since they may hold one: "+urgent+", "+text.SomeInOrder(loss.Urgent)))
	}
	if later := len(loss.Visit) - len(loss.Urgent); later > 0 {
		notes = append(notes, ui.Neutral.Mark("Not known to hold one, and to be keyed too: "+text.Count(later, "radio")))
	}
	return slices.Concat(notes, marksOf(loss.Forecast), ui.Doubtful.Marks(loss.Notes))
}
