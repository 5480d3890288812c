package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
)

func (a *app) importRoster() *cobra.Command {
	var options station.RosterImport
	table := tableFlags{kind: station.Roster}
	const short = "Add and update radios from CSV or xlsx"
	c := a.vaultCommand("import FILE", short, func(s *station.Station, args []string) error {
		data, err := files.Read(args[0], station.MaxFileSize)
		if err != nil {
			return err
		}
		options.Decisions, err = a.decide(table, data)
		if err != nil {
			return err
		}
		result, err := s.ImportRadios(data, options)
		if err != nil {
			return notImported(args[0], err)
		}
		return errors.Join(a.showImport("radio", options.DryRun, result), a.saveMapping(table, data, options.Decisions))
	})
	c.Flags().BoolVar(&options.DryRun, "dry-run", false, "say what would be imported, and change nothing")
	table.add(c)
	return c
}
