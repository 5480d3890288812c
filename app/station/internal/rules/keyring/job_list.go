package keyring

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"keywright/store"
)

// This file finds the jobs in the records of keys, losses and kits.

// How long a job may take, unless the officer says.
const (
	rotationTime = 90 * 24 * time.Hour
	exposureTime = 7 * 24 * time.Hour
)

// listJobs has them all, with no radio counted yet.
func (r *Ring) listJobs(radios []store.Radio) []Job {
	jobs := slices.Concat(r.rotationJobs(), r.exposureJobs(radios))
	isTaken := map[string]bool{}
	for i := range jobs {
		job := &jobs[i]
		// Two copies of a vault may each have given out the number, before a restore merged them.
		for isTaken[job.ID] {
			job.ID += "b"
		}
		isTaken[job.ID] = true
		job.note = r.Notes[job.ID]
		job.now = r.Now
		job.closed = job.closed || !job.note.Closed.IsZero()
		job.Visits = 1
		if job.Method == store.ByCable {
			job.Visits = 2
		}
		job.Due = cmp.Or(job.note.Due, job.usualDue())
	}
	return jobs
}

func (j *Job) usualDue() time.Time {
	switch {
	case j.Method == store.ByDate:
		return j.On
	case j.Kind == CompromiseJob:
		return time.Time{} // the records have the key's date, and not that of its compromise
	case j.Kind == RotationJob && j.Method == store.ByCable:
		return j.Started.Add(rotationTime)
	}
	return j.Started.Add(exposureTime)
}

// newJob takes the ID that goes by a record's number, for a job from before jobs had their own.
func newJob(kind JobKind, number int, formerID string) *Job {
	job := &Job{ID: formerID, formerID: formerID, Kind: kind, Method: store.AtOnce, Stage: Replacing}
	if number != 0 {
		job.ID = JobID(kind, number)
	}
	for _, list := range []*[]string{&job.Old, &job.New, &job.Left, &job.CutOff, &job.Waiting} {
		*list = []string{}
	}
	return job
}

func (j *Job) addOld(key *store.Key) {
	j.Old = append(j.Old, key.Name)
	j.OldLabels = append(j.OldLabels, key.Label())
}

func (j *Job) addNew(key *store.Key) {
	j.New = append(j.New, key.Name)
	j.NewLabels = append(j.NewLabels, key.Label())
}

// follow takes a schedule's method. The latest date stands, though a key that came after it goes by cable.
func (j *Job) follow(schedule store.Schedule) {
	if j.Method != store.ByDate || schedule.On.After(j.On) {
		j.Method = cmp.Or(schedule.Method, store.ByCable)
		j.On = schedule.On
		j.Choose = schedule.Choose
	}
}

var stageOrder = []Stage{Loading, ChangingOver, Erasing, Replacing}

// addPair leaves the job at the stage of its slowest key.
func (j *Job) addPair(p pair) {
	if slices.Index(stageOrder, p.stage) < slices.Index(stageOrder, j.Stage) {
		j.Stage = p.stage
	}
	j.pairs = append(j.pairs, p)
}

// setStage puts the job and all of its keys at one stage.
func (j *Job) setStage(stage Stage) {
	j.Stage = stage
	for i := range j.pairs {
		j.pairs[i].stage = stage
	}
}

func (r *Ring) rotationJobs() (jobs []Job) {
	var order []*Job
	byID := map[store.RotationID]*Job{}
	// Old keys come oldest first, so a job's former ID is the same before and after an import.
	jobFor := func(id store.RotationID, schedule store.Schedule, old *generation, started time.Time) *Job {
		if byID[id] == nil {
			byID[id] = newJob(RotationJob, schedule.Number, JobID(RotationJob, int(old.keys[0].Ref)))
			byID[id].Started = started
			byID[id].closed = true
			order = append(order, byID[id])
		}
		byID[id].follow(schedule)
		byID[id].addOld(old.key())
		return byID[id]
	}
	for _, key := range r.keys {
		old := r.generations[key.Ref]
		if old.keys[0] != key {
			continue
		}
		for _, next := range old.successors {
			first := next.keys[0]
			isForgotten := first.Rotation.Number == 0 && !next.isCurrent()
			if !first.Rotation.ForLoss && !isForgotten {
				r.addRotated(jobFor(first.Rotation.ID, first.Rotation.Schedule, old, first.Created), old, next)
			}
		}
		if awaited := old.key().Awaits; awaited != nil && awaited.Rotation != "" && !awaited.ForLoss {
			job := jobFor(awaited.Rotation, awaited.Schedule, old, awaited.Since)
			job.Waiting = append(job.Waiting, describeWait(old.key()))
		}
	}
	for _, job := range order {
		job.CalledOff = len(job.pairs)+len(job.Waiting) == 0
		jobs = append(jobs, *job)
	}
	return jobs
}

// isCurrent reports whether a generation, or one after it, still follows the one before it.
func (g *generation) isCurrent() bool {
	return g.before.after == g && (g.activeFrom() != nil || g.hasLapsed())
}

func (r *Ring) addRotated(job *Job, old, next *generation) {
	key := next.key()
	job.addNew(key)
	if !next.isCurrent() && (old.isActive() || !key.Rotation.ChangedOver) {
		return // it was called off
	}
	p := pair{old: old.keys, next: next, stage: Erasing}
	switch {
	case old.isActive() && key.Rotation.ChangedOver:
		p.stage = ChangingOver
	case key.Rotation.Method == store.AtOnce:
		p.stage = Replacing
	case old.isActive():
		p.stage = Loading
	}
	if old.isActive() && next.activeFrom() == nil {
		job.awaitSuccessor(key)
	}
	if old.isActive() && airIDOf(old.key().KeyInfo) == airIDOf(key.KeyInfo) {
		job.sameIDs = append(job.sameIDs, key.Label())
	}
	job.addPair(p)
	job.closed = job.closed && key.Rotation.Closed
}

