package station

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/keyring"
	"keywright/app/station/internal/officer"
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

// EditRadios changes all the radios or none, and names those that were not so
// already. A loss, and a lost radio's return, are reported one radio at a time.
func (s *Station) EditRadios(o Officer, names []string, edit SharedEdit) (changed []string, err error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return nil, err
	}
	if edit.Status != nil && *edit.Status == store.Lost {
		return nil, errors.New("a loss exposes keys, so report each lost radio by itself")
	}
	var notes []string
	err = s.change("edit radios", func(tx *store.Tx, entry *store.Entry) error {
		radios, err := editRadios(tx, names, edit)
		if err != nil {
			return err
		}
		if len(radios) == 0 {
			return errDryRun
		}
		// A retired radio's ID may have gone to another.
		if edit.Status != nil {
			if err := checkAddresses(tx); err != nil {
				return err
			}
		}
		for _, radio := range radios {
			changed = append(changed, radio.Name)
		}
		entry.Detail = text.Count(len(changed), "radio") + ": " + text.Some(changed)
		notes, err = planWarnings(tx, radios)
		return err
	})
	if err != nil {
		return nil, err
	}
	officer.TellAll(o, notes)
	return changed, nil
}

func editRadios(tx *store.Tx, names []string, edit SharedEdit) (changed []store.Radio, err error) {
	var faults limit.Faults
	for _, name := range names {
		radio, err := tx.Radio(name)
		if err != nil {
			return nil, err
		}
		if radio.Status == store.Lost && edit.Status != nil {
			faults.Add(fmt.Errorf("radio %q is lost; leave it out, or change its status by itself", radio.Name))
			continue
		}
		changes, err := edit.of(radio).apply(&radio)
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
		changed = append(changed, radio)
	}
	return changed, faults.Err()
}
