package officers

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/text"
	"keywright/store"
)

var duties = map[store.Role]string{
	store.Custodian: "Everything",
	store.Loader:    "Key, audit and zeroize radios, and report a loss",
	store.Auditor:   "Read records and verify the log; opens no key",
}

const managers = station.MayManageOfficers

func (s *Screen) staff() fyne.CanvasObject {
	staff := s.Records.Staff
	list := ui.NewList(s.Window, "",
		ui.Col("Officer", 2, func(o store.Officer) string { return o.Name }),
		ui.Col("Role", 1.2, func(o store.Officer) string { return ui.Sentence(string(o.Role)) }),
		ui.Col("May", 4, func(o store.Officer) string { return duties[o.Role] }),
		ui.Col("Signs in with", 2.2, signsInWith),
		ui.Col("Since", 1.6, func(o store.Officer) string { return ui.When(o.Added) }),
	)
	list.Set(staff.Officers)
	hasFactor := s.Tasks.Station.SignedIn().SecondFactor
	isAlone := len(staff.Officers) < 2
	actions := ui.Row(s.Window.Buttons(
		ui.Action{Label: "Add an officer…", Icon: theme.ContentAddIcon(), Do: s.add, Needs: managers},
		ui.Action{Label: "Remove an officer…", Do: s.remove, Needs: managers, Hidden: isAlone},
		ui.Action{Label: "Change my passphrase…", Do: s.ChangePassphrase},
		ui.Action{Label: "Add a second factor…", Do: s.addFactor, Hidden: hasFactor},
		ui.Action{Label: "Remove my second factor…", Do: s.removeFactor, Hidden: !hasFactor},
	)...)
	panels := container.NewGridWithColumns(2, s.sheetPanel(staff), s.rulePanel(staff))
	return ui.Sides{Top: ui.Inset(4, actions), Bottom: panels}.Around(ui.Card(list))
}

func signsInWith(o store.Officer) string {
	switch {
	case o.SecondFactor:
		return "Two factors"
	case o.Provisional:
		return "A first passphrase"
	}
	return "Their passphrase"
}

func (s *Screen) sheetPanel(staff store.Staff) fyne.CanvasObject {
	state := ui.Doubtful.Mark("None: a forgotten passphrase could lose the fleet")
	if !staff.Sheet.IsZero() {
		state = ui.Good.Mark("Made " + ui.When(staff.Sheet))
	}
	return s.panel("Recovery sheet", state,
		"A printed code that sets a new passphrase for a custodian, once. Whoever has it and the vault has every key.",
		ui.Action{Label: "Make a sheet…", Do: s.MakeSheet, Needs: managers},
		ui.Action{Label: "Revoke the sheet…", Do: s.revokeSheet, Needs: managers, Hidden: staff.Sheet.IsZero()},
	)
}

func (s *Screen) rulePanel(staff store.Staff) fyne.CanvasObject {
	state := ui.Neutral.Mark("Off")
	label := "Turn the rule on"
	if staff.TwoPersonRule {
		state = ui.Good.Mark("On")
		label = "Turn the rule off"
	}
	if len(staff.Officers) < 2 {
		state = ui.Neutral.Mark("Off; it needs a second officer")
	}
	turn := func() {
		s.Tasks.Run(task.New("Setting the two-person rule", func(j *task.Job) error {
			return j.SetTwoPersonRule(j.Officer, !staff.TwoPersonRule)
		}))
	}
	return s.panel("Two-person rule", state,
		"Exporting or destroying keys, showing a secret, restoring and changing officers then need "+
			"a second officer's passphrase.",
		ui.Action{Label: label, Do: turn, Needs: managers, Hidden: len(staff.Officers) < 2},
	)
}

