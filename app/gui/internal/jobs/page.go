package jobs

import (
	"fmt"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/native"
)

// page is one job: its steps, what to do now and next, and who is left.
func (s *Screen) page(job station.Job) fyne.CanvasObject {
	g, steps := guideOf(job)
	advice := ui.AtLeast(470, 0, ui.Card(container.NewVScroll(s.advice(job, g))))
	return ui.Sides{Top: stepper(steps, g.step), Left: advice}.Around(s.radiosLeft(job))
}

// stepper ticks no step, since a job can go on and leave radios behind.
func stepper(steps []string, current int) fyne.CanvasObject {
	row := container.NewGridWithColumns(len(steps))
	for i, step := range steps {
		words := fmt.Sprintf("%d. %s", i+1, step)
		if i == current {
			now := ui.Sides{Left: widget.NewIcon(theme.NavigateNextIcon())}.Around(ui.Clipped(ui.Bold(words)))
			row.Add(ui.OnSurface(theme.ColorNameSelection, 8, ui.Inset(6, now)))
		} else {
			row.Add(ui.Card(ui.Clipped(ui.Quiet(words))))
		}
	}
	return row
}

// jobActions are those that do the present stage, and the one that ends it.
func (s *Screen) jobActions(job station.Job, g guide) (now []ui.Action, advance ui.Action) {
	printList := func() { views.VisitReport.Ask(s.Tasks, s.Records, job.ID) }
	isDone := len(job.Left) == 0
	now = []ui.Action{
		{Label: "Key the radios", Icon: ui.Glyph("radio"), Do: s.GoToKeying, Hidden: isDone || job.NeedsSuccessor(),
			Needs: station.MayKeyRadios},
		{
			Label:  "Import keys…",
			Icon:   theme.DownloadIcon(),
			Do:     s.ImportKeys,
			Hidden: len(job.Waiting) == 0 || job.AwaitsKit || job.NeedsSuccessor(),
			Needs:  station.MayManageKeys,
		},
		{Label: "List to print…", Icon: theme.DocumentPrintIcon(), Do: printList, Hidden: isDone},
		{Label: "Notice…", Icon: theme.DocumentPrintIcon(), Do: func() { s.askNotice(job) }, Hidden: !awaitsDate(job)},
	}
	goOn := func() { s.advance(job.ID) }
	return now, ui.Action{
		Label:  g.advance,
		Icon:   theme.MediaSkipNextIcon(),
		Do:     goOn,
		Hidden: g.advance == "",
		Needs:  station.MayManageKeys,
	}
}

func (s *Screen) advice(job station.Job, g guide) fyne.CanvasObject {
	gauge := ui.Gauge(job.Radios-len(job.Left), job.Radios)
	count := ui.Heading(wording.JobCount(job))
	stage := container.NewCenter(ui.Bold(wording.JobStage(job)))
	advice := ui.Column(ui.Row(count, stage), ui.Inset(6, gauge))

	now, advance := s.jobActions(job, g)
	buttons := s.Window.Buttons(now...)
	if len(job.Left) > 0 || job.Stage == "waiting" {
		advice.Add(ui.Paragraph(g.now))
	}
	if job.Advice == station.AwaitDate || job.Advice == station.CloseIt {
		advice.Add(ui.Paragraph(ui.Sentence(text.Printable(job.Next())) + "."))
	}
	for _, remark := range job.Remarks() {
		mark := wording.Item(remark)
		advice.Add(ui.Note(mark.Mood, mark.Words))
	}
	for _, wait := range job.Waiting {
		advice.Add(ui.Note(ui.Doubtful, wait))
	}
	if job.LentIn != "" {
		advice.Add(ui.Note(ui.Neutral, "These keys came in a kit. "+
			"The vault that issued it advances the job after merging the return."))
	}
	advice.Add(container.NewPadded(ui.Row(buttons...)))
	if len(job.Equipment) > 0 {
		advice.Add(container.NewPadded(ui.Row(s.Window.ActionMenu("Sign off a console or recorder", s.signOffs(job)...))))
	}
	if next := s.Window.Buttons(advance); len(next) > 0 {
		caution := g.caution(job)
		advice.Add(widget.NewSeparator())
		advice.Add(ui.Paragraph("At the next step, " + g.next))
		advice.Add(ui.Note(caution.Mood, caution.Words))
		advice.Add(container.NewPadded(ui.Row(next...)))
		buttons = append(buttons, next...)
	} else if !advance.Hidden {
		advice.Add(ui.Aside("A custodian takes the job to its next step."))
	}
	ui.Emphasize(buttons)
	advice.Add(widget.NewSeparator())
	if len(job.Heard) > 0 {
		advice.Add(views.HeardChart(job))
	}
	if len(job.Checklist) > 0 {
		advice.Add(s.checklist(job))
	}
	advice.Add(jobFacts(job))
	advice.Add(container.NewPadded(ui.Row(s.Window.Buttons(s.endActions(job)...)...)))
	return advice
}

