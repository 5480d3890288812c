package views

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
)

// LinkNames says each link as the kind of cable that it is.
var LinkNames = map[station.Link]string{
	station.Auto:        "Detect automatically",
	station.Native:      "A Keywright radio's own cable",
	station.KFDshield:   "KFDshield, KFDmicro, KFDnano or KFDpico adapter",
	station.KFD100:      "KFD100 adapter",
	station.DLI:         "Network, standard",
	station.DLIMotorola: "Network, Motorola",
}

// LinkChoice is a pick list of the kinds of cable. The function gives the choice.
func LinkChoice(selected station.Link) (*ui.Select, func() station.Link) {
	links := station.Links()
	var names []string
	for _, link := range links {
		names = append(names, LinkNames[link])
	}
	choice := ui.Choose(LinkNames[selected], names...)
	return choice, func() station.Link { return links[choice.SelectedIndex()] }
}

// CheckingCable is a task that follows the chain from a port to its radio's
// keys, changes nothing, and shows what it found.
func CheckingCable(tasks *task.Runner, at station.Target, checked func(station.Checkup)) task.Task {
	return task.New("Checking the cable", func(j *task.Job) error {
		at.Officer = j.Officer
		checkup, err := j.Doctor(j.Ctx, at)
		verdict := VerdictOn(checkup)
		j.Say(verdict.Mood, "%s", verdict.Words)
		j.Then = func() {
			checked(checkup)
			showCheckup(tasks, checkup, func() { tasks.Run(CheckingCable(tasks, at, checked)) })
		}
		return err
	}).UsingCable()
}

// VerdictOn sums a check up.
func VerdictOn(checkup station.Checkup) ui.Mark {
	isLimit := func(c station.Check) bool { return c.Result == station.CheckLimited }
	switch {
	case !checkup.OK:
		return ui.Bad.Mark("The connection does not work")
	case slices.ContainsFunc(checkup.Checks, isLimit):
		return ui.Doubtful.Mark("The connection works, with limits")
	}
	return ui.Good.Mark("The connection works")
}

var checkMoods = map[station.CheckResult]ui.Mood{
	station.CheckPassed:  ui.Good,
	station.CheckLimited: ui.Doubtful,
	station.CheckFailed:  ui.Bad,
}

func showCheckup(tasks *task.Runner, checkup station.Checkup, again func()) {
	chain := container.New(layout.NewFormLayout())
	for _, check := range checkup.Checks {
		found := ui.Column(ui.Note(checkMoods[check.Result], check.Found))
		for _, advice := range check.Try {
			found.Add(ui.Note(ui.Neutral, "Try: "+advice))
		}
		chain.Add(ui.Quiet(ui.Sentence(check.Name)))
		chain.Add(found)
	}

	w := tasks.Window
	report := checkup.String() + "\n"
	buttons := ui.Row(
		ui.Flat(w.Button("Copy the report", theme.ContentCopyIcon(), func() { copyReport(tasks, report) })),
		ui.Flat(w.Button("Save the report…", theme.DocumentSaveIcon(), func() { saveReport(tasks, report) })),
		ui.Quiet("The report holds no key, and is safe to include in a bug report."),
	)
	body := ui.Column(chain, buttons)
	w.Present(VerdictOn(checkup).Words, ui.TableWidth, body, ui.Action{Label: "Check again", Do: again})
}

func copyReport(tasks *task.Runner, report string) {
	fyne.CurrentApp().Clipboard().SetContent(report)
	tasks.Bar.Say(ui.Good.Mark("Copied the report"))
}

func saveReport(tasks *task.Runner, report string) {
	path, pathItem := tasks.Window.SaveAs("keywright-check.txt")
	tasks.Form("Save the report", "Save", ui.Items{pathItem}, func() (task.Task, error) {
		return task.Saving("Saving the report", path.Trimmed(), func(*task.Job) ([]byte, error) {
			return []byte(report), nil
		}), nil
	})
}
