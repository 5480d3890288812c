package importing

import (
	"fmt"
	"strings"

	"keywright/app/station/internal/records"
	"keywright/internal/column"
	"keywright/store"
)

// Imported says what an import did, or in a dry run would do.
type Imported struct {
	Added   []string `json:"added"`
	Updated []string `json:"updated"`
	// Present names what the vault already had.
	Present []string `json:"present"`
	// Notes include the words of Columns.
	Notes []string `json:"notes"`
	// Columns says how a table was read. It is also set where a column stops the import.
	Columns column.Mapping `json:"mapping,omitzero"`
}

// NewImported starts a result, with no list nil.
func NewImported(notes []string) Imported {
	return Imported{Added: []string{}, Updated: []string{}, Present: []string{}, Notes: append([]string{}, notes...)}
}

// FinishImport fills in the log entry, and undoes an import that must leave no trace.
func FinishImport(i Imported, entry *store.Entry, dryRun bool) error {
	if dryRun || len(i.Added)+len(i.Updated) == 0 {
		return records.ErrNoChange
	}
	var parts []string
	if len(i.Added) > 0 {
		parts = append(parts, fmt.Sprintf("added %q", i.Added))
	}
	if len(i.Updated) > 0 {
		parts = append(parts, fmt.Sprintf("updated %q", i.Updated))
	}
	entry.Detail = strings.Join(parts, ", ")
	return nil
}
