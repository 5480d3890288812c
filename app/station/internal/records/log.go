package records

import (
	"slices"
	"strings"
	"time"

	"keywright/store"
)

// LogFilter picks entries. What is empty matches all.
type LogFilter struct {
	Radio string
	// Text is looked for in every field, in any case.
	Text  string
	Since time.Time

	formerly []store.FormerName
}

func (f LogFilter) matches(e store.Entry) bool {
	fields := strings.Join([]string{e.Operator, e.Action, e.Radio, e.Detail, string(e.Outcome)}, "\n")
	hasText := strings.Contains(strings.ToLower(fields), strings.ToLower(f.Text))
	wasItsName := func(n store.FormerName) bool { return n.Name == e.Radio && !e.Time.After(n.Until) }
	isOfRadio := f.Radio == "" || strings.EqualFold(f.Radio, e.Radio) || slices.ContainsFunc(f.formerly, wasItsName)
	return isOfRadio && hasText && !e.Time.Before(f.Since)
}

// ReadLog returns the entries that a filter picks, oldest first.
func ReadLog(tx *store.Tx, filter LogFilter) ([]store.Entry, error) {
	if radio, err := tx.Radio(filter.Radio); err == nil { // the log also names radios that have no record
		filter.formerly = radio.Renamed
	}
	entries, err := tx.Entries()
	return slices.DeleteFunc(entries, func(e store.Entry) bool { return !filter.matches(e) }), err
}

// OutcomeWords says an entry's outcome as an officer should read it.
func OutcomeWords(e store.Entry) string {
	if e.Outcome == store.Unfinished {
		return "outcome unknown, audit this radio"
	}
	return string(e.Outcome)
}
