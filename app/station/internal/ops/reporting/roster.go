package reporting

import (
	"fmt"
	"io"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/ops/fleet"
	"keywright/app/station/internal/rosterfile"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/text"
	"keywright/store"
)

// RosterExport says which radios go into a file, and in what form.
type RosterExport struct {
	// Format is csv or xlsx.
	Format ReportFormat
	Scope  roster.Scope
	// Radios, if any, narrows the scope to those names.
	Radios []string
}

// ExportRoster writes every column of the roster, as a table that an import takes.
func ExportRoster(env base.Env, w io.Writer, export RosterExport) error {
	if export.Format != "csv" && export.Format != "xlsx" {
		return fmt.Errorf("the roster cannot be written as %q; choose csv or xlsx", string(export.Format))
	}
	radios, err := fleet.Radios(env)
	if err != nil {
		return err
	}
	isNamed := map[string]bool{}
	for _, name := range export.Radios {
		isNamed[name] = true
	}
	isLeftOut := func(r store.Radio) bool { return !export.Scope.Has(r) || len(isNamed) > 0 && !isNamed[r.Name] }
	radios = slices.DeleteFunc(radios, isLeftOut)
	for _, radio := range radios {
		if err := radio.Readable(); err != nil {
			return err
		}
	}
	slices.SortFunc(radios, func(a, b store.Radio) int { return text.Naturally(a.Name, b.Name) })
	table := rosterfile.Table(radios)
	defer table.Close()
	return renderers[export.Format](table, w)
}
