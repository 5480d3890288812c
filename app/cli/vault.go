package cli

import (
	"cmp"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/serialproto/port"
)

func (a *app) initCommand() *cobra.Command {
	return a.command("init", "Make a new vault", func([]string) error {

		if _, err := os.Stat(a.vaultPath()); err == nil {
			return fmt.Errorf("%s already exists, and was left alone; use it, or name another with --vault", a.vaultPath())
		}
		passphrase, err := a.passphrase(a.passphrasePath(), "--passphrase-file", "New vault passphrase", true)
		if err != nil {
			return err
		}
		defer passphrase.Wipe()
		s, err := station.Create(a.vaultPath(), passphrase, a.operatorName())
		if err != nil {
			return err
		}
		return a.done(s.Close(), "Made the vault %s. Its passphrase cannot be recovered, so keep it safe.", a.vaultPath())
	})
}

func (a *app) demoCommand() *cobra.Command {
	return a.command("demo", "Do the whole job in a scratch vault, with two simulated radios", func([]string) error {
		demo, err := station.NewDemo()
		if err != nil {
			return err
		}
		a.cleanup = append(a.cleanup, demo.Close)
		var steps []string
		err = demo.Run(a.ctx, func(step string) {
			if steps = append(steps, step); !a.json {
				a.say("%s", step)
			}
		})
		return cmp.Or(err, a.show(steps, func() {}))
	})
}

func (a *app) portsCommand() *cobra.Command {
	return a.command("ports", "List serial ports and simulated radios, opening none", func([]string) error {
		ports, err := a.desk().Ports()
		return showTable(&a.console, ports, err, "PORT|DEVICE|USB ID|SERIAL", func(p port.Info) []any { return []any{p.Name, p.Product, p.USBID, p.Serial} })
	})
}

func (a *app) vaultCommands() *cobra.Command {
	var newFile string
	passphrase := a.vaultCommand("passphrase", "Change the vault's passphrase", func(s *station.Station, _ []string) error {
		next, err := a.passphrase(newFile, "--new-passphrase-file", "New vault passphrase", true)
		if err != nil {
			return err
		}
		defer next.Wipe()
		return a.done(s.ChangePassphrase(next), "Changed the passphrase. Older backups still open with the old one.")
	})
	passphrase.Flags().StringVar(&newFile, "new-passphrase-file", "", "read the new passphrase from `FILE`")

	backup := a.vaultCommand("backup FILE", "Write a consistent copy of the vault", func(s *station.Station, args []string) error {
		if err := a.checkOutput(args[0], true); err != nil {
			return err
		}
		return a.done(s.Backup(a.officer(), args[0]), "Backed the vault up to %s.", args[0])
	})
	restore := a.command("restore FILE", "Put a backup in place of the vault", func(args []string) error {
		passphrase, err := a.passphrase(a.passphrasePath(), "--passphrase-file", "The backup's passphrase", false)
		if err != nil {
			return err
		}
		defer passphrase.Wipe()
		kept, err := station.Restore(a.officer(), args[0], a.vaultPath(), passphrase, a.operatorName())
		if kept != "" {
			a.warn("note: the replaced vault is kept as %s", kept)
		}
		return a.done(err, "Restored %s.", a.vaultPath())
	})
	recipient := a.vaultCommand("recipient", "Print the address to which another vault can transfer keys", func(s *station.Station, _ []string) error {
		address, err := s.Recipient()
		if err != nil {
			return err
		}
		return a.show(address, func() { a.say("%s", address) })
	})
	return group("vault", "Look after the vault", passphrase, backup, restore, recipient)
}
