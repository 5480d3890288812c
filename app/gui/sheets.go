package gui

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"keywright/personality"
	"keywright/personality/model"
	"keywright/serialproto/p25"
	"keywright/store"
)

type person = *model.Personality

// sheet is a part of a personality, as rows and columns of text.
type sheet struct {
	title   string
	path    model.Path
	columns []sheetColumn
	rows    func(person) int
	get     func(p person, row, column int) string
	set     func(p person, row, column int, text string) error
	// choices is nil for a cell that is typed.
	choices func(p person, row, column int) []string
	// cell gives the place of a cell's faults.
	cell func(row, column int) model.Path
	// These are nil where the rows are fixed.
	insert, remove func(p person, row int)
	swap           func(p person, a, b int)
}

type sheetColumn struct {
	field, title string
	width        float32
}

func listOf[T any](s *sheet, list func(person) *[]T, fresh func(person) T) *sheet {
	s.rows = func(p person) int { return len(*list(p)) }
	s.insert = func(p person, row int) { *list(p) = slices.Insert(*list(p), row, fresh(p)) }
	s.remove = func(p person, row int) { *list(p) = slices.Delete(*list(p), row, row+1) }
	s.swap = func(p person, a, b int) { (*list(p))[a], (*list(p))[b] = (*list(p))[b], (*list(p))[a] }
	s.cell = func(row, column int) model.Path {
		return model.Path(strings.TrimSuffix(string(s.path.Field(strconv.Itoa(row)).Field(s.columns[column].field)), "/"))
	}
	return s
}

func itemSheet[T personality.Item](s *sheet, list func(person) *[]T, fresh func(person) T) *sheet {
	s.get = func(p person, row, column int) string {
		return personality.Cell(&(*list(p))[row], s.columns[column].field)
	}
	s.set = func(p person, row, column int, text string) error {
		var before person
		if s.columns[column].field == "name" {
			before = p.Clone()
		}
		err := personality.SetCell(&(*list(p))[row], s.columns[column].field, text)
		if before != nil && text != "" {
			personality.FollowRenames(before, p)
		}
		return err
	}
	s.choices = func(_ person, _, column int) []string { return personality.CellChoices[T](s.columns[column].field) }
	return listOf(s, list, fresh)
}

// keyNamer names SLNs by the vault's keys.
type keyNamer []store.Key

func (keys keyNamer) name(sln p25.SLN) string {
	for _, key := range keys {
		if key.SLN == sln && key.Status == store.Active {
			return key.Name
		}
	}
	return fmt.Sprint("SLN ", sln)
}

func (keys keyNamer) sln(text string) (p25.SLN, error) {
	for _, key := range keys {
		if strings.EqualFold(key.Name, text) {
			return key.SLN, nil
		}
	}
	n, err := strconv.ParseUint(strings.TrimPrefix(text, "SLN "), 10, 16)
	if err != nil {
		return 0, fmt.Errorf("the vault has no key %q; choose one, or type an SLN", text)
	}
	return p25.SLN(n), nil
}

func (keys keyNamer) choices() (names []string) {
	for _, key := range keys {
		if key.Status == store.Active && !key.KEK {
			names = append(names, keys.name(key.SLN))
		}
	}
	return distinct(names)
}

// byKeyName has a column of key indexes show and take keys' names.
func (keys keyNamer) byKeyName(s *sheet, field string, system func(p person, row int) *model.System) *sheet {
	at := slices.IndexFunc(s.columns, func(c sheetColumn) bool { return c.field == field })
	get, set, choices := s.get, s.set, s.choices
	s.get = func(p person, row, column int) string {
		if index, err := strconv.Atoi(get(p, row, column)); column == at && err == nil {
			if sln, ok := p.SLN(system(p, row), model.KeyIndex(index)); ok {
				return keys.name(sln)
			}
		}
		return get(p, row, column)
	}
	s.set = func(p person, row, column int, text string) error {
		if column == at && text != "" {
			sln, err := keys.sln(text)
			if err != nil {
				return err
			}
			text = fmt.Sprint(personality.KeyIndexFor(p, system(p, row), sln))
		}
		return set(p, row, column, text)
	}
	s.choices = func(p person, row, column int) []string {
		if column == at {
			return keys.choices()
		}
		return choices(p, row, column)
	}
	return s
}

