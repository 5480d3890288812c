package fleet

import (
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
	"keywright/internal/remark"
	"keywright/internal/text"
	"keywright/store"
)

// RosterImport shapes an import of radios.
type RosterImport struct {
	DryRun bool
	// Decisions are the officer's, about the table's columns, rows, statuses and sheets.
	Decisions column.Decisions
	// Columns are added to those of Decisions.
	Columns []column.Choice
}

// ImportRadios adds and updates radios, which it knows by serial number first. An
// empty cell leaves its field alone. It is all or nothing, and lists every bad row.
func ImportRadios(env base.Env, data []byte, options RosterImport) (result importing.Imported, err error) {
	if err := importing.Misdirected(importing.RecognizeFormat(data), importing.Roster); err != nil {
		return result, err
	}
	file, badRows := rosterfile.Read(data, options.Decisions.With(options.Columns), env.Wording)
	result = importing.NewImported(remark.First(file.Remarks)...)
	result.Columns = file.Mapping
	if len(file.Rows) == 0 {
		return result, importing.ExplainTable(data, importing.Roster, badRows)
	}
	err = env.Change("import roster", func(tx *store.Tx, entry *store.Entry) error {
		im := &rosterImporter{book: env.Book, tx: tx, result: &result, places: map[string]listedAt{}}
		im.faults.Add(badRows)
		if err := im.importRows(file.Rows); err != nil {
			return err
		}
		if err := im.review(); err != nil {
			return err
		}
		if err := importing.FinishImport(result, entry, options.DryRun); err != nil {
			return err
		}
		entry.Detail += strings.Join(im.logged, "")
		return nil
	})
	importing.AddNotes(&result, file.ColumnNotes...)
	return result, err
}

// rosterImporter is an import of radios, inside its transaction.
type rosterImporter struct {
	book   records.Book
	tx     *store.Tx
	result *importing.Imported
	faults limit.Faults
	notes  []remark.Remark

	groups  rosterfile.KnownGroups
	library []store.PackageInfo
	// places has the row of each imported radio, by its name.
	places map[string]listedAt
	// unplanned names the radios whose firmware is another maker's, and logged has the log's words for each update.
	unplanned, logged []string
}

// listedAt is a row's place, and its index among all that are read.
type listedAt struct {
	remark.Place
	index int
}

// importRows returns only the vault's errors. Those of rows are kept in faults.
func (im *rosterImporter) importRows(rows []rosterfile.Row) error {
	keys, err := im.tx.Keys()
	if err != nil {
		return err
	}
	for _, key := range keys {
		im.groups.Add(key.Groups)
	}
	im.library, err = im.tx.Packages()
	if err != nil {
		return err
	}
	radios, err := im.tx.Radios()
	if err != nil {
		return err
	}
	listed := make([]roster.Listed, len(rows))
	for i, row := range rows {
		listed[i] = row.Listed()
	}
	matches := roster.MatchRoster(radios, listed)
	if err := im.freeNames(matches); err != nil {
		return err
	}
	for i, row := range rows {
		match := matches[i]
		if match.Err == nil && match.HasOtherSerial(listed[i]) {
			match.Err = im.checkNewSerial(*match.Radio, listed[i])
		}
		if match.Err != nil {
			im.faults.Add(row.Place.Fault(remark.Conflict, match.Err))
		} else if err := im.importRow(row, match); err != nil {
			im.faults.Add(row.Place.Fault(remark.BadValue, err))
		}
		im.places[match.Name] = listedAt{Place: row.Place, index: i + 1}
	}
	return nil
}

// freeNames takes its name from each record that is to have another, so that two radios can exchange theirs.
func (im *rosterImporter) freeNames(matches []roster.RowMatch) error {
	for _, match := range matches {
		if match.Err != nil || match.Radio == nil || match.Name == match.Radio.Name {
			continue
		}
		unnamed := *match.Radio
		unnamed.Name = fmt.Sprint("\t", unnamed.Ref) // no real name has a tab
		if err := im.tx.SaveRadio(&unnamed); err != nil {
			return err
		}
	}
	return nil
}

// checkNewSerial lets a roster correct the serial number only of a radio that has never been on the cable.
func (im *rosterImporter) checkNewSerial(radio store.Radio, row roster.Listed) error {
	hasHistory, err := hasHistory(im.tx, radio)
	if err != nil || !hasHistory {
		return err
	}
	return fmt.Errorf("radio %q is %s, and the record of the keys that it holds cannot move to %s; "+
		"give one of the two radios another name, and list both", radio.Name, radio.Serial, row.Serial)
}

