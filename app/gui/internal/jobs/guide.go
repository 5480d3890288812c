package jobs

import (
	"cmp"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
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

const (
	destroy    = "Destroy the old keys…"
	destroying = "the vault destroys its copy of the old keys permanently. Their names and history stay."
)

var guides = map[station.Stage]guide{
	"load": {
		now: "Key each radio. The new keys go into its other keyset. It goes on talking with the old. " +
			"Do not change its keyset by hand: its other keys move across only at the changeover.",
		advance: "Start the changeover…",
		next:    "keying a radio makes it transmit with the new keys. It can still receive on the old keys.",
	},
	"changeover": {
		step:    1,
		now:     "Key each radio again. It starts to talk with the new keys.",
		advance: "Retire the old keys…",
		next:    "the old keys are retired permanently, and keying a radio erases them from it.",
	},
	"erase": {
		step: 2,
		now: "The old keys are erased from each radio at any later visit. " +
			"Keys in an idle keyset need no special visit.",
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
	steps = stepsOf(job)
	g = guides[job.Stage]
	if job.Method == store.ByDate {
		g = cmp.Or(dateGuides[job.Stage], g)
	}
	if job.Stage == "replace" && job.Method != store.AtOnce {
		g.step = 2
	}
	if g.step == lastStep {
		g.step = len(steps) - 1
	}
	switch {
	case job.NeedsSuccessor():
		g.now = "Nothing replaces the compromised key yet, so radios go on talking with it."
		g.advance = "Generate a replacement"
		g.next = "a new key takes its place, and keying a radio replaces it."
	case job.Stage == "waiting" && job.AwaitsKit:
		g.now = "Another laptop could still load the old keys. Merge its kit's return, or report the laptop lost, " +
			"under Officers and kits."
	case job.Stage == "replace" && job.Kind == "rotation":
		g.now = "Key each radio. Until then it cannot talk with those that have the new keys."
	case job.OldDestroyed && job.LentIn == "":
		g.now += " The vault has destroyed its copy of the old keys; the job ends with its last radio."
		g.advance = ""
	}
	if job.LentIn != "" || job.Stage == "load" && job.Method == store.ByDate && job.Advice != station.AdvanceIt {
		g.advance = ""
	}
	return g, steps
}

func stepsOf(job station.Job) []string {
	switch {
	case job.Method == store.AtOnce && job.Kind == "rotation":
		return []string{"Replace the old keys", "Destroy the old keys"}
	case job.Method == store.AtOnce:
		return []string{"Replace the exposed keys", "Destroy the exposed keys"}
	case job.Method == store.ByDate:
		return []string{"Load the new keys", "Users change over", "Erase the old keys", "Destroy the old keys"}
	}
	return []string{"Load the new keys", "Change over", "Erase the old keys", "Destroy the old keys"}
}

var dateGuides = map[station.Stage]guide{
	"load": {
		now: "Key each radio before the date, and hand out the notice. " +
			"It goes on talking with the old keys until its user chooses the other keyset.",
		advance: guides["load"].advance,
		next:    guides["load"].next,
	},
	"changeover": {
		step:    1,
		now:     "The date has passed. Key the radios that could not follow it, and any whose user forgot.",
		advance: guides["changeover"].advance,
		next:    guides["changeover"].next,
	},
}

// caution says who suffers if the job goes on now.
func (g guide) caution(job station.Job) ui.Mark {
	switch {
	case len(job.CutOff) > 0:
		return ui.Doubtful.Mark("Advancing now would cut off " + text.Count(len(job.CutOff), "radio") + ".")
	case len(job.Behind()) > 0:
		return ui.Doubtful.Mark("The job stays open for the " + text.Count(len(job.Behind()), "radio") + " left.")
	case len(job.Declared) > 0:
		return ui.Doubtful.Mark("The changeover of " + text.Count(len(job.Declared), "radio") + " is only declared.")
	}
	return ui.Good.Mark("No radio in service is left behind.")
}
