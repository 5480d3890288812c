package importing

import (
	"fmt"
	"strings"
	"time"

	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/column"
	"keywright/internal/remark"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Imported says what an import did, or in a dry run would do.
type Imported struct {
	Added   []string `json:"added"`
	Updated []string `json:"updated"`
	// Present names what the vault already had.
	Present []string `json:"present"`
	// Changes has each field that differs, of those that are updated.
	Changes []FieldChange `json:"changes,omitempty"`
	// Keys has every key of the file, in a dry run.
	Keys []ImportedKey `json:"keys,omitempty"`
	// Notes are the words of Remarks, and include those of Columns.
	Notes   []string        `json:"notes"`
	Remarks []remark.Remark `json:"remarks,omitempty"`
	// Columns says how a table was read. It is also set where a column stops the import.
	Columns column.Mapping `json:"mapping,omitzero"`
}

// FieldChange is one field of a radio or a key, before and after an import.
type FieldChange struct {
	Name string `json:"name"`
	roster.Change
}

func (c FieldChange) String() string { return fmt.Sprintf("%s: %v", c.Name, c.Change) }

// ImportedKey is a key as its file was read, for the officer to check.
type ImportedKey struct {
	Name string `json:"name"`
	p25.KeyInfo
	CheckValue keyloader.CheckValue `json:"check_value"`
	Expires    time.Time            `json:"expires,omitzero"`
	Issuer     string               `json:"issuer,omitempty"`
}

// NewImported starts a result, with none of its released lists nil.
func NewImported(notes ...remark.Remark) Imported {
	result := Imported{Added: []string{}, Updated: []string{}, Present: []string{}, Notes: []string{}}
	AddNotes(&result, notes...)
	return result
}

// AddNotes adds remarks to a result, and their words.
func AddNotes(result *Imported, notes ...remark.Remark) {
	for _, note := range notes {
		result.Remarks = append(result.Remarks, note)
		result.Notes = append(result.Notes, note.Error())
	}
}

// AddWarnings adds what the vault's rules say of the import as a whole.
func AddWarnings(result *Imported, warnings []string) {
	for _, warning := range warnings {
		AddNotes(result, remark.Notef(remark.Unwise, "%s", warning))
	}
}

// AddChanges adds what an import changes of one radio or key.
func AddChanges(result *Imported, name string, changes ...roster.Change) {
	for _, change := range changes {
		result.Changes = append(result.Changes, FieldChange{Name: name, Change: change})
	}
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
