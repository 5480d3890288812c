package personalities

import (
	"strconv"
	"strings"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/personality/model"
)

// faultMark words a finding without its line, since a draft has none, or "warning", which the icon says.
func faultMark(f model.Finding) ui.Mark {
	mood := ui.Bad
	if f.Warning {
		mood = ui.Doubtful
	}
	f.Line = 0
	f.Warning = false
	return mood.Mark(ui.Sentence(wording.Remedies.Reword(f.String(), f)))
}

func faultsFirst(findings []model.Finding) []model.Finding {
	var faults, warnings []model.Finding
	for _, f := range findings {
		if f.Warning {
			warnings = append(warnings, f)
		} else {
			faults = append(faults, f)
		}
	}
	return append(faults, warnings...)
}

// faultyPlaces returns the paths to mark: each fault's, and that of any list that it is in, which may be one cell.
func faultyPlaces(findings []model.Finding) map[model.Path]bool {
	faulty := map[model.Path]bool{}
	for _, f := range findings {
		if f.Warning {
			continue
		}
		withoutIndex := strings.TrimRight(string(f.Path), "0123456789")
		list := model.Path(strings.TrimRight(withoutIndex, "/"))
		faulty[f.Path] = true
		faulty[list] = true
	}
	return faulty
}

// goTo puts the cursor on a place's cell.
func (s *Screen) goTo(place model.Path) {
	s.show(s.outline.nodeFor(place))
	s.faults.Unselect()
	if s.node != settingsNode {
		s.grid.MoveTo(s.cellFor(place))
		s.grid.TakeFocus()
	}
}

// cellFor finds a place in the sheet that is shown. A fault of a whole row
// goes to its start, and one of the whole sheet to its top.
func (s *Screen) cellFor(place model.Path) (row, column int) {
	shown := s.sheet()
	rows, columns := s.grid.Extent()
	for row := range rows {
		for column := range columns {
			cell := shown.cell(row, column)
			if cell != "" && within(place, cell) {
				return row, column
			}
		}
	}
	inSheet := strings.TrimPrefix(string(place), string(shown.path)+"/")
	digits, _, _ := strings.Cut(inSheet, "/")
	row, _ = strconv.Atoi(digits)
	return row, 0
}
