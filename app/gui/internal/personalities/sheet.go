package personalities

import (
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
	// system names the one that it is a part of, if any.
	system string
	// members is set for a zone's or a scan list's.
	members *memberList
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
		return shownAs(s.fields[column], personality.Cell(r.at(p, row), s.fields[column]))
	}
	s.Set = func(p *model.Personality, row, column int, text string) error {
		field := s.fields[column]
		text, err := storedAs(field, text, personality.CellChoices[T](field))
		if err != nil {
			return err
		}
		if field != "name" || text == "" {
			return personality.SetCell(r.at(p, row), field, text)
		}
		before := p.Clone()
		err = personality.SetCell(r.at(p, row), field, text)
		personality.FollowRenames(before, p)
		return err
	}
	s.Choices = func(_ *model.Personality, _, column int) (shown []string) {
		for _, choice := range personality.CellChoices[T](s.fields[column]) {
			shown = append(shown, shownAs(s.fields[column], choice))
		}
		return shown
	}
}
