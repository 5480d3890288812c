package records

import (
	"time"

	"keywright/store"
)

// NotBefore is Now or, if the clock has been set back, the log's latest time. A kit's expiry goes by it.
func NotBefore(tx *store.Tx) time.Time {
	latest, _ := tx.Latest() // without a head nothing else can be read either
	if now := Now(); now.After(latest) {
		return now
	}
	return latest
}
