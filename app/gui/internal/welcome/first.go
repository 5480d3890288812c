package welcome

import (
	"errors"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
)

// askOwnPassphrase stands between a new officer and the vault, until they have a passphrase that nobody else chose.
func (s *screen) askOwnPassphrase(vault Vault) {
	passphrase := views.AskNewPassphrase(s.Window, "New passphrase", vault.Station.Operator)
	const advice = "Someone else chose the passphrase that you just gave. The log puts your name on whatever is done " +
		"with yours, so choose one that only you know."
	items := append(passphrase.Items, ui.Item("", ui.Aside(advice)))
	form := s.Window.Form("Choose your own passphrase", "Continue", items, func(form *ui.Form) {
		given := s.passphrase.Secret()
		defer given.Wipe()
		chosen, err := passphrase.Secret()
		if err == nil && chosen.Equal(given) {
			err = errors.New("that is the one that you were given; choose another")
		}
		if err != nil {
			chosen.Wipe()
			form.Complain(err)
			return
		}
		form.Close()
		s.setOpening(true)
		s.Background(func() func() {
			defer chosen.Wipe()
			err := vault.Station.ChangePassphrase(chosen)
			if err != nil {
				_ = vault.Close()
			}
			return func() { s.opened(vault, err) }
		})
	})
	form.Dismiss = func() {
		form.Close()
		s.passphrase.SetText("")
		s.say(ui.Neutral.Mark("The vault stays locked until you choose your own passphrase."))
		s.Background(func() func() {
			_ = vault.Close() // nothing was done in it
			return func() {}
		})
	}
}
