package line

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
)

// side has the count, the radios that were not keyed, and those still to come.
type side struct {
	screen  *Screen
	content *fyne.Container

	count *widget.Label
	about *widget.Label
	gauge *fyne.Container
	jobs  *fyne.Container

	// setbacks are the results that still stand, of radios that were not keyed. The newest is first.
	setbacks     []setback
	setbackTitle *widget.Label
	setbackRows  *fyne.Container
	setbackCard  fyne.CanvasObject

	lists               *container.AppTabs
	toComeTab, todayTab *container.TabItem
	today               *ui.List[station.Visited]
	toCome              *ui.List[awaited]
	// listed is what toCome was last given.
	listed []awaited
}

// setback has a time, which is all that tells apart the radios that have no RSI.
type setback struct {
	result *station.BenchResult
	at     time.Time
}

func (b setback) name() string {
	if b.result.Radio == "" && b.result.RSI != 0 {
		return fmt.Sprint("RSI ", b.result.RSI)
	}
	return cmp.Or(b.result.Radio, "At "+b.at.Format("15:04"))
}

// awaited is a radio that is still to come.
type awaited struct {
	name     string
	isUrgent bool
}

func (a awaited) mark() ui.Mark {
	if a.isUrgent {
		return ui.Bad.Mark(a.name + ": urgent")
	}
	return ui.Plain.Mark(a.name)
}

func newSide(s *Screen) *side {
	d := &side{
		screen:       s,
		count:        ui.Figure(""),
		about:        ui.Aside(""),
		gauge:        container.NewStack(),
		jobs:         ui.Column(),
		setbackTitle: ui.Bold(""),
		setbackRows:  ui.Column(),
		today: ui.NewList(s.Window, "No radio has been on the cable today.",
			ui.Col("Radio", 2.4, visitedMark),
			ui.Col("At", 1, func(v station.Visited) string { return v.At.Local().Format("15:04") }),
		),
		toCome: ui.NewList(s.Window, "None.", ui.Col("Radio", 1, awaited.mark)),
	}
	d.toCome.OnSelected = func(radio awaited) {
		d.toCome.Unselect()
		s.GoToRadio(radio.name)
	}
	d.today.OnSelected = func(visited station.Visited) {
		d.today.Unselect()
		s.GoToRadio(visited.Radio)
	}
	d.toComeTab = container.NewTabItem("Still to come", d.toCome)
	d.todayTab = container.NewTabItem("Today", d.today)
	d.lists = container.NewAppTabs(d.toComeTab, d.todayTab)
	counter := ui.Card(ui.Column(d.count, d.gauge, d.about, d.jobs))
	d.setbackCard = ui.Card(ui.Above(d.setbackTitle, container.NewVScroll(d.setbackRows)))
	toComeCard := ui.Card(d.lists)
	d.content = ui.Above(counter, container.NewGridWithColumns(1, d.setbackCard, toComeCard))
	return d
}

func (d *side) setTally(tally station.Tally) {
	d.count.SetText(tally.String())
	ui.Replace(d.gauge, ui.Inset(7, ui.Gauge(tally.Done, tally.Total)))
	if tally.Total == 0 {
		d.about.SetText("No radio has a plan yet. Give each its key groups, in Fleet.")
	} else {
		d.about.SetText(strings.Join(append([]string{"have all their planned keys"}, tally.Remarks()...), "\n"))
	}
	d.toComeTab.Text = fmt.Sprintf("Still to come (%d)", len(tally.ToCome))
	d.todayTab.Text = fmt.Sprintf("Today (%d)", len(tally.Today))
	d.today.Set(tally.Today)
	d.forgetMended(tally.Today)
	if listed := urgentFirst(tally.ToCome, d.screen.Records.Jobs); !slices.Equal(listed, d.listed) {
		d.listed = listed
		d.toCome.Set(listed)
	}
	d.content.Refresh()
}

func visitedMark(v station.Visited) ui.Mark {
	if v.IsDone {
		return ui.Good.Mark(v.Radio)
	}
	return ui.Doubtful.Mark(v.Radio)
}

// urgentFirst puts ahead the consoles that a job waits for, the radios that may hold a compromised key,
// and then the rest of the jobs' radios.
func urgentFirst(names []string, jobs []station.Job) []awaited {
	isUrgent := map[string]bool{}
	isInJob := map[string]bool{}
	var inFront []string
	for _, job := range jobs {
		inFront = append(inFront, job.Consoles...)
		for _, name := range job.Left {
			isInJob[name] = true
		}
		for _, name := range job.Urgent {
			isUrgent[name] = true
		}
	}
	var consoles, urgent, inJobs, later []awaited
	for _, name := range slices.SortedFunc(slices.Values(names), text.Naturally) {
		switch {
		case slices.Contains(inFront, name):
			consoles = append(consoles, awaited{name: name, isUrgent: isUrgent[name]})
		case isUrgent[name]:
			urgent = append(urgent, awaited{name: name, isUrgent: true})
		case isInJob[name]:
			inJobs = append(inJobs, awaited{name: name})
		default:
			later = append(later, awaited{name: name})
		}
	}
	return slices.Concat(consoles, urgent, inJobs, later)
}

