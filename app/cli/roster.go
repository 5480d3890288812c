package cli

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/store"
)

func addScope(c *cobra.Command, scope *station.Scope) {
	c.Flags().StringVar(&scope.Department, "department", "", "only the radios of the department of this `NAME`")
	c.Flags().StringVar(&scope.Search, "search", "", "only the radios that have this `TEXT` in some column")
}

func (a *app) listRadios() *cobra.Command {
	var scope station.Scope
	var chosen *[]string
	run := func(s *station.Station, _ []string) error {
		radios, err := s.Radios()
		all := station.RosterColumns(slices.Values(radios))
		radios = slices.DeleteFunc(radios, func(r store.Radio) bool { return !scope.Has(r) })
		if err != nil || chosen == nil || len(*chosen) == 0 {
			return showTable(&a.console, radios, err, radioHeaders, radioRow)
		}
		columns, err := chooseColumns(all, *chosen)
		if err != nil {
			return err
		}
		return a.showColumns(radios, columns)
	}
	c := a.vaultCommand("list", "List the roster", run)
	c.Example = "  kwctl fleet list --department Fire --columns name,asset-tag,model,rsi,firmware"
	listFlag(c, &chosen, "columns", "the columns to show, by the names of their flags in fleet edit, or your own")
	addScope(c, &scope)
	return c
}

func chooseColumns(all []station.RosterColumn, names []string) (chosen []station.RosterColumn, err error) {
	for _, name := range names {
		i := slices.IndexFunc(all, func(c station.RosterColumn) bool {
			return strings.EqualFold(c.Name, name) || strings.EqualFold(c.Label, name)
		})
		if i >= 0 {
			chosen = append(chosen, station.AsShown(all[i]))
			continue
		}
		var known []string
		for _, c := range all {
			known = append(known, cmp.Or(c.Name, c.Label))
		}
		return nil, usage("the roster has no column %q; choose from %s", name, strings.Join(known, ", "))
	}
	return chosen, nil
}

func (a *app) showColumns(radios []store.Radio, columns []station.RosterColumn) error {
	var headers []string
	for _, c := range columns {
		headers = append(headers, strings.ToUpper(strings.ReplaceAll(c.Label, "|", "/")))
	}
	row := func(radio store.Radio) (cells []any) {
		for _, c := range columns {
			cells = append(cells, c.Of(radio))
		}
		return cells
	}
	return showTable(&a.console, radios, nil, strings.Join(headers, "|"), row)
}

func (a *app) exportRoster() *cobra.Command {
	var export station.RosterExport
	run := func(s *station.Station, args []string) error {
		if err := a.checkOutput(args[0], false); err != nil {
			return err
		}
		write := func(w io.Writer) error { return s.ExportRoster(w, export) }
		return a.done(files.WriteFrom(args[0], write), "Wrote %s.", args[0])
	}
	c := a.vaultCommand("export FILE", "Write the roster as CSV or xlsx, in a form that `fleet import` takes", run)
	c.PreRunE = func(_ *cobra.Command, args []string) error {
		export.Format = formatOf(args[0])
		if export.Format != "csv" && export.Format != "xlsx" {
			return usage("give a file that ends in .csv or .xlsx")
		}
		return nil
	}
	addScope(c, &export.Scope)
	return c
}
