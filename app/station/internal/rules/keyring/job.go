package keyring

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/serialproto/p25"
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

// The stages. A staged rotation goes through load, changeover and erase, and a
// staged loss through load, changeover and replace. Any other job has only replace.
// Each then ends in destroy and done.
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
	// Equipment names those of Left that are not radios, and Consoles those of them that come first.
	Equipment []string `json:"equipment,omitempty"`
	Consoles  []string `json:"consoles,omitempty"`
	// Waiting says whom to tell, and which keys to import.
	Waiting []string `json:"waiting"`
	// AwaitsKit is set where it waits only for kits, which could still load its old keys.
	AwaitsKit bool `json:"awaits_kit,omitempty"`
	// OldDestroyed is set once the vault has none of its old keys, so that only syncs are left.
	OldDestroyed bool `json:"old_keys_destroyed,omitempty"`
	// LentIn is the kit that its keys came in. Only that kit's issuer takes the job on.
	LentIn store.KitID `json:"lent_in,omitempty"`

	Method store.Method `json:"method"`
	// Visits is how many each radio needs, if it can follow the method.
	Visits int `json:"visits"`
	// On is when users are to choose keyset Choose, for a job by date.
	On     time.Time  `json:"on,omitzero"`
	Choose p25.Keyset `json:"choose_keyset,omitzero"`
	Due    time.Time  `json:"due,omitzero"`
	// Advice is what the officer should do now. Next words it.
	Advice Advice `json:"advice"`
	// Limited are the radios that cannot follow the method.
	Limited []Limited `json:"cannot_follow,omitempty"`
	// Erasing names those that will erase old keys at their changeover, and cannot then be given them again.
	Erasing []string `json:"erase_old_keyset,omitempty"`
	// Declared names those whose users were to change over, and that have not been seen since.
	Declared []string `json:"declared,omitempty"`
	// Heard has the days on which radios were first heard talking with its new keys.
	Heard []HeardDay `json:"heard,omitempty"`
	// Stuck names those of Left for which keying can do no more.
	Stuck []string `json:"stuck,omitempty"`
	// InRepair and Missing name the radios that it concerns, and that are not in service.
	InRepair []string `json:"in_repair,omitempty"`
	Missing  []string `json:"missing,omitempty"`
	// Exceptions names those that it was closed without, until each has caught up.
	Exceptions []string `json:"exceptions,omitempty"`
	CalledOff  bool     `json:"called_off,omitempty"`
	// Kept names the keys that a loss exposed, and that the officer keeps in use.
	Kept      []string    `json:"kept_keys,omitempty"`
	Checklist []CheckItem `json:"checklist,omitempty"`
	// OldLabels and NewLabels are Old and New as people read them.
	OldLabels, NewLabels []string `json:"-"`

	// formerID is what the job would have been called before jobs were numbered.
	formerID string
	note     store.JobNote
	now      time.Time
	pairs    []pair
	// unfollowed are its compromised keys whose successors have yet to be generated.
	unfollowed []*store.Key
	// sameIDs are its new keys that have the key ID of their old.
	sameIDs []string
	behind  []string
	// idle counts those of Left that only hold old keys in an idle keyset, and waiting those that need a key first.
	idle, waiting int
	// These share out CutOff: those that may hold an old key, and those with none on record.
	stranded, unkeyed []string
	// lost is the radio of a loss, and loss its place among that radio's.
	lost   store.RadioRef
	loss   int
	closed bool
}

// Limited is a radio that cannot follow a job's method.
type Limited struct {
	Radio string `json:"radio"`
	Limit Limit  `json:"limit"`
	Why   string `json:"why"`
	// CutOff is set if it cannot hold both generations. Any other hears everyone throughout.
	CutOff bool `json:"cut_off"`
}

// CheckItem is something that a loss calls for, beside keying radios.
type CheckItem struct {
	ID   string `json:"id"`
	What string `json:"what"`
	// Done is zero until an officer ticks it.
	Done time.Time `json:"done,omitzero"`
	By   string    `json:"by,omitempty"`
}

// pair is keys that must leave the radios, and the generation that they need instead.
type pair struct {
	old   []*store.Key
	next  *generation
	stage Stage
}

// Jobs lists every job, oldest first. radios has at least those that were ever lost.
func (r *Ring) Jobs(radios []store.Radio, fleet Fleet) []Job {
	jobs := r.listJobs(radios)
	if len(jobs) == 0 {
		return []Job{}
	}
	t := r.newTraces()
	for radio := range fleet {
		if IsGone(radio.Radio) {
			r.addOwnersToTell(jobs, radio)
			continue
		}
		r.trace(t, r.Presume(radio))
		for i := range jobs {
			jobs[i].add(&radio.Radio, t.standingIn(&jobs[i]))
		}
	}
	for i := range jobs {
		r.awaitKits(&jobs[i])
		jobs[i].settle()
	}
	slices.SortStableFunc(jobs, func(a, b Job) int { return a.Started.Compare(b.Started) })
	return jobs
}

