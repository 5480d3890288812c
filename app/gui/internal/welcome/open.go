package welcome

import (
	"context"
	"errors"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/serialproto/p25"
)

// Vault is an unlocked vault, whose station speaks in the window's words.
type Vault struct {
	Station *station.Station
	// demo is nil for the officer's own.
	demo *station.Demo
}

// IsDemo reports whether it is the demo's, which has no passphrase.
func (v Vault) IsDemo() bool { return v.demo != nil }

// Close locks the vault, or removes the demo's.
func (v Vault) Close() error {
	if v.IsDemo() {
		return v.demo.Close()
	}
	return v.Station.Close()
}

func (s *screen) create() {
	if err := ui.SamePassphrase(s.passphrase, s.again); err != nil {
		s.say(wording.Failure(err))
		return
	}
	s.openOwn(station.Create)
}

func (s *screen) unlock() { s.openOwn(station.Open) }

func (s *screen) openOwn(how func(path string, passphrase p25.Secret, operator string) (*station.Station, error)) {
	path := s.path.Trimmed()
	operator := s.operator.Trimmed()
	passphrase := s.passphrase.Secret()
	s.open(path, "Unlocking…", func() (Vault, error) {
		defer passphrase.Wipe()
		st, err := how(path, passphrase, operator)
		if err != nil {
			return Vault{}, err
		}
		st.Wording = wording.Remedies
		return Vault{Station: st}, nil
	})
}

func (s *screen) openDemo() { s.open("", "Making the demo fleet…", makeDemo) }

func makeDemo() (Vault, error) {
	demo, err := station.NewDemo()
	if err != nil {
		return Vault{}, err
	}
	demo.Wording = wording.Remedies
	if err := demo.Populate(context.Background()); err != nil {
		return Vault{}, errors.Join(err, demo.Close())
	}
	return Vault{Station: demo.Station, demo: demo}, nil
}

// open runs the slow part off the UI thread.
func (s *screen) open(path, doing string, work func() (Vault, error)) {
	if s.opening {
		return
	}
	s.MayOpen(path, s.operator.Trimmed(), func() {
		s.setOpening(true)
		s.say(ui.Neutral.Mark(doing))
		s.Background(func() func() {
			vault, err := work()
			return func() { s.opened(vault, err) }
		})
	})
}

func (s *screen) setOpening(opening bool) {
	s.opening = opening
	ui.Enable(!opening, s.demo, s.submit)
}

func (s *screen) opened(vault Vault, err error) {
	s.setOpening(false)
	if err != nil {
		s.say(wording.Failure(err))
		return
	}
	s.passphrase.Text = ""
	s.again.Text = ""
	if !vault.IsDemo() {
		remember(s.Preferences, vault.Station)
	}
	s.Unlocked(vault)
}

// AskToRestore shows the form that puts a backup in a vault's place, while no
// vault is unlocked. restored gets that vault's path, and what to tell the officer.
func AskToRestore(needs Needs, restored func(path, message string, notices []string)) {
	w := needs.Window
	backup := w.Entry("", "")
	typed := w.Masked("")
	vault := w.Entry(lastVault(needs.Preferences), "")
	name := w.Entry(lastOperator(needs.Preferences), "")
	present := w.Masked("only if it has changed since")
	items := ui.Items{
		ui.Item("Backup", w.BrowseToOpen(backup)),
		ui.Item("Your name", name),
		ui.Item("Its passphrase", typed),
		ui.Item("Present passphrase", present),
		ui.Item("Replaces", w.BrowseToSave(vault)),
		ui.Item("", ui.Aside("Names, plans, personalities and the log go back to the backup's. "+
			"Officers, compromises, losses, newer keys and what radios hold are carried over, as far as the vault can "+
			"be read; without its present passphrase, that is only compromises and losses. "+
			"The replaced vault is kept beside it.")),
	}
	w.Ask("Restore a backup", "Restore", items, func() error {
		from := backup.Trimmed()
		to := vault.Trimmed()
		passphrase := typed.Secret()
		current := present.Secret()
		operator := name.Trimmed()
		needs.Background(func() func() {
			defer passphrase.Wipe()
			defer current.Wipe()
			var notices []string
			agreeing := station.Officer{
				Confirm: func(station.Question) bool { return true }, // the form has said all that it would
				Notice:  func(notice string) { notices = append(notices, notice) },
			}
			kept, err := station.RestoreAcross(agreeing, from, to, passphrase, operator,
				func() (p25.Secret, error) { return current, nil })
			if err != nil {
				return func() { w.Fail("The backup was not restored", err) }
			}
			message := "Restored."
			if kept != "" {
				message += " The replaced vault is kept as " + kept
			}
			return func() { restored(to, message, notices) }
		})
		return nil
	})
}