// signOffs are for the equipment that a job has yet to reach, for which there may be no cable.
func (s *Screen) signOffs(job station.Job) (actions []ui.Action) {
	for _, name := range job.Equipment {
		signOff := func() { s.Tasks.Run(views.SigningOff(name)) }
		actions = append(actions, ui.Action{Label: text.Printable(name) + "…", Do: signOff, Needs: station.MayPlanFleet})
	}
	return actions
}

func jobFacts(job station.Job) fyne.CanvasObject {
	var since string
	if !job.Since.IsZero() {
		since = job.Since.Local().Format(time.DateOnly)
	}
	var changes string
	if !job.On.IsZero() {
		changes = fmt.Sprintf("to keyset %d, on %s", job.Choose, station.Moment(job.On))
	}
	return ui.FactSheet(
		ui.FactOf("Method", wording.Methods[job.Method]),
		ui.FactOf("Users change", changes),
		ui.FactOf("Due", job.DueWords()),
		ui.FactOf("In repair", text.Some(job.InRepair)),
		ui.FactOf("Missing", text.Some(job.Missing)),
		ui.FactOf("Kept in use", text.Some(job.Kept)),
		ui.FactOf("Case number", job.Case),
		ui.FactOf("Last in safe hands", since),
		ui.FactOf("Old keys", wording.Keys(job.OldLabels)),
		ui.FactOf("New keys", wording.Keys(job.NewLabels)),
		ui.FactOf("In reports", job.ID),
	)
}

// radiosLeft puts the urgent radios apart.
func (s *Screen) radiosLeft(job station.Job) fyne.CanvasObject {
	later := job.Later()
	if len(job.Urgent) == 0 {
		return s.radioCard(ui.Plain.Mark(text.Count(len(later), "radio")+" still to visit"), later)
	}
	heading := fmt.Sprintf("Urgent: %s that may hold a compromised key", text.Count(len(job.Urgent), "radio"))
	urgent := s.radioCard(ui.Bad.Mark(heading), job.Urgent)
	if len(later) == 0 {
		return urgent
	}
	heading = fmt.Sprintf("After those: %s not known to hold one", text.Count(len(later), "radio"))
	return container.NewGridWithRows(2, urgent, s.radioCard(ui.Neutral.Mark(heading), later))
}

func (s *Screen) radioCard(heading ui.Mark, names []string) fyne.CanvasObject {
	type radio = *snapshot.Radio
	isLent := s.Records.LentOut()
	whereabouts := func(r radio) string {
		if isLent[r.Name] {
			return strings.TrimSpace(r.Holder + " (in a kit)")
		}
		return r.Holder
	}
	list := ui.NewList(s.Window, "No radio is left at this stage.",
		ui.Col("Radio", 1.3, func(r radio) string { return r.Name }),
		ui.Col(wording.RadioIDLabel, 0.9, func(r radio) string { return text.NonZero(r.ID) }),
		ui.Col("Serial", 1.2, func(r radio) native.Serial { return r.Serial }),
		ui.Col("Holder", 1.5, whereabouts),
	)
	list.OnSelected = func(r radio) { s.GoToRadio(r.Name) }
	list.Set(snapshot.ConsolesFirst(s.Records.Named(names)))
	return ui.Card(ui.Above(ui.NewBadge(heading), list))
}

func (s *Screen) advance(id string) {
	s.take("Advancing the job", func(j *task.Job) (station.Job, error) { return j.AdvanceJob(j.Officer, id) })
}

// take runs a step of a job, and says where that leaves it.
func (s *Screen) take(name string, step func(*task.Job) (station.Job, error)) {
	s.Tasks.Run(s.stepping(name, step))
}

func (s *Screen) stepping(name string, step func(*task.Job) (station.Job, error)) task.Task {
	return task.New(name, func(j *task.Job) error {
		job, err := step(j)
		if err != nil {
			return err
		}
		j.Then = s.showChange
		switch {
		case job.CalledOff:
			j.Say(ui.Good, "%s is called off", wording.JobName(job))
		case job.Stage == station.JobDone:
			j.Say(ui.Good, "%s is done", wording.JobName(job))
		case job.OldDestroyed:
			j.Say(ui.Good, "Destroyed the old keys. The job stays open for %s", text.Count(len(job.Left), "radio"))
		default:
			j.Say(ui.Good, "%s is at its next stage: %s", wording.JobName(job), wording.JobStage(job))
		}
		return nil
	})
}
