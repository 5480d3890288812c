package station

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/officer"
	"keywright/firmware"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Radios lists all radios by name.
func (s *Station) Radios() ([]store.Radio, error) { return view(s, (*store.Tx).Radios) }

// Radio returns one radio's record.
func (s *Station) Radio(name string) (store.Radio, error) {
	return view(s, func(tx *store.Tx) (store.Radio, error) { return tx.Radio(name) })
}

// RadioStatuses lists where a radio can be.
func RadioStatuses() []store.RadioStatus {
	return []store.RadioStatus{store.InService, store.InRepair, store.Lost, store.RetiredRadio}
}

// RadioEdit changes a radio's record. What is nil stays as it is.
type RadioEdit struct {
	Name, Alias, Holder *string
	Model               *string
	Serial              *native.Serial
	Profile             *profile.Name
	UnitID              *p25.UnitID
	RSI                 *p25.RSI
	Status              *store.RadioStatus
	Groups              *[]string
	Personality         *string
	Firmware            *firmware.Version
}

func set[T any](field *T, value *T, label string, changes *[]string) {
	if value != nil && fmt.Sprint(*field) != fmt.Sprint(*value) {
		*field, *changes = *value, append(*changes, fmt.Sprintf("%s %q", label, fmt.Sprint(*value)))
	}
}

func (e RadioEdit) apply(r *store.Radio) (changes []string, err error) {
	was := *r
	set(&r.Name, e.Name, "name", &changes)
	set(&r.Serial, e.Serial, "serial", &changes)
	set(&r.Profile, e.Profile, "profile", &changes)
	set(&r.ID, e.UnitID, "unit ID", &changes)
	set(&r.Alias, e.Alias, "alias", &changes)
	set(&r.Holder, e.Holder, "holder", &changes)
	set(&r.Model, e.Model, "model", &changes)
	set(&r.RSI, e.RSI, "RSI", &changes)
	set(&r.Status, e.Status, "status", &changes)
	set(&r.Plan.Groups, e.Groups, "key groups", &changes)
	set(&r.Plan.Personality, e.Personality, "personality", &changes)
	set(&r.Plan.Firmware, e.Firmware, "firmware", &changes)
	if r.Ref != 0 && r.Name != was.Name {
		r.Renamed = append(r.Renamed, store.FormerName{Name: was.Name, Until: now().Add(time.Second)})
	}
	if r.Identity != "" && (r.Serial != was.Serial || r.Profile != was.Profile) {
		return nil, fmt.Errorf("radio %q is enrolled as %s with the %s profile, and those are the radio's own; leave them as they are", was.Name, was.Serial, was.Profile)
	}
	return changes, checkRadio(*r)
}

func checkRadio(r store.Radio) (err error) {
	if err := text.CheckName(r.Name, maxName); err != nil {
		return fmt.Errorf("%w; choose another for the radio", err)
	}
	for _, field := range [][2]string{{"serial", string(r.Serial)}, {"alias", r.Alias}, {"holder", r.Holder}, {"model", r.Model}, {"personality", r.Plan.Personality}} {
		if err := text.CheckName(field[1], 2*maxName); field[1] != "" && err != nil {
			return fmt.Errorf("the %s: %w; correct it", field[0], err)
		}
	}
	switch {
	case !slices.Contains(RadioStatuses(), r.Status):
		return fmt.Errorf("there is no status %q; choose one of %v", string(r.Status), RadioStatuses())
	case r.ID > model.MaxUnitID:
		return fmt.Errorf("a unit ID is at most %d", model.MaxUnitID)
	case r.RSI != 0 && !r.RSI.IsIndividual():
		return fmt.Errorf("an individual RSI is from %d to %d", p25.FirstIndividualRSI, p25.LastIndividualRSI)
	case r.Plan.Firmware != "":
		_, err = r.Plan.Firmware.Counter()
	}
	if err == nil && r.Profile != "" {
		_, err = profile.Lookup(r.Profile)
	}
	return cmp.Or(err, keyloader.CheckGroups(r.Plan.Groups))
}

// EditRadio changes a radio's record, or with create makes a new one.
func (s *Station) EditRadio(name string, create bool, edit RadioEdit) (radio store.Radio, err error) {
	action := map[bool]string{true: "add radio", false: "edit radio"}[create]
	err = s.change(action, func(tx *store.Tx, entry *store.Entry) error {
		if radio = (store.Radio{Name: name, Status: store.InService}); !create {
			if radio, err = tx.Radio(name); err != nil {
				return err
			}
		}
		entry.Radio = radio.Name
		changes, err := edit.apply(&radio)
		if err != nil || len(changes) == 0 && !create {
			return cmp.Or(err, errDryRun)
		}
		entry.Detail = strings.Join(changes, ", ")
		if err := saveEdited(tx, &radio); err != nil || edit.UnitID == nil && edit.RSI == nil {
			return err
		}
		return checkAddresses(tx)
	})
	return radio, err
}

// saveEdited also passes the custody of the radio's keys to a new holder.
func saveEdited(tx *store.Tx, radio *store.Radio) error {
	isNew := radio.Ref == 0
	if err := tx.SaveRadio(radio); err != nil || isNew {
		return err
	}
	return editRecord(tx, radio, true, func(*record) error { return nil })
}

// checkAddresses refuses two working radios with one unit ID or RSI.
func checkAddresses(tx *store.Tx) error {
	radios, err := tx.Radios()
	owners, faults := map[string]string{}, []error{err}
	for _, r := range radios {
		for _, address := range []string{fmt.Sprint("unit ID ", r.ID), fmt.Sprint("RSI ", r.RSI)} {
			if strings.HasSuffix(address, " 0") || r.Status == store.Lost || r.Status == store.RetiredRadio {
				continue
			}
			if other, taken := owners[address]; taken {
				faults = append(faults, fmt.Errorf("radios %q and %q would both have %s; change one", other, r.Name, address))
			}
			owners[address] = r.Name
		}
	}
	return errors.Join(faults...)
}

// RemoveRadio takes a record that was made by mistake off the roster. A radio
// with a history stays, and can be retired.
func (s *Station) RemoveRadio(o Officer, name string) error {
	removable := func(tx *store.Tx) (store.Radio, error) {
		radio, err := tx.Radio(name)
		if err != nil {
			return radio, err
		}
		holdings, holdingsErr := tx.Holdings(radio.Ref)
		spans, custodyErr := tx.Custody(radio.Ref)
		audits, auditsErr := tx.Audits(radio.Ref)
		keys, keysErr := tx.Keys()
		ownsKeys := slices.ContainsFunc(keys, func(key store.Key) bool { return key.Radio == radio.Ref })
		if radio.Identity != "" || radio.Status == store.Lost || ownsKeys || len(holdings)+len(spans)+len(audits) > 0 {
			err = fmt.Errorf("radio %q has a history that audits rest on, so its record stays; set its status to retired", radio.Name)
		}
		return radio, cmp.Or(holdingsErr, custodyErr, auditsErr, keysErr, err)
	}
	radio, err := view(s, removable)
	if err != nil {
		return err
	} else if err := officer.Confirm(o, "Remove radio %q from the roster", radio.Name); err != nil {
		return err
	}
	return s.change("remove radio", func(tx *store.Tx, entry *store.Entry) error {
		radio, err := removable(tx)
		if entry.Radio = radio.Name; err != nil {
			return err
		}
		for _, kind := range radio.PasswordsDue {
			err = cmp.Or(err, password{radio: radio.Ref, kind: kind}.save(tx))
		}
		return cmp.Or(err, tx.RemoveRadio(radio.Ref))
	})
}
