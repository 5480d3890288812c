package jobs

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roles"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/store"
)

// List lists every job, oldest first.
func List(env base.Env) ([]keyring.Job, error) {
	return records.View(env.Book, func(tx *store.Tx) ([]keyring.Job, error) { return readJobs(env, tx) })
}

func readJobs(env base.Env, tx *store.Tx) ([]keyring.Job, error) {
	d, err := records.ReadKeyState(tx, env.Watch)
	if err != nil {
		return nil, err
	}
	jobs := d.Ring.Jobs(d.Eventful, d.Fleet.All)
	return jobs, d.Fleet.Err()
}

// Find finds one by its ID, or with "" the only one that is open.
func Find(env base.Env, id string) (keyring.Job, error) {
	return records.View(env.Book, func(tx *store.Tx) (keyring.Job, error) { return Read(env, tx, id) })
}

// Read is Find inside a transaction.
func Read(env base.Env, tx *store.Tx, id string) (keyring.Job, error) {
	jobs, err := readJobs(env, tx)
	if err != nil {
		return keyring.Job{}, err
	}
	jobs = slices.DeleteFunc(jobs, func(j keyring.Job) bool {
		if id == "" {
			return j.Stage == keyring.Done
		}
		return !strings.EqualFold(j.ID, id)
	})
	switch {
	case len(jobs) == 1:
		return jobs[0], nil
	case id != "":
		return keyring.Job{}, fmt.Errorf("job %q was %w; %w", id, store.ErrNotFound, remedy.ListJobs)
	case len(jobs) == 0:
		return keyring.Job{}, errors.New("no job is open; a rotation or a loss starts one")
	}
	return keyring.Job{}, fmt.Errorf("%s are open, so name one; %w", text.Count(len(jobs), "job"), remedy.ListJobs)
}

// AdvanceJob takes a job a stage on, and returns it as it then is. It asks
// first, and says who would be cut off.
func AdvanceJob(env base.Env, o message.Officer, id string) (keyring.Job, error) {
	job, err := Find(env, id)
	if err != nil {
		return keyring.Job{}, err
	}
	asked, err := job.Advance()
	if err != nil {
		return keyring.Job{}, err
	}
	if asked.Destroys {
		env, err = env.Seconded(roles.DestroyKeys, asked.Action)
	}
	if err != nil {
		return keyring.Job{}, err
	}
	q := message.Question{Kind: message.AdvancesJob, Action: asked.Action, Items: asked.Items, Routine: asked.Harmless}
	if asked.Destroys {
		q.Kind = message.Erases
	}
	if err := message.Ask(o, q); err != nil {
		return keyring.Job{}, err
	}
	err = env.Change("advance job", func(tx *store.Tx, entry *store.Entry) error {
		entry.Detail = strings.Join(append([]string{job.ID, asked.Action}, message.Texts(asked.Items)...), "; ")
		return applyAdvance(env, tx, job.ID, asked)
	})
	if err != nil {
		return keyring.Job{}, err
	}
	env.Watch.Context = nil // it is too late to stop
	return Find(env, job.ID)
}

// applyAdvance does only what the officer was asked about.
func applyAdvance(env base.Env, tx *store.Tx, id string, asked keyring.Advance) error {
	// A radio whose record cannot be read may be one that the job has yet to reach.
	if err := tx.EachRadio(func(radio store.Radio) error { return radio.Readable() }); err != nil {
		return err
	}
	job, err := Read(env, tx, id)
	if err != nil {
		return err
	}
	step, err := job.Advance()
	if err != nil {
		return err
	}
	if step.Action != asked.Action || !reflect.DeepEqual(step.Items, asked.Items) {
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
