package wording

import (
	"cmp"

	"keywright/app/gui/internal/kit"
	"keywright/app/station"
	"keywright/internal/text"
)

// JobName is such as "Loss of unit-7" or "Rotation of Patrol, Tactical".
func JobName(job station.Job) string {
	return kit.Sentence(string(job.Kind)) + " of " + cmp.Or(job.Radio, text.Some(job.Old))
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
func JobStage(job station.Job) string { return cmp.Or(stages[job.Stage], string(job.Stage)) }
