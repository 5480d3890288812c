package keyring

import (
	"fmt"

	"keywright/app/station/internal/message"
	"keywright/internal/text"
	"keywright/store"
)

// Advance is a job's next step.
type Advance struct {
	Change
	// Action and Items are for the question, which is needless if Harmless.
	Action   string
	Items    []message.Item
	Harmless bool
	Destroys bool
	// Lost is set where the step closes a loss: the Loss-th of that radio.
	Lost store.RadioRef
	Loss int
}

// Next words what the officer should do now.
func (j Job) Next() string {
	switch {
	case j.Stage == Done:
		return "nothing"
	case j.Stage == Waiting && j.AwaitsKit:
		return "merge the kits that it waits for, or report them lost"
	case j.Stage == Waiting:
		return "import the keys that it waits for"
	case j.Stage == Destroying:
		return "advance it, to destroy the old keys"
	case len(j.Left) > 0:
		return "key the " + text.Count(len(j.Left), "radio") + " left"
	case j.LentIn != "":
		return "return the kit, so that its issuer can advance the job"
	case j.Stage == Loading:
		return "advance it, so that radios change over as they are keyed"
	}
	return "advance it, so that keying a radio erases its old keys"
}

// Advance takes one of the ring's jobs a stage on, for the whole fleet.
func (j Job) Advance() (a Advance, err error) {
	if j.LentIn != "" {
		return a, fmt.Errorf("the keys of %s came in kit %s, so only its issuer can advance it", j.ID, j.LentIn)
	}
	switch j.Stage {
	case Loading:
		j.orderChangeover(&a)
	case ChangingOver:
		j.retireOld(&a)
	case Done:
		return a, fmt.Errorf("%s is done", j.ID)
	case Waiting:
		return a, fmt.Errorf("%s is waiting: %s", j.ID, text.Some(j.Waiting))
	default:
		if len(j.undestroyed()) == 0 {
			return a, fmt.Errorf("%s has no stage left; key %s", j.ID, text.SomeInOrder(j.Left))
		}
		j.destroyOld(&a)
	}
	return a, nil
}

func (j Job) orderChangeover(a *Advance) {
	a.Action = fmt.Sprintf("Have each radio change over, when it is next keyed, to %s", text.Some(j.New))
	a.Harmless = len(j.CutOff) == 0
	a.Items = j.describeCutOff("lacking the new keys")
	for _, p := range j.pairs {
		if p.stage != Loading {
			continue
		}
		next := p.next.activeFrom().key()
		next.Rotation.ChangedOver = true
		a.edit(next)
		if old := p.old[len(p.old)-1]; Strength(next.Algorithm) < Strength(old.Algorithm) {
			a.Harmless = false
			a.Items = append(a.Items, message.Itemf(message.Weakens, "WEAKENS PRIVACY: %q is %v, and %q is %v",
				old.Name, old.Algorithm, next.Name, next.Algorithm))
		}
	}
}

// describeCutOff names the holders of an old key first, so that those never keyed do not hide them.
func (j Job) describeCutOff(why string) (items []message.Item) {
	add := func(radios []string, fate string) {
		if len(radios) > 0 {
			count := text.Count(len(radios), "radio")
			items = append(items, message.Itemf(message.CutsOff, "%s %s: %s", count, fate, text.SomeInOrder(radios)))
		}
	}
	add(j.stranded, "would be cut off, "+why)
	add(j.unkeyed, "that never got the old keys from this vault would be cut off, if another loader gave them those")
	return items
}

func (j Job) retireOld(a *Advance) {
	a.Action = fmt.Sprintf("Retire %s, and erase them from each radio when it is next keyed", text.Some(j.Old))
	a.Items = j.describeCutOff("still talking with the old keys")
	for _, p := range j.pairs {
		if old := p.old[len(p.old)-1]; old.Status == store.Active {
			old.Status = store.Retired
			a.edit(old)
		}
	}
}

func (j Job) destroyOld(a *Advance) {
	var names []string
	for _, key := range j.undestroyed() {
		names = append(names, key.Name)
		key.Status = store.Destroyed
		a.edit(key)
	}
	a.Action = fmt.Sprintf("Destroy %s for good", text.Some(names))
	a.Destroys = true
	if len(j.Left) > 0 {
		a.Items = []message.Item{message.Itemf(message.Note, "the job stays open for %s: %s",
			text.Count(len(j.Left), "radio"), text.SomeInOrder(j.Left))}
		return
	}
	// A radio that joins the fleet later is no part of this job.
	a.Lost = j.lost
	a.Loss = j.loss
	for _, p := range j.pairs {
		if j.Kind == RotationJob {
			p.next.key().Rotation.Closed = true
			a.edit(p.next.key())
		}
	}
}
