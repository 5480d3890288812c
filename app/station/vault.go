package station

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/message"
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

// Log returns the audit log, oldest first.
func (s *Station) Log(filter LogFilter) ([]store.Entry, error) {
	return view(s, func(tx *store.Tx) ([]store.Entry, error) { return readLog(tx, filter) })
}

func readLog(tx *store.Tx, filter LogFilter) ([]store.Entry, error) {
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

// VerifyLog checks the log and the vault's signed rows. Given the head hash
// from an earlier report, it also notices a vault swapped for an older copy.
func (s *Station) VerifyLog(earlierHead string) (store.Head, error) {
	return view(s, func(tx *store.Tx) (store.Head, error) { return tx.Verify(earlierHead) })
}

// Backup writes a consistent copy of the vault, even one that is read-only.
func (s *Station) Backup(o Officer, path string) error {
	if err := s.Allow(MayKeepVault); err != nil {
		return err
	}
	if err := s.vault.Backup(path); err != nil {
		return err
	}
	if err := s.book().Note("back up vault", "", path); err != nil {
		message.Tell(o, "the backup was made, but could not be logged: %v", err)
	}
	return nil
}

// ClockWarning says so if the clock is behind the log, and is otherwise empty.
// New keys' periods and the dates of losses would then be wrong.
func (s *Station) ClockWarning() string {
	const slack = 5 * time.Minute
	latest, err := view(s, (*store.Tx).Latest)
	if err != nil || now().Add(slack).After(latest) {
		return ""
	}
	return fmt.Sprintf("the clock says %s, which is behind the log's latest entry, of %s; "+
		"set it, or crypto periods and records will have wrong dates", stamp(now()), stamp(latest))
}
