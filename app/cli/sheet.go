package cli

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/serialproto/p25"
)

func (a *app) sheetCommands() *cobra.Command {
	const short = "Recover from a forgotten passphrase with a printed sheet"
	return group("recovery", short, a.makeSheet(), a.revokeSheet(), a.useSheet())
}

func (a *app) makeSheet() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		path := args[0]
		if err := a.checkOutput(path, true); err != nil {
			return err
		}
		err := s.MakeSheet(a.officer(), func(sheet station.Sheet) error {
			if strings.EqualFold(filepath.Ext(path), ".pdf") {
				return files.Write(path, sheet.PDF)
			}
			return files.Write(path, sheet.Code.Reveal())
		})
		return a.revoked(s, err, "Wrote the recovery sheet to %s. Print it, lock it away, and delete the file.", path)
	}
	const about = "Make the recovery sheet: a page if FILE ends in .pdf, or else the code alone"
	return a.vaultCommand("sheet FILE", about, run)
}

func (a *app) revokeSheet() *cobra.Command {
	run := func(s *station.Station, _ []string) error {
		return a.revoked(s, s.RevokeSheet(a.officer()), "Revoked the recovery sheet. It still opens older backups.")
	}
	return a.vaultCommand("revoke", "Revoke the recovery sheet", run)
}

func (a *app) useSheet() *cobra.Command {
	var codeFile, file string
	run := func([]string) error {
		code, err := a.recoveryCode(codeFile)
		if err != nil {
			return err
		}
		defer code.Wipe()
		chosen, err := a.newPassphrase(file, "--new-passphrase-file", "New vault passphrase", a.operatorName())
		if err != nil {
			return err
		}
		defer chosen.Wipe()
		if err := station.UseSheet(a.vaultPath(), code, a.operatorName(), chosen); err != nil {
			return err
		}
		s, err := a.unlockWith(chosen)
		return a.revoked(s, err, "Set the new passphrase. The sheet is used up; make another with `kwctl recovery sheet`.")
	}
	c := a.command("use", "Give the officer that --operator names a new passphrase, by the sheet's code", run)
	c.Flags().StringVar(&codeFile, "code-file", "", "read the code from `FILE` (default: ask, or standard input)")
	addNewPassphraseFlag(c, &file)
	return c
}

func (a *app) recoveryCode(file string) (p25.Secret, error) {
	if file == "" {
		return a.secretLine("Recovery code")
	}
	code, err := firstLine(file)
	if err != nil {
		return code, fmt.Errorf("the recovery code: %w", err)
	}
	return code, nil
}
