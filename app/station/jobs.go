package station

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/store"
)

type (
	// Job is one rotation, loss or compromise, for the whole fleet. The officer
	// advances it, and each sync then does what its radio still needs.
	Job = keyring.Job
	// Stage is what a job's syncs are doing, or what it needs of the officer.
	Stage = keyring.Stage
)

// JobDone is the stage of a job that has ended.
const JobDone = keyring.Done

// Jobs lists every job, oldest first.
func (s *Station) Jobs() ([]Job, error) { return view(s, s.readJobs) }

func (s *Station) readJobs(tx *store.Tx) ([]Job, error) {
	d, err := readKeyState(tx, s.watch)
	if err != nil {
		return nil, err
	}
	jobs := d.ring.Jobs(d.eventful, d.fleet.All)
	return jobs, d.fleet.Err()
}

// Job finds one by its ID, or with "" the only one that is open.
func (s *Station) Job(id string) (Job, error) {
	return view(s, func(tx *store.Tx) (Job, error) { return s.findJob(tx, id) })
}

func (s *Station) findJob(tx *store.Tx, id string) (Job, error) {
	jobs, err := s.readJobs(tx)
	if err != nil {
		return Job{}, err
	}
	jobs = slices.DeleteFunc(jobs, func(j Job) bool {
		if id == "" {
			return j.Stage == JobDone
		}
		return !strings.EqualFold(j.ID, id)
	})
	switch {
	case len(jobs) == 1:
		return jobs[0], nil
	case id != "":
		return Job{}, fmt.Errorf("job %q was %w; %w", id, store.ErrNotFound, remedy.ListJobs)
	case len(jobs) == 0:
		return Job{}, errors.New("no job is open; a rotation or a loss starts one")
	}
	return Job{}, fmt.Errorf("%s are open, so name one; %w", text.Count(len(jobs), "job"), remedy.ListJobs)
}

// AdvanceJob takes a job a stage on, and returns it as it then is. It asks
// first, and says who would be cut off.
func (s *Station) AdvanceJob(o Officer, id string) (Job, error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return Job{}, err
	}
	job, err := s.Job(id)
	if err != nil {
		return Job{}, err
	}
	asked, err := job.Advance()
	if err != nil {
		return Job{}, err
	}
	if asked.Destroys {
		s, err = s.seconded(MayDestroyKeys, asked.Action)
	}
	if err != nil {
		return Job{}, err
	}
	if err := message.Ask(o, Question{Action: asked.Action, Details: asked.Details, Routine: asked.Harmless}); err != nil {
		return Job{}, err
	}
	err = s.change("advance job", func(tx *store.Tx, entry *store.Entry) error {
		entry.Detail = strings.Join(append([]string{job.ID, asked.Action}, asked.Details...), "; ")
		return s.advance(tx, job.ID, asked)
	})
	if err != nil {
		return Job{}, err
	}
	return s.Watching(context.Background(), s.watch.Officer).Job(job.ID) // it is too late to stop
}

// advance does only what the officer was asked about.
func (s *Station) advance(tx *store.Tx, id string, asked keyring.Advance) error {
	job, err := s.findJob(tx, id)
	if err != nil {
		return err
	}
	step, err := job.Advance()
	if err != nil {
		return err
	}
	if step.Action != asked.Action || !slices.Equal(step.Details, asked.Details) {
		return fmt.Errorf("%s has changed since you were asked, so nothing was done; look at it again", id)
	}
	if err := records.Apply(tx, &step.Change); err != nil || step.Lost == 0 {
		return err
	}
	radio, err := tx.RadioByRef(step.Lost)
	if err != nil {
		return err
	}
	radio.Losses[step.Loss].Closed = true
	return tx.SaveRadio(&radio)
}