func settingsSheet() *sheet {
	settings := [][3]string{
		{"name", "Name", "Plans name the personality by this."}, {"profile", "Profile", "The kind of radio."},
		{"bands", "Bands", "Of vhf, uhf-low, uhf-high, 700-800."}, {"hang_time", "Hang time", "Seconds that replies stay private (default 3)."},
		{"timeout_timer", "Time-out timer", "The longest call, in seconds (default 60)."}, {"side_buttons", "Side buttons", "Of private, key-index, monitor, scan, none."},
		{"user_selects_key", "User selects key", "From the system's keybank."}, {"user_edits_channels", "User edits channels", "Outside protected zones."},
		{"fill_port", "Fill port", "Open by default. Off, if only you key it."}, {"tamper", "Tamper", "A change erases the radio's keys."},
		{"single_key", "Single key", "A change erases the radio's keys."}, {"rekey", "Rekeying", "Over the air."},
	}
	return &sheet{
		title: "Settings", columns: []sheetColumn{{"", "Setting", 160}, {"", "Value", 270}, {"", "Meaning", 310}},
		rows: func(person) int { return len(settings) },
		get: func(p person, row, column int) string {
			return []string{settings[row][1], personality.Cell(p, settings[row][0]), settings[row][2]}[column]
		},
		set: func(p person, row, column int, text string) error {
			if column != 1 {
				return errors.New("only the value can be changed")
			}
			return personality.SetCell(p, settings[row][0], text)
		},
		choices: func(_ person, row, column int) []string {
			return map[int][]string{1: personality.CellChoices[model.Personality](settings[row][0])}[column]
		},
		cell: func(row, column int) model.Path {
			return map[int]model.Path{1: model.Path("").Field(settings[row][0])}[column]
		},
	}
}

var (
	nameColumn  = sheetColumn{"name", "Name", 170}
	modeColumns = []sheetColumn{{"voice", "Voice", 85}, {"privacy", "Privacy", 100}, {"key", "Key", 140}}
	idColumns   = slices.Concat([]sheetColumn{nameColumn, {"id", "ID", 90}}, modeColumns)
	// A new entry starts private, so that forgetting its mode is a fault and not a leak.
	newMode = model.Mode{Voice: model.Private, Privacy: model.Forced}
)

func (keys keyNamer) systemSheets(i int, name string) []*sheet {
	system := func(p person, _ int) *model.System { return &p.Systems[i] }
	named := func(part string, columns []sheetColumn) *sheet {
		return &sheet{title: name + ": " + part, path: model.Path("").Item("systems", i).Field(part), columns: columns}
	}
	channelColumns := slices.Concat([]sheetColumn{nameColumn, {"rx", "Receive", 90}, {"tx", "Transmit", 90}}, modeColumns,
		[]sheetColumn{{"tx_tone", "TX tone", 80}, {"rx_tone", "RX tone", 80}, {"nac", "NAC", 70}, {"bandwidth", "Width", 80}, {"power", "Power", 70}})
	return []*sheet{
		keys.byKeyName(itemSheet(named("groups", idColumns), func(p person) *[]model.Group { return &p.Systems[i].Groups },
			func(person) model.Group { return model.Group{Mode: newMode} }), "key", system),
		keys.byKeyName(itemSheet(named("channels", channelColumns), func(p person) *[]model.Channel { return &p.Systems[i].Channels },
			func(person) model.Channel { return model.Channel{Mode: newMode} }), "key", system),
		keys.byKeyName(itemSheet(named("individuals", idColumns), func(p person) *[]model.Individual { return &p.Systems[i].Individuals },
			func(person) model.Individual { return model.Individual{Mode: newMode} }), "key", system),
		itemSheet(named("sites", []sheetColumn{nameColumn, {"rfss", "RFSS", 60}, {"id", "ID", 60}, {"nac", "NAC", 70},
			{"control_channels", "Control channels", 190}, {"voice_channels", "Voice channels", 190}}),
			func(p person) *[]model.Site { return &p.Systems[i].Sites }, func(person) model.Site { return model.Site{} }),
	}
}

func memberSheet(i int, name string) *sheet {
	return listOf(&sheet{
		title: "Zone " + name, path: model.Path("").Item("zones", i).Field("members"), columns: []sheetColumn{{"", "Entry, in the selector's order", 400}},
		get: func(p person, row, _ int) string { return string(p.Zones[i].Members[row]) },
		set: func(p person, row, _ int, text string) error { p.Zones[i].Members[row] = model.Ref(text); return nil },
		choices: func(p person, _, _ int) (refs []string) {
			for e := range p.Entries() {
				refs = append(refs, string(e.Ref()))
			}
			return refs
		},
	}, func(p person) *[]model.Ref { return &p.Zones[i].Members }, func(person) model.Ref { return "" })
}

