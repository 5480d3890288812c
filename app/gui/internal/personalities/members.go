package personalities

import (
	"errors"
	"fmt"
	"slices"

	"keywright/app/gui/internal/ui"
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/personality/profile"
)

// memberList is a zone's or a scan list's entries.
type memberList struct {
	rows[model.Ref]
	most int
	// takesIndividuals is false for a scan list.
	takesIndividuals bool
}

func (m *memberList) candidates(p *model.Personality) []model.Entry {
	isBarred := func(e model.Entry) bool { return e.Unit != 0 && !m.takesIndividuals }
	return slices.DeleteFunc(slices.Collect(p.Entries()), isBarred)
}

// offer gives one of a sheet's columns its choices.
func offer(s *sheet, field string, choices func(p *model.Personality, row int) []string) {
	plain := s.Choices
	s.Choices = func(p *model.Personality, row, column int) []string {
		if s.fields[column] == field {
			return choices(p, row)
		}
		return plain(p, row, column)
	}
}

func zonesSheet() *sheet {
	s := newSheet("Zones", "/zones",
		nameColumn,
		column{field: "protected", title: "Protected", width: 110},
		column{field: "scan_list", title: "Scan list", width: 170},
	)
	bindItems(s, rows[model.Zone]{
		list: func(p *model.Personality) *[]model.Zone { return &p.Zones },
	})
	offer(s, "scan_list", func(p *model.Personality, _ int) (names []string) {
		for _, list := range p.ScanLists {
			names = append(names, list.Name)
		}
		return names
	})
	return s
}

func scanListsSheet() *sheet {
	s := newSheet("Scan lists", "/scan_lists", nameColumn, column{field: "priority", title: "Priority", width: 300})
	bindItems(s, rows[model.ScanList]{
		list: func(p *model.Personality) *[]model.ScanList { return &p.ScanLists },
	})
	offer(s, "priority", func(p *model.Personality, row int) (refs []string) {
		for _, ref := range p.ScanLists[row].Members {
			refs = append(refs, string(ref))
		}
		return refs
	})
	return s
}

// zoneSheet is the entries of the personality's i'th zone.
func zoneSheet(i int, name string) *sheet {
	members := &memberList{most: profile.ZoneSize, takesIndividuals: true}
	members.list = func(p *model.Personality) *[]model.Ref { return &p.Zones[i].Members }
	return memberSheet("Zone "+name, root.Item("zones", i), "Entry, in the selector's order", members)
}

// scanSheet is the entries of the personality's i'th scan list.
func scanSheet(i int, name string) *sheet {
	members := &memberList{most: model.ScanListSize}
	members.list = func(p *model.Personality) *[]model.Ref { return &p.ScanLists[i].Members }
	return memberSheet("Scan list "+name, root.Item("scan_lists", i), "Entry", members)
}

func memberSheet(title string, item model.Path, heading string, members *memberList) *sheet {
	s := newSheet(title, item.Field("members"), column{title: heading, width: 400})
	s.members = members
	bindRows(s, members.rows)
	s.Get = func(p *model.Personality, row, _ int) string { return string(*members.at(p, row)) }
	s.Set = func(p *model.Personality, row, _ int, text string) error {
		*members.at(p, row) = model.Ref(text)
		return nil
	}
	s.Choices = func(p *model.Personality, _, _ int) (refs []string) {
		for _, e := range members.candidates(p) {
			refs = append(refs, refOf(e))
		}
		return refs
	}
	return s
}

func refOf(e model.Entry) string { return string(e.Ref()) }

// set keeps the order of the members that stay, and adds the new ones after them.
func (m *memberList) set(p *model.Personality, ticked []string) error {
	if len(ticked) > m.most {
		return fmt.Errorf("%d are selected, and it holds %d; deselect %d", len(ticked), m.most, len(ticked)-m.most)
	}
	list := m.list(p)
	*list = slices.DeleteFunc(*list, func(ref model.Ref) bool { return !slices.Contains(ticked, string(ref)) })
	for _, name := range ticked {
		if !slices.Contains(*list, model.Ref(name)) {
			*list = append(*list, model.Ref(name))
		}
	}
	return nil
}

// tickMembers fills the zone or the scan list that is shown.
func (s *Screen) tickMembers() {
	w := s.Window
	shown := s.sheet()
	p := s.draft.Personality
	zones := p.ZonesByEntry()
	entries := ui.NewTickList(w, "No entry matches.", refOf,
		ui.Col("System", 1.2, func(e model.Entry) string { return e.System.Name }),
		ui.Col("Name", 1.6, func(e model.Entry) string { return e.Name }),
		ui.Col("ID or MHz", 1, addressOf),
		ui.Col("Mode", 1.8, func(e model.Entry) string { return modeWords(e.Mode) }),
		ui.Col("In zones", 1.6, func(e model.Entry) string { return text.Some(zones[e.Ref()]) }),
	)
	entries.Set(shown.members.candidates(p))
	for _, ref := range *shown.members.list(p) {
		entries.Tick(string(ref))
	}
	title := fmt.Sprintf("%s holds up to %d entries", shown.title, shown.members.most)
	w.AskWithTable(title, "Use these", entries.WithSearch(16), func() error {
		ticked := entries.Ticked()
		if len(ticked) == 0 {
			return errors.New("select at least one entry")
		}
		err := s.draft.Change(false, func(p *model.Personality) error { return shown.members.set(p, ticked) })
		s.changed(nil)
		return err
	})
}

func addressOf(e model.Entry) string {
	if e.Channel != nil {
		return e.Channel.RX.String()
	}
	return text.NonZero(e.Group) + text.NonZero(e.Unit)
}

func modeWords(m model.Mode) string { return ui.Sentence(m.Words()) }
