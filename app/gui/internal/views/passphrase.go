package views

import (
	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/serialproto/p25"
)

// NewPassphrase is the rows of a form in which an officer chooses a passphrase.
type NewPassphrase struct {
	first, again *ui.Entry
	// Items are the rows.
	Items ui.Items
}

// AskNewPassphrase makes the rows. officer gives the name of whoever it is for.
func AskNewPassphrase(w *ui.Window, label string, officer func() string) *NewPassphrase {
	p := &NewPassphrase{first: w.Masked(""), again: w.Masked("")}
	p.Items = ui.Items{ui.Item(label, WithStrength(p.first, officer)), ui.Item("Again", p.again)}
	return p
}

// WithStrength says under a box whether the passphrase in it is weak.
func WithStrength(box *ui.Entry, officer func() string) *fyne.Container {
	verdict := ui.NewBadge(ui.Mark{})
	box.OnChanged = func(typed string) {
		chosen := box.Secret()
		defer chosen.Wipe()
		switch {
		case typed == "":
			verdict.Set(ui.Neutral.Mark("Choose four or more unrelated words"))
		case station.PassphraseWarning(chosen, officer()) != "":
			verdict.Set(ui.Doubtful.Mark("Weak: whoever copies the vault could guess it"))
		default:
			verdict.Set(ui.Good.Mark("Hard to guess"))
		}
	}
	box.OnChanged(box.Text)
	return ui.Column(box, verdict)
}

// Secret is the passphrase, if it was typed alike twice, for the caller to wipe.
func (p *NewPassphrase) Secret() (p25.Secret, error) {
	if err := ui.SamePassphrase(p.first, p.again); err != nil {
		return p25.Secret{}, err
	}
	return p.first.Secret(), nil
}
