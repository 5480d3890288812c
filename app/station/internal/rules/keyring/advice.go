package keyring

import (
	"fmt"
	"slices"
	"time"

	"keywright/app/station/internal/message"
	"keywright/internal/text"
	"keywright/store"
)

// Advice is what an officer should do next in a job.
type Advice string

// The kinds of advice.
const (
	DoNothing  Advice = "nothing"
	KeyRadios  Advice = "key-radios"
	AdvanceIt  Advice = "advance"
	ImportKeys Advice = "import-keys"
	MergeKits  Advice = "merge-kits"
	ReturnKit  Advice = "return-kit"
	AwaitDate  Advice = "await-date"
	// CloseIt is for a job whose last radios cannot take the new keys.
	CloseIt Advice = "close"
)

func (j *Job) advise() Advice {
	switch {
	case j.Stage == Done:
		return DoNothing
	case len(j.unfollowed) > 0:
		return AdvanceIt
	case j.Stage == Waiting && j.AwaitsKit:
		return MergeKits
	case j.Stage == Waiting, j.isStaging() && j.lacksNewKey():
		return ImportKeys
	case j.toKey() > 0, j.LentIn != "" && j.idle > 0:
		return KeyRadios
	case j.LentIn != "":
		return ReturnKit
	case len(j.Stuck) > 0:
		return CloseIt
	case j.Stage == Loading && j.Method == store.ByDate && j.isAllByDate():
		return AwaitDate
	}
	return AdvanceIt
}

// lacksNewKey reports whether a staged key's successor was compromised, and its issuer has yet to send another.
func (j *Job) lacksNewKey() bool {
	return slices.ContainsFunc(j.pairs, func(p pair) bool {
		return (p.stage == Loading || p.stage == ChangingOver) && p.next.activeFrom() == nil
	})
}

func (j *Job) isAllByDate() bool {
	return !slices.ContainsFunc(j.pairs, func(p pair) bool {
		return p.stage == Loading && p.next.key().Rotation.Method != store.ByDate
	})
}

// Next words what the officer should do now.
func (j Job) Next() string {
	switch j.Advice {
	case DoNothing:
		return "nothing"
	case MergeKits:
		return "merge the kits that it waits for, or report them lost"
	case ImportKeys:
		return "import the keys that it waits for"
	case KeyRadios:
		return "key the " + text.Count(len(j.Left), "radio") + " left"
	case ReturnKit:
		return "return the kit, so that its issuer can advance the job"
	case AwaitDate:
		return fmt.Sprintf("hand out the notice: users choose keyset %d on %s", j.Choose, Moment(j.On))
	case CloseIt:
		return "close it, with the radios that cannot take the new keys as exceptions: " + text.SomeInOrder(j.Stuck)
	}
	switch {
	case len(j.unfollowed) > 0:
		return "advance it, to generate a successor for the compromised key"
	case j.Stage == Loading:
		return "advance it, so that radios change over as they are keyed"
	case j.Stage == ChangingOver:
		return "advance it, so that keying a radio erases its old keys"
	case j.idle > 0:
		return "advance it, to destroy the old keys and end it; radios lose their idle copies at any later visit"
	}
	return "advance it, to destroy the old keys"
}

// NeedsSuccessor reports whether advancing the job generates the successor of a compromised key.
func (j Job) NeedsSuccessor() bool { return len(j.unfollowed) > 0 }

