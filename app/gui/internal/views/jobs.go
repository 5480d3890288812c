package views

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// This file is the two ways in which a job starts.

// AskRotation offers the named keys first, says what will be generated, and calls started once the job is open.
func AskRotation(tasks *task.Runner, known *snapshot.Records, names []string, started func()) {
	picker, picked := TickedKeyPicker(known, names)
	keyset := tasks.Window.Entry("", "the other of 1 and 2")
	const advice = "Nothing changes until you have seen what will be generated."
	items := ui.Items{ui.Item("Keys", picker), ui.Item("Into keyset", keyset), ui.Item("", ui.Aside(advice))}
	tasks.Form("Rotate keys", "Continue", items, func() (task.Task, error) {
		var n ui.Numbers
		to := ui.Number(&n, "the keyset", keyset, 0, p25.KEKKeyset-1)
		selection := picked()
		return task.New("Rotating", func(j *task.Job) error {
			j.Then = started
			return rotate(j, tasks, selection, to)
		}), n.Err
	})
}

// describeReach names the groups too, since a key of a small one may also be in a large one.
func describeReach(known *snapshot.Records, planned []station.Succession) ui.Mark {
	var groups []string
	var old []store.KeyRef
	for _, p := range planned {
		groups = append(groups, p.Old.Groups...)
		old = append(old, p.Old.Ref)
	}
	words := text.Count(known.CountUsers(old), "radio") + " must then be keyed, once at each of three stages"
	if len(groups) > 0 {
		words += ". These keys are in " + text.Some(snapshot.Distinct(groups))
	}
	return ui.Neutral.Mark(words + ". No radio changes until you key it. " +
		"To call it off before the changeover, retire the new keys.")
}

func rotate(j *task.Job, tasks *task.Runner, selection station.Selection, to p25.Keyset) error {
	var notes []ui.Mark
	listener := station.Officer{Notice: func(note string) { notes = append(notes, ui.Doubtful.Mark(note)) }}
	planned, err := j.PreviewRotation(listener, selection, to)
	if err != nil {
		return err
	}
	q := ui.Question{Action: "Generate " + text.Count(len(planned), "new key") + ", and start the job", Verb: "Start"}
	withReach := func() []ui.Mark { return append(notes, describeReach(tasks.Records, planned)) }
	if !confirmSuccessions(j, tasks, q, planned, withReach) {
		return station.ErrDeclined
	}
	rotated, err := j.Rotate(station.Officer{}, selection, to)
	j.Say(ui.Good, "Generated %s", text.Count(len(rotated), "new key"))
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
		ui.Col("Old key", 2, func(p pair) string { return p.Old.Name }),
		ui.Col("Will be generated", 2.2, func(p pair) string { return p.New.Name }),
		ui.Col("Keyset", 1, func(p pair) p25.Keyset { return p.New.Keyset }),
		ui.Col(wording.SLNLabel, 1.2, func(p pair) p25.SLN { return p.New.SLN }),
		wording.KeyIDCol(1.8, func(p pair) p25.KeyID { return p.New.KeyID }),
	)
	list.Set(planned)
	return ui.ForRows(min(len(planned), 4), list)
}

// AskLoss offers the named radio, says what the loss exposes, and calls started once the job is open.
func AskLoss(tasks *task.Runner, known *snapshot.Records, name string, started func()) {
	w := tasks.Window
	radio := w.Entry(name, "its name, Radio ID or serial")
	found := ui.NewBadge(ui.Mark{})
	radio.OnChanged = func(typed string) { found.Set(describeMatch(known.Identify(typed), typed)) }
	radio.OnChanged(name)
	day := w.Entry("", "a day, such as yesterday or "+time.Now().Format("2 Jan 2006"))
	reading := ui.NewBadge(ui.Mark{})
	day.OnChanged = func(typed string) { reading.Set(ui.DayReading(typed, time.Now())) }
	number := w.Entry("", "your agency's, if it has one")
	const advice = "Every key that it may have held since that day counts as exposed. " +
		"With no date, that is since it was last on the cable. Nothing changes until you have seen the consequences."
	items := ui.Items{
		ui.Item("Radio", ui.Column(radio, found)),
		ui.Item("Last in safe hands", ui.Column(day, reading)),
		ui.Item("Case number", number),
		ui.Item("", ui.Aside(advice)),
	}
	tasks.Form("Report a lost radio", "Continue", items, func() (task.Task, error) {
		matches := known.Identify(radio.Text)
		if len(matches) != 1 {
			return task.Task{}, errors.New("give the name of one radio on the roster, or its Radio ID or serial")
		}
		since, err := ui.ParseDay(day.Text, time.Now())
		report := station.LossReport{Radio: matches[0].Name, Since: since, Case: number.Trimmed()}
		return task.New("Reporting "+report.Radio+" lost", func(j *task.Job) error {
			j.Then = started
			return ReportLoss(j, tasks, report.Radio, func(o station.Officer, dryRun bool) (station.Loss, error) {
				report.DryRun = dryRun
				return j.ReportLoss(o, report)
			})
		}), err
	})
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
		notes = append(notes, ui.Bad.Mark("Compromised: "+text.Some(loss.Exposed)))
	}
	if len(loss.Urgent) > 0 {
		urgent := text.Count(len(loss.Urgent), "radio")
		notes = append(notes, ui.Bad.Mark("Urgent, since they may hold one: "+urgent+", "+text.SomeInOrder(loss.Urgent)))
	}
	if later := len(loss.Visit) - len(loss.Urgent); later > 0 {
		notes = append(notes, ui.Neutral.Mark("Not known to hold one, and to be keyed too: "+text.Count(later, "radio")))
	}
	return append(notes, ui.Doubtful.Marks(loss.Notes)...)
}
