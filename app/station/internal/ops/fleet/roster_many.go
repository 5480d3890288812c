package fleet

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/firmware"
	"keywright/internal/limit"
	"keywright/internal/text"
	"keywright/store"
)

// SharedEdit changes what many radios can have in common. What is nil stays as it is.
type SharedEdit struct {
	Holder, Model, Personality *string
	Status                     *store.RadioStatus
	Firmware                   *firmware.Version
	// Groups replaces each radio's key groups. AddGroups and RemoveGroups then change them.
	Groups                  *[]string
	AddGroups, RemoveGroups []string
}

// of is the edit for one radio.
func (e SharedEdit) of(radio store.Radio) RadioEdit {
	groups := radio.Plan.Groups
	if e.Groups != nil {
		groups = *e.Groups
	}
	isRemoved := func(group string) bool { return keyring.HasName(e.RemoveGroups, group) }
	groups = slices.DeleteFunc(slices.Clone(groups), isRemoved)
	for _, group := range e.AddGroups {
		if !keyring.HasName(groups, group) {
			groups = append(groups, group)
		}
	}
	return RadioEdit{
		Holder:      e.Holder,
		Model:       e.Model,
		Personality: e.Personality,
		Status:      e.Status,
		Firmware:    e.Firmware,
		Groups:      &groups,
	}
}

// sharedPart is all that a SharedEdit can change of a radio.
type sharedPart struct {
	holder, model string
	status        store.RadioStatus
	plan          store.Plan
}

func sharedPartOf(r store.Radio) sharedPart {
	return sharedPart{holder: r.Holder, model: r.Model, status: r.Status, plan: r.Plan}
}

func (p sharedPart) edit() RadioEdit {
	return RadioEdit{
		Holder:      &p.holder,
		Model:       &p.model,
		Personality: &p.plan.Personality,
		Status:      &p.status,
		Firmware:    &p.plan.Firmware,
		Groups:      &p.plan.Groups,
	}
}

// Edited is an edit of many radios, which can be undone.
type Edited struct {
	// Changed names the radios that were not so already.
	Changed []string

	before, after map[store.RadioRef]sharedPart
}

// EditRadios changes all the radios or none. A loss, and a lost radio's
// return, are reported one radio at a time.
func EditRadios(env base.Env, o message.Officer, names []string, edit SharedEdit) (Edited, error) {
	if edit.Status != nil && *edit.Status == store.Lost {
		return Edited{}, errors.New("a loss exposes keys, so report each lost radio by itself")
	}
	return editRadios(env, o, "edit radios", names, func(radio store.Radio) (RadioEdit, error) {
		if radio.Status == store.Lost && edit.Status != nil {
			return RadioEdit{}, errors.New("it is lost; leave it out, or change its status by itself")
		}
		return edit.of(radio), nil
	})
}

// UndoEdit puts back what each radio had, unless one has been edited since. The log keeps both changes.
func UndoEdit(env base.Env, o message.Officer, edited Edited) error {
	_, err := editRadios(env, o, "undo edit of radios", edited.Changed, func(radio store.Radio) (RadioEdit, error) {
		left, wasEdited := edited.after[radio.Ref]
		if !wasEdited || !left.describes(radio) {
			return RadioEdit{}, errors.New("it has changed since, so nothing was undone; edit the radios again")
		}
		return edited.before[radio.Ref].edit(), nil
	})
	return err
}

func (p sharedPart) describes(radio store.Radio) bool {
	changes, _ := p.edit().apply(&radio) // only the differences matter
	return len(changes) == 0
}

// radioEditor gives one radio's edit, or says why it cannot have one.
type radioEditor func(store.Radio) (RadioEdit, error)

func editRadios(env base.Env, o message.Officer, action string, names []string, editor radioEditor) (Edited, error) {
	edited := Edited{before: map[store.RadioRef]sharedPart{}, after: map[store.RadioRef]sharedPart{}}
	var notes []string
	err := env.Change(action, func(tx *store.Tx, entry *store.Entry) error {
		radios, err := edited.apply(tx, names, editor)
		if err != nil {
			return err
		}
		if len(radios) == 0 {
			return records.ErrNoChange
		}
		// A retired radio's ID may have gone to another.
		hasMoved := func(radio store.Radio) bool { return radio.Status != edited.before[radio.Ref].status }
		if slices.ContainsFunc(radios, hasMoved) {
			if err := checkAddresses(tx); err != nil {
				return err
			}
		}
		entry.Detail = text.Count(len(radios), "radio") + ": " + text.Some(edited.Changed)
		notes, err = records.PlanWarnings(tx, radios)
		return err
	})
	if err != nil {
		return Edited{}, err
	}
	message.TellAll(o, message.Note, notes)
	return edited, nil
}

func (e *Edited) apply(tx *store.Tx, names []string, editor radioEditor) (changed []store.Radio, err error) {
	var faults limit.Faults
	for _, name := range names {
		radio, err := tx.Radio(name)
		if err != nil {
			return nil, err
		}
		before := sharedPartOf(radio)
		changes, err := editor.apply(&radio)
		if err != nil {
			faults.Add(fmt.Errorf("radio %q: %w", name, err))
			continue
		}
		if len(changes) == 0 {
			continue
		}
		if err := saveEdited(tx, &radio); err != nil {
			return nil, err
		}
		// Each radio's own history shows the change.
		entry := store.Entry{Action: "edit radio", Radio: radio.Name, Detail: strings.Join(changes, ", ")}
		if _, err := tx.Log(entry); err != nil {
			return nil, err
		}
		e.Changed = append(e.Changed, radio.Name)
		e.before[radio.Ref] = before
		e.after[radio.Ref] = sharedPartOf(radio)
		changed = append(changed, radio)
	}
	return changed, faults.Err()
}

func (editor radioEditor) apply(radio *store.Radio) (changes []string, err error) {
	edit, err := editor(*radio)
	if err != nil {
		return nil, err
	}
	return edit.apply(radio)
}
