package fleet

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/records"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// chore is one thing that needs doing, for any number of radios.
type chore struct {
	what kit.Mark
	// extent is such as "199 radios", and advice says what to do.
	extent, advice string
	// urgent radios stand before the others.
	urgent, radios []string

	// At most one of these is set. due names the keys whose period is ending.
	job   string
	cause station.CauseKind
	due   []string
	kit   store.KitID
}

// todo is the tab that lists the chores, beside the radios of the one that is selected.
type todo struct {
	screen   *Screen
	view     fyne.CanvasObject
	list     *kit.List[chore]
	radios   *kit.TickList[*records.Radio]
	detail   *fyne.Container
	buttons  *fyne.Container
	selected chore
	// isChosen is set once the officer has picked a chore. Until then the first is shown.
	isChosen bool
}

func newTodo(s *Screen) *todo {
	t := &todo{screen: s, detail: container.NewStack(), buttons: kit.Row()}
	t.list = kit.NewList(s.Window, "Nothing needs doing.",
		kit.Col("What needs doing", 3.6, func(c chore) kit.Mark { return c.what }),
		kit.Col("For", 1.1, func(c chore) string { return c.extent }),
	)
	t.list.OnSelected = t.show
	t.radios = kit.NewTickList(s.Window, "No radio is left.", radioName,
		kit.Col("Radio", 1.1, radioName),
		kit.Col("Holder", 1.1, func(r *records.Radio) string { return r.Holder }),
		kit.Col("Found", 2.6, found),
	)
	t.radios.OnSelected = func(r *records.Radio) { s.OpenRadio(r.Name) }
	t.radios.OnTicked = func() { kit.Replace(t.buttons, s.Window.Buttons(s.editActions(t.radios)...)...) }
	t.view = container.New(kit.Shares{4.4, 0.04, 5.6}, kit.Card(t.list), kit.Row(), kit.Card(t.detail))
	return t
}

func radioName(r *records.Radio) string { return r.Name }

// found words a radio's problems, or else its warnings.
func found(r *records.Radio) string {
	const mostNamed = 2
	problems := r.Audit.Problems()
	if len(r.Audit.Keys) > mostNamed && len(problems) > len(r.Audit.Differences) {
		gaps := wording.Gaps(r.Audit)
		if r.Compromised > 0 {
			gaps = "may hold " + text.Count(r.Compromised, "compromised key")
		}
		problems = append([]string{gaps}, r.Audit.Differences...)
	}
	if len(problems) == 0 {
		problems = r.Audit.Warnings
	}
	return kit.Sentence(strings.Join(problems, "; "))
}

func (t *todo) refresh() {
	kit.Replace(t.detail, container.NewCenter(kit.Quiet("Each radio in service was as planned when it was last checked.")))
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
	remedies := kit.Row(kit.Emphasize(s.Window.Buttons(s.choreActions(c)...))...)
	head := kit.Sides{Right: container.NewCenter(remedies)}.Around(kit.Paragraph(text.Printable(c.advice)))
	if len(c.due) > 0 {
		kit.Replace(t.detail, kit.Above(head, container.NewVScroll(kit.Notes(expiries(s.Records)))))
		return
	}
	t.radios.Set(radios)
	foot := kit.Sides{Left: t.radios.Controls(), Right: t.buttons}.Around(kit.Row())
	kit.Replace(t.detail, kit.Sides{Top: head, Bottom: foot}.Around(t.radios))
}

// chores puts what is urgent first, then the open jobs.
func chores(r *records.Records) []chore {
	var urgent, jobs, others []chore
	for _, job := range r.Jobs {
		if len(job.Urgent) > 0 {
			urgent = append(urgent, jobChore(job, kit.Bad))
		} else {
			jobs = append(jobs, jobChore(job, kit.Doubtful))
		}
	}
	for _, cause := range r.Summary.Causes {
		if cause.Kind.IsUrgent() {
			urgent = append(urgent, causeChore(cause, kit.Bad))
		} else {
			others = append(others, causeChore(cause, kit.Doubtful))
		}
	}
	return slices.Concat(urgent, foundChores(r), jobs, kitChores(r), others, expiryChores(r), warningChores(r))
}

func jobChore(job station.Job, mood kit.Mood) chore {
	return chore{
		what:   mood.Mark(wording.JobName(job)),
		extent: text.Count(len(job.Left), "radio"),
		advice: fmt.Sprintf("%s: %s radios are done.", wording.JobStage(job), wording.JobCount(job)),
		urgent: job.Urgent,
		radios: job.Later(),
		job:    job.ID,
	}
}

func causeChore(cause station.Cause, mood kit.Mood) chore {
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
func foundChores(r *records.Records) []chore {
	names := r.RadioNames(func(radio records.Radio) bool {
		if radio.Status != store.Lost || len(radio.Losses) == 0 {
			return false
		}
		return radio.Compromised > 0 && radio.Seen.At.After(radio.Losses[len(radio.Losses)-1].At)
	})
	if len(names) == 0 {
		return nil
	}
	return []chore{{
		what:   kit.Doubtful.Mark("Lost, and since seen on the cable"),
		extent: text.Count(len(names), "radio"),
		advice: "Erase all its keys, under One radio. Or open it, put it back in service with Edit, and key it.",
		radios: names,
	}}
}

// kitChores are for the kits whose work has yet to come home.
func kitChores(r *records.Records) (chores []chore) {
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

func expiryChores(r *records.Records) []chore {
	due := r.KeyNames(func(key store.Key) bool { return station.ExpiryWarning(key) != "" })
	if len(due) == 0 {
		return nil
	}
	return []chore{{
		what:   kit.Doubtful.Mark("Keys are due for rotation"),
		extent: text.Count(len(due), "key"),
		advice: "The period of these keys is ending, or has ended.",
		due:    due,
	}}
}

func expiries(r *records.Records) (marks []kit.Mark) {
	for _, key := range r.FleetKeys() {
		if warning := station.ExpiryWarning(key); warning != "" {
			marks = append(marks, kit.Doubtful.Mark(warning))
		}
	}
	return marks
}

// warningChores is for the radios that no cause lists.
func warningChores(r *records.Records) []chore {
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
		what:   kit.Neutral.Mark("Other warnings"),
		extent: text.Count(len(names), "radio"),
		advice: "Nothing is known to be wrong with these radios. Open one to read its warnings.",
		radios: names,
	}}
}
