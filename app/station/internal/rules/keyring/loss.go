package keyring

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/store"
)

// Where a key is handed out when it goes into a radio that has no record.
const (
	UnnamedRadio = "an unnamed radio"
	// StrangeRadio showed an RSI that no record has.
	StrangeRadio = "a radio whose RSI is not on the roster"
)

// Case is a lost radio.
type Case struct {
	Radio
	Custody []store.Span
	// Since is when it was last in safe hands. If it is zero, that is the last
	// time that it was on the cable.
	Since time.Time
	// Reported is set if its loss is on record. Its plan has the stand-ins now,
	// which it never got.
	Reported bool
	// Elsewhere are the keys that a kit's laptop found its loss to expose.
	Elsewhere []store.KeyRef
}

// Exposure is what a loss may have given away.
type Exposure struct {
	Keys  []store.KeyRef
	Notes []string
}

// Exposure errs on the safe side: it is all that the radio held, may have
// held, or was planned to hold, and every other key of the same bytes.
func (r *Ring) Exposure(c Case, wording remedy.Wording) (e Exposure) {
	refs := slices.Concat(r.suspected(c.Radio), r.everListed(c, &e), c.heldSince(), r.lentTo(c, &e), c.Elsewhere)
	refs = append(refs, heardWith(&c.Radio.Radio)...)
	for _, key := range r.own[c.Ref] {
		if key.Status == store.Active {
			refs = append(refs, key.Ref)
		}
	}
	if !c.Reported {
		refs = slices.Concat(refs, r.planned(c, &e), r.handedOut(c, &e, wording))
	}
	for _, key := range r.withTwins(refs) {
		e.Keys = append(e.Keys, key.Ref)
	}
	return e
}

// everListed includes keys that went missing, and any key of the vault whose
// IDs the radio listed.
func (r *Ring) everListed(c Case, e *Exposure) (refs []store.KeyRef) {
	for _, h := range c.Holdings {
		if IsOurs(h) {
			refs = append(refs, h.Key)
			continue
		}
		note := fmt.Sprintf("it also holds a key that is not this vault's: ID %d in %v", h.KeyID, h.Slot())
		if owner := r.Owner(c.Ref, h.KeyInfo); owner != "" {
			note += "; tell " + owner
		}
		e.Notes = append(e.Notes, note)
		for _, key := range r.keys {
			hasItsIDs := key.SLN == h.SLN && key.KeyID == h.KeyID && key.Algorithm == h.Algorithm
			if hasItsIDs && h.MayBeThere() && key.Radio == 0 {
				refs = append(refs, key.Ref)
			}
		}
	}
	return refs
}

func (c Case) heldSince() (refs []store.KeyRef) {
	for _, span := range c.Custody {
		if c.couldHaveBeenRead(span) {
			refs = append(refs, span.Key)
		}
	}
	return refs
}

// couldHaveBeenRead is false only for a key that left while the radio was in safe hands.
func (c Case) couldHaveBeenRead(span store.Span) bool {
	switch {
	case span.Until.IsZero(), span.Ended == store.EndedUnexplained:
		return true
	case !c.Since.IsZero():
		return !span.Until.Before(c.Since)
	case span.Ended == "":
		return !span.Until.Before(c.Seen.At)
	}
	return span.Ended == store.EndedOverTheAir
}

// planned covers what another loader may have given it.
func (r *Ring) planned(c Case, e *Exposure) (refs []store.KeyRef) {
	if c.Seen.At.IsZero() {
		e.Notes = append(e.Notes,
			"its keys were never checked, so those of its key groups count as exposed, and it may hold others")
	}
	groups := slices.Concat(c.Plan.Groups, c.FormerGroups)
	for _, key := range r.keys {
		isElsewhere := len(key.Handouts) > 0 && key.Status != store.Destroyed
		wasPlanned := key.Status == store.Active || key.Created.After(c.Seen.At) || isElsewhere
		if key.Radio == 0 && wasPlanned && InGroups(*key, groups) {
			refs = append(refs, key.Ref)
		}
	}
	return refs
}

// handedOut covers loads into a radio with no record, which may have been this one.
func (r *Ring) handedOut(c Case, e *Exposure, wording remedy.Wording) (refs []store.KeyRef) {
	mayBeThisOne := func(h store.Handout) bool {
		isUnknown := h.To == UnnamedRadio || h.To == StrangeRadio && c.RSI <= 1
		return isUnknown && !h.At.Before(c.Seen.At)
	}
	for _, key := range r.keys {
		if slices.ContainsFunc(key.Handouts, mayBeThisOne) {
			refs = append(refs, key.Ref)
		}
	}
	if len(refs) > 0 {
		e.Notes = append(e.Notes, "keys have gone into an unnamed radio, which may be this one, so they count too; "+
			wording.Say(remedy.ShowUnnamedLoads))
	}
	return refs
}