func (s *Screen) add() {
	name := s.Window.Entry("", "")
	duty := ui.Aside("")
	role := ui.Choose(store.Loader, store.Roles()...)
	role.OnChanged = func(chosen string) { duty.SetText(duties[store.Role(chosen)]) }
	role.OnChanged(role.Selected)
	passphrase := views.AskNewPassphrase(s.Window, "Their passphrase", name.Trimmed)
	items := ui.Items{ui.Item("Name", name), ui.Item("Role", role), ui.Item("May", duty)}
	items = append(items, passphrase.Items...)
	items = append(items, ui.Item("", ui.Aside("They choose their own passphrase when they first sign in.")))
	if len(s.Records.Staff.Officers) < 2 {
		const advice = "From now on each officer unlocks the vault under their own name. Yours is %q."
		items = append(items, ui.Item("", ui.Aside(fmt.Sprintf(advice, s.Tasks.Station.Operator()))))
	}
	s.Tasks.Form("Add an officer", "Add", items, func() (task.Task, error) {
		added := store.Officer{Name: name.Trimmed(), Role: store.Role(role.Selected)}
		chosen, err := passphrase.Secret()
		return task.New("Adding an officer", func(j *task.Job) error {
			defer chosen.Wipe()
			j.Say(ui.Good, "Added %s %s", added.Role, added.Name)
			return j.AddOfficer(added.Name, added.Role, chosen)
		}), err
	})
}

// remove leaves out the officer who has signed in, whose window would stop working.
func (s *Screen) remove() {
	var names []string
	for _, officer := range s.Records.Staff.Officers {
		if officer.Name != s.Tasks.Station.Operator() {
			names = append(names, officer.Name)
		}
	}
	who := ui.Choose("", names...)
	s.Tasks.Form("Remove an officer", "Continue", ui.Items{ui.Item("Officer", who)}, func() (task.Task, error) {
		name := who.Selected
		return task.New("Removing "+name, func(j *task.Job) error {
			removal, err := j.RemoveOfficer(j.Officer, name)
			j.Say(ui.Good, "Removed %s, whose passphrase opens nothing from now on. The radios' keys are as they were.", name)
			j.Then = func() { s.offerRotation(removal) }
			return afterRevoking(j, err)
		}), nil
	})
}

func (s *Screen) offerRotation(removal station.Removal) {
	if len(removal.Seen) == 0 {
		return
	}
	count := text.Count(len(removal.Seen), "key")
	seen := fmt.Sprintf("%s could have seen %s: %s", removal.Name, count, text.Some(removal.Seen))
	details := append([]ui.Mark{ui.Doubtful.Mark(seen)}, ui.Neutral.Marks(removal.Notes)...)
	if len(removal.Active) == 0 {
		s.Window.Tell(removal.Name+" was removed", ui.Notes(details))
		return
	}
	q := ui.Question{Action: "Rotate the " + text.Count(len(removal.Active), "key") + " in use", Details: details}
	s.Window.Confirm(q, func(yes bool) {
		if yes {
			views.AskRotation(s.Tasks, s.Records, removal.Active, func() { s.GoToJob("") })
		}
	})
}

// ChangePassphrase asks the officer for their new one.
func (s *Screen) ChangePassphrase() {
	passphrase := views.AskNewPassphrase(s.Window, "New passphrase", s.Tasks.Station.Operator)
	s.Tasks.Form("Change your passphrase", "Change", passphrase.Items, func() (task.Task, error) {
		chosen, err := passphrase.Secret()
		return task.New("Changing the passphrase", func(j *task.Job) error {
			defer chosen.Wipe()
			j.Say(ui.Good, "Changed the passphrase. The old one still opens older backups, and nothing newer.")
			return afterRevoking(j, j.ChangePassphrase(chosen))
		}), err
	})
}

// MakeSheet asks where to write a recovery sheet.
func (s *Screen) MakeSheet() {
	path, pathItem := s.Window.SaveAs("recovery-sheet.pdf")
	advice := ui.Aside("Print it, delete the file, and lock the page away, apart from this laptop and its backups.")
	s.Tasks.Form("Make a recovery sheet", "Make", ui.Items{pathItem, ui.Item("", advice)}, func() (task.Task, error) {
		to := path.Trimmed()
		return task.New("Making the recovery sheet", func(j *task.Job) error {
			if err := j.MayWrite(to); err != nil {
				return err
			}
			j.Say(ui.Good, "Wrote %s. Print it, and delete the file.", to)
			keep := func(sheet station.Sheet) error { return files.Write(to, sheet.PDF) }
			return afterRevoking(j, j.MakeSheet(j.Officer, keep))
		}), nil
	})
}

func (s *Screen) revokeSheet() {
	s.Tasks.Run(task.New("Revoking the recovery sheet", func(j *task.Job) error {
		return afterRevoking(j, j.RevokeSheet(j.Officer))
	}))
}