// awaitSuccessor notes a compromised key that nothing follows yet.
func (j *Job) awaitSuccessor(key *store.Key) {
	if key.Awaits != nil {
		j.Waiting = append(j.Waiting, describeWait(key))
		return
	}
	j.unfollowed = append(j.unfollowed, key)
	j.Waiting = append(j.Waiting, fmt.Sprintf("key %q was compromised, and has no successor yet", key.Label()))
}

func (r *Ring) exposureJobs(radios []store.Radio) (jobs []Job) {
	explained := map[store.KeyRef]bool{}
	for _, radio := range radios {
		for i, loss := range radio.Losses {
			jobs = append(jobs, r.lossJob(radio, i))
			for _, ref := range loss.Keys {
				explained[ref] = true
			}
		}
	}
	for _, job := range r.lostKitJobs() {
		jobs = append(jobs, job)
		for _, p := range job.pairs {
			explained[p.old[0].Ref] = true
		}
	}
	return append(jobs, r.compromiseJobs(explained)...)
}

func (r *Ring) lossJob(radio store.Radio, place int) Job {
	loss := radio.Losses[place]
	formerID := JobID(LossJob, int(radio.Ref))
	if place > 0 {
		formerID += fmt.Sprint("-", place+1)
	}
	job := newJob(LossJob, loss.Number, formerID)
	r.addExposed(job, loss.Keys)
	job.Radio = radio.Name
	job.Since = loss.Since
	job.Case = loss.Case
	job.Started = loss.At
	job.lost = radio.Ref
	job.loss = place
	job.closed = loss.Closed
	for _, key := range r.keys {
		if loss.Number != 0 && IsAccepted(key, loss.Number) && !key.Exposed {
			job.Kept = append(job.Kept, key.Name)
		}
	}
	job.Checklist = []CheckItem{
		{ID: "inhibit", What: "The system has been asked to inhibit the radio"},
		{ID: "consoles", What: "Consoles and recorders have the new keys"},
	}
	for _, p := range job.pairs {
		if key := p.old[0]; key.Loan == nil {
			job.addToTell(key.Issuer)
		}
	}
	return *job
}

func (j *Job) addToTell(agency string) {
	item := CheckItem{ID: agency, What: agency + " has been told that its key was in the radio"}
	if agency != "" && !slices.Contains(j.Checklist, item) {
		j.Checklist = append(j.Checklist, item)
	}
}

// addOwnersToTell puts on a loss's checklist the other owners whose keys its radio holds.
func (r *Ring) addOwnersToTell(jobs []Job, radio Radio) {
	for i := range jobs {
		for _, h := range radio.Holdings {
			if jobs[i].lost == radio.Ref && !IsOurs(h) && isOccupied(h) {
				jobs[i].addToTell(r.Owner(radio.Ref, h.KeyInfo))
			}
		}
	}
}

// compromiseJobs has one for each exposed key that no loss explains. Those of
// a kit share one, since the loss that exposed them stays in its issuer's vault.
func (r *Ring) compromiseJobs(explained map[store.KeyRef]bool) (jobs []Job) {
	var lent []store.KeyRef
	for _, key := range r.Exposed() {
		switch {
		case explained[key.Ref] || key.Radio != 0:
		case key.Loan != nil:
			lent = append(lent, key.Ref)
		default:
			jobs = append(jobs, r.compromiseJob(key.Compromise, key.Ref))
		}
	}
	if len(lent) > 0 {
		jobs = append(jobs, r.compromiseJob(0, lent...))
	}
	return jobs
}

func (r *Ring) compromiseJob(number int, exposed ...store.KeyRef) Job {
	job := newJob(CompromiseJob, number, JobID(CompromiseJob, int(exposed[0])))
	r.addExposed(job, exposed)
	job.Started = r.Key(exposed[0]).Created
	job.closed = len(job.undestroyed()) == 0
	return *job
}

// addExposed leaves out a radio's own keys, which no other can use.
func (r *Ring) addExposed(job *Job, exposed []store.KeyRef) {
	for _, ref := range exposed {
		key := r.Key(ref)
		if key == nil || key.Radio != 0 {
			continue
		}
		g := r.generations[ref]
		p := pair{old: []*store.Key{key}, next: g, stage: Replacing}
		if g.key() == key && g.after != nil && g.after.keys[0].Rotation.ForLoss {
			p.next = g.after
			p.stage = stageOfLoss(g)
			job.follow(p.next.key().Rotation.Schedule)
		}
		job.addPair(p)
		job.addOld(key)
		if p.next.isActive() {
			job.addNew(p.next.key())
		}
		if key.Awaits != nil && key.Awaits.ForLoss {
			job.follow(key.Awaits.Schedule)
		}
		if key.Awaits != nil || g.key() == key && r.lacksSuccessor(g) {
			job.awaitSuccessor(key)
		}
	}
}

func stageOfLoss(exposed *generation) Stage {
	switch next := exposed.next(); {
	case next == nil || !exposed.hasLapsed():
		return Replacing
	case next.key().Rotation.ChangedOver:
		return ChangingOver
	}
	return Loading
}

// lacksSuccessor reports whether erasing a generation's compromised key would leave its SLN with none.
func (r *Ring) lacksSuccessor(g *generation) bool {
	key := g.key()
	isRival := func(other *store.Key) bool {
		return IsShared(*other) && other.SLN == key.SLN && (len(key.Groups) == 0 || InGroups(*other, key.Groups))
	}
	return g.hasLapsed() && key.Loan == nil && !slices.ContainsFunc(r.keys, isRival)
}
