package views

import (
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

var airTitles = map[store.AirKind]string{
	store.AirConfirmed:  "Confirmed",
	store.AirKeyID:      "Key ID only",
	store.AirOtherBytes: "Wrong key",
	store.AirClear:      "In the clear",
	store.AirSelectable: "Clear, allowed",
	store.AirOldKey:     "Old key",
	store.AirLostRadio:  "Lost radio",
	store.AirStranger:   "Stranger",
}

// AirMark is a finding's kind, in the mood of its standing.
func AirMark(f station.AirFinding) ui.Mark {
	switch title := airTitles[f.Kind]; {
	case f.Dismissed != nil:
		return ui.Neutral.Mark("Dismissed")
	case f.Outdated:
		return ui.Neutral.Mark("Outdated")
	case f.IsDifference():
		return ui.Bad.Mark(title)
	case f.Kind == store.AirConfirmed:
		return ui.Good.Mark(title)
	case f.Kind == store.AirClear, f.Kind == store.AirStranger:
		return ui.Doubtful.Mark(title + "?")
	default:
		return ui.Neutral.Mark(title)
	}
}

// Heard is a list of findings from the air, with any further columns after the first.
func Heard(w *ui.Window, whenEmpty string, more ...ui.Field[station.AirFinding]) *ui.List[station.AirFinding] {
	type finding = station.AirFinding
	columns := []ui.Field[finding]{
		ui.Col("Finding", 1.4, AirMark),
		ui.Col("A transmitter with its ID", 4.2, func(f finding) string { return ui.Sentence(f.Words()) }),
		ui.Col("Calls", 0.7, func(f finding) int { return f.Calls }),
		ui.Col("Last", 1.5, func(f finding) string { return ui.When(f.Time) }),
	}
	return ui.NewList(w, whenEmpty, slices.Insert(columns, 1, more...)...)
}

// HeardChart shows how many of a job's radios had been heard on its new keys by each of the latest days.
func HeardChart(job station.Job) fyne.CanvasObject {
	const mostDays = 7
	chart := ui.Column(ui.Bold("Heard on the new keys"))
	for _, day := range job.Heard[max(0, len(job.Heard)-mostDays):] {
		date := ui.Quiet(day.Day.Format(time.DateOnly))
		count := ui.Quiet(fmt.Sprintf("%d of %d", day.Total, job.Radios))
		bar := ui.Column(ui.Inset(12, ui.Gauge(day.Total, job.Radios)))
		who := ui.Clipped(ui.Quiet(text.Printable(text.Some(day.Radios))))
		chart.Add(ui.Sides{Left: ui.AtLeast(100, 0, date)}.Around(
			container.New(ui.Shares{3, 2.2, 3}, bar, ui.Clipped(count), who)))
	}
	return chart
}

var bases = map[store.AirBasis]string{
	store.Inferred: "What the records leave out, so it is only probable",
	store.Signaled: "The IDs and flags beside a call, which can be wrong",
	store.Recorded: "A recording of the voice frames",
}

// ShowHeard opens a finding that was picked in a list, and offers to dismiss it.
func ShowHeard(tasks *task.Runner, list *ui.List[station.AirFinding], f station.AirFinding, more ...ui.Action) {
	list.Unselect()
	standing := f.Standing()
	if f.Outdated && f.Dismissed == nil {
		standing += " by a later visit to the radio"
	}
	facts := ui.FactSheet(
		ui.FactOf("Heard", ui.Sentence(f.Words())),
		ui.FactOf("Evidence", bases[f.Basis]),
		ui.FactOf(wording.RadioIDLabel, f.RadioID),
		ui.FactOf("Last talkgroup", text.NonZero(f.Talkgroup)),
		ui.FactOf("Calls", f.Calls),
		ui.FactOf("First", ui.When(f.First)),
		ui.FactOf("Last", ui.When(f.Time)),
		ui.FactOf("Status", ui.Sentence(standing)),
	)
	dismiss := ui.Action{
		Label:  "Dismiss…",
		Do:     func() { askDismiss(tasks, f) },
		Hidden: !f.Stands(),
		Needs:  station.MayPlanFleet,
	}
	tasks.Window.Present(text.Printable(f.Radio), ui.MessageWidth, facts, append(more, dismiss)...)
}

func askDismiss(tasks *task.Runner, f station.AirFinding) {
	reason := tasks.Window.Entry("", "for the log and the report")
	items := ui.Items{ui.Item("Reason", reason), ui.Item("", ui.Aside("A later call of this kind brings it back."))}
	tasks.Form("Dismiss this finding", "Dismiss", items, func() (task.Task, error) {
		order := station.AirDismissal{Radio: f.Radio, Kind: f.Kind, Time: f.Time, Reason: reason.Trimmed()}
		return task.New("Dismissing the finding", func(j *task.Job) error {
			dismissed, err := j.DismissAir(order)
			j.Say(ui.Good, "Dismissed %s of %s", text.Count(len(dismissed), "finding"), f.Radio)
			return err
		}), nil
	})
}
