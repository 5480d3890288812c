package jobs

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/keys"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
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

// Rotate starts a job. It generates the next traffic keys, in the same groups
// and SLNs, into the inactive keyset: to, or by default whichever of 1 and 2
// each key is not in. The present keys stay active until the job retires them;
// the generation before them, whose slots are needed, is retired now. A
// compromised key is replaced in its own slot. The next of another agency's
// key is awaited, and not generated.
func Rotate(env base.Env, o message.Officer, sel keys.Selection, to p25.Keyset) ([]keyring.Succession, error) {
	return rotating(env, o, sel, to, false)
}

// PreviewRotation says and returns what [Station.Rotate] would, and changes nothing.
// The new keys have no bytes yet, and so no check values.
func PreviewRotation(env base.Env, o message.Officer, sel keys.Selection, to p25.Keyset) ([]keyring.Succession, error) {
	successions, err := rotating(env, o, sel, to, true)
	for i := range successions {
		successions[i].New.CheckValue = ""
	}
	return successions, err
}

func rotating(env base.Env, o message.Officer, sel keys.Selection, to p25.Keyset, dryRun bool,
) ([]keyring.Succession, error) {
	if err := keys.CheckTrafficKeyset(cmp.Or(to, 1)); err != nil {
		return nil, err
	}
	var change keyring.Change
	err := env.Change("rotate keys", func(tx *store.Tx, entry *store.Entry) error {
		picked, err := keys.Pick(tx, sel, o)
		if err != nil {
			return err
		}
		change, err = rotateKeys(env, tx, picked, to)
		entry.Detail = strings.Join(append(change.Notes, describeSuccessions(change.Successions)), "; ")
		if err == nil && dryRun {
			return records.ErrNoChange
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	message.TellAll(o, message.Note, change.Notes)
	return change.Successions, nil
}

func rotateKeys(env base.Env, tx *store.Tx, picked []store.Key, to p25.Keyset) (change keyring.Change, err error) {
	d, err := records.ReadKeyState(tx, env.Watch)
	if err != nil {
		return change, err
	}
	rotation := keyring.Rotation{ID: store.RotationID(rand.Text()), To: to, Usage: keyring.CountUsage(d.Fleet.All)}
	if err := d.Fleet.Err(); err != nil {
		return change, err
	}
	for _, key := range picked {
		if err := keyring.MayChange(key); err != nil {
			return change, err
		}
		rotation.Keys = append(rotation.Keys, key.Ref)
	}
	change, err = d.Ring.Rotate(rotation, d.Mint)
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
