package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"keywright/app/station"
)

func (a *app) initCommand() *cobra.Command {
	run := func([]string) error {
		path := a.vaultPath()
		if exists(path) {
			return fmt.Errorf("%s already exists, and was left alone; use it, or name another with --vault", path)
		}
		passphrase, err := a.newPassphrase(a.passphrasePath(), "--passphrase-file", "New vault passphrase", a.operatorName())
		if err != nil {
			return err
		}
		defer passphrase.Wipe()
		s, err := station.Create(path, passphrase, a.operatorName())
		if err != nil {
			return err
		}
		return a.done(s.Close(), "Made the vault %s. "+
			"A forgotten passphrase loses it, unless you print a sheet with `kwctl recovery sheet`.", path)
	}
	return a.command("init", "Make a new vault", run)
}

func (a *app) demoCommand() *cobra.Command {
	run := func([]string) error {
		demo, err := station.NewDemo()
		if err != nil {
			return err
		}
		a.cleanup = append(a.cleanup, demo.Close)
		var steps []string
		failure := demo.Run(a.ctx, func(step string) {
			steps = append(steps, step)
			if !a.json {
				a.say("%s", step)
			}
		})
		if err := a.showJSON(steps); err != nil {
			return err
		}
		return failure
	}
	return a.command("demo", "Do the whole job in a scratch vault, with simulated radios", run)
}

func (a *app) vaultCommands() *cobra.Command {
	return group("vault", "Back up, check, repair and restore the vault",
		a.changePassphrase(), a.backup(), a.backupFolder(), a.restore(), a.checkVault(), a.repairVault(),
		a.oldCopies(), a.recipient(), a.agency())
}

func (a *app) changePassphrase() *cobra.Command {
	var file string
	run := func(s *station.Station, _ []string) error {
		next, err := a.newPassphrase(file, "--new-passphrase-file", "New vault passphrase", s.Operator())
		if err != nil {
			return err
		}
		defer next.Wipe()
		return a.revoked(s, s.ChangePassphrase(next),
			"Changed the passphrase. The old one still opens older backups, and nothing newer.")
	}
	c := a.vaultCommand("passphrase", "Change your passphrase, and replace the vault's keys", run)
	addNewPassphraseFlag(c, &file)
	return c
}

func (a *app) recipient() *cobra.Command {
	run := func(s *station.Station, _ []string) error {
		address, _, err := s.Address()
		if err != nil {
			return err
		}
		return a.showLine(address, "%s", address)
	}
	return a.vaultCommand("recipient", "Print the address to which another vault can send keys or a kit", run)
}

func (a *app) agency() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		if len(args) > 0 {
			if err := s.SetAgency(args[0]); err != nil {
				return err
			}
		}
		name, err := s.Agency()
		if err != nil {
			return err
		}
		return a.showLine(name, "%s", name)
	}
	return a.vaultCommand("agency [NAME]", "Show or set the agency's name, which heads the reports", run)
}
