package radio

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/task"
	"keywright/app/station"
)

// checkButton follows the chain from the port to the radio's keys, and changes nothing.
func (s *Screen) checkButton() *kit.Button {
	return s.operation("Check the connection", theme.SearchIcon(), s.check)
}

func (s *Screen) check(j *task.Job) error {
	checkup, err := j.Doctor(j.Ctx, j.Target)
	if err != nil {
		return err
	}
	verdict := verdictOn(checkup)
	j.Say(verdict.Mood, "%s", verdict.Words)
	j.Then = func() { s.show(verdict.Words, s.checkupView(checkup)) }
	return nil
}

func verdictOn(checkup station.Checkup) kit.Mark {
	isLimit := func(c station.Check) bool { return c.Result == station.CheckLimited }
	switch {
	case !checkup.OK:
		return kit.Bad.Mark("The connection does not work")
	case slices.ContainsFunc(checkup.Checks, isLimit):
		return kit.Doubtful.Mark("The connection works, with limits")
	}
	return kit.Good.Mark("The connection works")
}

var checkMoods = map[station.CheckResult]kit.Mood{
	station.CheckPassed:  kit.Good,
	station.CheckLimited: kit.Doubtful,
	station.CheckFailed:  kit.Bad,
}

func (s *Screen) checkupView(checkup station.Checkup) fyne.CanvasObject {
	chain := container.New(layout.NewFormLayout())
	for _, check := range checkup.Checks {
		found := kit.Column(kit.Note(checkMoods[check.Result], check.Found))
		for _, advice := range check.Try {
			found.Add(kit.Note(kit.Neutral, "Try: "+advice))
		}
		chain.Add(kit.Quiet(kit.Sentence(check.Name)))
		chain.Add(found)
	}

	report := checkup.String() + "\n"
	buttons := kit.Row(
		s.Window.Button("Copy the report", theme.ContentCopyIcon(), func() { s.copyReport(report) }),
		s.Window.Button("Save the report…", theme.DocumentSaveIcon(), func() { s.saveReport(report) }),
		kit.Quiet("It holds no key, and is fit for a bug report."),
	)
	return kit.Sides{Bottom: buttons}.Around(container.NewVScroll(chain))
}

func (s *Screen) copyReport(report string) {
	fyne.CurrentApp().Clipboard().SetContent(report)
	s.Tasks.Bar.Say(kit.Good.Mark("Copied the report"))
}

func (s *Screen) saveReport(report string) {
	path, pathItem := s.Window.SaveAs("keywright-check.txt")
	s.Tasks.Form("Save the report", "Save", kit.Items{pathItem}, func() (task.Task, error) {
		return task.Saving("Saving the report", path.Trimmed(), func(*task.Job) ([]byte, error) {
			return []byte(report), nil
		}), nil
	})
}
