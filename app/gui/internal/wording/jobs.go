package wording

import (
	"cmp"
	"fmt"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// JobName is such as "Loss of unit-7", "Rotation of Patrol, Tactical" or "Rotation of 40 keys".
func JobName(job station.Job) string {
	if job.Kit != "" {
		return "Loss of kit " + string(job.Kit)
	}
	const mostNamed = 2
	keys := text.Some(job.OldLabels)
	if len(job.Old) > mostNamed {
		keys = text.Count(len(job.Old), "key")
	}
	return ui.Sentence(string(job.Kind)) + " of " + cmp.Or(job.Radio, keys)
}

var stages = map[station.Stage]string{
	"load":       "Loading the new keys",
	"changeover": "Changing over",
	"erase":      "Erasing the old keys",
	"replace":    "Replacing exposed keys",
	"waiting":    "Waiting for an import",
	"destroy":    "Old keys to destroy",
}

// JobStage says what an open job is doing.
func JobStage(job station.Job) string {
	switch {
	case job.Advice == station.AwaitDate:
		return "Waiting for the date"
	case job.NeedsSuccessor():
		return "Waiting for a replacement"
	case job.Stage == "replace" && job.Kind == "rotation":
		return "Replacing the old keys"
	}
	return cmp.Or(stages[job.Stage], string(job.Stage))
}

// Methods has what the window calls each.
var Methods = map[store.Method]string{
	store.ByCable: "By cable: two visits, with both keys held",
	store.ByDate:  "By date: one visit, and users change over",
	store.AtOnce:  "At once: one visit, but keyed radios cannot talk with the rest until all are done",
}

// JobCount is such as "1 of 55": the radios that the job's stage has reached.
func JobCount(job station.Job) string {
	return fmt.Sprintf("%d of %d", job.Radios-len(job.Left), job.Radios)
}

// Keys names a few keys, and counts more: "Patrol, Tactical", or "Patrol and 39 more".
func Keys(names []string) string {
	const mostNamed = 4
	if len(names) > mostNamed {
		return fmt.Sprintf("%s, %s and %d more", names[0], names[1], len(names)-2)
	}
	return text.Some(names)
}