// Lose compromises exposed keys, and plans a successor for each that was shared.
// With a staged method that is the next generation, and the fleet goes on talking
// with the exposed key until its changeover. Otherwise it is a stand-in.
func (r *Ring) Lose(exposed []store.KeyRef, rotation Rotation, alloc *Allocator) (c Change, err error) {
	var staged, inPlace []*store.Key
	isStaged := rotation.Method == store.ByCable || rotation.Method == store.ByDate
	for _, ref := range exposed {
		switch key := r.Key(ref); {
		case key.Exposed || !IsShared(*key):
		case !isStaged || key.KEK:
			inPlace = append(inPlace, key)
		case r.isChanging(key, rotation.Usage):
			c.note("key %q is in a change that is not finished, so it is replaced at once", key.Label())
			inPlace = append(inPlace, key)
		case r.generations[ref].next() == nil:
			staged = append(staged, key)
		}
	}
	if len(staged) > 0 {
		rotation.ForLoss = true
		if err := r.startRotation(&c, staged, rotation, alloc); err != nil {
			return Change{}, err
		}
	}
	for _, ref := range exposed {
		if key := r.Key(ref); !key.Exposed {
			c.expose(key)
		}
	}
	for _, key := range inPlace {
		if err := c.follow(key, store.Awaited{Keyset: key.Keyset}, alloc); err != nil {
			return Change{}, err
		}
	}
	for i := range c.Successions {
		c.Successions[i].Old = *r.Key(c.Successions[i].Old.Ref)
	}
	return c, nil
}

// isChanging reports whether radios may talk with either of two generations of a key.
func (r *Ring) isChanging(key *store.Key, usage Usage) bool {
	newer := r.generations[key.Ref]
	newer = cmp.Or(newer.next(), newer)
	older := newer.previous()
	return older != nil && (!newer.key().Rotation.ChangedOver || len(usage[older.key().Ref]) > 0)
}

// Hasten ends the staging of any earlier loss whose keys a new one exposes again.
func (r *Ring) Hasten(exposed []store.KeyRef) (c Change) {
	for _, g := range r.lapsed {
		if next := g.next(); next != nil && slices.Contains(exposed, g.key().Ref) {
			c.retire(g.key(), next.key())
			c.note("key %q was being replaced in stages, and is now replaced at once", g.key().Label())
		}
	}
	return c
}

// Accept takes out of what a loss exposes the keys that the officer keeps in use, and
// notes that risk on them. Those that an earlier report of the loss kept stay out.
func (r *Ring) Accept(exposed, kept []store.KeyRef, risk store.AcceptedRisk,
) (rest []store.KeyRef, c Change, err error) {
	for _, ref := range kept {
		if key := r.Key(ref); !slices.Contains(exposed, ref) || !IsShared(*key) {
			return nil, c, fmt.Errorf("key %q is not an active key of the fleet that this loss exposes, "+
				"so it cannot be kept; leave it out", key.Label())
		}
	}
	for _, key := range r.withTwins(kept) {
		if !IsAccepted(key, risk.Loss) {
			key.Risks = append(key.Risks, risk)
			c.edit(key)
		}
	}
	isKept := func(ref store.KeyRef) bool { return IsAccepted(r.Key(ref), risk.Loss) && !r.Key(ref).Exposed }
	return slices.DeleteFunc(slices.Clone(exposed), isKept), c, nil
}

// IsAccepted reports whether the officer kept a key in use in spite of a loss.
func IsAccepted(key *store.Key, loss int) bool {
	return slices.ContainsFunc(key.Risks, func(risk store.AcceptedRisk) bool { return risk.Loss == loss })
}

// ToVisit names the working radios that may hold one of the keys, or are
// planned to. The urgent ones are those of the first sort.
func (r *Ring) ToVisit(exposed []store.KeyRef, fleet Fleet) (all, urgent []string) {
	return r.toVisit(exposed, fleet, nil)
}

// LossJob is ToVisit, and in the same pass the job of a radio's latest loss.
func (r *Ring) LossJob(lost store.Radio, exposed []store.KeyRef, fleet Fleet) (job Job, all, urgent []string) {
	jobs := r.listJobs([]store.Radio{lost})
	for _, listed := range jobs {
		if listed.lost == lost.Ref {
			job = listed
		}
	}
	all, urgent = r.toVisit(exposed, fleet, &job)
	return job, all, urgent
}

func (r *Ring) toVisit(exposed []store.KeyRef, fleet Fleet, also *Job) (all, urgent []string) {
	job := newJob(LossJob, 0, "")
	r.addExposed(job, exposed)
	job.setStage(Replacing)
	t := r.newTraces()
	for radio := range fleet {
		if IsGone(radio.Radio) {
			continue
		}
		r.trace(t, r.Presume(radio))
		job.count(&radio.Radio, t.standingIn(job))
		if also != nil {
			also.add(&radio.Radio, t.standingIn(also))
		}
	}
	return job.Left, job.Urgent
}

// Recalls words the stored rekey messages of a radio that carry a compromised key.
func (r *Ring) Recalls(radio store.Radio) (notes []string) {
	for _, message := range radio.Rekey.Pending {
		var names []string
		for _, placed := range message.Keys {
			if key := r.Key(placed.Key); key != nil && key.Exposed {
				names = append(names, fmt.Sprintf("%q", key.Label()))
			}
		}
		if len(names) > 0 {
			notes = append(notes, fmt.Sprintf("recall %s, which would give radio %q compromised key %s",
				DescribeMessage(message), radio.Name, text.Some(names)))
		}
	}
	return notes
}

// DescribeMessage names a rekey message that has had no answer.
func DescribeMessage(m store.PendingMessage) string {
	if m.File == "" {
		return fmt.Sprintf("rekey message %d", m.Number)
	}
	return fmt.Sprintf("rekey message %d in %s", m.Number, m.File)
}

// DescribePending names a radio's unanswered rekey messages, and is empty if it has none.
func DescribePending(radio store.Radio) string {
	var pending []string
	for _, message := range radio.Rekey.Pending {
		pending = append(pending, DescribeMessage(message))
	}
	if len(pending) == 0 {
		return ""
	}
	return text.Some(pending)
}
