package welcome

import (
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
)

// askForSheet sets a custodian's new passphrase by the recovery sheet.
func (s *screen) askForSheet() {
	w := s.Window
	code := w.Entry("", "eight groups of four")
	name := w.Entry(s.operator.Trimmed(), "")
	passphrase := views.AskNewPassphrase(w, "New passphrase", name.Trimmed)
	const advice = "The recovery sheet works once, for a custodian. Anyone else asks a custodian to remove them " +
		"and add them again. With neither, nothing can open the vault."
	items := append(ui.Items{ui.Item("Recovery code", code), ui.Item("Custodian", name)}, passphrase.Items...)
	w.Form("Forgot your passphrase?", "Set it", append(items, ui.Item("", ui.Aside(advice))), func(form *ui.Form) {
		chosen, err := passphrase.Secret()
		if err != nil {
			form.Complain(err)
			return
		}
		path, typed, custodian := s.path.Trimmed(), code.Secret(), name.Trimmed()
		form.Close()
		s.Background(func() func() {
			defer chosen.Wipe()
			defer typed.Wipe()
			err := station.UseSheet(path, typed, custodian, chosen)
			return func() { s.sheetUsed(form, custodian, err) }
		})
	})
}

func (s *screen) sheetUsed(form *ui.Form, custodian string, err error) {
	if err != nil {
		form.Show()
		form.Complain(err)
		return
	}
	s.operator.SetText(custodian)
	s.passphrase.SetText("")
	s.say(ui.Good.Mark("Unlock with the new passphrase. The sheet is used up: make another under Officers and kits."))
}