// drawJobs names each open job, the most urgent first, since each of its stages brings the radios back.
func (d *side) drawJobs() {
	s := d.screen
	jobs := slices.Clone(s.Records.Jobs)
	slices.SortStableFunc(jobs, func(a, b station.Job) int { return len(b.Urgent) - len(a.Urgent) })
	var rows []fyne.CanvasObject
	for _, job := range jobs {
		name := text.Shorten(text.Printable(wording.JobName(job)), 38)
		rows = append(rows, ui.Leading(s.Window.Button(name, ui.Neutral.Icon(), func() { s.GoToJob(job.ID) })))
		rows = append(rows, ui.Clipped(ui.Quiet("Stage: "+strings.ToLower(wording.JobStage(job)))))
	}
	const mostAtOnce = 2
	if len(jobs) > mostAtOnce {
		height := ui.Column(rows[:2*mostAtOnce+1]...).MinSize().Height
		rows = []fyne.CanvasObject{ui.AtLeast(0, height, container.NewVScroll(ui.Column(rows...)))}
	}
	d.jobs.Objects = rows
	d.content.Refresh()
}

// add takes a result, which ends any earlier one of its radio.
func (d *side) add(result *station.BenchResult) {
	d.setbacks = slices.DeleteFunc(d.setbacks, func(earlier setback) bool {
		hasSameRSI := result.RSI != 0 && earlier.result.RSI == result.RSI
		return result.Radio != "" && earlier.result.Radio == result.Radio || earlier.result.Radio == "" && hasSameRSI
	})
	if !isAllWell(result) {
		d.setbacks = slices.Insert(d.setbacks, 0, setback{result: result, at: time.Now()})
	}
	d.drawSetbacks()
}

// forgetMended drops the results of radios that have since been keyed away from the line.
func (d *side) forgetMended(today []station.Visited) {
	before := len(d.setbacks)
	d.setbacks = slices.DeleteFunc(d.setbacks, func(b setback) bool {
		// A visit's time is in whole seconds. A barred radio is never done, so it needs none.
		isBarred := b.result.Outcome == station.Barred
		mends := func(v station.Visited) bool {
			return v.Radio == b.result.Radio && v.IsDone && (isBarred || v.At.After(b.at))
		}
		return b.result.Outcome != station.Keyed && slices.ContainsFunc(today, mends)
	})
	if len(d.setbacks) < before {
		d.drawSetbacks()
	}
}

// supersede forgets a result whose radio is having another turn, or that the officer has dealt with.
func (d *side) supersede(result *station.BenchResult) {
	d.setbacks = slices.DeleteFunc(d.setbacks, func(other setback) bool { return other.result == result })
	d.drawSetbacks()
}

func (d *side) drawSetbacks() {
	const most = 20
	var rows []fyne.CanvasObject
	for _, one := range d.setbacks[:min(most, len(d.setbacks))] {
		rows = append(rows, d.setbackRow(one))
	}
	if rest := len(d.setbacks) - most; rest > 0 {
		rows = append(rows, ui.Quiet(fmt.Sprintf("and %d more, which show as these are dealt with", rest)))
	}
	d.setbackRows.Objects = rows
	title := "Not keyed"
	if slices.ContainsFunc(d.setbacks, func(b setback) bool { return b.result.Outcome == station.Keyed }) {
		title = "Not keyed, or an incident"
	}
	d.setbackTitle.SetText(fmt.Sprintf("%s (%d)", title, len(d.setbacks)))
	ui.ShowIf(len(d.setbacks) > 0, d.setbackCard)
	d.content.Refresh()
}

func (d *side) setbackRow(b setback) fyne.CanvasObject {
	s := d.screen
	result := b.result
	outcome := wording.Result(result)
	title := b.name() + ": " + outcome.Words
	why := ui.Action{Label: "Why?", Do: func() { d.tellWhy(title, result) }}
	forget := ui.Action{Label: "Dismiss", Do: func() { d.supersede(result) }}
	first := append(s.Window.Offered(s.remedies(result)), forget)[0]
	first.Icon = nil
	words := title
	if !s.run.isAttached(result) && needsAnotherTurn(result) {
		words += "; plug it in again"
		first = forget
	}
	return ui.Column(ui.NewBadge(outcome.Mood.Mark(words)), ui.Row(s.Window.Buttons(first, why)...))
}

func (d *side) tellWhy(title string, result *station.BenchResult) {
	w := d.screen.Window
	body := ui.Column(ui.Paragraph(ui.Sentence(explain(result))))
	if faults := faultsOf(w, result); faults != nil {
		body.Add(ui.AtLeast(0, 260, faults))
	}
	if !d.screen.run.isAttached(result) {
		body.Add(ui.Aside("Plug it in again while keying, and it is tried again."))
	}
	w.Present(title, ui.TableWidth, body, ui.Action{Label: "Dismiss it", Do: func() { d.supersede(result) }})
}
