package fleet

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/ops/keys"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Subject is one radio, or else every radio of a model.
type Subject struct{ Radio, Model string }

// AbilitiesEdit changes what a radio or a model can do. What is nil stays as it is.
type AbilitiesEdit struct {
	// Forget first drops all that was learned or said. A radio's next sync learns it again.
	Forget                   bool
	Keysets                  *[]p25.Keyset
	ChangesOver, TakesCopies *bool
	ErasesOld                *bool
	// Room is 0 for not known.
	Room    *int
	Refuses *[]p25.Algorithm
	LeftOut *[]p25.SLN
}

// Abilities are what a radio or a model can do.
type Abilities struct {
	Radio string `json:"radio,omitempty"`
	Model string `json:"model,omitempty"`
	// Own are on the subject's record. For a radio, InEffect has its model's too.
	Own      store.Abilities `json:"own"`
	InEffect store.Abilities `json:"in_effect"`
}

// Words says those that are in effect.
func (a Abilities) Words() string { return keyring.DescribeAbilities(a.InEffect) }

// ReadAbilities returns a subject's.
func ReadAbilities(env base.Env, subject Subject) (Abilities, error) {
	return records.View(env.Book, func(tx *store.Tx) (Abilities, error) { return readAbilities(tx, subject) })
}

func readAbilities(tx *store.Tx, subject Subject) (Abilities, error) {
	models, err := store.ModelAbilities.Get(tx)
	switch {
	case err != nil:
		return Abilities{}, err
	case (subject.Radio == "") == (subject.Model == ""):
		return Abilities{}, errors.New("abilities are a radio's or a model's; name one of the two")
	case subject.Model != "":
		can := models[strings.ToLower(subject.Model)]
		return Abilities{Model: subject.Model, Own: can, InEffect: can}, nil
	}
	radio, err := tx.Radio(subject.Radio)
	ring := keyring.New(nil, nil)
	a := Abilities{Radio: radio.Name, Model: radio.Model, Own: ring.Abilities(&radio)}
	a.InEffect = ring.With(keyring.Settings{Models: models}).Abilities(&radio)
	return a, err
}

// EditAbilities changes a subject's, and returns them.
func EditAbilities(env base.Env, subject Subject, edit AbilitiesEdit) (a Abilities, err error) {
	err = env.Change("edit abilities", func(tx *store.Tx, entry *store.Entry) error {
		a, err = readAbilities(tx, subject)
		if err != nil {
			return err
		}
		can, err := edit.apply(a.Own)
		if err != nil {
			return err
		}
		entry.Radio = a.Radio
		entry.Detail = keyring.DescribeAbilities(can)
		if a.Radio == "" {
			entry.Detail = fmt.Sprintf("model %q: %s", a.Model, entry.Detail)
			err = saveForModel(tx, a.Model, can)
		} else {
			err = saveForRadio(tx, a.Radio, can)
		}
		if err != nil {
			return err
		}
		a, err = readAbilities(tx, subject)
		return err
	})
	return a, err
}

func (e AbilitiesEdit) apply(can store.Abilities) (store.Abilities, error) {
	if e.Forget {
		can = store.Abilities{}
	}
	can.Keysets = sortedOr(e.Keysets, can.Keysets)
	can.Refuses = sortedOr(e.Refuses, can.Refuses)
	can.LeftOut = sortedOr(e.LeftOut, can.LeftOut)
	can.Room = *cmp.Or(e.Room, &can.Room)
	can.ErasesOld = *cmp.Or(e.ErasesOld, &can.ErasesOld)
	if e.ChangesOver != nil {
		can.NoChangeover = !*e.ChangesOver
	}
	if e.TakesCopies != nil {
		can.NoCopies = !*e.TakesCopies
	}
	if can.Room < 0 {
		return can, errors.New("a radio's room is a number of keys, or 0 if it is not known; correct it")
	}
	for _, keyset := range can.Keysets {
		if err := keys.CheckTrafficKeyset(keyset); err != nil {
			return can, err
		}
	}
	return can, nil
}

// sortedOr returns nil for a list that is given, and empty.
func sortedOr[T cmp.Ordered](given *[]T, otherwise []T) []T {
	if given == nil {
		return otherwise
	}
	return slices.Compact(slices.Sorted(slices.Values(*given)))
}

func saveForRadio(tx *store.Tx, name string, can store.Abilities) error {
	radio, err := tx.Radio(name)
	if err != nil {
		return err
	}
	radio.Abilities = can
	radio.KeepsKeyset = false
	return tx.SaveRadio(&radio)
}

func saveForModel(tx *store.Tx, model string, can store.Abilities) error {
	radios, err := tx.Radios()
	if err != nil {
		return err
	}
	models, err := store.ModelAbilities.Get(tx)
	if err != nil {
		return err
	}
	key := strings.ToLower(model)
	_, isKnown := models[key]
	if !isKnown && !slices.ContainsFunc(radios, func(r store.Radio) bool { return strings.ToLower(r.Model) == key }) {
		return fmt.Errorf("no radio on the roster is of model %q; check its name, or give a radio that model", model)
	}
	all := map[string]store.Abilities{}
	maps.Copy(all, models)
	all[key] = can
	if reflect.ValueOf(can).IsZero() {
		delete(all, key)
	}
	return store.ModelAbilities.Set(tx, all)
}
