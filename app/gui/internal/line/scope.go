package line

import (
	"errors"
	"slices"
	"strings"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
)

func (s *Screen) scopeLabel() string {
	if s.scope == (station.Scope{}) {
		return "Limit to…"
	}
	limit := strings.Trim(s.scope.Department+", "+s.scope.Search, ", ")
	return "Only " + text.Shorten(text.Printable(limit), 24) + "…"
}

// askScope starts a line again that was running, since its count and its question go by the scope.
func (s *Screen) askScope() {
	const every = "Every department"
	department := ui.Choose(s.scope.Department, append([]string{every}, s.Records.Departments()...)...)
	search := s.Window.Entry(s.scope.Search, "part of a name, holder, model or any other column")
	items := ui.Items{
		ui.Item("Department", department),
		ui.Item("Search", search),
		ui.Item("", ui.Aside("Only these radios are counted and keyed. Any other is set aside.")),
	}
	s.Window.Ask("Limit keying to a part of the fleet", "Limit", items, func() error {
		scope := station.Scope{Search: search.Trimmed()}
		if department.SelectedIndex() > 0 {
			scope.Department = department.Selected
		}
		isIn := func(r snapshot.Radio) bool { return scope.Has(r.Radio) }
		if scope != (station.Scope{}) && !slices.ContainsFunc(s.Records.Radios, isIn) {
			return errors.New("no radio matches; change the search")
		}
		wasRunning := s.Running()
		s.stopThen(func() {
			s.scope = scope
			s.redraw()
			s.Refresh()
			if wasRunning {
				s.Start()
			}
		})
		return nil
	})
}
