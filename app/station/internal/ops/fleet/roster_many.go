package fleet

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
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
	// Fields has any other shared field, or any of those above that is nil.
	Fields RadioEdit
}

// shared is all that the edit sets alike in each radio.
func (e SharedEdit) shared() RadioEdit {
	edit := e.Fields
	edit.Holder = cmp.Or(e.Holder, edit.Holder)
	edit.Model = cmp.Or(e.Model, edit.Model)
	edit.Personality = cmp.Or(e.Personality, edit.Personality)
	edit.Status = cmp.Or(e.Status, edit.Status)
	edit.Firmware = cmp.Or(e.Firmware, edit.Firmware)
	edit.Groups = cmp.Or(e.Groups, edit.Groups)
	return edit
}

// of is the edit for one radio.
func (e SharedEdit) of(radio store.Radio) RadioEdit {
	edit := e.shared()
	groups := *cmp.Or(edit.Groups, &radio.Plan.Groups)
	isRemoved := func(group string) bool { return keyring.HasName(e.RemoveGroups, group) }
	groups = slices.DeleteFunc(slices.Clone(groups), isRemoved)
	for _, group := range e.AddGroups {
		if !keyring.HasName(groups, group) {
			groups = append(groups, group)
		}
	}
	edit.Groups = &groups
	return edit
}

// Edited is an edit of many radios, which can be undone.
type Edited struct {
	// Changed names the radios that were not so already.
	Changed []string

	before, after map[store.RadioRef]RadioEdit
}

// EditRadios changes all the radios or none. A lost radio's return is reported by itself.
func EditRadios(env base.Env, o message.Officer, names []string, edit SharedEdit) (Edited, error) {
	for _, f := range roster.Fields() {
		if !f.IsShared && f.IsIn(edit.Fields) {
			return Edited{}, fmt.Errorf("each radio has its own %v; edit them one at a time", f)
		}
	}
	if edit.Fields.Own != nil {
		return Edited{}, errors.New("your own columns are edited for one radio at a time; for many, import a roster")
	}
	status := edit.shared().Status
	return editRadios(env, o, "edit radios", names, func(radio store.Radio) (RadioEdit, error) {
		if radio.Status == store.Lost && status != nil && *status != store.Lost {
			return RadioEdit{}, errors.New("it is lost; leave it out, or change its status by itself")
		}
		return edit.of(radio), nil
	})
}

// UndoEdit puts back what each radio had, unless one has been edited since. The log keeps both changes.
func UndoEdit(env base.Env, o message.Officer, edited Edited) error {
	_, err := editRadios(env, o, "undo edit of radios", edited.Changed, func(radio store.Radio) (RadioEdit, error) {
		left, wasEdited := edited.after[radio.Ref]
		if !wasEdited || len(roster.Apply(left, &radio)) > 0 {
			return RadioEdit{}, errors.New("it has changed since, so nothing was undone; edit the radios again")
		}
		return edited.before[radio.Ref], nil
	})
	return err
}

// radioEditor gives one radio's edit, or says why it cannot have one.
type radioEditor func(store.Radio) (RadioEdit, error)

func editRadios(env base.Env, o message.Officer, action string, names []string, editor radioEditor) (Edited, error) {
	edited := Edited{before: map[store.RadioRef]RadioEdit{}, after: map[store.RadioRef]RadioEdit{}}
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
		hasMoved := func(radio store.Radio) bool { return radio.Status != *edited.before[radio.Ref].Status }
		if slices.ContainsFunc(radios, hasMoved) {
			if err := checkAddresses(tx); err != nil {
				return err
			}
		}
		entry.Detail = text.Count(len(radios), "radio") + ": " + text.Some(edited.Changed)
		notes, err = env.PlanWarnings(tx, radios)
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
		before := roster.SharedPart(radio)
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
		entry := store.Entry{Action: "edit radio", Radio: radio.Name, Detail: changeWords(changes)}
		if _, err := tx.Log(entry); err != nil {
			return nil, err
		}
		e.Changed = append(e.Changed, radio.Name)
		e.before[radio.Ref] = before
		e.after[radio.Ref] = roster.SharedPart(radio)
		changed = append(changed, radio)
	}
	return changed, faults.Err()
}

func (editor radioEditor) apply(radio *store.Radio) ([]roster.Change, error) {
	edit, err := editor(*radio)
	if err != nil {
		return nil, err
	}
	return applyEdit(edit, radio)
}
