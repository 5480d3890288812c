package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/text"
	"keywright/serialproto/p25"
)

func (a *app) showImport(path, noun string, dryRun bool, result station.Imported, err error) error {
	if err != nil {
		return fmt.Errorf("%w\nNothing was imported", inFile(path, err))
	}
	for _, note := range result.Notes {
		a.warn("note: %s", note)
	}
	return a.show(result, func() {
		a.say("%s %s; %d updated, %d already there.", map[bool]string{true: "Would add", false: "Added"}[dryRun],
			text.Count(len(result.Added), noun), len(result.Updated), len(result.Present))
		if dryRun {
			a.bullets("add", result.Added)
			a.bullets("update", result.Updated)
		}
	})
}

func (a *app) importKeys() *cobra.Command {
	var options station.KeyImport
	var passphraseFile string
	c := a.vaultCommand("import FILE", "Import keys from CSV, xlsx, a KFDtool .ekc, or another vault's transfer", func(s *station.Station, args []string) error {
		data, err := files.Read(args[0], station.MaxFileSize)
		if err != nil {
			return err
		}
		defer clear(data)
		options.Passphrase = func() (p25.Secret, error) {
			return a.passphrase(passphraseFile, "--file-passphrase-file", "The container's passphrase", false)
		}
		result, err := s.ImportKeys(data, options)
		return a.showImport(args[0], "key", options.DryRun, result, err)
	})
	c.Flags().StringVar(&passphraseFile, "file-passphrase-file", "", "read a container's passphrase from `FILE`")
	c.Flags().BoolVar(&options.FixParity, "fix-parity", false, "set DES parity bits instead of refusing the key")
	c.Flags().BoolVar(&options.DryRun, "dry-run", false, "say what would be imported, and change nothing")
	return c
}

// exportCommand writes the chosen keys, or all active ones, to a file.
func (a *app) exportCommand(use, short string, export func(*station.Station, station.Selection) ([]byte, []string, error)) *cobra.Command {
	var sel station.Selection
	c := a.vaultCommand(use, short, func(s *station.Station, args []string) error {
		if err := a.checkOutput(args[0], true); err != nil {
			return err
		}
		sel.Names = args[1:]
		file, names, err := export(s, sel)
		if err == nil {
			err = files.Write(args[0], file)
		}
		return a.done(err, "Wrote %s to %s.", text.Count(len(names), "key"), args[0])
	})
	addSelection(c, &sel)
	return c
}

func (a *app) exportKeys() *cobra.Command {
	var passphraseFile string
	c := a.exportCommand("export FILE.ekc [NAME...]", "Write keys, by default all active ones, to a KFDtool container",
		func(s *station.Station, sel station.Selection) ([]byte, []string, error) {
			passphrase, err := a.passphrase(passphraseFile, "--file-passphrase-file", "A passphrase for the container", true)
			if err != nil {
				return nil, nil, err
			}
			defer passphrase.Wipe()
			return s.ExportKeys(a.officer(), sel, passphrase)
		})
	c.Flags().StringVar(&passphraseFile, "file-passphrase-file", "", "read the container's passphrase from `FILE`")
	return c
}

func (a *app) transferKeys() *cobra.Command {
	var to string
	c := a.exportCommand("transfer FILE [NAME...]", "Write keys to a file that only one other vault can import",
		func(s *station.Station, sel station.Selection) ([]byte, []string, error) {
			return s.TransferKeys(a.officer(), sel, to)
		})
	c.Flags().StringVar(&to, "to", "", "the other vault's `ADDRESS`, from its kwctl vault recipient")
	return require(c, "to")
}
