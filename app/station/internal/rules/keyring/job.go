package keyring

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"keywright/store"
)

// JobKind is why keys are being replaced.
type JobKind string

// The kinds. A compromise is one that no lost radio explains.
const (
	RotationJob   JobKind = "rotation"
	LossJob       JobKind = "loss"
	CompromiseJob JobKind = "compromise"
)

// Stage is what a job's syncs are doing, or what it needs of the officer.
type Stage string

// The stages. A rotation goes through load, changeover and erase, and a loss
// or a compromise through replace. Each then ends in destroy and done.
const (
	Loading      Stage = "load"
	ChangingOver Stage = "changeover"
	Erasing      Stage = "erase"
	Replacing    Stage = "replace"
	// Waiting is for a key that only its issuer, or the officer, can supply.
	Waiting    Stage = "waiting"
	Destroying Stage = "destroy"
	Done       Stage = "done"
)

// Job is one rotation, loss or compromise, for the whole fleet. It is worked
// out from the records of keys and radios, so it cannot disagree with them.
type Job struct {
	// ID never changes.
	ID   string  `json:"id"`
	Kind JobKind `json:"kind"`
	// Radio is the one that was lost, and Since and Case are as its loss was reported.
	Radio string    `json:"radio,omitempty"`
	Since time.Time `json:"since,omitzero"`
	Case  string    `json:"case,omitempty"`
	// Kit is set in their place where a kit's laptop was lost.
	Kit     store.KitID `json:"kit,omitempty"`
	Started time.Time   `json:"started"`
	Old     []string    `json:"old_keys"`
	New     []string    `json:"new_keys"`
	Stage   Stage       `json:"stage"`
	// Radios counts those in service that hold its keys, may, or are planned to.
	Radios int `json:"radios"`
	// Left names those that this stage has yet to reach, and CutOff those that
	// would not be understood if the job went on without them.
	Left   []string `json:"left"`
	CutOff []string `json:"cut_off"`
	// Urgent names those of Left that hold a compromised key, or may.
	Urgent []string `json:"urgent,omitempty"`
	// Waiting says whom to tell, and which keys to import.
	Waiting []string `json:"waiting"`
	// AwaitsKit is set where it waits only for kits, which could still load its old keys.
	AwaitsKit bool `json:"awaits_kit,omitempty"`
	// OldDestroyed is set once the vault has none of its old keys, so that only syncs are left.
	OldDestroyed bool `json:"old_keys_destroyed,omitempty"`
	// LentIn is the kit that its keys came in. Only that kit's issuer takes the job on.
	LentIn store.KitID `json:"lent_in,omitempty"`

	pairs []pair
	// These share out CutOff: those that may hold an old key, and those with none on record.
	stranded, unkeyed []string
	// lost is the radio of a loss, and loss its place among that radio's.
	lost   store.RadioRef
	loss   int
	closed bool
}

// pair is keys that must leave the radios, and the generation that they need instead.
type pair struct {
	old   []*store.Key
	next  *generation
	stage Stage
}

// Jobs lists every job, oldest first. radios has at least those that were ever lost.
func (r *Ring) Jobs(radios []store.Radio, fleet Fleet) []Job {
	jobs := slices.Concat(r.rotationJobs(), r.exposureJobs(radios))
	if len(jobs) == 0 {
		return []Job{}
	}
	t := r.newTraces()
	for radio := range fleet {
		if radio.Status != store.InService {
			continue
		}
		r.trace(t, radio)
		for i := range jobs {
			jobs[i].count(radio.Name, t.weigh(&jobs[i]))
		}
	}
	for i := range jobs {
		r.awaitKits(&jobs[i])
		jobs[i].settle()
	}
	slices.SortStableFunc(jobs, func(a, b Job) int { return a.Started.Compare(b.Started) })
	return jobs
}

func newJob(kind JobKind, number int64) *Job {
	return &Job{
		ID:   fmt.Sprintf("%s-%d", kind, number),
		Kind: kind,
		Old:  []string{}, New: []string{}, Left: []string{}, CutOff: []string{}, Waiting: []string{},
	}
}

func (r *Ring) rotationJobs() (jobs []Job) {
	var order []*Job
	byID := map[store.RotationID]*Job{}
	// Old keys come oldest first, so a job's ID is the same before and after an import.
	jobFor := func(id store.RotationID, old *generation, started time.Time) *Job {
		if byID[id] == nil {
			byID[id] = newJob(RotationJob, int64(old.keys[0].Ref))
			byID[id].Started = started
			byID[id].closed = true
			order = append(order, byID[id])
		}
		byID[id].Old = append(byID[id].Old, old.key().Name)
		return byID[id]
	}
	for _, key := range r.keys {
		old := r.generations[key.Ref]
		awaited := old.key().Awaits
		switch {
		case old.keys[0] != key:
		case awaited != nil && awaited.Rotation != "":
			job := jobFor(awaited.Rotation, old, awaited.Since)
			job.Waiting = append(job.Waiting, describeWait(old.key()))
		case old.next() != nil:
			first := old.after.keys[0]
			jobFor(first.Rotation.ID, old, first.Created).addRotated(old)
		}
	}
	for _, job := range order {
		jobs = append(jobs, *job)
	}
	return jobs
}

