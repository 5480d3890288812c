package station

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"keywright/firmware"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/keyloader/keyfile"
	"keywright/personality/importer"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Radios lists all radios by name.
func (s *Station) Radios() ([]store.Radio, error) { return view(s, (*store.Tx).Radios) }

// Radio returns one radio's record.
func (s *Station) Radio(name string) (store.Radio, error) {
	return view(s, func(tx *store.Tx) (store.Radio, error) { return tx.Radio(name) })
}

// RadioStatuses lists where a radio can be.
func RadioStatuses() []store.RadioStatus {
	return []store.RadioStatus{store.InService, store.InRepair, store.Lost, store.RetiredRadio}
}

// RadioEdit changes a radio's record. What is nil stays as it is.
type RadioEdit struct {
	Name, Alias, Holder *string
	Serial              *native.Serial
	Profile             *profile.Name
	UnitID              *p25.UnitID
	RSI                 *p25.RSI
	Status              *store.RadioStatus
	Groups              *[]string
	Personality         *string
	Firmware            *firmware.Version
}

func set[T any](field *T, value *T, label string, changes *[]string) {
	if value != nil && fmt.Sprint(*field) != fmt.Sprint(*value) {
		*field, *changes = *value, append(*changes, fmt.Sprintf("%s %q", label, fmt.Sprint(*value)))
	}
}

func (e RadioEdit) apply(r *store.Radio) (changes []string, err error) {
	was := *r
	set(&r.Name, e.Name, "name", &changes)
	set(&r.Serial, e.Serial, "serial", &changes)
	set(&r.Profile, e.Profile, "profile", &changes)
	set(&r.ID, e.UnitID, "unit ID", &changes)
	set(&r.Alias, e.Alias, "alias", &changes)
	set(&r.Holder, e.Holder, "holder", &changes)
	set(&r.RSI, e.RSI, "RSI", &changes)
	set(&r.Status, e.Status, "status", &changes)
	set(&r.Plan.Groups, e.Groups, "key groups", &changes)
	set(&r.Plan.Personality, e.Personality, "personality", &changes)
	set(&r.Plan.Firmware, e.Firmware, "firmware", &changes)
	if r.Ref != 0 && r.Name != was.Name {
		r.Renamed = append(r.Renamed, store.FormerName{Name: was.Name, Until: now().Add(time.Second)})
	}
	if r.Identity != "" && (r.Serial != was.Serial || r.Profile != was.Profile) {
		return nil, fmt.Errorf("radio %q is enrolled as %s with the %s profile, and those are the radio's own; leave them as they are", was.Name, was.Serial, was.Profile)
	}
	return changes, checkRadio(*r)
}

func checkRadio(r store.Radio) (err error) {
	if err := text.CheckName(r.Name, maxName); err != nil {
		return fmt.Errorf("%w; choose another for the radio", err)
	}
	for _, field := range [][2]string{{"serial", string(r.Serial)}, {"alias", r.Alias}, {"holder", r.Holder}, {"personality", r.Plan.Personality}} {
		if err := text.CheckName(field[1], 2*maxName); field[1] != "" && err != nil {
			return fmt.Errorf("the %s: %w; correct it", field[0], err)
		}
	}
	switch {
	case !slices.Contains(RadioStatuses(), r.Status):
		return fmt.Errorf("there is no status %q; choose one of %v", string(r.Status), RadioStatuses())
	case r.ID > model.MaxUnitID:
		return fmt.Errorf("a unit ID is at most %d", model.MaxUnitID)
	case r.RSI != 0 && !r.RSI.IsIndividual():
		return fmt.Errorf("an individual RSI is from %d to %d", p25.FirstIndividualRSI, p25.LastIndividualRSI)
	case r.Plan.Firmware != "":
		_, err = r.Plan.Firmware.Counter()
	}
	if err == nil && r.Profile != "" {
		_, err = profile.Lookup(r.Profile)
	}
	return cmp.Or(err, keyloader.CheckGroups(r.Plan.Groups))
}

// EditRadio changes a radio's record, or with create makes a new one.
func (s *Station) EditRadio(name string, create bool, edit RadioEdit) (radio store.Radio, err error) {
	action := map[bool]string{true: "add radio", false: "edit radio"}[create]
	err = s.change(action, func(tx *store.Tx, entry *store.Entry) error {
		if radio = (store.Radio{Name: name, Status: store.InService}); !create {
			if radio, err = tx.Radio(name); err != nil {
				return err
			}
		}
		entry.Radio = radio.Name
		changes, err := edit.apply(&radio)
		if err != nil || len(changes) == 0 && !create {
			return cmp.Or(err, errDryRun)
		}
		entry.Detail = strings.Join(changes, ", ")
		if err := saveEdited(tx, &radio); err != nil || edit.UnitID == nil && edit.RSI == nil {
			return err
		}
		return checkAddresses(tx)
	})
	return radio, err
}

// saveEdited also passes the custody of the radio's keys to a new holder.
func saveEdited(tx *store.Tx, radio *store.Radio) error {
	isNew := radio.Ref == 0
	if err := tx.SaveRadio(radio); err != nil || isNew {
		return err
	}
	return editRecord(tx, radio, true, func(*record) error { return nil })
}

// checkAddresses refuses two working radios with one unit ID or RSI.
func checkAddresses(tx *store.Tx) error {
	radios, err := tx.Radios()
	owners, faults := map[string]string{}, []error{err}
	for _, r := range radios {
		for _, address := range []string{fmt.Sprint("unit ID ", r.ID), fmt.Sprint("RSI ", r.RSI)} {
			if strings.HasSuffix(address, " 0") || r.Status == store.Lost || r.Status == store.RetiredRadio {
				continue
			}
			if other, taken := owners[address]; taken {
				faults = append(faults, fmt.Errorf("radios %q and %q would both have %s; change one", other, r.Name, address))
			}
			owners[address] = r.Name
		}
	}
	return errors.Join(faults...)
}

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
		err := cmp.Or(errors.Join(append(faults, checkAddresses(tx))...), result.finish(entry, dryRun))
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
