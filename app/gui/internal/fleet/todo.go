package fleet

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// chore is one thing that needs doing, for any number of radios.
type chore struct {
	what ui.Mark
	// extent is such as "199 radios", and advice says what to do.
	extent, advice string
	// urgent radios stand before the others.
	urgent, radios []string

	// At most one of these is set. due names the keys whose period is ending.
	job         string
	cause       station.CauseKind
	due         []string
	kit         store.KitID
	isBackup    bool
	isStrangers bool
}

// todo is the tab that lists the chores, beside the radios of the one that is selected.
type todo struct {
	screen   *Screen
	view     fyne.CanvasObject
	list     *ui.List[chore]
	radios   *ui.TickList[*snapshot.Radio]
	detail   *fyne.Container
	buttons  *fyne.Container
	selected chore
	// isChosen is set once the officer has picked a chore. Until then the first is shown.
	isChosen bool
}

func newTodo(s *Screen) *todo {
	t := &todo{screen: s, detail: container.NewStack(), buttons: ui.Row()}
	t.list = ui.NewList(s.Window, "Nothing needs doing.",
		ui.Col("What needs doing", 3.6, func(c chore) ui.Mark { return c.what }),
		ui.Col("For", 1.1, func(c chore) string { return c.extent }),
	)
	t.list.OnSelected = t.show
	t.radios = ui.NewTickList(s.Window, "No radio is left.", radioName,
		ui.Col("Radio", 1.1, radioName),
		ui.Col("Holder", 1.1, func(r *snapshot.Radio) string { return r.Holder }),
		ui.Col("Found", 2.6, found),
	)
	t.radios.OnSelected = func(r *snapshot.Radio) { s.OpenRadio(r.Name) }
	t.radios.OnTicked = func() { ui.Replace(t.buttons, s.Window.Buttons(s.editActions(t.radios)...)...) }
	t.view = container.New(ui.Shares{4.4, 0.04, 5.6}, ui.Card(t.list), ui.Row(), ui.Card(t.detail))
	return t
}

func radioName(r *snapshot.Radio) string { return r.Name }

// found words a radio's problems, or else its warnings.
func found(r *snapshot.Radio) string {
	const mostNamed = 2
	problems := r.Audit.Problems()
	if len(r.Audit.Keys) > mostNamed && len(problems) > len(r.Audit.Cannot)+len(r.Audit.Differences) {
		gaps := wording.Gaps(r.Audit)
		if r.Compromised > 0 {
			gaps = "may hold " + text.Count(r.Compromised, "compromised key")
		}
		problems = slices.Concat(r.Audit.Cannot, []string{gaps}, r.Audit.Differences)
	}
	if len(problems) == 0 {
		problems = r.Audit.Warnings
	}
	return ui.Sentence(strings.Join(problems, "; "))
}

func (t *todo) refresh() {
	ui.Replace(t.detail, container.NewCenter(ui.Quiet("Each radio in service was as planned when it was last checked.")))
	t.list.Set(chores(t.screen.Records))
	wasChosen := t.isChosen
	t.list.Select(func(c chore) bool { return wasChosen && c.isLike(t.selected) })
	t.isChosen = wasChosen
}

func (c chore) isLike(other chore) bool { return c.what.Words == other.what.Words }

func (t *todo) show(c chore) {
	if !c.isLike(t.selected) {
		t.radios.Clear()
	}
	t.selected = c
	t.isChosen = true
	s := t.screen
	radios := append(s.Records.Named(c.urgent), s.Records.Named(c.radios)...)
	if c.cause == "plan" && len(radios) > 0 && len(radios[0].Audit.Differences) > 0 {
		c.advice += fmt.Sprintf(" For %s, %s.", radios[0].Name, radios[0].Audit.Differences[0])
	}
	remedies := ui.Row(ui.Emphasize(s.Window.Buttons(s.choreActions(c)...))...)
	head := ui.Sides{Right: container.NewCenter(remedies)}.Around(ui.Paragraph(text.Printable(c.advice)))
	if len(c.due) > 0 {
		ui.Replace(t.detail, ui.Above(head, container.NewVScroll(ui.Notes(expiries(s.Records)))))
		return
	}
	if c.isBackup || c.isStrangers {
		ui.Replace(t.detail, ui.Above(head, ui.Row()))
		return
	}
	t.radios.Set(radios)
	foot := ui.Sides{Left: t.radios.Controls(), Right: t.buttons}.Around(ui.Row())
	ui.Replace(t.detail, ui.Sides{Top: head, Bottom: foot}.Around(t.radios))
}

// chores puts what is urgent first, then the open jobs.
func chores(r *snapshot.Records) []chore {
	var mute, urgent, jobs, others []chore
	for _, job := range r.Jobs {
		if len(job.Urgent) > 0 || job.IsOverdue() {
			urgent = append(urgent, jobChore(job, ui.Bad))
		} else {
			jobs = append(jobs, jobChore(job, ui.Doubtful))
		}
	}
	for _, cause := range r.Summary.Causes {
		switch {
		case cause.Kind == "mute":
			mute = append(mute, causeChore(cause, ui.Bad))
		case cause.Kind == "missing":
			urgent = append(urgent, missingChores(r, cause)...)
		case cause.Kind.IsUrgent():
			urgent = append(urgent, causeChore(cause, ui.Bad))
		default:
			others = append(others, causeChore(cause, ui.Doubtful))
		}
	}
	return slices.Concat(mute, urgent, strangerChores(r), foundChores(r), jobs, kitChores(r), others,
		backupChores(r), expiryChores(r), warningChores(r))
}

