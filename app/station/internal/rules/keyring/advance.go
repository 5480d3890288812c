package keyring

import (
	"fmt"
	"slices"

	"keywright/app/station/internal/message"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/store"
)

// Advance is a job's next step.
type Advance struct {
	Change
	// Kind, Action and Items are for the question, which is needless if Harmless.
	Kind   message.Kind
	Action string
	Items  []message.Item
	// Details are the texts of the items.
	Details  []string
	Harmless bool
	Destroys bool
	// Follow are compromised keys whose successors are to be generated.
	Follow []store.KeyRef
	// Exceptions are the radios that a job is closed without.
	Exceptions []string
	// Lost is set where the step closes a loss: the Loss-th of that radio.
	Lost store.RadioRef
	Loss int
}

func (j Job) checkOpen() error {
	switch {
	case j.LentIn != "":
		return fmt.Errorf("the keys of %s came in kit %s, so only its issuer can advance it", j.ID, j.LentIn)
	case j.Stage == Done:
		return fmt.Errorf("%s is done", j.ID)
	}
	return nil
}

// Advance takes one of the ring's jobs a stage on, for the whole fleet.
func (j Job) Advance() (a Advance, err error) {
	if err := j.checkOpen(); err != nil {
		return a, err
	}
	switch {
	case len(j.unfollowed) > 0:
		j.generateSuccessors(&a)
	case j.Stage == Waiting, j.lacksNewKey():
		return a, fmt.Errorf("%s is waiting: %s", j.ID, text.Some(j.Waiting))
	case j.Stage == Loading:
		j.orderChangeover(&a)
	case j.Stage == ChangingOver:
		j.retireOld(&a)
	case len(j.undestroyed()) == 0 && len(j.Left) > j.idle:
		return a, fmt.Errorf("%s has no stage left; key %s, or close it with those as exceptions",
			j.ID, text.SomeInOrder(j.Left))
	default:
		j.destroyOld(&a)
	}
	a.Details = message.Texts(a.Items)
	return a, nil
}

func (j Job) generateSuccessors(a *Advance) {
	var names []string
	for _, key := range j.unfollowed {
		a.Follow = append(a.Follow, key.Ref)
		names = append(names, key.Label())
	}
	a.Kind = message.AdvancesJob
	a.Action = "Generate a successor for " + text.Some(names)
	a.Harmless = true
	a.Items = []message.Item{message.Itemf(message.CutsOff,
		"it takes the compromised key's place, so a radio that has been keyed cannot talk with one that has not")}
}

// Close ends a job that has not reached every radio. Each of those must be
// named as an exception, unless it only has old keys in an idle keyset.
func Close(j Job, exceptions []string) (a Advance, err error) {
	switch err := j.checkOpen(); {
	case err != nil:
		return a, err
	case len(j.Waiting) > 0:
		return a, fmt.Errorf("%s is waiting: %s", j.ID, text.Some(j.Waiting))
	case j.Stage == Loading:
		return a, fmt.Errorf("%s has not reached its changeover; advance it first, or call it off", j.ID)
	}
	unnamed := slices.DeleteFunc(slices.Clone(j.Behind()), func(name string) bool { return HasName(exceptions, name) })
	if len(unnamed) > 0 {
		return a, fmt.Errorf("%s has not reached %s; key them, or %w", j.ID, text.SomeInOrder(unnamed), remedy.NameExceptions)
	}
	for _, name := range exceptions {
		if !HasName(slices.Concat(j.Left, j.InRepair, j.Missing), name) {
			return a, fmt.Errorf("radio %q is not one that %s has yet to reach; leave it out", name, j.ID)
		}
	}
	if j.Stage == ChangingOver {
		j.retireOld(&a)
	}
	a.Exceptions = append([]string{}, exceptions...)
	j.destroy(&a)
	j.markClosed(&a)
	a.Action = fmt.Sprintf("Close %s, and destroy its old keys permanently", j.ID)
	if len(exceptions) > 0 {
		a.Items = append(a.Items, message.Itemf(message.CutsOff,
			"these catch up at their next visit, and until then cannot talk with the rest: %s", text.SomeInOrder(exceptions)))
	}
	if len(j.Urgent) > 0 {
		a.Items = append(a.Items, message.Itemf(message.Weakens,
			"these may still hold a compromised key: %s", text.SomeInOrder(j.Urgent)))
	}
	return a, nil
}

