package welcome

import (
	"context"
	"errors"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/store"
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
	s.openOwn(func(path string, in station.SignIn) (*station.Station, error) {
		return station.Create(path, in.Passphrase, in.Operator)
	})
}

func (s *screen) unlock() { s.openOwn(station.OpenAs) }

func (s *screen) openOwn(how func(path string, in station.SignIn) (*station.Station, error)) {
	path := s.path.Trimmed()
	in := station.SignIn{Operator: s.operator.Trimmed(), Passphrase: s.passphrase.Secret()}
	in.Factor = s.Dialogs.Factor(s.factor.Trimmed())
	s.open(path, "Unlocking…", func() (Vault, error) {
		defer in.Passphrase.Wipe()
		st, err := how(path, in)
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
	if errors.Is(err, store.ErrFactor) && !s.asksFactor {
		s.asksFactor = true
		s.showUnlock()
	}
	if err != nil {
		s.say(wording.Failure(err))
		return
	}
	if vault.Station.SignedIn().Provisional {
		s.askOwnPassphrase(vault)
		return
	}
	s.passphrase.Text = ""
	s.again.Text = ""
	if !vault.IsDemo() {
		remember(s.Preferences, vault.Station, s.factor.Trimmed())
	}
	s.Unlocked(vault)
}
