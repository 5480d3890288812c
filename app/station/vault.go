package station

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/officer"
	"keywright/serialproto/p25"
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
	renamed := slices.ContainsFunc(f.formerly, func(n store.FormerName) bool { return n.Name == e.Radio && !e.Time.After(n.Until) })
	return (f.Radio == "" || strings.EqualFold(f.Radio, e.Radio) || renamed) && !e.Time.Before(f.Since) &&
		strings.Contains(strings.ToLower(fields), strings.ToLower(f.Text))
}

// Log returns the audit log, oldest first.
func (s *Station) Log(filter LogFilter) ([]store.Entry, error) {
	if radio, err := s.Radio(filter.Radio); err == nil { // the log also names radios that have no record
		filter.formerly = radio.Renamed
	}
	entries, err := view(s, (*store.Tx).Entries)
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

// ChangePassphrase gives the vault a new passphrase.
func (s *Station) ChangePassphrase(passphrase p25.Secret) error {
	return s.change("change passphrase", func(tx *store.Tx, _ *store.Entry) error { return tx.ChangePassphrase(passphrase) })
}

// Backup writes a consistent copy of the vault, even one that is read-only.
func (s *Station) Backup(o Officer, path string) error {
	if err := s.vault.Backup(path); err != nil {
		return err
	}
	if err := s.note("back up vault", "", path); err != nil {
		officer.Tell(o, "the backup was made, but could not be logged: %v", err)
	}
	return nil
}

// Restore puts a backup in place of a vault, which must not be open. It
// returns where the old vault was kept, if there was one.
func Restore(o Officer, backup, vault string, passphrase p25.Secret, operator string) (kept string, err error) {
	if _, err := os.Stat(vault); err == nil {
		err := officer.Ask(o, Question{
			Action:  fmt.Sprintf("Replace the vault %s with the backup %s", vault, backup),
			Details: []string{"the vault will not know what was done since the backup, so audit the radios", "the replaced vault is kept beside it"},
		})
		if err != nil {
			return "", err
		}
	}
	if kept, err = store.Restore(backup, vault, passphrase, operator); err != nil {
		return "", err
	}
	s, err := Open(vault, passphrase, operator)
	if err != nil {
		return kept, err
	}
	return kept, errors.Join(s.note("restore vault", "", "from "+backup), s.Close())
}