// missingChores has one for each radio, with its hours.
func missingChores(r *snapshot.Records, cause station.Cause) (chores []chore) {
	for _, radio := range r.Named(cause.Radios) {
		chores = append(chores, chore{
			what:   ui.Bad.Mark("Missing: " + radio.Name),
			extent: station.HoursMissing(radio.Radio),
			advice: "It gets no keys, and those that it holds are still in use.",
			radios: []string{radio.Name},
			cause:  cause.Kind,
		})
	}
	return chores
}

func jobChore(job station.Job, mood ui.Mood) chore {
	name := wording.JobName(job)
	if job.IsOverdue() {
		name = "Overdue: " + name
	}
	return chore{
		what:   mood.Mark(name),
		extent: text.Count(len(job.Left), "radio"),
		advice: fmt.Sprintf("%s: %s radios are done.", wording.JobStage(job), wording.JobCount(job)),
		urgent: job.Urgent,
		radios: job.Later(),
		job:    job.ID,
	}
}

func causeChore(cause station.Cause, mood ui.Mood) chore {
	advice := cause.Kind.ToDo() + "."
	if len(cause.Keys) > 0 {
		advice += " Keys: " + wording.Keys(cause.Keys) + "."
	}
	return chore{
		what:   mood.Mark(cause.Kind.Title()),
		extent: text.Count(len(cause.Radios), "radio"),
		advice: advice,
		radios: cause.Radios,
		cause:  cause.Kind,
	}
}

// foundChores is for the lost radios that have turned up, and still have their keys.
func foundChores(r *snapshot.Records) []chore {
	names := r.RadioNames(func(radio snapshot.Radio) bool {
		if radio.Status != store.Lost || len(radio.Losses) == 0 {
			return false
		}
		return radio.Compromised > 0 && radio.Seen.At.After(radio.Losses[len(radio.Losses)-1].At)
	})
	if len(names) == 0 {
		return nil
	}
	return []chore{{
		what:   ui.Doubtful.Mark("Lost, and since seen on the cable"),
		extent: text.Count(len(names), "radio"),
		advice: "Erase all its keys, under One radio. Or open it, choose It is found, and key it.",
		radios: names,
	}}
}

// kitChores are for the kits whose work has yet to come home.
func kitChores(r *snapshot.Records) (chores []chore) {
	advice := map[store.KitState]string{
		store.KitOut:  "What the other laptop did to these radios is not on record until its return is merged.",
		store.KitOpen: "Key these radios, and send the kit's return to its issuer.",
	}
	for _, k := range r.Kits {
		if advice[k.State] == "" {
			continue
		}
		standing := wording.Kit(k)
		chores = append(chores, chore{
			what:   standing.Mood.Mark(fmt.Sprintf("Kit %s: %s", wording.KitName(k), standing.Words)),
			extent: text.Count(len(k.Radios), "radio"),
			advice: advice[k.State],
			radios: k.Radios,
			kit:    k.ID,
		})
	}
	return chores
}

func backupChores(r *snapshot.Records) []chore {
	if !r.Backups.Overdue {
		return nil
	}
	return []chore{{
		what:     ui.Doubtful.Mark("The vault needs a backup"),
		extent:   text.Age(r.Backups.Last),
		advice:   ui.Sentence(r.Backups.Warning(wording.Remedies)) + ".",
		isBackup: true,
	}}
}

func expiryChores(r *snapshot.Records) []chore {
	due := r.KeyNames(func(key store.Key) bool { return station.ExpiryWarning(key) != "" })
	if len(due) == 0 {
		return nil
	}
	return []chore{{
		what:   ui.Doubtful.Mark("Keys are due for rotation"),
		extent: text.Count(len(due), "key"),
		advice: "The period of these keys is ending, or has ended.",
		due:    due,
	}}
}

func expiries(r *snapshot.Records) (marks []ui.Mark) {
	for _, key := range r.FleetKeys() {
		if warning := station.ExpiryWarning(key); warning != "" {
			marks = append(marks, ui.Doubtful.Mark(warning))
		}
	}
	return marks
}

// warningChores is for the radios that no cause lists.
func warningChores(r *snapshot.Records) []chore {
	var names []string
	for i := range r.Radios {
		if a := &r.Radios[i].Audit; len(a.Causes) == 0 && len(a.Warnings) > 0 {
			names = append(names, a.Radio)
		}
	}
	if len(names) == 0 {
		return nil
	}
	return []chore{{
		what:   ui.Neutral.Mark("Other warnings"),
		extent: text.Count(len(names), "radio"),
		advice: "Nothing is known to be wrong with these radios. Open one to read its warnings.",
		radios: names,
	}}
}
