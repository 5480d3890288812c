package jobs

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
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
	return choose(jobs, id)
}

func choose(jobs []keyring.Job, id string) (keyring.Job, error) {
	if id != "" {
		job, isFound := keyring.FindJob(jobs, id)
		if !isFound {
			return job, fmt.Errorf("job %q was %w; %w", id, store.ErrNotFound, remedy.ListJobs)
		}
		return job, nil
	}
	jobs = slices.DeleteFunc(jobs, func(j keyring.Job) bool { return j.Stage == keyring.Done })
	switch len(jobs) {
	case 0:
		return keyring.Job{}, errors.New("no job is open; a rotation or a loss starts one")
	case 1:
		return jobs[0], nil
	}
	return keyring.Job{}, fmt.Errorf("%s are open, so name one; %w", text.Count(len(jobs), "job"), remedy.ListJobs)
}

func editNote(tx *store.Tx, id string, edit func(*store.JobNote)) error {
	notes, err := store.JobNotes.Get(tx)
	if err != nil {
		return err
	}
	if notes == nil {
		notes = map[string]store.JobNote{}
	}
	note := notes[id]
	edit(&note)
	notes[id] = note
	return store.JobNotes.Set(tx, notes)
}

// annotate changes a job's note, logs that, and returns the job as it then is.
func annotate(env base.Env, action, id string, edit func(keyring.Job, *store.JobNote) (detail string, err error),
) (keyring.Job, error) {
	err := env.Change(action, func(tx *store.Tx, entry *store.Entry) error {
		job, err := Read(env, tx, id)
		if err != nil {
			return err
		}
		id = job.ID
		var refusal error
		err = editNote(tx, id, func(note *store.JobNote) { entry.Detail, refusal = edit(job, note) })
		entry.Detail = id + "; " + entry.Detail
		return cmp.Or(refusal, err)
	})
	if err != nil {
		return keyring.Job{}, err
	}
	env.Watch.Context = nil // it is too late to stop
	return Find(env, id)
}

// SetDue changes when a job should be done.
func SetDue(env base.Env, id string, due time.Time) (keyring.Job, error) {
	return annotate(env, "set due date", id, func(_ keyring.Job, note *store.JobNote) (string, error) {
		note.Due = due.UTC()
		return "due " + message.Stamp(due), Staging{Due: due}.check()
	})
}

// Tick notes that an item of a loss's checklist was done at a time, which defaults to now.
func Tick(env base.Env, id, item string, at time.Time) (keyring.Job, error) {
	if at.After(records.Now()) {
		return keyring.Job{}, errors.New("that date is in the future; check the item off once it is done")
	}
	return annotate(env, "tick checklist", id, func(job keyring.Job, note *store.JobNote) (string, error) {
		var ids []string
		for _, listed := range job.Checklist {
			ids = append(ids, listed.ID)
			if strings.EqualFold(listed.ID, item) {
				tick := store.Tick{At: cmp.Or(at, records.Now()).UTC(), By: env.Vault.Operator()}
				if note.Ticked == nil {
					note.Ticked = map[string]store.Tick{}
				}
				note.Ticked[listed.ID] = tick
				return listed.What + ", " + message.Stamp(tick.At), nil
			}
		}
		if ids == nil {
			return "", fmt.Errorf("%s has no checklist; only a loss has one", job.ID)
		}
		return "", fmt.Errorf("the checklist of %s has no item %q; choose one of %q", job.ID, item, ids)
	})
}
