package welcome

import (
	"fmt"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// AskToCheck shows the form that checks a vault while it is locked, and offers to repair any damage.
func AskToCheck(needs Needs, path string, finished Finished) {
	w := needs.Window
	f := newSignInForm(needs)
	vault := w.Entry(path, "")
	backup := w.Entry("", "the newest automatic one, unless you name another")
	earlier := w.Masked("only for a backup that you name, if it is another")
	items := append(ui.Items{ui.Item("Vault", w.BrowseToOpen(vault))}, f.items("Passphrase")...)
	items = append(items,
		ui.Item("Backup for a repair", w.BrowseToOpen(backup)),
		ui.Item("Backup's passphrase", earlier),
		ui.Item("", ui.Aside("Everything in the vault is read and verified. Nothing is changed until you have seen "+
			"what is damaged, and agreed to a repair.")),
	)
	w.Form("Check the vault", "Check", items, func(form *ui.Form) {
		other := earlier.Secret()
		options := station.RepairOptions{Vault: vault.Trimmed(), SignIn: f.signIn(), Backup: backup.Trimmed()}
		options.Earlier = func() (p25.Secret, error) { return other, nil }
		f.run(form, func() (func(), error) {
			defer options.Passphrase.Wipe()
			defer other.Wipe()
			return needs.checkAndRepair(options, finished)
		})
	}).StartAt(f.passphrase)
}

func (n Needs) checkAndRepair(options station.RepairOptions, finished Finished) (then func(), err error) {
	report, err := station.CheckVault(options.Vault, options.SignIn)
	if err != nil || len(report.Damage) == 0 {
		return func() { finished(options.Vault, "The vault is sound.") }, err
	}
	ask := n.Dialogs.Asker(n.Dialogs.Context())
	q := station.Question{Action: "Repair " + text.Count(len(report.Damage), "damaged part")}
	q.Details = describeSome(report.Damage, func(d store.Damage) string { return ui.Sentence(d.String()) })
	if !ask(q) {
		return func() { finished(options.Vault, "The vault is damaged, and was not repaired.") }, nil
	}
	var notes []string
	officer := station.Officer{
		// The second question is only about what cannot be recovered.
		Confirm: func(q station.Question) bool { return q.Routine || ask(q) },
		Notice:  func(notice string) { notes = append(notes, notice) },
	}
	repaired, err := station.RepairVault(officer, options)
	marks := ui.Neutral.Marks(describeSome(repaired.Damage, station.DescribeFix))
	marks = append(marks, ui.Doubtful.Marks(append(notes, repaired.Notes...))...)
	return func() {
		finished(options.Vault, "Repaired. The damaged file is kept as "+repaired.Kept)
		n.Window.Tell("The vault was repaired", ui.Notes(marks))
	}, err
}

// describeSome keeps a dialog within the window. The log has the whole list.
func describeSome(damage []store.Damage, describe func(store.Damage) string) (lines []string) {
	const most = 10
	for _, d := range damage[:min(len(damage), most)] {
		lines = append(lines, describe(d))
	}
	if len(damage) > most {
		lines = append(lines, fmt.Sprintf("and %d more", len(damage)-most))
	}
	return lines
}
