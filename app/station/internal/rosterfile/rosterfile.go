// Package rosterfile reads a table of radios, as an officer or an asset system keeps it.
package rosterfile

import (
	"errors"
	"fmt"
	"strings"

	"keywright/firmware"
	"keywright/internal/column"
	"keywright/internal/limit"
	"keywright/internal/remedy"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// File is a roster's good rows, and what the officer should know of it.
type File struct {
	Rows    []Row
	Notes   []string
	Mapping column.Mapping
}

// Row is one radio. What is empty was not given.
type Row struct {
	Number                                  int
	Name, Alias, Holder, Model, Personality string
	// Groups is the cell as written, since only the vault can tell how to split it.
	Groups   string
	Serial   native.Serial
	Profile  profile.Name
	UnitID   p25.UnitID
	RSI      p25.RSI
	Status   store.RadioStatus
	Firmware firmware.Version
}

// Read returns the good rows even with an error, which lists the bad ones.
func Read(data []byte, choices []column.Choice, wording remedy.Wording) (File, error) {
	t, err := column.Read(data, column.Request{
		Kinds:   []column.Kind{column.Radios, column.Units},
		Choices: choices,
		Wording: wording,
	})
	if t == nil {
		return File{}, err
	}
	file := File{Notes: t.Notes, Mapping: t.Mapping}
	if len(t.Rows) == 0 && err != nil {
		return file, err
	}
	if len(t.Rows) == 0 {
		return file, errors.New("it lists no radios")
	}
	var faults limit.Faults
	faults.Add(err)
	seen := map[string]int{}
	for _, cells := range t.Rows {
		row, err := readRow(cells)
		if earlier := seen[strings.ToLower(row.Name)]; earlier != 0 && row.Name != "" {
			err = cells.Fault(column.Name, fmt.Errorf("row %d has the same name; remove or rename one", earlier))
		}
		seen[strings.ToLower(row.Name)] = row.Number
		if err == nil {
			file.Rows = append(file.Rows, row)
		}
		faults.Add(err)
	}
	file.Notes = append(file.Notes, noteBareNames(t.Rows)...)
	return file, faults.Err()
}

// noteBareNames points out the rows that could be headings.
func noteBareNames(rows []column.Row) []string {
	var bare []string
	for _, row := range rows {
		if row.Filled() == 1 {
			bare = append(bare, fmt.Sprint(row.Number))
		}
	}
	if len(bare) == 0 || len(bare) == len(rows) {
		return nil
	}
	return []string{fmt.Sprintf("only a name is in %s (%s); each is taken for a radio, so remove any that is a heading",
		text.Count(len(bare), "row"), text.Some(bare))}
}

func readRow(cells column.Row) (Row, error) {
	row := Row{
		Number:      cells.Number,
		Name:        cells.Text(column.Name),
		Alias:       cells.Text(column.Alias),
		Holder:      cells.Text(column.Holder),
		Model:       cells.Text(column.Model),
		Personality: cells.Text(column.Personality),
		Groups:      cells.Text(column.Groups),
		Serial:      native.Serial(cells.Text(column.Serial)),
		Profile:     profile.Name(strings.ToLower(cells.Text(column.Profile))),
		Firmware:    firmware.Version(cells.Text(column.Firmware)),
	}
	var unitErr, rsiErr, statusErr, serialErr error
	row.UnitID, unitErr = readNumber(cells, column.UnitID, model.MaxUnitID)
	row.RSI, rsiErr = readNumber(cells, column.RSI, p25.LastIndividualRSI)
	row.Status, statusErr = readStatus(cells)
	if err := table.CheckNotRounded(string(row.Serial)); err != nil {
		serialErr = cells.Fault(column.Serial, err)
	}
	return row, limit.Join(unitErr, rsiErr, statusErr, serialErr)
}

func readNumber[T ~uint32](cells column.Row, from column.Meaning, most T) (T, error) {
	if cells.Text(from) == "" {
		return 0, nil
	}
	n, err := cells.Int(from, 1, int(most))
	return T(n), err
}

func readStatus(cells column.Row) (store.RadioStatus, error) {
	cell := cells.Text(column.Status)
	switch strings.NewReplacer("-", " ", "_", " ").Replace(strings.ToLower(cell)) {
	case "":
		return "", nil
	case "in service", "active", "in use", "issued", "assigned", "deployed", "spare":
		return store.InService, nil
	case "in repair", "repair", "out for repair":
		return store.InRepair, nil
	case "lost", "stolen", "missing", "lost/stolen":
		return store.Lost, nil
	case "retired", "decommissioned", "disposed", "surplus":
		return store.RetiredRadio, nil
	}
	return "", cells.Fault(column.Status, fmt.Errorf("there is no status %q; choose one of %s, %s, %s and %s",
		text.Excerpt(cell, 32), store.InService, store.InRepair, store.Lost, store.RetiredRadio))
}

// KnownGroups are the vault's key groups that have a separator in their names, as KFDtool allows.
type KnownGroups struct {
	// byParts finds a name by its partsKey.
	byParts   map[string]string
	mostParts int
}

func partsKey(parts []string) string { return strings.ToLower(strings.Join(parts, "\n")) }

// Add takes any groups, and keeps those that a list would split.
func (k *KnownGroups) Add(names []string) {
	for _, name := range names {
		if !strings.ContainsAny(name, table.ListSeparators) {
			continue
		}
		if k.byParts == nil {
			k.byParts = map[string]string{}
		}
		parts := table.SplitList(name)
		k.byParts[partsKey(parts)] = name
		k.mostParts = max(k.mostParts, len(parts))
	}
}

// Split divides a cell into groups, and keeps each known one whole.
func (k KnownGroups) Split(cell string) (groups []string) {
	lower := strings.ToLower(cell)
	for parts := table.SplitList(cell); len(parts) > 0; {
		group := parts[0]
		used := 1
		for n := 1; n <= min(k.mostParts, len(parts)); n++ {
			// With another separator, as in Police; Fire, they are still two.
			name, known := k.byParts[partsKey(parts[:n])]
			if known && strings.Contains(lower, strings.ToLower(name)) {
				group = name
				used = n
			}
		}
		groups = append(groups, group)
		parts = parts[used:]
	}
	return groups
}
