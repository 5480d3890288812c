package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

func (a *app) backup() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		path := args[0]
		if err := a.checkOutput(path, true); err != nil {
			return err
		}
		return a.done(s.Backup(a.officer(), path), "Backed the vault up to %s.", path)
	}
	return a.vaultCommand("backup FILE", "Write a verified copy of the vault", run)
}

func (a *app) backupFolder() *cobra.Command {
	var off bool
	run := func(s *station.Station, args []string) error {
		if off && len(args) > 0 {
			return usage("give a folder or --off, not both")
		}
		if off || len(args) > 0 {
			if err := s.SetBackupFolder(a.officer(), strings.Join(args, "")); err != nil {
				return err
			}
		}
		status, err := s.Backups()
		if err != nil {
			return err
		}
		return a.show(status, func() {
			if status.Folder == "" {
				a.say("Backups are not automatic.")
			}
			a.field("Folder", status.Folder)
			a.field("Last backup", when(status.Last))
			a.note(status.Warning(wording))
		})
	}
	c := a.vaultCommand("backups [FOLDER]", "Show or choose the folder in which backups are made automatically", run)
	c.Flags().BoolVar(&off, "off", false, "stop making them")
	return c
}

// backUpIfDue ends each command that opened the vault. Its failure does not undo the command's work.
func (a *app) backUpIfDue(s *station.Station) {
	if _, err := s.BackUpIfDue(a.officer()); err != nil {
		a.note(wording.Explain(err))
	}
}

// otherPassphrase returns a function that asks for the passphrase of the other copy, if there is a way to.
func (a *app) otherPassphrase(file, flag, prompt string) func() (p25.Secret, error) {
	return func() (p25.Secret, error) {
		if file == "" && !a.interactive() {
			return p25.Secret{}, nil
		}
		return a.passphrase(file, flag, prompt, false)
	}
}

func (a *app) restore() *cobra.Command {
	var currentFile, officersFrom string
	run := func(args []string) (err error) {
		chosen := store.Copy(officersFrom)
		if chosen != "" && chosen != store.BackupCopy && chosen != store.ReplacedCopy {
			return usage("--officers-from is backup or vault, not %q", officersFrom)
		}
		options := station.RestoreOptions{Backup: args[0], Vault: a.vaultPath(), AskSecond: a.askSecond}
		options.Current = a.otherPassphrase(currentFile, "--current-passphrase-file",
			"The vault has another passphrase. Give that (or Enter, to go without)")
		options.ChooseOfficers = func(fork station.Fork) (store.Copy, error) { return a.chooseOfficers(fork, chosen) }
		passphrase, err := a.passphrase(a.passphrasePath(), "--passphrase-file", "The backup's passphrase", false)
		if err != nil {
			return err
		}
		defer passphrase.Wipe()
		options.SignIn = a.signIn(passphrase)
		kept, err := station.RestoreBackup(a.officer(), options)
		if kept != "" {
			a.note("the replaced vault is kept as " + kept)
		}
		return a.done(err, "Restored %s.", a.vaultPath())
	}
	c := a.command("restore FILE", "Put a backup in place of the vault", run)
	c.Flags().StringVar(&currentFile, "current-passphrase-file", "",
		"read the vault's present passphrase from `FILE`, if that is not the backup's")
	c.Flags().StringVar(&officersFrom, "officers-from", "",
		"keep the officers of this `COPY`, backup or vault, if they were changed separately in each")
	return c
}

// chooseOfficers is not answered by --yes, since either answer may bring a removed officer back.
func (a *app) chooseOfficers(fork station.Fork, chosen store.Copy) (store.Copy, error) {
	if chosen != "" || !a.interactive() {
		return chosen, nil
	}
	a.warn("The officers were changed separately in each copy.\n  backup: %s\n  vault: %s",
		station.DescribeStaff(fork.Backup), station.DescribeStaff(fork.Vault))
	_, _ = fmt.Fprint(os.Stderr, "Keep those of which? [backup/vault] ")
	answer, err := a.await(readLine)
	chosen = store.Copy(strings.ToLower(string(answer)))
	if err == nil && chosen != store.BackupCopy && chosen != store.ReplacedCopy {
		err = station.ErrDeclined
	}
	return chosen, err
}

