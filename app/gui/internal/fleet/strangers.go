package fleet

import (
	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/ui"
	"keywright/internal/text"
)

// strangerChores is for the IDs that were heard under our keys, and have no record.
func strangerChores(r *snapshot.Records) []chore {
	ids := r.Summary.StrangerIDs()
	if len(ids) == 0 {
		return nil
	}
	return []chore{{
		what:        ui.Bad.Mark("Heard under our keys, and not on the roster"),
		extent:      text.Count(len(ids), "ID"),
		advice:      "Add each to the roster, dismiss it, or change the key: " + text.Some(ids) + ".",
		isStrangers: true,
	}}
}