// Behind names the radios that are left, but for those that only have old keys in an idle keyset.
func (j Job) Behind() []string { return j.behind }

// CallOff retires a rotation's new keys, so that the fleet stays on its old ones.
func CallOff(j Job, ring *Ring) (a Advance, err error) {
	isPast := func(p pair) bool { return p.stage != Loading }
	switch err := j.checkOpen(); {
	case err != nil:
		return a, err
	case j.Kind != RotationJob:
		return a, fmt.Errorf("the keys of %s are compromised permanently, so it cannot be called off; "+
			"finish or close it", j.ID)
	case slices.ContainsFunc(j.pairs, isPast):
		return a, fmt.Errorf("radios have been told to talk with the new keys of %s, so it cannot be called off; "+
			"finish or close it", j.ID)
	}
	for _, p := range j.pairs {
		next := p.next.key()
		next.Status = later(next.Status, store.Retired)
		next.Rotation.CalledOff = true
		next.Awaits = nil
		a.edit(next)
	}
	for _, key := range ring.keys {
		if key.Awaits != nil && key.Awaits.Rotation != "" && slices.Contains(j.Old, key.Name) {
			key.Awaits = nil
			a.edit(key)
		}
	}
	a.Kind = message.Erases
	a.Action = "Call off " + j.ID
	a.Items = []message.Item{message.Itemf(message.Erases,
		"its new keys are retired, and radios lose them at any later visit: %s", text.Some(j.NewLabels))}
	if j.Method == store.ByDate {
		a.Items = append(a.Items, message.Itemf(message.CutsOff,
			"take back the notice: a user who chooses keyset %d would be cut off", j.Choose))
	}
	return a, nil
}

func (j Job) orderChangeover(a *Advance) {
	a.Kind = message.AdvancesJob
	a.Action = fmt.Sprintf("Have each radio change over, when it is next keyed, to %s", text.Some(j.NewLabels))
	a.Harmless = len(j.CutOff) == 0
	a.Items = append(j.describeCutOff("lacking the new keys"), j.describeLimits()...)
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
				old.Label(), old.Algorithm, next.Label(), next.Algorithm))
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
	a.Kind = message.Erases
	a.Action = fmt.Sprintf("Retire %s, to be erased from each radio when it is next keyed", text.Some(j.OldLabels))
	a.Items = j.describeCutOff("still talking with the old keys")
	if len(j.Declared) > 0 {
		a.Items = append(a.Items, message.Itemf(message.CutsOff,
			"the changeover of %s is only declared, and any whose user forgot would no longer be heard",
			text.Count(len(j.Declared), "radio")))
	}
	for _, p := range j.pairs {
		if p.stage == ChangingOver {
			a.retire(p.old[len(p.old)-1], p.next.activeFrom().key())
		}
	}
}

func (j Job) destroyOld(a *Advance) {
	j.destroy(a)
	if len(j.behind) > 0 {
		a.Items = append(a.Items, message.Itemf(message.Note, "the job stays open for %s: %s",
			text.Count(len(j.behind), "radio"), text.SomeInOrder(j.behind)))
		return
	}
	j.markClosed(a)
}

func (j Job) destroy(a *Advance) {
	var names []string
	for _, key := range j.undestroyed() {
		names = append(names, key.Label())
		key.Status = store.Destroyed
		a.edit(key)
	}
	a.Kind = message.Erases
	a.Action = fmt.Sprintf("Destroy %s permanently", text.Some(names))
	a.Destroys = len(names) > 0
	if !a.Destroys {
		a.Action = "End " + j.ID
	}
	for _, item := range j.Checklist {
		if item.Done.IsZero() {
			a.Items = append(a.Items, message.Itemf(message.Warning, "not done on its checklist: %s", item.What))
		}
	}
}

// markClosed keeps a radio that joins the fleet later out of this job.
func (j Job) markClosed(a *Advance) {
	if j.idle > 0 {
		a.Items = append(a.Items, message.Itemf(message.Note,
			"the old keys are still in an idle keyset of %s, "+
				"and are erased at any later visit", text.Count(j.idle, "radio")))
	}
	a.Lost = j.lost
	a.Loss = j.loss
	for _, p := range j.pairs {
		if j.Kind == RotationJob {
			p.next.key().Rotation.Closed = true
			a.edit(p.next.key())
		}
	}
}