var rotationStages = []Stage{Loading, ChangingOver, Erasing}

// addRotated leaves the job at the stage of its slowest key.
func (j *Job) addRotated(old *generation) {
	next := old.after.key()
	p := pair{old: old.keys, next: old.after, stage: Erasing}
	if old.isActive() && next.Rotation.ChangedOver {
		p.stage = ChangingOver
	} else if old.isActive() {
		p.stage = Loading
	}
	if j.Stage == "" || slices.Index(rotationStages, p.stage) < slices.Index(rotationStages, j.Stage) {
		j.Stage = p.stage
	}
	j.pairs = append(j.pairs, p)
	j.New = append(j.New, next.Name)
	j.closed = j.closed && next.Rotation.Closed
}

func (r *Ring) exposureJobs(radios []store.Radio) (jobs []Job) {
	explained := map[store.KeyRef]bool{}
	for _, radio := range radios {
		for i, loss := range radio.Losses {
			job := r.exposureJob(loss.Keys)
			job.Kind = LossJob
			job.ID = fmt.Sprintf("%s-%d", LossJob, radio.Ref)
			if i > 0 {
				job.ID += fmt.Sprint("-", i+1)
			}
			job.Radio = radio.Name
			job.Since = loss.Since
			job.Case = loss.Case
			job.Started = loss.At
			job.lost = radio.Ref
			job.loss = i
			job.closed = loss.Closed
			jobs = append(jobs, *job)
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
			jobs = append(jobs, r.compromiseJob(key.Ref))
		}
	}
	if len(lent) > 0 {
		jobs = append(jobs, r.compromiseJob(lent...))
	}
	return jobs
}

func (r *Ring) compromiseJob(exposed ...store.KeyRef) Job {
	job := r.exposureJob(exposed)
	job.Started = r.Key(exposed[0]).Created
	job.closed = len(job.undestroyed()) == 0
	return *job
}

// exposureJob leaves out a radio's own keys, which no other can use.
func (r *Ring) exposureJob(exposed []store.KeyRef) *Job {
	job := newJob(CompromiseJob, int64(cmp.Or(exposed...)))
	job.Stage = Replacing
	for _, ref := range exposed {
		key := r.Key(ref)
		if key == nil || key.Radio != 0 {
			continue
		}
		g := r.generations[ref]
		job.pairs = append(job.pairs, pair{old: []*store.Key{key}, next: g, stage: Replacing})
		job.Old = append(job.Old, key.Name)
		if g.isActive() {
			job.New = append(job.New, g.key().Name)
		}
		if key.Awaits != nil {
			job.Waiting = append(job.Waiting, describeWait(key))
		}
	}
	return job
}

// standing is how one radio stands in a job.
type standing struct{ involved, left, urgent, mayHoldOld bool }

func (j *Job) count(radio string, s standing) {
	if s.involved {
		j.Radios++
	}
	if !s.left {
		return
	}
	j.Left = append(j.Left, radio)
	if s.urgent {
		j.Urgent = append(j.Urgent, radio)
	}
	if j.Stage == Loading || j.Stage == ChangingOver {
		j.CutOff = append(j.CutOff, radio)
		if s.mayHoldOld {
			j.stranded = append(j.stranded, radio)
		} else {
			j.unkeyed = append(j.unkeyed, radio)
		}
	}
}

// Later names the radios that are left, and not urgent.
func (j Job) Later() (names []string) {
	urgent := map[string]bool{}
	for _, name := range j.Urgent {
		urgent[name] = true
	}
	for _, name := range j.Left {
		if !urgent[name] {
			names = append(names, name)
		}
	}
	return names
}

// settle moves a job on from the last stage that syncs can finish.
func (j *Job) settle() {
	j.OldDestroyed = len(j.pairs) > 0 && len(j.undestroyed()) == 0
	for _, p := range j.pairs {
		if loan := p.old[0].Loan; loan != nil {
			j.LentIn = loan.Kit
		}
	}
	switch {
	case j.Stage == Loading, j.Stage == ChangingOver:
	case len(j.Waiting) > 0 && (len(j.Left) == 0 || len(j.New) == 0):
		j.Stage = Waiting
	case len(j.Left) > 0:
	case len(j.undestroyed()) > 0 && j.LentIn == "":
		j.Stage = Destroying
	default:
		j.Stage = Done
	}
}

func (j *Job) undestroyed() (keys []*store.Key) {
	for _, p := range j.pairs {
		for _, key := range p.old {
			if key.Status != store.Destroyed {
				keys = append(keys, key)
			}
		}
	}
	return keys
}