// Forecast says what a job that is about to start will cost: its visits, who
// will not hear whom and for how long, and which radios cannot follow it.
func Forecast(j Job) []message.Item {
	radios := text.Count(j.Radios, "radio")
	items := []message.Item{message.Itemf(message.Note, "%s to key, with %s each: %s in all",
		radios, text.Count(j.Visits, "visit"), text.Count(j.Radios*j.Visits, "visit"))}
	add := func(kind message.Kind, format string, args ...any) {
		items = append(items, message.Itemf(kind, format, args...))
	}
	isDeaf := func(l Limited) bool { return l.CutOff }
	isInPlace := func(p pair) bool { return p.stage == Replacing && !p.old[0].KEK && p.next.isActive() }
	switch {
	case j.Method == store.AtOnce || slices.ContainsFunc(j.pairs, isInPlace):
		add(message.CutsOff, "a radio that has been keyed cannot talk with one that has not, "+
			"from the first visit until the last of the %s", radios)
	case !slices.ContainsFunc(j.Limited, isDeaf) && len(j.Erasing) == 0 && j.Method == store.ByCable:
		add(message.Note, "every radio hears every other throughout, if all are keyed once before the changeover")
	}
	if j.Method == store.ByDate {
		add(message.Note, "users choose keyset %d on %s, which their radios' programming must offer; a radio that is "+
			"not keyed by then cannot hear the others until it is", j.Choose, Moment(j.On))
	}
	if j.Kind == LossJob && j.Method != store.AtOnce {
		add(message.Weakens, "whoever has the lost radio can listen until the changeover")
	}
	if len(j.InRepair) > 0 {
		add(message.Warning, "in repair, and to be keyed on their return: %s", text.SomeInOrder(j.InRepair))
	}
	return append(items, j.describeLimits()...)
}

// Remarks say which keys and radios of a job under way go otherwise than its method has it.
func (j Job) Remarks() []message.Item { return j.describeLimits() }

func (j Job) describeLimits() (items []message.Item) {
	if len(j.sameIDs) > 0 {
		items = append(items, message.Itemf(message.CutsOff, "these keep the key ID of the keys that they follow, so they "+
			"are replaced in place at the changeover, and keyed radios then cannot talk with the rest: %s",
			text.Some(j.sameIDs)))
	}
	if len(j.Erasing) > 0 {
		items = append(items, message.Itemf(message.CutsOff, "these erase the keyset that they leave, so after their "+
			"changeover they cannot hear radios that have not made it: %s", text.SomeInOrder(j.Erasing)))
	}
	var order []Limited
	radios := map[Limited][]string{}
	for _, limited := range j.Limited {
		name := limited.Radio
		limited.Radio = ""
		if radios[limited] == nil {
			order = append(order, limited)
		}
		radios[limited] = append(radios[limited], name)
	}
	for _, like := range order {
		kind, fate := j.fateOf(like)
		items = append(items, message.Itemf(kind, "%s cannot follow the method (%s), and %s: %s",
			text.Count(len(radios[like]), "radio"), like.Why, fate, text.SomeInOrder(radios[like])))
	}
	return items
}

func (j Job) fateOf(radio Limited) (message.Kind, string) {
	switch {
	case radio.Limit == RefusesAlgorithm || radio.Limit == SlotTaken:
		return message.CutsOff, "will not get the new key"
	case radio.CutOff:
		return message.CutsOff, "will be keyed in place after the changeover, and cut off from part of the fleet " +
			"until every radio has changed over"
	case j.Method == store.ByDate:
		return message.Warning, "will hear everyone, but must be left alone on the date, and keyed again after it"
	}
	return message.Warning, "will have the old and new keys change places instead"
}

// IsOverdue reports whether the job is open after the day on which it was due.
func (j Job) IsOverdue() bool {
	return j.Stage != Done && !j.Due.IsZero() && j.now.After(j.Due.AddDate(0, 0, 1))
}

// DueWords is the day on which the job is due, if it has one.
func (j Job) DueWords() string {
	switch day := j.Due.Local().Format(time.DateOnly); {
	case j.Due.IsZero():
		return ""
	case j.IsOverdue():
		return day + ", OVERDUE"
	default:
		return day
	}
}

// Words says what the item is, and whether it is done.
func (c CheckItem) Words() string {
	if c.Done.IsZero() {
		return c.What + " (not yet)"
	}
	return fmt.Sprintf("%s (%s, by %s)", c.What, c.Done.Local().Format("2006-01-02 15:04"), c.By)
}
