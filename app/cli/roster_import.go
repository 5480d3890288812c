package cli

import (
	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
)

func (a *app) importRoster() *cobra.Command {
	var dryRun bool
	c := a.vaultCommand("import FILE", "Add and update radios from CSV or xlsx", func(s *station.Station, args []string) error {
		data, err := files.Read(args[0], station.MaxFileSize)
		if err != nil {
			return err
		}
		result, err := s.ImportRoster(data, dryRun)
		return a.showImport(args[0], "radio", dryRun, result, err)
	})
	c.Flags().BoolVar(&dryRun, "dry-run", false, "say what would be imported, and change nothing")
	return c
}
