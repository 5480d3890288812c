package vaults

import (
	"fmt"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/store"
)

// Log returns the audit log, oldest first.
func Log(env base.Env, filter records.LogFilter) ([]store.Entry, error) {
	return records.View(env.Book, func(tx *store.Tx) ([]store.Entry, error) { return records.ReadLog(tx, filter) })
}

// VerifyLog checks the log and everything else in the vault. Given the head hash
// from an earlier report, it also notices a vault swapped for an older copy.
func VerifyLog(env base.Env, earlierHead string) (store.Head, error) {
	return records.View(env.Book, func(tx *store.Tx) (store.Head, error) { return tx.Verify(earlierHead) })
}

// ClockWarning says so if the clock is behind the log, and is otherwise empty.
// New keys' periods and the dates of losses would then be wrong.
func ClockWarning(env base.Env) string {
	const slack = 5 * time.Minute
	latest, err := records.View(env.Book, (*store.Tx).Latest)
	if err != nil || records.Now().Add(slack).After(latest) {
		return ""
	}
	return fmt.Sprintf("the clock says %s, which is behind the log's latest entry, of %s; "+
		"set it, or crypto periods and records will have wrong dates", message.Stamp(records.Now()), message.Stamp(latest))
}

// LogGaps lists the entries that a repair could not recover.
func LogGaps(env base.Env) ([]store.Gap, error) { return records.View(env.Book, (*store.Tx).Gaps) }
