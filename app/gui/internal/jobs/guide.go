package jobs

import (
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
)

// guide is what the screen says of a stage.
type guide struct {
	// step is its place among the job's steps, or lastStep.
	step int
	// now is what keying a radio does at this stage.
	now string
	// advance labels the button that ends the stage, and next says what that does.
	advance, next string
}

const lastStep = -1

var (
	rotationSteps = []string{"Load the new keys", "Change over", "Erase the old keys", "Destroy the old keys"}
	exposureSteps = []string{"Replace the exposed keys", "Destroy the exposed keys"}
)

const (
	destroy    = "Destroy the old keys…"
	destroying = "the vault destroys its copy of the old keys, for good. Their names and history stay."
)

var guides = map[station.Stage]guide{
	"load": {
		now: "Key each radio. The new keys go into its other keyset. It goes on talking with the old. " +
			"Do not change its keyset by hand: its other keys move across only at the changeover.",
		advance: "Start the changeover…",
		next:    "keying a radio has it talk with the new keys. It still understands the old.",
	},
	"changeover": {
		step:    1,
		now:     "Key each radio again. It starts to talk with the new keys.",
		advance: "Retire the old keys…",
		next:    "the old keys are retired for good, and keying a radio erases them from it.",
	},
	"erase": {
		step:    2,
		now:     "Key each radio once more. The old keys are erased from it.",
		advance: destroy,
		next:    destroying,
	},
	"replace": {
		now: "Key each radio, the urgent ones first. Until then it can be overheard, " +
			"and cannot talk with those that have the new keys.",
		advance: destroy,
		next:    destroying,
	},
	"waiting": {now: "Keywright cannot generate these keys. The job goes on once you have imported or typed them."},
	"destroy": {step: lastStep, now: "No radio in service is left to key.", advance: destroy, next: destroying},
}

func guideOf(job station.Job) (g guide, steps []string) {
	steps = exposureSteps
	if job.Kind == "rotation" {
		steps = rotationSteps
	}
	g = guides[job.Stage]
	if g.step == lastStep {
		g.step = len(steps) - 1
	}
	if job.Stage == "waiting" && job.AwaitsKit {
		g.now = "Another laptop could still load the old keys. Merge its kit's return, or report the laptop lost, " +
			"under Officers and kits."
	}
	if job.OldDestroyed && job.LentIn == "" {
		g.now += " The vault has destroyed its copy of the old keys; the job ends with its last radio."
		g.advance = ""
	}
	if lacksReplacement(job) {
		g.now = "Nothing replaces the compromised key yet. Generate its replacement, or keying a radio only erases it."
	}
	if job.LentIn != "" {
		g.advance = ""
	}
	return g, steps
}

// lacksReplacement is true of a key that was marked compromised by hand.
func lacksReplacement(job station.Job) bool {
	return job.Kind == "compromise" && job.LentIn == "" && len(job.New)+len(job.Waiting) == 0
}

// caution says who suffers if the job goes on now.
func (g guide) caution(job station.Job) ui.Mark {
	switch {
	case len(job.CutOff) > 0:
		return ui.Doubtful.Mark("Going on now would cut off " + text.Count(len(job.CutOff), "radio") + ".")
	case len(job.Left) > 0:
		return ui.Doubtful.Mark("The job stays open for the " + text.Count(len(job.Left), "radio") + " left.")
	}
	return ui.Good.Mark("No radio in service is left behind.")
}
