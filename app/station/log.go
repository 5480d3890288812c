package station

import (
	"keywright/app/station/internal/records"
	"keywright/store"
)

// LogFilter picks entries.
type LogFilter = records.LogFilter

// OutcomeWords says an entry's outcome as an officer should read it.
func OutcomeWords(e store.Entry) string { return records.OutcomeWords(e) }
