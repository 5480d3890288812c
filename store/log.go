package store

import (
	"cmp"
	"database/sql"
	"encoding/hex"
	"fmt"
	"slices"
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
	// Damaged is how a [Gap] reads. It is never stored.
	Damaged Outcome = "damaged"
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

// Gap is a run of entries that were damaged, and that a repair could not recover.
type Gap struct {
	From    int64 `json:"from"`
	Through int64 `json:"through"`
	// Hash is what the chain had reached at its end.
	Hash string `json:"hash"`
}

// Numbers is "7", or "7 to 9".
func (g Gap) Numbers() string {
	if g.From == g.Through {
		return fmt.Sprint(g.From)
	}
	return fmt.Sprint(g.From, " to ", g.Through)
}

// GapNumbers lists the entries in some gaps, and is empty for none.
func GapNumbers(gaps []Gap) string {
	var runs []string
	for _, gap := range gaps {
		runs = append(runs, gap.Numbers())
	}
	return strings.Join(runs, ", ")
}

// Gaps lists the log's gaps.
func (tx *Tx) Gaps() ([]Gap, error) {
	head, err := tx.sealedHead()
	if err != nil {
		return nil, err
	}
	return slices.Clone(head.Gaps), nil
}

func (h *sealedHead) gapAt(seq int64) (Gap, bool) {
	i := slices.IndexFunc(h.Gaps, func(g Gap) bool { return g.From <= seq && seq <= g.Through })
	if i < 0 {
		return Gap{}, false
	}
	return h.Gaps[i], true
}

// storedEntry is an entry with its time as it was signed, and its MAC.
type storedEntry struct {
	Entry
	when string
	mac  []byte
}

func (tx *Tx) entryMAC(previous string, e storedEntry) []byte {
	return macUnder(tx.keys.signingOf(e.Seq),
		[]byte("audit_log"), []byte(previous), strconv.AppendInt(nil, e.Seq, 10), []byte(e.when), []byte(e.Operator),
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
	stored := storedEntry{Entry: e, when: e.Time.Format(time.RFC3339)}
	stored.mac = tx.entryMAC(head.Hash, stored)
	if err := tx.insertEntry(stored); err != nil {
		return 0, err
	}
	head.Head = Head{Entries: e.Seq, Hash: hex.EncodeToString(stored.mac)}
	if e.Time.After(head.Latest) {
		head.Latest = e.Time
	}
	tx.headChanged = true
	if tx.kit == "" || head.Format < firstFormatWithSpares {
		return e.Seq, nil
	}
	return e.Seq, tx.noteKitEntry(tx.kit, e.Seq)
}

func (tx *Tx) insertEntry(e storedEntry) error {
	return tx.exec(`INSERT INTO audit_log VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		e.Seq, e.when, e.Operator, e.Action, e.Radio, e.Detail, e.Outcome, e.Intent, e.mac)
}

func (tx *Tx) eachEntry(use func(storedEntry) error) error {
	return tx.each(func(rows *sql.Rows) error {
		var e storedEntry
		err := rows.Scan(&e.Seq, &e.when, &e.Operator, &e.Action, &e.Radio, &e.Detail, &e.Outcome, &e.Intent, &e.mac)
		if err != nil {
			return fmt.Errorf("an entry of the audit log cannot be read: %w", ErrTampered)
		}
		e.Time, _ = time.Parse(time.RFC3339, e.when) // Verify finds a time that was changed
		return use(e)
	}, `SELECT seq, time, operator, action, radio, detail, outcome, intent, mac FROM audit_log ORDER BY seq`)
}

// Entries returns the log, oldest first, without verifying it. Each gap is one entry, whose outcome is Damaged.
func (tx *Tx) Entries() ([]Entry, error) {
	gaps, _ := tx.Gaps() // a log is still shown without its head
	entries := []Entry{}
	markGaps := func(before int64, at time.Time) {
		for ; len(gaps) > 0 && gaps[0].From < before; gaps = gaps[1:] {
			detail := fmt.Sprintf("entry %s was damaged, and could not be recovered", gaps[0].Numbers())
			entries = append(entries, Entry{Seq: gaps[0].From, Time: at, Action: "gap", Detail: detail, Outcome: Damaged})
		}
	}
	open := map[int64]int{}
	err := tx.eachEntry(func(e storedEntry) error {
		markGaps(e.Seq, e.Time)
		delete(open, e.Intent)
		if e.Outcome == Started {
			open[e.Seq] = len(entries)
		}
		entries = append(entries, e.Entry)
		return nil
	})
	for _, i := range open {
		entries[i].Outcome = Unfinished
	}
	return entries, err
}

// passesThrough reports whether the log has gone on from a head.
func (tx *Tx) passesThrough(head Head) bool {
	var mac []byte
	err := tx.queryRow(`SELECT mac FROM audit_log WHERE seq = ?`, head.Entries).Scan(&mac)
	return err == nil && hex.EncodeToString(mac) == head.Hash
}
