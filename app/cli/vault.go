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
		passphrase, err := a.passphrase(a.passphrasePath(), "--passphrase-file", "New vault passphrase", true)
		if err != nil {
			return err
		}
		defer passphrase.Wipe()
		s, err := station.Create(path, passphrase, a.operatorName())
		if err != nil {
			return err
		}
		return a.done(s.Close(), "Made the vault %s. Its passphrase cannot be recovered, so keep it safe.", path)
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
	return group("vault", "Look after the vault", a.changePassphrase(), a.backup(), a.restore(), a.recipient())
}

func (a *app) changePassphrase() *cobra.Command {
	var file string
	run := func(s *station.Station, _ []string) error {
		next, err := a.passphrase(file, "--new-passphrase-file", "New vault passphrase", true)
		if err != nil {
			return err
		}
		defer next.Wipe()
		return a.done(s.ChangePassphrase(next), "Changed the passphrase. Older backups still open with the old one.")
	}
	c := a.vaultCommand("passphrase", "Change the vault's passphrase", run)
	c.Flags().StringVar(&file, "new-passphrase-file", "", "read the new passphrase from `FILE`")
	return c
}

func (a *app) backup() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		path := args[0]
		if err := a.checkOutput(path, true); err != nil {
			return err
		}
		return a.done(s.Backup(a.officer(), path), "Backed the vault up to %s.", path)
	}
	return a.vaultCommand("backup FILE", "Write a consistent copy of the vault", run)
}

func (a *app) restore() *cobra.Command {
	run := func(args []string) error {
		passphrase, err := a.passphrase(a.passphrasePath(), "--passphrase-file", "The backup's passphrase", false)
		if err != nil {
			return err
		}
		defer passphrase.Wipe()
		kept, err := station.Restore(a.officer(), args[0], a.vaultPath(), passphrase, a.operatorName())
		if kept != "" {
			a.note("the replaced vault is kept as " + kept)
		}
		return a.done(err, "Restored %s.", a.vaultPath())
	}
	return a.command("restore FILE", "Put a backup in place of the vault", run)
}

func (a *app) recipient() *cobra.Command {
	run := func(s *station.Station, _ []string) error {
		address, err := s.Recipient()
		if err != nil {
			return err
		}
		return a.showLine(address, "%s", address)
	}
	return a.vaultCommand("recipient", "Print the address to which another vault can transfer keys", run)
}
