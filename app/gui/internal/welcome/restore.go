package welcome

import (
	"errors"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Finished gets a vault's path after work on it while it was locked, and a line for the welcome screen.
type Finished func(path, message string)

// signInForm is the rows in which an officer signs in to a vault that is not open.
type signInForm struct {
	Needs
	name, passphrase, factor *ui.Entry
}

func newSignInForm(needs Needs) signInForm {
	w := needs.Window
	return signInForm{
		Needs:      needs,
		name:       w.Entry(lastOperator(needs.Preferences), ""),
		passphrase: w.Masked(""),
		factor:     w.Entry(needs.Preferences.String(factorPreference), "its identity file, if you have one"),
	}
}

func (f signInForm) items(passphraseLabel string) ui.Items {
	return ui.Items{
		ui.Item("Your name", f.name),
		ui.Item(passphraseLabel, f.passphrase),
		ui.Item("Second factor", f.Window.BrowseToOpen(f.factor)),
	}
}

// signIn has a passphrase for the caller to wipe.
func (f signInForm) signIn() station.SignIn {
	return station.SignIn{
		Operator:   f.name.Trimmed(),
		Passphrase: f.passphrase.Secret(),
		Factor:     f.Dialogs.Factor(f.factor.Trimmed()),
	}
}

// run closes a form, and does its work off the UI thread. If that fails, the form comes back as it was typed.
func (f signInForm) run(form *ui.Form, work func() (then func(), err error)) {
	form.Withdraw()
	f.Background(func() func() {
		then, err := work()
		if err == nil {
			return then
		}
		return func() {
			form.Show()
			if !errors.Is(err, station.ErrDeclined) {
				form.Complain(err)
			}
		}
	})
}

// AskToRestore shows the form that puts a backup in a vault's place, while no vault is unlocked.
func AskToRestore(needs Needs, finished Finished) {
	w := needs.Window
	f := newSignInForm(needs)
	backup := w.Entry("", "")
	present := w.Masked("only if it has changed since")
	vault := w.Entry(lastVault(needs.Preferences), "")
	items := append(ui.Items{ui.Item("Backup", w.BrowseToOpen(backup))}, f.items("Its passphrase")...)
	items = append(items,
		ui.Item("Present passphrase", present),
		ui.Item("Replaces", w.BrowseToSave(vault)),
		ui.Item("", ui.Aside("Names, plans, personalities and the log go back to the backup's. "+
			"The officers are those of the later copy. Compromises, losses, newer keys and what radios hold are carried "+
			"over, as far as the vault can be read; without its present passphrase, that is only compromises and losses. "+
			"The replaced vault is kept beside it.")),
	)
	w.Form("Restore a backup", "Restore", items, func(form *ui.Form) {
		current := present.Secret()
		options := station.RestoreOptions{
			Backup:         backup.Trimmed(),
			Vault:          vault.Trimmed(),
			SignIn:         f.signIn(),
			Current:        func() (p25.Secret, error) { return current, nil },
			AskSecond:      needs.Dialogs.AskSecond,
			ChooseOfficers: needs.chooseOfficers,
		}
		f.run(form, func() (func(), error) {
			defer options.Passphrase.Wipe()
			defer current.Wipe()
			return needs.restore(options, finished)
		})
	})
}

func (n Needs) restore(options station.RestoreOptions, finished Finished) (then func(), err error) {
	var notices []string
	agreeing := station.Officer{
		Confirm: func(station.Question) bool { return true }, // the form has said all that it would
		Notice:  func(notice string) { notices = append(notices, notice) },
	}
	kept, err := station.RestoreBackup(agreeing, options)
	message := "Restored."
	if kept != "" {
		message += " The replaced vault is kept as " + kept
	}
	return func() {
		finished(options.Vault, message)
		if len(notices) > 0 {
			n.Window.Tell("The backup was restored", ui.Notes(ui.Doubtful.Marks(notices)))
		}
	}, err
}

func (n Needs) chooseOfficers(fork station.Fork) (store.Copy, error) {
	chosen := task.Await(n.Dialogs.Context(), n.Dialogs, func(answer func(store.Copy)) (p *ui.Popup) {
		reply := func(chosen store.Copy) func() {
			return func() {
				p.Close()
				answer(chosen)
			}
		}
		w := n.Window
		body := ui.Column(
			ui.Paragraph("The officers were changed separately in each copy. Those you keep can open every key in both."),
			ui.Bold("The backup has"), ui.Paragraph(text.Printable(station.DescribeStaff(fork.Backup))),
			ui.Bold("The vault has"), ui.Paragraph(text.Printable(station.DescribeStaff(fork.Vault))),
		)
		p = w.Popup("Whose officers should stay?", ui.MessageWidth, body,
			w.Button("Cancel", nil, reply("")),
			w.Button("Keep the backup's", nil, reply(store.BackupCopy)),
			w.Button("Keep the vault's", nil, reply(store.ReplacedCopy)),
		)
		p.Dismiss = reply("")
		p.Show()
		return p
	})
	if chosen == "" {
		return "", station.ErrDeclined
	}
	return chosen, nil
}
