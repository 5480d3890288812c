package station

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"keywright/firmware"
	"keywright/internal/table"
	"keywright/keyloader/keyfile"
	"keywright/personality/importer"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

var (
	rosterName        = &table.Column{Name: "Name", Aliases: []string{"Radio", "Radio name"}, Required: true}
	rosterSerial      = &table.Column{Name: "Serial", Aliases: []string{"Serial number"}}
	rosterUnit        = &table.Column{Name: "Unit ID", Aliases: []string{"Radio ID"}}
	rosterProfile     = &table.Column{Name: "Profile"}
	rosterPersonality = &table.Column{Name: "Personality"}
	rosterGroups      = &table.Column{Name: "Key groups", Aliases: []string{"Key group"}}
	rosterHolder      = &table.Column{Name: "Assigned to", Aliases: []string{"Holder"}}
	rosterAlias       = &table.Column{Name: "Alias"}
	rosterRSI         = &table.Column{Name: "RSI"}
	rosterStatus      = &table.Column{Name: "Status"}
	rosterFirmware    = &table.Column{Name: "Firmware"}

	rosterLayout = table.Layout{Columns: []*table.Column{
		rosterName, rosterSerial, rosterUnit, rosterProfile, rosterPersonality, rosterGroups, rosterHolder,
		rosterAlias, rosterRSI, rosterStatus, rosterFirmware,
	}}
)

// isRoster tells a roster from the other tables that have a Name column.
func isRoster(data []byte) bool {
	t, _ := table.Read(data, rosterLayout)
	if t == nil {
		return false
	}
	_, isChannels := importer.Recognize(data)
	hasOwnColumn := len(t.Rows) > 0 && slices.ContainsFunc(rosterLayout.Columns[1:7], t.Rows[0].Has)
	return !keyfile.IsTable(data) && (hasOwnColumn || !isChannels)
}

var spoiltNumber = regexp.MustCompile(`^\d[.,]\d+E\+\d+$`)

// cell is nil where the row leaves a field alone.
func cell[T ~string](text string) *T {
	if text == "" {
		return nil
	}
	return new(T(text))
}

func numberCell[T ~uint32](row table.Row, c *table.Column, most T, faults *[]error) *T {
	if row.Text(c) == "" {
		return nil
	}
	n, err := row.Int(c, 1, int(most))
	*faults = append(*faults, err)
	return new(T(n))
}

func readRosterRow(row table.Row) (RadioEdit, error) {
	var faults []error
	edit := RadioEdit{
		Serial: cell[native.Serial](row.Text(rosterSerial)), Profile: cell[profile.Name](strings.ToLower(row.Text(rosterProfile))),
		Alias: cell[string](row.Text(rosterAlias)), Holder: cell[string](row.Text(rosterHolder)),
		Status:      cell[store.RadioStatus](strings.ReplaceAll(strings.ToLower(row.Text(rosterStatus)), " ", "-")),
		Personality: cell[string](row.Text(rosterPersonality)), Firmware: cell[firmware.Version](row.Text(rosterFirmware)),
		UnitID: numberCell(row, rosterUnit, model.MaxUnitID, &faults), RSI: numberCell(row, rosterRSI, p25.LastIndividualRSI, &faults),
	}
	if groups := row.List(rosterGroups); groups != nil {
		edit.Groups = &groups
	}
	if spoiltNumber.MatchString(row.Text(rosterSerial)) {
		faults = append(faults, row.Fault(rosterSerial, errors.New("a spreadsheet turned it into a number; format the column as text, and enter it again")))
	}
	return edit, errors.Join(faults...)
}

// ImportRoster adds and updates radios by name. An empty cell leaves its
// field alone. It is all or nothing, and lists every bad row.
func (s *Station) ImportRoster(data []byte, dryRun bool) (result Imported, err error) {
	t, err := table.Read(data, rosterLayout)
	if err != nil || !isRoster(data) {
		return result, ExplainFile(data, Roster, cmp.Or(err, table.ErrNoHeader))
	}
	result = newImported(t.Notes)
	err = s.change("import roster", func(tx *store.Tx, entry *store.Entry) error {
		var faults []error
		var updates []string
		rows := map[string]int{}
		for _, row := range t.Rows {
			name := row.Text(rosterName)
			edit, err := readRosterRow(row)
			if earlier := rows[strings.ToLower(name)]; earlier != 0 && name != "" {
				err = row.Fault(rosterName, fmt.Errorf("row %d has the same name; remove or rename one", earlier))
			} else if err == nil {
				var changes []string
				if changes, err = importRadio(tx, name, edit, &result); err != nil {
					err = fmt.Errorf("row %d: %w", row.Number, err)
				} else if len(changes) > 0 {
					updates = append(updates, fmt.Sprintf("; %q: %s", name, strings.Join(changes, ", ")))
				}
			}
			rows[strings.ToLower(name)], faults = row.Number, append(faults, err)
		}
		if len(t.Rows) == 0 {
			return errors.New("it lists no radios")
		}
		radios, radiosErr := tx.Radios()
		warnings, planErr := planWarnings(tx, slices.DeleteFunc(radios, func(r store.Radio) bool { return rows[strings.ToLower(r.Name)] == 0 }))
		result.Notes = append(result.Notes, warnings...)
		err := cmp.Or(radiosErr, planErr, errors.Join(append(faults, checkAddresses(tx))...), result.finish(entry, dryRun))
		entry.Detail += strings.Join(updates, "")
		return err
	})
	return result, err
}

// importRadio returns the changes to a radio that was already there.
func importRadio(tx *store.Tx, name string, edit RadioEdit, result *Imported) (changes []string, err error) {
	radio, err := tx.Radio(name)
	list := &result.Updated
	if errors.Is(err, store.ErrNotFound) {
		radio, list = store.Radio{Name: name, Status: store.InService}, &result.Added
	} else if err != nil {
		return nil, err
	}
	if radio.Status == store.Lost && edit.Status != nil && *edit.Status != store.Lost {
		edit.Status, result.Notes = nil, append(result.Notes, fmt.Sprintf("radio %q is marked lost, and stays so", radio.Name))
	}
	if changes, err = edit.apply(&radio); err != nil {
		return nil, err
	}
	if radio.Ref == 0 {
		changes = nil
	} else if len(changes) == 0 {
		list = &result.Present
	}
	*list = append(*list, radio.Name)
	return changes, saveEdited(tx, &radio)
}
