package jobs

import (
	"fmt"
	"reflect"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roles"
	"keywright/store"
)

// decision works out a step of a job. It edits the ring's records, and stores nothing.
type decision func(keyring.Job, *keyring.Ring) (keyring.Advance, error)

// AdvanceJob takes a job a stage on, and returns it as it then is. It asks
// first, and says who would be cut off.
func AdvanceJob(env base.Env, o message.Officer, id string) (keyring.Job, error) {
	return takeStep(env, o, "advance job", id, func(job keyring.Job, _ *keyring.Ring) (keyring.Advance, error) {
		return job.Advance()
	})
}

// CloseJob ends a job without some radios, which catch up at their next visit.
func CloseJob(env base.Env, o message.Officer, id string, exceptions []string) (keyring.Job, error) {
	return takeStep(env, o, "close job", id, func(job keyring.Job, _ *keyring.Ring) (keyring.Advance, error) {
		return keyring.Close(job, exceptions)
	})
}

// CallOffJob ends a rotation before its changeover. The fleet stays on its old keys.
func CallOffJob(env base.Env, o message.Officer, id string) (keyring.Job, error) {
	return takeStep(env, o, "call off job", id, keyring.CallOff)
}

// step is a decision, and the records that it was made from.
type step struct {
	keyring.Advance
	job   keyring.Job
	state records.KeyState
}

func (decide decision) read(env base.Env, tx *store.Tx, id string) (s step, err error) {
	s.state, err = records.ReadKeyState(tx, env.Watch)
	if err != nil {
		return s, err
	}
	all := s.state.Ring.Jobs(s.state.Eventful, s.state.Fleet.All)
	if err := s.state.Fleet.Err(); err != nil {
		return s, err
	}
	s.job, err = choose(all, id)
	if err != nil {
		return s, err
	}
	s.Advance, err = decide(s.job, s.state.Ring)
	return s, err
}

// takeStep does only what the officer was asked about.
func takeStep(env base.Env, o message.Officer, action, id string, decide decision) (keyring.Job, error) {
	asked, err := records.View(env.Book, func(tx *store.Tx) (step, error) { return decide.read(env, tx, id) })
	if err == nil && asked.Destroys {
		env, err = env.Seconded(roles.DestroyKeys, asked.Action)
	}
	if err != nil {
		return keyring.Job{}, err
	}
	id = asked.job.ID
	q := message.Question{Kind: asked.Kind, Action: asked.Action, Items: asked.Items, Routine: asked.Harmless}
	if err := message.Ask(o, q); err != nil {
		return keyring.Job{}, err
	}
	err = env.Change(action, func(tx *store.Tx, entry *store.Entry) error {
		entry.Detail = strings.Join(append([]string{id, asked.Action}, message.Texts(asked.Items)...), "; ")
		// A radio whose record cannot be read may be one that the job has yet to reach.
		if err := tx.EachRadio(func(radio store.Radio) error { return radio.Readable() }); err != nil {
			return err
		}
		s, err := decide.read(env, tx, id)
		if err != nil {
			return err
		}
		if s.Action != asked.Action || !reflect.DeepEqual(s.Items, asked.Items) {
			return fmt.Errorf("%s has changed since you were asked, so nothing was done; look at it again", id)
		}
		if err := env.SignDestruction(tx, s.Change); err != nil {
			return err
		}
		return s.apply(tx)
	})
	if err != nil {
		return keyring.Job{}, err
	}
	env.Watch.Context = nil // it is too late to stop
	return Find(env, id)
}

func (s step) apply(tx *store.Tx) (err error) {
	if len(s.Follow) > 0 {
		s.Change, err = s.state.Ring.Rotate(keyring.Rotation{Keys: s.Follow}, s.state.Allocator)
	}
	if err == nil && s.Exceptions != nil {
		err = editNote(tx, s.job.ID, func(note *store.JobNote) {
			note.Closed = records.Now()
			note.Exceptions = s.Exceptions
		})
	}
	if err == nil {
		err = records.Apply(tx, &s.Change)
	}
	if err != nil || s.Lost == 0 {
		return err
	}
	radio, err := tx.RadioByRef(s.Lost)
	if err != nil {
		return err
	}
	radio.Losses[s.Loss].Closed = true
	return tx.SaveRadio(&radio)
}
