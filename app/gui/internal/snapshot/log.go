package snapshot

import (
	"strings"

	"keywright/store"
)

// WithIntents adds to each outcome what its start named, such as the keys of a load.
func WithIntents(entries []store.Entry) []store.Entry {
	intents := map[int64]string{}
	for i := range entries {
		e := &entries[i]
		if e.Outcome == store.Started {
			intents[e.Seq] = e.Detail
		}
		if intent := intents[e.Intent]; !strings.Contains(e.Detail, intent) {
			e.Detail = strings.TrimPrefix(e.Detail+"; it was for ", "; it was for ") + intent
		}
	}
	return entries
}