// FindJob returns the job of an ID, in any case, or else the one that would once have had it.
func FindJob(jobs []Job, id string) (Job, bool) {
	i := slices.IndexFunc(jobs, func(j Job) bool { return strings.EqualFold(j.ID, id) })
	if i < 0 {
		i = slices.IndexFunc(jobs, func(j Job) bool { return strings.EqualFold(j.formerID, id) && !j.CalledOff })
	}
	if i < 0 {
		return Job{}, false
	}
	return jobs[i], true
}

// JobID is such as "rotation-1".
func JobID(kind JobKind, number int) string { return fmt.Sprintf("%s-%d", kind, number) }

func (j *Job) add(radio *store.Radio, s standing) {
	isExcepted := !j.note.Closed.IsZero() && HasName(j.note.Exceptions, radio.Name)
	switch {
	case !s.involved:
	case isExcepted && s.left:
		j.Exceptions = append(j.Exceptions, radio.Name)
	case IsWorking(*radio):
		j.count(radio, s)
		j.addHeard(radio)
	case !s.left:
	case radio.Status == store.MissingRadio:
		j.Missing = append(j.Missing, radio.Name)
	default:
		j.InRepair = append(j.InRepair, radio.Name)
	}
}

func (j *Job) count(record *store.Radio, s standing) {
	radio := record.Name
	if s.involved {
		j.Radios++
	}
	if s.limit != "" {
		j.Limited = append(j.Limited, Limited{Radio: radio, Limit: s.limit, Why: s.limit.Words(), CutOff: s.isDeaf})
	}
	if s.erasesOld && s.limit == "" {
		j.Erasing = append(j.Erasing, radio)
	}
	if s.isDeclared {
		j.Declared = append(j.Declared, radio)
	}
	if !s.left {
		return
	}
	j.Left = j.enlist(j.Left, record)
	if record.Kind == store.Console {
		j.Consoles = append(j.Consoles, radio)
	}
	if record.Kind != "" {
		j.Equipment = append(j.Equipment, radio)
	}
	if s.needsKeying || s.isWaiting || s.isStuck {
		j.behind = append(j.behind, radio)
	}
	switch {
	case s.needsKeying:
	case s.isWaiting:
		j.waiting++
	case s.isStuck:
		j.Stuck = append(j.Stuck, radio)
	default:
		j.idle++
	}
	if s.urgent {
		j.Urgent = j.enlist(j.Urgent, record)
	}
	if j.isStaging() {
		j.CutOff = append(j.CutOff, radio)
		if s.mayHoldOld {
			j.stranded = append(j.stranded, radio)
		} else {
			j.unkeyed = append(j.unkeyed, radio)
		}
	}
}

// enlist puts consoles ahead of the rest, since a dispatcher without the new key hears nobody.
func (j *Job) enlist(names []string, radio *store.Radio) []string {
	place := len(names)
	if radio.Kind == store.Console {
		place = 0
		for place < len(names) && slices.Contains(j.Consoles, names[place]) {
			place++
		}
	}
	return slices.Insert(names, place, radio.Name)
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
	case j.isStaging():
	case len(j.Waiting) > 0 && (j.toKey() == 0 || len(j.New) == 0):
		j.Stage = Waiting
	case len(j.Left) > 0:
	case len(j.undestroyed()) > 0 && j.LentIn == "":
		j.Stage = Destroying
	default:
		j.Stage = Done
	}
	j.Advice = j.advise()
	for i := range j.Checklist {
		tick := j.note.Ticked[j.Checklist[i].ID]
		j.Checklist[i].Done = tick.At
		j.Checklist[i].By = tick.By
	}
}

// isStaging reports whether radios are still to talk with the old keys, or to hear them.
func (j *Job) isStaging() bool { return j.Stage == Loading || j.Stage == ChangingOver }

// toKey counts the radios of Left that keying would take further, and that need it.
func (j *Job) toKey() int { return len(j.Left) - len(j.Stuck) - j.idle - j.waiting }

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

// JobsOf returns the jobs that a change has started, or given keys to.
func JobsOf(jobs []Job, c Change) []Job {
	isChanged := map[string]bool{}
	for _, s := range c.Successions {
		isChanged[s.New.Name] = true
	}
	for _, key := range c.Edited {
		isChanged[key.Name] = key.Awaits != nil
	}
	return slices.DeleteFunc(slices.Clone(jobs), func(j Job) bool {
		return j.Stage == Done || !slices.ContainsFunc(slices.Concat(j.New, j.Old), func(name string) bool {
			return isChanged[name]
		})
	})
}
