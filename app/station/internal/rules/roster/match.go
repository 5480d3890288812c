package roster

import (
	"cmp"
	"fmt"
	"strings"

	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Listed is what a roster's row says of which radio it is. Any part may be empty.
type Listed struct {
	// Row is where it is in the roster, in words.
	Row    string
	Name   string
	Serial native.Serial
	UnitID p25.UnitID
}

// RowMatch is the record that a row is about.
type RowMatch struct {
	// Radio is nil for a radio that is new.
	Radio *store.Radio
	// Name is what the record is to be called.
	Name string
	// Err is why the row cannot be imported.
	Err error
}

// HasOtherSerial reports whether a row would give its record another serial number than the one that it has.
func (m RowMatch) HasOtherSerial(row Listed) bool {
	return m.Radio != nil && m.Radio.Serial != "" && row.Serial != "" &&
		!strings.EqualFold(string(m.Radio.Serial), string(row.Serial))
}

func lower[T ~string](s T) string { return strings.ToLower(string(s)) }

// matcher has the records by what a row may know them by.
type matcher struct {
	byName, bySerial map[string]*store.Radio
	byUnitID         map[p25.UnitID]*store.Radio
	rows             []Listed
	matches          []RowMatch
	// rowOf has the index of the row that each record is matched with.
	rowOf map[*store.Radio]int
}

// MatchRoster finds each row's record: by its serial number, or else by its name, or, where it has neither, by its ID.
func MatchRoster(radios []store.Radio, rows []Listed) []RowMatch {
	m := &matcher{
		byName: map[string]*store.Radio{}, bySerial: map[string]*store.Radio{}, byUnitID: map[p25.UnitID]*store.Radio{},
		rows: rows, matches: make([]RowMatch, len(rows)), rowOf: map[*store.Radio]int{},
	}
	for i := range radios {
		r := &radios[i]
		m.byName[lower(r.Name)] = r
		if r.Serial != "" {
			m.bySerial[lower(r.Serial)] = r
		}
		if r.ID != 0 && (m.byUnitID[r.ID] == nil || !keyring.IsGone(*r)) {
			m.byUnitID[r.ID] = r
		}
	}
	m.matchSerials()
	m.chooseNames()
	m.matchOthers()
	m.checkNames()
	return m.matches
}

// pair gives a row a record, unless an earlier row has that.
func (m *matcher) pair(row int, radio *store.Radio) {
	if _, isTaken := m.rowOf[radio]; radio != nil && !isTaken {
		m.rowOf[radio] = row
		m.matches[row].Radio = radio
	}
}

func (m *matcher) matchSerials() {
	first := map[string]Listed{}
	for i, row := range m.rows {
		serial := lower(row.Serial)
		if earlier, isRepeated := first[serial]; isRepeated {
			m.matches[i].Err = fmt.Errorf("%s has the same serial number; remove or correct one", earlier.Row)
		} else if serial != "" {
			first[serial] = row
			m.pair(i, m.bySerial[serial])
		}
	}
}

// chooseNames adds its serial number to a name that several rows have, unless the record has that name already.
func (m *matcher) chooseNames() {
	uses := map[string]int{}
	for _, row := range m.rows {
		uses[lower(row.Name)]++
	}
	for i, row := range m.rows {
		match := &m.matches[i]
		match.Name = row.Name
		hasItAlready := match.Radio != nil && strings.EqualFold(match.Radio.Name, row.Name)
		if row.Name != "" && row.Serial != "" && uses[lower(row.Name)] > 1 && !hasItAlready {
			match.Name = fmt.Sprintf("%s (%s)", row.Name, row.Serial)
		}
	}
}

func (m *matcher) matchOthers() {
	for i, row := range m.rows {
		match := &m.matches[i]
		switch {
		case match.Radio != nil, match.Err != nil:
		case row.Name == "" && row.Serial == "":
			m.pair(i, m.byUnitID[row.UnitID])
		default:
			// The keying line names a new record for its serial number.
			m.pair(i, m.byName[lower(cmp.Or(match.Name, string(row.Serial)))])
		}
		if match.Radio != nil && (match.Name == "" || strings.EqualFold(match.Name, match.Radio.Name)) {
			match.Name = match.Radio.Name
		}
		match.Name = cmp.Or(match.Name, string(row.Serial), fmt.Sprint("Unit ", row.UnitID))
	}
}

// checkNames refuses a name that an earlier row has, or that stays with a record which the roster does not list.
func (m *matcher) checkNames() {
	first := map[string]Listed{}
	for i, row := range m.rows {
		match := &m.matches[i]
		earlier, isRepeated := first[lower(match.Name)]
		owner := m.byName[lower(match.Name)]
		_, isListed := m.rowOf[owner]
		switch {
		case match.Err != nil:
		case isRepeated:
			match.Err = fmt.Errorf("%s has the same name; remove or rename one", earlier.Row)
		case owner != nil && !isListed:
			match.Err = fmt.Errorf("%s is radio %q, and another radio is named %q; rename one of them",
				row.Serial, match.Radio.Name, owner.Name)
		default:
			first[lower(match.Name)] = row
		}
	}
}
