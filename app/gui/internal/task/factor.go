package task

import (
	"errors"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// Factor is the second factor in an identity file, or nil for no file.
func (r *Runner) Factor(path string) store.Factor {
	return station.IdentityFile(path, r.FactorPrompts())
}

// FactorPrompts lets an age plugin ask for a PIN or a touch, from off the UI thread.
func (r *Runner) FactorPrompts() *station.FactorPrompts {
	ask := func(q ui.Question) bool {
		return Await(r.ctx, r, func(answer func(bool)) *ui.Popup { return r.Window.Confirm(q, answer) })
	}
	return &station.FactorPrompts{
		DisplayMessage: func(_, message string) error {
			r.Post(func() { r.Window.Tell("Your token says", ui.Note(ui.Neutral, text.Printable(message))) })
			return nil
		},
		RequestValue: func(_, prompt string, _ bool) (string, error) {
			value := Await(r.ctx, r, func(answer func(string)) *ui.Popup { return r.askTokenValue(prompt, answer) })
			if value == "" {
				return "", errors.New("nothing was typed")
			}
			return value, nil
		},
		Confirm: func(_, prompt, yes, _ string) (bool, error) {
			return ask(ui.Question{Action: text.Printable(prompt), Verb: text.Printable(yes)}), nil
		},
	}
}

func (r *Runner) askTokenValue(prompt string, answer func(string)) *ui.Popup {
	box := r.Window.Masked("")
	items := ui.Items{ui.Item("It asks", ui.Paragraph(text.Printable(prompt))), ui.Item("Answer", box)}
	form := r.Window.Form("Your token", "Continue", items, func(form *ui.Form) {
		form.Close()
		answer(box.Text)
	})
	form.Dismiss = func() {
		form.Close()
		answer("")
	}
	return form.Popup
}
