package cli

import (
	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
)

func (a *app) importRoster() *cobra.Command {
	var options station.RosterImport
	const short = "Add and update radios from CSV or xlsx"
	c := a.vaultCommand("import FILE", short, func(s *station.Station, args []string) error {
		data, err := files.Read(args[0], station.MaxFileSize)
		if err != nil {
			return err
		}
		result, err := s.ImportRadios(data, options)
		return a.showImport(args[0], "radio", options.DryRun, result, err)
	})
	c.Flags().BoolVar(&options.DryRun, "dry-run", false, "say what would be imported, and change nothing")
	columnFlag(c, &options.Columns)
	return c
}
