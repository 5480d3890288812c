package fleet

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/ops/importing"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rosterfile"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/column"
	"keywright/internal/limit"
	"keywright/store"
)

// RosterImport shapes an import of radios.
type RosterImport struct {
	DryRun bool
	// Columns are the officer's decisions about the table's columns.
	Columns []column.Choice
}

// ImportRadios adds and updates radios by name. An empty cell leaves its
// field alone. It is all or nothing, and lists every bad row.
func ImportRadios(env base.Env, data []byte, options RosterImport) (result importing.Imported, err error) {
	if err := importing.Misdirected(importing.RecognizeFormat(data), importing.Roster); err != nil {
		return result, err
	}
	file, badRows := rosterfile.Read(data, options.Columns, env.Wording)
	result = importing.NewImported(limit.Lines(file.Notes))
	result.Columns = file.Mapping
	if len(file.Rows) == 0 {
		return result, importing.ExplainTable(data, importing.Roster, badRows)
	}
	err = env.Change("import roster", func(tx *store.Tx, entry *store.Entry) error {
		updates, err := importRadios(tx, file.Rows, &result)
		if err := limit.Join(badRows, err, checkImportedAddresses(tx, file.Rows)); err != nil {
			return err
		}
		if err := warnOfPlans(tx, &result); err != nil {
			return err
		}
		if err := importing.FinishImport(result, entry, options.DryRun); err != nil {
			return err
		}
		entry.Detail += strings.Join(updates, "")
		return nil
	})
	result.Notes = append(result.Notes, file.Mapping.Lines()...)
	return result, err
}

// importRadios returns the log's words for the radios that were already there.
func importRadios(tx *store.Tx, rows []rosterfile.Row, result *importing.Imported) (updates []string, err error) {
	keys, err := tx.Keys()
	if err != nil {
		return nil, err
	}
	var groups rosterfile.KnownGroups
	for _, key := range keys {
		groups.Add(key.Groups)
	}
	var faults limit.Faults
	for _, row := range rows {
		changes, err := importRadio(tx, row.Name, rosterEdit(row, groups), result)
		if err != nil {
			faults.Add(fmt.Errorf("row %d: %w", row.Number, err))
		} else if len(changes) > 0 {
			updates = append(updates, fmt.Sprintf("; %q: %s", row.Name, strings.Join(changes, ", ")))
		}
	}
	return updates, faults.Err()
}

// checkImportedAddresses puts each fault on the later row of the two radios, if either is in the file.
func checkImportedAddresses(tx *store.Tx, rows []rosterfile.Row) error {
	radios, err := tx.Radios()
	if err != nil {
		return err
	}
	numbers := map[string]int{}
	for _, row := range rows {
		numbers[strings.ToLower(row.Name)] = row.Number
	}
	var faults limit.Faults
	for _, twins := range roster.FindTwins(radios) {
		if number := max(numbers[strings.ToLower(twins.First)], numbers[strings.ToLower(twins.Second)]); number > 0 {
			faults.Add(fmt.Errorf("row %d: %w", number, twins))
		} else {
			faults.Add(twins)
		}
	}
	return faults.Err()
}

// given is nil where a row leaves a field alone.
func given[T comparable](value T) *T {
	var empty T
	if value == empty {
		return nil
	}
	return &value
}

func rosterEdit(row rosterfile.Row, known rosterfile.KnownGroups) RadioEdit {
	edit := RadioEdit{
		Alias:       given(row.Alias),
		Holder:      given(row.Holder),
		Serial:      given(row.Serial),
		Model:       given(row.Model),
		Profile:     given(row.Profile),
		UnitID:      given(row.UnitID),
		RSI:         given(row.RSI),
		Status:      given(row.Status),
		Personality: given(row.Personality),
		Firmware:    given(row.Firmware),
	}
	if groups := known.Split(row.Groups); groups != nil {
		edit.Groups = &groups
	}
	return edit
}

// importRadio returns the changes to a radio that was already there.
func importRadio(tx *store.Tx, name string, edit RadioEdit, result *importing.Imported) (changes []string, err error) {
	radio, err := tx.Radio(name)
	isNew := errors.Is(err, store.ErrNotFound)
	if isNew {
		radio = store.Radio{Name: name, Status: store.InService}
	} else if err != nil {
		return nil, err
	}
	if radio.Status == store.Lost && edit.Status != nil && *edit.Status != store.Lost {
		edit.Status = nil
		result.Notes = append(result.Notes, fmt.Sprintf("radio %q is marked lost, and stays so", radio.Name))
	}
	changes, err = edit.apply(&radio)
	switch {
	case err != nil:
		return nil, err
	case isNew:
		changes = nil
		result.Added = append(result.Added, radio.Name)
	case len(changes) > 0:
		result.Updated = append(result.Updated, radio.Name)
	default:
		result.Present = append(result.Present, radio.Name)
	}
	return changes, saveEdited(tx, &radio)
}

// warnOfPlans notes what the imported radios are planned to have, and the vault lacks.
func warnOfPlans(tx *store.Tx, result *importing.Imported) error {
	radios, err := tx.Radios()
	if err != nil {
		return err
	}
	listed := map[string]bool{}
	for _, name := range slices.Concat(result.Added, result.Updated, result.Present) {
		listed[name] = true
	}
	radios = slices.DeleteFunc(radios, func(r store.Radio) bool { return !listed[r.Name] })
	warnings, err := records.PlanWarnings(tx, radios)
	result.Notes = append(result.Notes, limit.Lines(warnings)...)
	return err
}
