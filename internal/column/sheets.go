package column

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"keywright/internal/remark"
	"keywright/internal/remedy"
	"keywright/internal/table"
	"keywright/internal/text"
)

// selection is a file's sheets, divided into those that are read and the others that hold anything.
type selection struct {
	read, unread []*layout
	// names has every sheet that holds anything, in the workbook's order.
	names []string
}

// open reads a file's cells, picks its sheets, and applies the officer's choices to their columns.
func open(data []byte, request Request) (selection, error) {
	maxRows := cmp.Or(request.MaxRows, table.MaxRows)
	sheets, err := table.Read(data, maxRows, func(head []table.Line) int {
		_, score := findHeader(head, request.Columns)
		return score
	})
	if err != nil {
		return selection{}, err
	}
	var all []*layout
	for _, sheet := range sheets {
		l := newLayout(sheet, request.Columns)
		l.choicesErr = l.apply(request.Columns)
		all = append(all, l)
	}
	var s selection
	s.read, err = request.pick(all)
	if err != nil {
		return selection{}, err
	}
	rows := 0
	for _, l := range all {
		isRead := slices.Contains(s.read, l)
		if isRead {
			rows += len(l.body)
			l.isAmongOthers = len(s.read) > 1
		} else if len(l.sheet.Lines) > 0 {
			s.unread = append(s.unread, l)
		}
		if len(l.sheet.Lines) > 0 && l.sheet.Name != "" {
			s.names = append(s.names, l.name())
		}
	}
	if rows > maxRows {
		return selection{}, table.TooManyRows(maxRows)
	}
	return s, s.checkChoices(request.Columns)
}

// name is the sheet's, fit to show.
func (l *layout) name() string { return text.Excerpt(l.sheet.Name, maxHeader) }

// place names the sheet only where several are read.
func (l *layout) place(row int) remark.Place {
	if l.isAmongOthers {
		return remark.Place{Sheet: l.name(), Row: row}
	}
	return remark.Row(row)
}

// isOn reports whether a decision that names a sheet, or none, holds for this one.
func (l *layout) isOn(sheet string) bool { return sheet == "" || strings.EqualFold(sheet, l.name()) }

// pick returns the sheets to read, of which there is at least one.
func (r Request) pick(all []*layout) ([]*layout, error) {
	if len(all) == 0 {
		return nil, ErrKind
	}
	if len(r.Sheets) > 0 {
		return pickNamed(all, r.Sheets)
	}
	best := slices.MaxFunc(all, func(a, b *layout) int { return r.rank(a, true) - r.rank(b, true) })
	if !r.AllSheets {
		return []*layout{best}, nil
	}
	isUnlikeBest := func(l *layout) bool {
		return l != best && (l.sheet.IsHidden || !r.wants(l.kind()) || r.rank(l, false) < r.rank(best, false))
	}
	return slices.DeleteFunc(slices.Clone(all), isUnlikeBest), nil
}

func pickNamed(all []*layout, names []string) (picked []*layout, err error) {
	var known []string
	for _, l := range all {
		known = append(known, strconv.Quote(l.name()))
	}
	for _, name := range names {
		i := slices.IndexFunc(all, func(l *layout) bool { return name != "" && l.isOn(name) })
		if number, err := strconv.Atoi(name); i < 0 && err == nil && number <= len(all) {
			i = number - 1
		}
		switch {
		case all[0].sheet.Name == "":
			return nil, fmt.Errorf("it is not a workbook, so it has no sheet %q", name)
		case i < 0:
			return nil, fmt.Errorf("it has no sheet %q; choose among %s", name, text.Some(known))
		case !slices.Contains(picked, all[i]):
			picked = append(picked, all[i])
		}
	}
	return picked, nil
}

// rank is higher for a sheet that is likelier to be the one that the officer means.
func (r Request) rank(l *layout, byChoices bool) (rank int) {
	kind := l.kind()
	// Anything with a Name in it passes for a roster, a cover sheet too.
	isSure := kind != Radios || l.says(Serial, UnitID, RSI, Groups, Holder, Model)
	fitsChoices := l.choicesErr == nil && !slices.ContainsFunc(r.Columns, l.lacks)
	for _, met := range []bool{byChoices && fitsChoices, r.wants(kind), kind != "", len(l.data) > 0, isSure} {
		rank *= 2
		if met {
			rank++
		}
	}
	return rank
}

func (l *layout) lacks(choice Choice) bool { return len(l.chosen(choice)) == 0 }

// checkChoices refuses a choice that fits no sheet that is read.
func (s selection) checkChoices(choices []Choice) error {
	for _, l := range s.read {
		if l.choicesErr != nil {
			return l.choicesErr
		}
	}
	for _, choice := range choices {
		if !slices.ContainsFunc(s.read, func(l *layout) bool { return !l.lacks(choice) }) {
			return fmt.Errorf("it has no column %q; check the header, or give the column's number",
				text.Excerpt(choice.Column, maxHeader))
		}
	}
	return nil
}

// remarksOnUnread names each sheet that is not read. One whose name bears on the
// status of what is read, as "Lost" does, is a fault until the officer has chosen sheets.
func (s selection) remarksOnUnread(kind Kind, request Request) (remarks []remark.Remark) {
	isChosen := len(request.Sheets) > 0 || request.AllSheets
	remedyWords := request.Wording.Say(remedy.ChooseSheets)
	for _, l := range s.unread {
		switch {
		case isChosen:
			remarks = append(remarks, remark.Notef(remark.NotRead, "sheet %q was not read", l.name()))
		case (kind == Keys || kind == Radios) && outOfUse[kind](phrase(l.sheet.Name)):
			remarks = append(remarks, remark.Place{}.Faultf(remark.Undecided,
				"sheet %q was not read, and %s; %w", l.name(), bearsOnStatus, remedy.ChooseSheets))
		default:
			remarks = append(remarks, remark.Notef(remark.NotRead,
				"sheet %q was read and sheet %q was not; %s", s.read[0].name(), l.name(), remedyWords))
		}
	}
	return remarks
}
