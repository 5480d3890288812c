package jobs

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Staging is how a rotation or a loss takes the fleet to its new keys.
type Staging struct {
	// Method is by default the cable for a rotation, and at once for a loss.
	Method store.Method
	// On is when users are to change over, for the method by date.
	On time.Time
	// Due is when the job should be done. By default that follows from its method.
	Due time.Time
	// KeyIDs has the key IDs that the officer chooses, by the name of the key that each new one follows.
	KeyIDs map[string]p25.KeyID
}

// Methods lists them.
func Methods() []store.Method { return []store.Method{store.ByCable, store.ByDate, store.AtOnce} }

func (s Staging) check() error {
	now := records.Now()
	switch {
	case s.Method != "" && !slices.Contains(Methods(), s.Method):
		return fmt.Errorf("there is no method %q; choose one of %v", s.Method, Methods())
	case s.Method == store.ByDate && s.On.IsZero():
		return errors.New("a change by date needs the day and hour at which users change over; give them")
	case s.Method != store.ByDate && !s.On.IsZero():
		return errors.New("only a change by date has a date; choose that method, or leave the date out")
	case s.Method == store.ByDate && !s.On.After(now):
		return fmt.Errorf("%s has passed, so no radio could be keyed before it; choose a later time", keyring.Moment(s.On))
	case !s.Due.IsZero() && s.Due.AddDate(0, 0, 1).Before(now):
		return errors.New("the due date has passed; choose a later one")
	}
	return nil
}

// prepare returns the rule's request, and gives the allocator the chosen key IDs.
func (s Staging) prepare(tx *store.Tx, d records.KeyState, usual store.Method) (r keyring.Rotation, err error) {
	r.ID = store.RotationID(rand.Text())
	r.Method = cmp.Or(s.Method, usual)
	r.On = s.On.UTC()
	r.Usage = d.Usage
	for _, name := range slices.Sorted(maps.Keys(s.KeyIDs)) {
		key, err := tx.Key(name)
		if err != nil {
			return r, err
		}
		if err := d.Allocator.Choose(d.Ring.Current(d.Ring.Key(key.Ref)), s.KeyIDs[name]); err != nil {
			return r, err
		}
	}
	return r, nil
}

// checkChosen refuses a key ID that was chosen for a key that gets no successor here.
func checkChosen(d records.KeyState, change keyring.Change) error {
	for ref, id := range d.Allocator.Chosen {
		if !slices.ContainsFunc(change.Successions, func(s keyring.Succession) bool { return s.Old.Ref == ref }) {
			return fmt.Errorf("key ID %d was chosen for the key after %q, and this generates none; leave it out",
				id, d.Ring.Key(ref).Label())
		}
	}
	return nil
}

// describe is for the log.
func (s Staging) describe() string {
	switch s.Method {
	case "":
		return ""
	case store.ByDate:
		return fmt.Sprintf("method %s, on %s; ", s.Method, message.Stamp(s.On))
	}
	return fmt.Sprintf("method %s; ", s.Method)
}

// setDue gives a job that has just started the officer's due date, if any.
func (s Staging) setDue(tx *store.Tx, id string) error {
	if s.Due.IsZero() {
		return nil
	}
	return editNote(tx, id, func(note *store.JobNote) { note.Due = s.Due.UTC() })
}
