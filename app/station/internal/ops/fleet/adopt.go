package fleet

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/text"
	"keywright/store"
)

// Adoption says which radios hold their planned keys already, from another loader.
type Adoption struct {
	// Radios are names. All is every radio that is neither lost, retired nor in repair.
	Radios []string
	All    bool
	// Undo takes the declaration back, from radios that have not listed their keys since.
	Undo bool
}

// Adopted is what an adoption changed.
type Adopted struct {
	Radios []string `json:"radios"`
	// Unchanged names those that have no planned key, or whose keys are on record already.
	Unchanged []string `json:"unchanged"`
}

// Adopt records radios' planned keys as declared, for all of them or none.
func Adopt(env base.Env, adoption Adoption) (Adopted, error) {
	action := "adopt radios"
	if adoption.Undo {
		action = "undo adoption"
	}
	result := Adopted{Radios: []string{}, Unchanged: []string{}}
	err := env.Change(action, func(tx *store.Tx, entry *store.Entry) error {
		radios, err := adoption.choose(tx)
		if err != nil {
			return err
		}
		apply, err := adoption.step(tx, env.Watch)
		if err != nil {
			return err
		}
		for i, radio := range radios {
			if err := env.Watch.Note("Checking the radios", i, len(radios)); err != nil {
				return err
			}
			isChanged, err := apply(radio)
			if err != nil {
				return err
			}
			if isChanged {
				result.Radios = append(result.Radios, radio.Name)
			} else {
				result.Unchanged = append(result.Unchanged, radio.Name)
			}
		}
		if len(result.Radios) == 0 {
			return records.ErrNoChange
		}
		entry.Detail = text.Count(len(result.Radios), "radio") + ": " + text.Some(result.Radios)
		return nil
	})
	if err != nil {
		return Adopted{}, err
	}
	return result, nil
}

// step returns what is done to each radio, which reports whether that changed its record.
func (a Adoption) step(tx *store.Tx, watch records.Watch) (func(store.Radio) (bool, error), error) {
	if a.Undo {
		return func(radio store.Radio) (bool, error) { return disown(tx, radio) }, nil
	}
	state, err := records.ReadKeyState(tx, watch)
	if err != nil {
		return nil, err
	}
	held := state.Ring.BeforeJobs(state.Ring.Jobs(state.Eventful, state.Fleet.All))
	return func(radio store.Radio) (bool, error) { return adopt(tx, state.Ring, held, radio) }, state.Fleet.Err()
}

func (a Adoption) choose(tx *store.Tx) (radios []store.Radio, err error) {
	if a.All == (len(a.Radios) > 0) {
		return nil, errors.New("an adoption is of all radios, or of some by name; choose one of the two")
	}
	if a.All {
		radios, err = tx.Radios()
		isAway := func(r store.Radio) bool { return keyring.IsGone(r) || r.Status == store.InRepair }
		return slices.DeleteFunc(radios, isAway), err
	}
	for _, name := range a.Radios {
		radio, err := tx.Radio(name)
		if err != nil {
			return nil, err
		}
		if keyring.IsGone(radio) {
			return nil, fmt.Errorf("radio %q is %s; leave it out, since a loss counts its planned keys anyway",
				radio.Name, radio.Status)
		}
		if !slices.ContainsFunc(radios, func(r store.Radio) bool { return r.Ref == radio.Ref }) {
			radios = append(radios, radio)
		}
	}
	return radios, nil
}

func adopt(tx *store.Tx, ring *keyring.Ring, held []*store.Key, radio store.Radio) (isChanged bool, err error) {
	err = records.Settle(tx, &radio, func(r *records.Record) error {
		keys := ring.Adoptable(r.Value(), held)
		count := r.Adopt(keys)
		if count == 0 {
			return records.ErrNoChange
		}
		if sole := keyring.SoleKeyset(keys); sole > 1 && r.Seen.ActiveKeyset == 0 {
			r.Seen.ActiveKeyset = sole
		}
		detail := "declared: " + text.Count(count, "planned key") + ", from another loader"
		_, err := tx.Log(store.Entry{Action: "adopt radio", Radio: r.Name, Detail: detail})
		return err
	})
	if errors.Is(err, records.ErrNoChange) {
		return false, nil
	}
	return true, err
}

// disown leaves no custody behind, since the radio never had the keys.
func disown(tx *store.Tx, radio store.Radio) (isChanged bool, err error) {
	h, err := records.History(tx, radio.Ref)
	isChecked := func(held store.Holding) bool { return !held.Declared }
	if err != nil || !radio.Seen.KeysetAt.IsZero() || len(h.Holdings) == 0 || slices.ContainsFunc(h.Holdings, isChecked) {
		return false, err
	}
	h.Custody = slices.DeleteFunc(h.Custody, func(span store.Span) bool {
		isDeclared := func(held store.Holding) bool { return held.Key == span.Key }
		return span.Uncertain && slices.ContainsFunc(h.Holdings, isDeclared)
	})
	h.Holdings = nil
	h.Seen = store.Sighting{}
	h.Contact = time.Now().UTC()
	if _, err := tx.Log(store.Entry{Action: "undo adoption", Radio: radio.Name}); err != nil {
		return false, err
	}
	return true, tx.SaveHistory(&h)
}
