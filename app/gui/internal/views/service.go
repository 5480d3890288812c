package views

import (
	"strings"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// AskAdoption records that radios hold their planned keys already. With no names, that is all of them.
func AskAdoption(tasks *task.Runner, names []string) {
	which := "every radio"
	if len(names) > 0 {
		which = text.Count(len(names), "radio")
	}
	q := ui.Question{Action: "Record that another loader has keyed " + which, Details: ui.Neutral.Marks([]string{
		"Each radio is recorded as holding its planned keys. They show as declared until the radio has been checked.",
		"If one is lost, those keys count as exposed.",
		"At its first visit it gets this vault's keys in their place, with no question. So the keys here must be " +
			"the same as in the other loader, or it could no longer talk with the rest.",
	})}
	adoption := station.Adoption{Radios: names, All: len(names) == 0}
	tasks.Window.Confirm(q, func(yes bool) {
		if yes {
			tasks.Run(Adopting(adoption))
		}
	})
}

// Adopting is the task of an adoption, or of its undoing.
func Adopting(adoption station.Adoption) task.Task {
	return task.New("Recording the radios' keys", func(j *task.Job) error {
		adopted, err := j.Adopt(adoption)
		words := "%s declared as keyed; %d left as on record"
		if adoption.Undo {
			words = "%s no longer declared as keyed; %d left as on record"
		}
		j.Say(ui.Good, words, text.Count(len(adopted.Radios), "radio"), len(adopted.Unchanged))
		return err
	})
}

// SigningOff is the task that asks the officer to vouch for a console's keys.
func SigningOff(name string) task.Task {
	return task.New("Signing off "+name, func(j *task.Job) error {
		_, err := j.SignOff(j.Officer, name)
		j.Say(ui.Good, "Signed off %s. Its keys are declared", name)
		return err
	})
}

// Returning is the task that ends a repair.
func Returning(name string) task.Task {
	return task.New("Returning "+name, func(j *task.Job) error {
		returned, err := j.ReturnRadio(name)
		SayReplaced(j, returned, "")
		return err
	})
}

// ReportingFound is the task that puts a missing or lost radio back in service.
func ReportingFound(name string) task.Task {
	return task.New("Reporting "+name+" found", func(j *task.Job) error {
		_, err := j.ReportFound(name)
		j.Say(ui.Good, "Radio %s is back in service. Key it, to check its keys", name)
		return err
	})
}

// SayReplaced makes the records after a replacement or a return the job's outcome. A remark follows the radio's status.
func SayReplaced(j *task.Job, r station.Replaced, remark string) {
	describe := func(radio store.Radio) string {
		return radio.Name + ": " + strings.ToLower(wording.Status(radio.Status).Words)
	}
	words := describe(r.Radio) + remark
	if r.Spare != nil {
		words += "; " + describe(*r.Spare)
	}
	j.Say(ui.Good, "Radio %s", words)
	for _, note := range r.Notes {
		j.Officer.Notice(note)
	}
}
