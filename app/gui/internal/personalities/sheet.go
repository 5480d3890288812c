package personalities

import (
	"errors"
	"slices"
	"strconv"

	"keywright/app/gui/internal/grid"
	"keywright/personality"
	"keywright/personality/model"
)

// sheet is a part of a personality, as the grid edits it.
type sheet struct {
	grid.Sheet[*model.Personality]
	title string
	path  model.Path
	// fields has the name in the YAML of each column that has one.
	fields []string
	// cell gives the place of a cell's faults.
	cell func(row, column int) model.Path
}

type column struct {
	field, title string
	width        float32
}

func newSheet(title string, path model.Path, columns ...column) *sheet {
	s := &sheet{title: title, path: path}
	s.ID = string(path)
	for _, c := range columns {
		s.Columns = append(s.Columns, grid.Column{Title: c.title, Width: c.width})
		s.fields = append(s.fields, c.field)
	}
	return s
}

// rows is a list in a personality, and how to start a new item of it.
type rows[T any] struct {
	list func(*model.Personality) *[]T
	// fresh is nil where a new item is empty.
	fresh func(*model.Personality) T
}

func (r rows[T]) at(p *model.Personality, row int) *T { return &(*r.list(p))[row] }

// bindRows gives a sheet a row for each item of a list.
func bindRows[T any](s *sheet, r rows[T]) {
	s.Rows = func(p *model.Personality) int { return len(*r.list(p)) }
	s.Insert = func(p *model.Personality, row int) {
		var item T
		if r.fresh != nil {
			item = r.fresh(p)
		}
		list := r.list(p)
		*list = slices.Insert(*list, row, item)
	}
	s.Remove = func(p *model.Personality, row int) {
		list := r.list(p)
		*list = slices.Delete(*list, row, row+1)
	}
	s.Swap = func(p *model.Personality, a, b int) {
		items := *r.list(p)
		items[a], items[b] = items[b], items[a]
	}
	s.cell = func(row, column int) model.Path {
		item := s.path.Field(strconv.Itoa(row))
		if s.fields[column] == "" {
			return item
		}
		return item.Field(s.fields[column])
	}
}

// bindItems is bindRows for items whose fields are the columns.
func bindItems[T personality.Item](s *sheet, r rows[T]) {
	bindRows(s, r)
	s.Get = func(p *model.Personality, row, column int) string {
		return personality.Cell(r.at(p, row), s.fields[column])
	}
	s.Set = func(p *model.Personality, row, column int, text string) error {
		field := s.fields[column]
		if field != "name" || text == "" {
			return personality.SetCell(r.at(p, row), field, text)
		}
		before := p.Clone()
		err := personality.SetCell(r.at(p, row), field, text)
		personality.FollowRenames(before, p)
		return err
	}
	s.Choices = func(_ *model.Personality, _, column int) []string {
		return personality.CellChoices[T](s.fields[column])
	}
}

var settings = []struct{ field, label, meaning string }{
	{field: "name", label: "Name", meaning: "Plans name the personality by this."},
	{field: "profile", label: "Profile", meaning: "The kind of radio."},
	{field: "bands", label: "Bands", meaning: "Of vhf, uhf-low, uhf-high, 700-800."},
	{field: "hang_time", label: "Hang time", meaning: "Seconds that replies stay private (default 3)."},
	{field: "timeout_timer", label: "Time-out timer", meaning: "The longest call, in seconds (default 60)."},
	{field: "side_buttons", label: "Side buttons", meaning: "Of private, key-index, monitor, scan, none."},
	{field: "user_selects_key", label: "User selects key", meaning: "From the system's keybank."},
	{field: "user_edits_channels", label: "User edits channels", meaning: "Outside protected zones."},
	{field: "fill_port", label: "Fill port", meaning: "Open by default. Off, if only you key it."},
	{field: "tamper", label: "Tamper", meaning: "A change erases the radio's keys."},
	{field: "single_key", label: "Single key", meaning: "A change erases the radio's keys."},
	{field: "rekey", label: "Rekeying", meaning: "Over the air."},
}

func settingsSheet() *sheet {
	const (
		labelColumn = iota
		valueColumn
	)
	s := newSheet("Settings", "",
		column{title: "Setting", width: 160},
		column{title: "Value", width: 270},
		column{title: "Meaning", width: 310},
	)
	s.Rows = func(*model.Personality) int { return len(settings) }
	s.Get = func(p *model.Personality, row, column int) string {
		switch column {
		case labelColumn:
			return settings[row].label
		case valueColumn:
			return personality.Cell(p, settings[row].field)
		}
		return settings[row].meaning
	}
	s.Set = func(p *model.Personality, row, column int, text string) error {
		if column != valueColumn {
			return errors.New("only the value can be changed")
		}
		return personality.SetCell(p, settings[row].field, text)
	}
	s.Choices = func(_ *model.Personality, row, column int) []string {
		if column != valueColumn {
			return nil
		}
		return personality.CellChoices[model.Personality](settings[row].field)
	}
	s.cell = func(row, column int) model.Path {
		if column != valueColumn {
			return ""
		}
		return s.path.Field(settings[row].field)
	}
	return s
}
