package fleet

import (
	"cmp"
	"fmt"
	"time"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/task"
	"keywright/app/station"
	"keywright/internal/text"
)

func (s *Screen) reportLost(name string) {
	const advice = "Every key that it may have held since then counts as exposed. " +
		"With no date, that is since it was last on the cable."
	day := s.Window.Entry("", "a day, such as "+time.Now().Format(time.DateOnly))
	items := kit.Items{kit.Item("Last in safe hands", day), kit.Item("", kit.Aside(advice))}
	s.Tasks.Form("Report "+name+" lost", "Continue", items, func() (task.Task, error) {
		since, err := parseDay(day.Trimmed())
		return task.New("Reporting "+name+" lost", func(j *task.Job) error {
			loss, err := j.ReportLoss(j.Officer, station.LossReport{Radio: name, Since: since})
			j.Then = func() { s.Window.Tell(name+" is marked lost", lossSheet(loss)) }
			return err
		}), err
	})
}

// parseDay gives the day's first moment, and the zero time for no day.
func parseDay(typed string) (time.Time, error) {
	if typed == "" {
		return time.Time{}, nil
	}
	day, err := time.ParseInLocation(time.DateOnly, typed, time.Local)
	if err != nil {
		return time.Time{}, fmt.Errorf("%q is not a date; write it as YYYY-MM-DD", typed)
	}
	return day, nil
}

func lossSheet(loss station.Loss) fyne.CanvasObject {
	var replacements []string
	for _, r := range loss.Replacements {
		replacements = append(replacements, r.New.Name)
	}
	facts := kit.FactSheet(
		kit.FactOf("Compromised", cmp.Or(text.Some(loss.Exposed), "no keys")),
		kit.FactOf("Replacements", text.Some(replacements)),
		kit.FactOf("Radios to visit", text.Some(loss.Visit)),
	)
	notes := kit.Doubtful.Marks(loss.Notes)
	if len(loss.Exposed) > 0 {
		notes = append(notes, kit.Neutral.Mark("Jobs, on the Keys screen, lists each radio until it is synced."))
	}
	return kit.Column(facts, kit.Notes(notes))
}