func (keys keyNamer) bankSheet(i int, bank model.Keybank) *sheet {
	s := listOf(&sheet{
		title: fmt.Sprint("Keybank ", bank.Bank), path: model.Path("").Item("keybanks", i).Field("keys"), columns: []sheetColumn{{"", "Key", 280}, {"", "SLN", 100}},
		get: func(p person, row, column int) string {
			return []string{keys.name(p.Keybanks[i].Keys[row]), fmt.Sprint(p.Keybanks[i].Keys[row])}[column]
		},
		set: func(p person, row, _ int, text string) (err error) {
			p.Keybanks[i].Keys[row], err = keys.sln(text)
			return err
		},
		choices: func(_ person, _, column int) []string { return map[int][]string{0: keys.choices()}[column] },
	}, func(p person) *[]p25.SLN { return &p.Keybanks[i].Keys }, func(p person) p25.SLN { return slices.Max(append([]p25.SLN{0}, p.Keybanks[i].Keys...)) + 1 })
	// Entries name keys by their place, so they must follow when places change.
	keep := func(p person, edit func()) {
		before := p.Clone()
		edit()
		personality.FollowKeys(before, p)
	}
	insert, remove, swap := s.insert, s.remove, s.swap
	s.insert = func(p person, row int) { keep(p, func() { insert(p, row) }) }
	s.remove = func(p person, row int) { keep(p, func() { remove(p, row) }) }
	s.swap = func(p person, a, b int) { keep(p, func() { swap(p, a, b) }) }
	return s
}

// branch is a node of the tree. One with no sheet opens its first child's.
type branch struct {
	label    string
	sheet    *sheet
	children []string
}

const passwordsNode = "passwords"

// outline is the tree of a personality's sheets, by node ID.
func outline(p person, keys keyNamer) map[string]*branch {
	tree := map[string]*branch{"": {}}
	add := func(parent, id, label string, s *sheet) string {
		tree[id], tree[parent].children = &branch{label: label, sheet: s}, append(tree[parent].children, id)
		return id
	}
	addSheet := func(parent, label string, s *sheet) string { return add(parent, string(s.path), label, s) }
	add("", "settings", "Settings", settingsSheet())
	systems := addSheet("", "Systems", keys.byKeyName(itemSheet(&sheet{title: "Systems", path: "/systems", columns: []sheetColumn{
		nameColumn, {"type", "Type", 110}, {"keybank", "Keybank", 80}, {"control_channels", "Control channels", 170}, {"default_voice", "Default voice", 110}, {"default_key", "Default key", 110},
	}}, func(p person) *[]model.System { return &p.Systems }, func(person) model.System { return model.System{Type: model.Conventional} }),
		"default_key", func(p person, row int) *model.System { return &p.Systems[row] }))
	for i, system := range p.Systems {
		parent := add(systems, fmt.Sprint("system ", i), cmp.Or(system.Name, "(unnamed)"), nil)
		trunked := system.Type != model.Conventional
		for n, s := range keys.systemSheets(i, system.Name) {
			if rows := s.rows(p); rows > 0 || []bool{trunked, system.Type != model.Trunked, true, trunked}[n] {
				addSheet(parent, fmt.Sprintf("%s (%d)", []string{"Groups", "Channels", "Individuals", "Sites"}[n], rows), s)
			}
		}
	}
	zones := addSheet("", "Zones", itemSheet(&sheet{title: "Zones", path: "/zones", columns: []sheetColumn{nameColumn, {"protected", "Protected", 110}}},
		func(p person) *[]model.Zone { return &p.Zones }, func(person) model.Zone { return model.Zone{} }))
	for i, zone := range p.Zones {
		addSheet(zones, cmp.Or(zone.Name, "(unnamed)"), memberSheet(i, zone.Name))
	}
	banks := addSheet("", "Keybanks", itemSheet(&sheet{title: "Keybanks", path: "/keybanks", columns: []sheetColumn{{"bank", "Bank", 80}, nameColumn}},
		func(p person) *[]model.Keybank { return &p.Keybanks }, func(p person) model.Keybank { return model.Keybank{Bank: model.BankNumber(len(p.Keybanks) + 1)} }))
	for i, bank := range p.Keybanks {
		addSheet(banks, strings.TrimSpace(fmt.Sprint(bank.Bank, " ", bank.Name)), keys.bankSheet(i, bank))
	}
	add("", passwordsNode, "Passwords", nil)
	return tree
}
