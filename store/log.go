package store

import (
	"cmp"
	"crypto/hmac"
	"database/sql"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Outcome is how far an operation got.
type Outcome string

// The outcomes.
const (
	// Started is the intent that is logged before a radio is touched.
	Started Outcome = "started"
	Done    Outcome = "done"
	Failed  Outcome = "failed"
	// Unfinished is how an intent reads while no outcome answers it. It is
	// never stored.
	Unfinished Outcome = "unknown"
)

// Entry is one line of the audit log.
type Entry struct {
	Seq      int64     `json:"seq"`
	Time     time.Time `json:"time"`
	Operator string    `json:"operator"`
	Action   string    `json:"action"`
	Radio    string    `json:"radio"`
	Detail   string    `json:"detail"`
	Outcome  Outcome   `json:"outcome"`
	// Intent is the entry that this one is the outcome of.
	Intent int64 `json:"intent,omitempty"`
}

func (tx *Tx) entryMAC(previous string, e Entry, when string) []byte {
	return macUnder(tx.keys.signingOf(e.Seq),
		[]byte("audit_log"), []byte(previous), strconv.AppendInt(nil, e.Seq, 10), []byte(when), []byte(e.Operator),
		[]byte(e.Action), []byte(e.Radio), []byte(e.Detail), []byte(e.Outcome), strconv.AppendInt(nil, e.Intent, 10),
	)
}

// Log appends an entry, by default as Done, and returns its number. It
// chains to the sealed head, so a new entry never hides a truncation.
func (tx *Tx) Log(e Entry) (int64, error) {
	head, err := tx.sealedHead()
	if err != nil {
		return 0, err
	}
	e.Seq = head.Entries + 1
	e.Time = now()
	e.Operator = tx.Officer().Name
	e.Outcome = cmp.Or(e.Outcome, Done)
	when := e.Time.Format(time.RFC3339)
	mac := tx.entryMAC(head.Hash, e, when)
	err = tx.exec(`INSERT INTO audit_log VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		e.Seq, when, e.Operator, e.Action, e.Radio, e.Detail, e.Outcome, e.Intent, mac)
	if err != nil {
		return 0, err
	}
	head.Head = Head{Entries: e.Seq, Hash: hex.EncodeToString(mac)}
	if e.Time.After(head.Latest) {
		head.Latest = e.Time
	}
	tx.headChanged = true
	return e.Seq, nil
}

func (tx *Tx) eachEntry(use func(e Entry, when string, mac []byte) error) error {
	return tx.each(func(rows *sql.Rows) error {
		var e Entry
		var when string
		var mac []byte
		err := rows.Scan(&e.Seq, &when, &e.Operator, &e.Action, &e.Radio, &e.Detail, &e.Outcome, &e.Intent, &mac)
		if err != nil {
			return fmt.Errorf("an entry of the audit log cannot be read: %w", ErrTampered)
		}
		e.Time, _ = time.Parse(time.RFC3339, when) // Verify finds a time that was changed
		return use(e, when, mac)
	}, `SELECT seq, time, operator, action, radio, detail, outcome, intent, mac FROM audit_log ORDER BY seq`)
}

// Entries returns the log, oldest first, without verifying it.
func (tx *Tx) Entries() ([]Entry, error) {
	entries := []Entry{}
	open := map[int64]int{}
	err := tx.eachEntry(func(e Entry, _ string, _ []byte) error {
		delete(open, e.Intent)
		if e.Outcome == Started {
			open[e.Seq] = len(entries)
		}
		entries = append(entries, e)
		return nil
	})
	for _, i := range open {
		entries[i].Outcome = Unfinished
	}
	return entries, err
}

// Verify checks the log's chain, and that every signed row is there as it was
// last saved. Given the head hash of an earlier report, it also checks that
// the log still passes through it.
func (tx *Tx) Verify(earlier string) (Head, error) {
	var reached Head
	passed := earlier == ""
	err := tx.eachEntry(func(e Entry, when string, mac []byte) error {
		if e.Seq != reached.Entries+1 {
			return fmt.Errorf("entry %d of the audit log is missing: %w", reached.Entries+1, ErrTampered)
		}
		if !hmac.Equal(mac, tx.entryMAC(reached.Hash, e, when)) {
			return fmt.Errorf("entry %d of the audit log does not verify: %w", e.Seq, ErrTampered)
		}
		reached = Head{Entries: e.Seq, Hash: hex.EncodeToString(mac)}
		passed = passed || strings.EqualFold(reached.Hash, earlier)
		return nil
	})
	head, headErr := tx.Head()
	switch {
	case err != nil || headErr != nil:
		return head, cmp.Or(err, headErr)
	case reached != head:
		return head, fmt.Errorf("the audit log ends at entry %d, and should at %d: %w",
			reached.Entries, head.Entries, ErrTampered)
	case !passed:
		return head, fmt.Errorf("the audit log never had that head, so this is another vault or an older copy: %w",
			ErrTampered)
	}
	return head, tx.verifyTables()
}

func (tx *Tx) verifyTables() error {
	format, err := tx.version()
	if err != nil {
		return err
	}
	for _, table := range signedTables(format) {
		if err := tx.scan(table, func(row) error { return nil }, ``); err != nil {
			return err
		}
		if err := tx.checkTally(table); err != nil {
			return err
		}
	}
	return tx.checkTally(secretsTable)
}
