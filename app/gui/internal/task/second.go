package task

import (
	"errors"

	"keywright/app/gui/internal/kit"
	"keywright/app/station"
)

// askSecond gets the second officer of the two-person rule, from off the UI thread.
func (r *Runner) askSecond(right station.Right) (station.Second, error) {
	second := Await(r.ctx, r, func(answer func(station.Second)) *kit.Popup {
		name := r.Window.Entry("", "")
		passphrase := r.Window.Masked("")
		items := kit.Items{
			kit.Item("", kit.Paragraph("Under the two-person rule, it takes two officers to "+string(right)+
				". The log names both.")),
			kit.Item("Second officer", name),
			kit.Item("Their passphrase", passphrase),
		}
		form := r.Window.Form("A second officer is needed", "Continue", items, func(form *kit.Form) {
			if name.Trimmed() == "" {
				form.Complain(errors.New("give the second officer's name"))
				return
			}
			form.Close()
			answer(station.Second{Name: name.Trimmed(), Passphrase: passphrase.Secret()})
		})
		form.Dismiss = func() {
			form.Close()
			answer(station.Second{})
		}
		return form.Popup
	})
	if second.Name == "" {
		return second, station.ErrDeclined
	}
	return second, nil
}
