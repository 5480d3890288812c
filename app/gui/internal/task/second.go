package task

import (
	"errors"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// AskSecond gets the second officer of the two-person rule, from a task's goroutine.
func (r *Runner) AskSecond(request station.SecondRequest) (station.Second, error) {
	if request.Refusal == nil {
		r.secondName = ""
	}
	second := Await(r.ctx, r, func(answer func(station.Second)) *ui.Popup { return r.showSecond(request, answer) })
	if second.Name == "" {
		return second, station.ErrDeclined
	}
	r.secondName = second.Name
	return second, nil
}

func (r *Runner) showSecond(request station.SecondRequest, answer func(station.Second)) *ui.Popup {
	name := r.Window.Entry(r.secondName, "")
	passphrase := r.Window.Masked("")
	factor := r.Window.Entry("", "its identity file, if they have one")
	items := ui.Items{ui.Item("To agree to", ui.Paragraph(ui.Sentence(request.Work)))}
	if r.output != "" {
		items = append(items, ui.Item("In the file", ui.Paragraph(text.Printable(r.output))))
	}
	items = append(items,
		ui.Item("Second officer", name),
		ui.Item("Their passphrase", passphrase),
		ui.Item("Their second factor", r.Window.BrowseToOpen(factor)),
		ui.Item("", ui.Aside("Under the two-person rule this takes two officers. The log names both.")),
	)
	form := r.Window.Form("A second officer is needed", "Continue", items, func(form *ui.Form) {
		if name.Trimmed() == "" {
			form.Complain(errors.New("give the second officer's name"))
			return
		}
		form.Close()
		answer(station.Second{Name: name.Trimmed(), Passphrase: passphrase.Secret(), Factor: r.Factor(factor.Trimmed())})
	})
	form.Dismiss = func() {
		form.Close()
		answer(station.Second{})
	}
	if request.Refusal != nil {
		form.Complain(request.Refusal)
	}
	if errors.Is(request.Refusal, store.ErrPassphrase) {
		r.Window.Canvas().Focus(passphrase)
	}
	return form.Popup
}