func (im *rosterImporter) importRow(row rosterfile.Row, match roster.RowMatch) error {
	radio := store.Radio{Name: match.Name, Status: store.InService}
	if match.Radio != nil {
		radio = *match.Radio
	}
	if err := radio.Readable(); err != nil {
		return err
	}
	changes, err := applyEdit(im.editFor(row, match, radio), &radio)
	if err != nil {
		return err
	}
	switch {
	case match.Radio == nil:
		im.result.Added = append(im.result.Added, radio.Name)
	case len(changes) == 0:
		im.result.Present = append(im.result.Present, radio.Name)
		return nil
	default:
		im.result.Updated = append(im.result.Updated, radio.Name)
		im.logged = append(im.logged, fmt.Sprintf("; %q: %s", radio.Name, changeWords(changes)))
		importing.AddChanges(im.result, radio.Name, changes...)
	}
	return saveEdited(im.tx, &radio)
}

// editFor is what a row does to its record. It notes whatever the row says that the record does not take.
func (im *rosterImporter) editFor(row rosterfile.Row, match roster.RowMatch, radio store.Radio) RadioEdit {
	edit := row.Edit
	if edit.Name != nil && !strings.EqualFold(*edit.Name, match.Name) {
		im.notes = append(im.notes,
			row.Place.Notef(remark.Altered, "several radios are named %q, so this one is %q", *edit.Name, match.Name))
	}
	edit.Name = &match.Name
	if edit.Serial != nil && strings.EqualFold(string(*edit.Serial), string(radio.Serial)) {
		edit.Serial = nil
	}
	if groups := im.groups.Split(row.Groups); groups != nil {
		edit.Groups = &groups
	}
	if edit.Firmware != nil && *edit.Firmware != radio.Plan.Firmware && !im.isOurFirmware(edit, radio) {
		edit.Own = new(append(*edit.Own, store.OwnField{Column: roster.MakersFirmware, Value: string(*edit.Firmware)}))
		im.unplanned = append(im.unplanned, fmt.Sprintf("%s on %q", text.Excerpt(string(*edit.Firmware), 32), match.Name))
		edit.Firmware = nil
	}
	if radio.Status == store.Lost && edit.Status != nil && *edit.Status != store.Lost {
		edit.Status = nil
		im.notes = append(im.notes, row.Place.Notef(remark.Conflict, "radio %q is marked lost, and stays so", radio.Name))
	}
	for _, field := range row.Placeholders {
		if kept := field.Of(radio); kept != "" && match.Radio != nil {
			im.notes = append(im.notes, row.Place.Notef(remark.Conflict,
				"it gives no %v, and an import empties no field, so radio %q keeps %q", field, radio.Name, kept))
		}
	}
	return edit
}

// isOurFirmware tells a plan for a Keywright radio from the version that an asset system has for another maker's.
func (im *rosterImporter) isOurFirmware(edit RadioEdit, radio store.Radio) bool {
	roster.Apply(edit, &radio)
	isInLibrary := func(p store.PackageInfo) bool { return p.Version == radio.Plan.Firmware }
	return radio.Profile != "" || radio.Model == "" && slices.ContainsFunc(im.library, isInLibrary)
}

// review judges the roster as it now is, and returns every fault of the import.
func (im *rosterImporter) review() error {
	radios, err := im.tx.Radios()
	if err != nil {
		return err
	}
	// A fault goes on the later row of the two radios, if either is in the file.
	for _, twins := range roster.FindTwins(radios) {
		later := im.places[twins.First]
		if second := im.places[twins.Second]; second.index > later.index {
			later = second
		}
		im.faults.Add(later.Fault(remark.Conflict, twins))
	}
	if err := im.faults.Err(); err != nil {
		return err
	}
	importing.AddNotes(im.result, remark.First(im.notes)...)
	if len(im.unplanned) > 0 {
		importing.AddNotes(im.result, remark.Notef(remark.NotRead,
			"the firmware of a radio with no Keywright profile is another maker's, and is not a plan: %s; "+
				"it is kept in the column %q", text.Some(im.unplanned), roster.MakersFirmware))
	}
	isUnlisted := func(r store.Radio) bool { return im.places[r.Name].index == 0 }
	warnings, err := im.book.PlanWarnings(im.tx, slices.DeleteFunc(radios, isUnlisted))
	importing.AddWarnings(im.result, limit.Lines(warnings))
	return err
}
