package jobs

import (
	"cmp"
	"fmt"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/keys"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

func describeEdited(change keyring.Change) string {
	var parts []string
	for _, key := range change.Edited {
		parts = append(parts, keys.DescribeKey(*key))
	}
	return strings.Join(parts, "; ")
}

func describeSuccessions(list []keyring.Succession) string {
	var parts []string
	for _, s := range list {
		parts = append(parts, fmt.Sprintf("%q is followed by %s", s.Old.Name, keys.DescribeKey(s.New)))
	}
	return strings.Join(parts, "; ")
}

// Rotation says which keys are to be followed by new ones, and how.
type Rotation struct {
	keys.Selection
	Staging
	// Keyset is that of the next keys, or 0 for whichever of 1 and 2 each key is not in.
	Keyset p25.Keyset
	// DryRun changes nothing. The new keys then have no bytes, and so no check values.
	DryRun bool
}

// Rotated is a rotation as it starts.
type Rotated struct {
	Successions []keyring.Succession
	// Job is the ID of its job.
	Job string
	// Forecast says what the job will cost.
	Forecast []message.Item
	Notes    []string
}

// StartRotation shows the officer what a rotation will cost, and starts it.
func StartRotation(env base.Env, o message.Officer, request Rotation) (Rotated, error) {
	census := &records.Census{CountsUsage: true}
	preview, err := rotate(env, o, request, rotationRun{census: census, isDry: true, forecasts: true})
	if err != nil {
		return Rotated{}, err
	}
	if request.DryRun {
		return preview, nil
	}
	q := message.Question{Kind: message.StartsJob, Items: preview.Forecast, Routine: request.Method != store.AtOnce}
	q.Action = "Rotate " + text.Count(len(preview.Successions), "key") + ", " + methodWords[request.Method]
	if err := message.Ask(o, q); err != nil {
		return Rotated{}, err
	}
	rotated, err := rotate(env, message.Officer{}, request, rotationRun{census: census})
	rotated.Job = cmp.Or(rotated.Job, preview.Job)
	rotated.Forecast = preview.Forecast
	message.TellAll(o, message.Note, rotated.Notes)
	return rotated, err
}

var methodWords = map[store.Method]string{
	"": "by cable", store.ByCable: "by cable", store.ByDate: "by date", store.AtOnce: "at once",
}

// Rotate is StartRotation with no forecast, and no question.
func Rotate(env base.Env, o message.Officer, request Rotation) ([]keyring.Succession, error) {
	run := rotationRun{census: &records.Census{CountsUsage: true}, isDry: request.DryRun}
	rotated, err := rotate(env, o, request, run)
	message.TellAll(o, message.Note, rotated.Notes)
	return rotated.Successions, err
}

// rotationRun is a rotation's preview, or its real run.
type rotationRun struct {
	census           *records.Census
	isDry, forecasts bool
}

// rotate undoes a dry run, which has then shown all that the real one will do.
func rotate(env base.Env, o message.Officer, request Rotation, run rotationRun) (rotated Rotated, err error) {
	if err := cmp.Or(keys.CheckTrafficKeyset(cmp.Or(request.Keyset, 1)), request.check()); err != nil {
		return Rotated{}, err
	}
	err = env.Change("rotate keys", func(tx *store.Tx, entry *store.Entry) error {
		picked, err := keys.Pick(tx, request.Selection, o)
		if err != nil {
			return err
		}
		d, err := run.census.ReadKeyState(tx, env.Watch)
		if err != nil {
			return err
		}
		change, err := rotateKeys(tx, d, picked, request)
		if err != nil {
			return err
		}
		rotated = Rotated{Successions: change.Successions, Notes: change.Notes, Job: change.Job}
		entry.Detail = request.describe() + strings.Join(append(change.Notes, describeSuccessions(change.Successions)), "; ")
		if run.forecasts {
			if err := rotated.forecast(tx, d, change); err != nil {
				return err
			}
		}
		if run.isDry {
			return records.ErrNoChange
		}
		return nil
	})
	if err != nil {
		return Rotated{}, err
	}
	for i := range rotated.Successions {
		if run.isDry {
			rotated.Successions[i].New.CheckValue = ""
		}
	}
	return rotated, nil
}

func (r *Rotated) forecast(tx *store.Tx, before records.KeyState, change keyring.Change) error {
	ring, err := records.Ring(tx)
	if err != nil {
		return err
	}
	all := ring.Jobs(before.Eventful, before.Fleet.All) // a rotation changes no radio's record
	started := keyring.JobsOf(all, change)
	if job, isNew := keyring.FindJob(all, change.Job); isNew {
		started = []keyring.Job{job}
	}
	if len(started) > 0 {
		r.Job = started[0].ID
		r.Forecast = keyring.Forecast(started[0])
	}
	return before.Fleet.Err()
}

func rotateKeys(tx *store.Tx, d records.KeyState, picked []store.Key, request Rotation,
) (change keyring.Change, err error) {
	rotation, err := request.prepare(tx, d, store.ByCable)
	if err != nil {
		return change, err
	}
	rotation.To = request.Keyset
	for _, key := range picked {
		if err := keyring.MayChange(key); err != nil {
			return change, err
		}
		if key.Status != store.Compromised {
			key = *d.Ring.Current(d.Ring.Key(key.Ref))
		}
		rotation.Keys = append(rotation.Keys, key.Ref)
	}
	change, err = d.Ring.Rotate(rotation, d.Allocator)
	if err == nil {
		err = checkChosen(d, change)
	}
	if err == nil && change.Job != "" {
		err = request.setDue(tx, change.Job)
	}
	if err != nil {
		return change, err
	}
	return change, records.Apply(tx, &change)
}

// Rollouts lists the successions whose old key is still active, or whose new
// key has yet to reach a radio in service.
func Rollouts(env base.Env) ([]keyring.Rollout, error) {
	return records.View(env.Book, func(tx *store.Tx) ([]keyring.Rollout, error) {
		ring, err := records.Ring(tx)
		if err != nil {
			return nil, err
		}
		fleet := env.Watch.Fleet(tx)
		rollouts := ring.Rollouts(fleet.All)
		return rollouts, fleet.Err()
	})
}
