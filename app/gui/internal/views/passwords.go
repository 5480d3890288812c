package views

import (
	"cmp"

	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/serialproto/native"
)

// PasswordKind is a pick list of a radio's passwords.
func PasswordKind() *ui.Select {
	return ui.Choose("", native.UserPassword, native.ZonePassword, native.ModulePassword)
}

// AskPasswords shows the form that reveals a radio's password, or keeps one for its next write.
func AskPasswords(tasks *task.Runner, radio string) {
	const (
		reveal = "Show the present one (this is logged)"
		plan   = "Set a new one, for when it is next keyed"
	)
	kind := PasswordKind()
	action := widget.NewRadioGroup([]string{reveal, plan}, nil)
	action.Selected = reveal
	action.Required = true
	typed := tasks.Window.Masked("empty to generate one")
	items := ui.Items{ui.Item("Kind", kind), ui.Item("", action), ui.Item("New password", typed)}

	tasks.Form("Passwords of "+radio, "Continue", items, func() (task.Task, error) {
		which := native.Password(kind.Selected)
		name := "The " + kind.Selected + " password"
		if action.Selected == reveal {
			return task.New(name, func(j *task.Job) error { return revealPassword(j, tasks.Window, radio, which) }), nil
		}
		value := typed.Secret()
		if value.Len() == 0 {
			value = station.GeneratePassword(which)
		}
		return task.New(name, func(j *task.Job) error {
			defer value.Wipe()
			return j.PlanPassword(radio, which, value)
		}), nil
	})
}

func revealPassword(j *task.Job, w *ui.Window, radio string, which native.Password) error {
	held, pending, err := j.RevealPassword(radio, which)
	j.Then = func() {
		defer held.Wipe()
		defer pending.Wipe()
		shown := ui.Column(ui.Aside("The radio has now:"), ui.Heading(cmp.Or(string(held.Reveal()), "none")))
		if pending.Len() > 0 {
			shown.Add(ui.Aside("Once it is next keyed:"))
			shown.Add(ui.Heading(string(pending.Reveal())))
		}
		w.Tell("The "+string(which)+" password of "+radio, shown)
	}
	return err
}
