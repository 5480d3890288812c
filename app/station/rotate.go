package station

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"strings"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/p25"
	"keywright/store"
)

type (
	// Succession is a key, and the one that follows it.
	Succession = keyring.Succession
	// Rollout is how far one key's successor has got.
	Rollout = keyring.Rollout
)

// keyState is what the rules need to decide about keys.
type keyState struct {
	ring  *keyring.Ring
	fleet *records.Fleet
	mint  *keyring.Mint
	// eventful are the radios that were ever lost, or have a rekey message on its way.
	eventful []store.Radio
}

func readKeyState(tx *store.Tx, watch *records.Watch) (d keyState, err error) {
	d.ring, err = records.Ring(tx)
	if err != nil {
		return d, err
	}
	d.fleet = watch.Fleet(tx)
	d.mint = d.ring.Mint(nil, now())
	for radio := range d.fleet.Roster {
		d.mint.Avoid(radio.ForeignIDs)
		if len(radio.Losses) > 0 || len(radio.Rekey.Pending) > 0 {
			d.eventful = append(d.eventful, radio)
		}
	}
	return d, d.fleet.Err()
}

// recalls words every kit and stored message that carries a compromised key.
func (d keyState) recalls() (notes []string) {
	notes = d.ring.KitRecalls()
	for _, radio := range d.eventful {
		notes = append(notes, d.ring.Recalls(radio)...)
	}
	return notes
}

func describeEdited(change keyring.Change) string {
	var parts []string
	for _, key := range change.Edited {
		parts = append(parts, describeKey(*key))
	}
	return strings.Join(parts, "; ")
}

func describeSuccessions(list []Succession) string {
	var parts []string
	for _, s := range list {
		parts = append(parts, fmt.Sprintf("%q is followed by %s", s.Old.Name, describeKey(s.New)))
	}
	return strings.Join(parts, "; ")
}

// Rotate starts a job. It generates the next traffic keys, in the same groups
// and SLNs, into the inactive keyset: to, or by default whichever of 1 and 2
// each key is not in. The present keys stay active until the job retires them;
// the generation before them, whose slots are needed, is retired now. A
// compromised key is replaced in its own slot. The next of another agency's
// key is awaited, and not generated.
func (s *Station) Rotate(o Officer, sel Selection, to p25.Keyset) ([]Succession, error) {
	return s.rotating(o, sel, to, false)
}

// PreviewRotation says and returns what [Station.Rotate] would, and changes nothing.
// The new keys have no bytes yet, and so no check values.
func (s *Station) PreviewRotation(o Officer, sel Selection, to p25.Keyset) ([]Succession, error) {
	successions, err := s.rotating(o, sel, to, true)
	for i := range successions {
		successions[i].New.CheckValue = ""
	}
	return successions, err
}

func (s *Station) rotating(o Officer, sel Selection, to p25.Keyset, dryRun bool) ([]Succession, error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return nil, err
	}
	if err := checkTrafficKeyset(cmp.Or(to, 1)); err != nil {
		return nil, err
	}
	var change keyring.Change
	err := s.change("rotate keys", func(tx *store.Tx, entry *store.Entry) error {
		picked, err := sel.pick(tx, o)
		if err != nil {
			return err
		}
		change, err = s.rotate(tx, picked, to)
		entry.Detail = strings.Join(append(change.Notes, describeSuccessions(change.Successions)), "; ")
		if err == nil && dryRun {
			return errDryRun
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	message.TellAll(o, change.Notes)
	return change.Successions, nil
}

func (s *Station) rotate(tx *store.Tx, picked []store.Key, to p25.Keyset) (change keyring.Change, err error) {
	d, err := readKeyState(tx, s.watch)
	if err != nil {
		return change, err
	}
	rotation := keyring.Rotation{ID: store.RotationID(rand.Text()), To: to, Usage: keyring.CountUsage(d.fleet.All)}
	if err := d.fleet.Err(); err != nil {
		return change, err
	}
	for _, key := range picked {
		if err := keyring.MayChange(key); err != nil {
			return change, err
		}
		rotation.Keys = append(rotation.Keys, key.Ref)
	}
	change, err = d.ring.Rotate(rotation, d.mint)
	if err != nil {
		return change, err
	}
	return change, records.Apply(tx, &change)
}

// Rollouts lists the successions whose old key is still active, or whose new
// key has yet to reach a radio in service.
func (s *Station) Rollouts() ([]Rollout, error) {
	return view(s, func(tx *store.Tx) ([]Rollout, error) {
		ring, err := records.Ring(tx)
		if err != nil {
			return nil, err
		}
		fleet := s.watch.Fleet(tx)
		rollouts := ring.Rollouts(fleet.All)
		return rollouts, fleet.Err()
	})
}