func (a *app) checkVault() *cobra.Command {
	run := func([]string) error {
		passphrase, err := a.vaultPassphrase()
		if err != nil {
			return err
		}
		defer passphrase.Wipe()
		report, err := station.CheckVault(a.vaultPath(), a.signIn(passphrase))
		if err != nil {
			return err
		}
		err = a.show(report, func() {
			for _, d := range report.Damage {
				a.say("damaged: %v", d)
			}
			if len(report.Damage) == 0 {
				a.say("The vault is sound.")
				a.printGaps(report.Gaps)
			}
		})
		if err != nil || len(report.Damage) == 0 {
			return err
		}
		return fmt.Errorf("the vault has %s; repair it with `kwctl vault repair`",
			text.Count(len(report.Damage), "damaged part"))
	}
	return a.command("check", "Read and verify everything in the vault, and name what is damaged", run)
}

func (a *app) printGaps(gaps []store.Gap) {
	for _, gap := range gaps {
		a.say("note: the log has a marked gap at entry %s, from an earlier repair", gap.Numbers())
	}
}

func (a *app) repairVault() *cobra.Command {
	var backup, backupFile string
	run := func([]string) error {
		passphrase, err := a.vaultPassphrase()
		if err != nil {
			return err
		}
		defer passphrase.Wipe()
		options := station.RepairOptions{Vault: a.vaultPath(), SignIn: a.signIn(passphrase), Backup: backup}
		options.Earlier = func() (p25.Secret, error) {
			return a.passphrase(backupFile, "--backup-passphrase-file", "The backup's passphrase", false)
		}
		repaired, err := station.RepairVault(a.officer(), options)
		if err != nil {
			return err
		}
		return a.show(repaired, func() { a.printRepair(repaired) })
	}
	c := a.command("repair", "Rebuild a damaged vault from all that verifies, and list what is set aside", run)
	c.Flags().StringVar(&backup, "from", "",
		"take lost rows from this `BACKUP`, where they are provably current (default: the newest automatic one)")
	c.Flags().StringVar(&backupFile, "backup-passphrase-file", "",
		"read the backup's passphrase from `FILE`, if that is not the vault's")
	return c
}

func (a *app) printRepair(repaired station.Repaired) {
	if len(repaired.Damage) == 0 {
		a.say("The vault is sound, and was left alone.")
		return
	}
	a.say("Repaired the vault.")
	for _, d := range repaired.Damage {
		a.say("  %s", station.DescribeFix(d))
	}
	a.field("Backup used", repaired.Backup)
	a.field("Damaged file", repaired.Kept)
	a.bullets("note", repaired.Notes)
}

func (a *app) oldCopies() *cobra.Command {
	var remove bool
	run := func(s *station.Station, _ []string) (err error) {
		var copies []string
		format := "%s"
		if remove {
			format = "Deleted %s"
			copies, err = s.DeleteOutdatedCopies(a.officer())
		} else {
			copies, err = s.OutdatedCopies()
		}
		if err != nil {
			return err
		}
		return a.show(append([]string{}, copies...), func() {
			for _, path := range copies {
				a.say(format, path)
			}
		})
	}
	c := a.vaultCommand("copies", "List the copies beside the vault that a former passphrase still opens", run)
	c.Flags().BoolVar(&remove, "delete", false, "delete them")
	return c
}

// offerToDeleteCopies follows a revocation. It is not answered by --yes, since the copies may be someone's backups.
func (a *app) offerToDeleteCopies(s *station.Station) {
	copies, err := s.OutdatedCopies()
	if err != nil || len(copies) == 0 {
		return
	}
	if !a.yes && a.interactive() && s.May(station.MayKeepVault) {
		_, err := s.DeleteOutdatedCopies(a.officer())
		if err != nil && !errors.Is(err, station.ErrDeclined) {
			a.note(wording.Explain(err))
		}
		return
	}
	for _, path := range copies {
		a.note("a former passphrase still opens " + path)
	}
	a.note("a custodian can delete those with `kwctl vault copies --delete`")
}

// revoked is done, for a change after which older copies open in a way that the vault does not.
func (a *app) revoked(s *station.Station, err error, format string, args ...any) error {
	if err := a.done(err, format, args...); err != nil {
		return err
	}
	a.offerToDeleteCopies(s)
	return nil
}
