package fleet

import (
	"fmt"
	"reflect"
	"strings"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/auth"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/roster"
	"keywright/firmware"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Radios lists all radios by name.
func Radios(env base.Env) ([]store.Radio, error) { return records.View(env.Book, (*store.Tx).Radios) }

// Radio returns one radio's record.
func Radio(env base.Env, name string) (store.Radio, error) {
	return records.View(env.Book, func(tx *store.Tx) (store.Radio, error) { return tx.Radio(name) })
}

// RadioStatuses lists where a radio can be.
func RadioStatuses() []store.RadioStatus { return roster.Statuses() }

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
		change := fmt.Sprintf("%s %q", label, fmt.Sprint(*value))
		if !reflect.ValueOf(field).Elem().IsZero() {
			change += fmt.Sprintf(" (was %q)", fmt.Sprint(*field))
		}
		*field = *value
		*changes = append(*changes, change)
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
		r.Renamed = append(r.Renamed, store.FormerName{Name: was.Name, Until: records.Now().Add(time.Second)})
	}
	if r.Identity != "" && (r.Serial != was.Serial || r.Profile != was.Profile) {
		return nil, fmt.Errorf("radio %q is enrolled as %s with the %s profile, and those are the radio's own; "+
			"leave them as they are", was.Name, was.Serial, was.Profile)
	}
	roster.Remember(r, was)
	return changes, roster.Check(*r)
}

// EditRadio changes a radio's record, or with create makes a new one.
func EditRadio(env base.Env, name string, create bool, edit RadioEdit) (radio store.Radio, err error) {
	action := "edit radio"
	if create {
		action = "add radio"
	}
	err = env.Change(action, func(tx *store.Tx, entry *store.Entry) error {
		radio = store.Radio{Name: name, Status: store.InService}
		if !create {
			radio, err = tx.Radio(name)
			if err != nil {
				return err
			}
		}
		entry.Radio = radio.Name
		changes, err := edit.apply(&radio)
		if err != nil {
			return err
		}
		if len(changes) == 0 && !create {
			return records.ErrNoChange
		}
		entry.Detail = strings.Join(changes, ", ")
		if err := saveEdited(tx, &radio); err != nil {
			return err
		}
		if edit.UnitID == nil && edit.RSI == nil {
			return nil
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
	return records.HandOver(tx, radio)
}

func checkAddresses(tx *store.Tx) error {
	radios, err := tx.Radios()
	if err != nil {
		return err
	}
	return roster.CheckAddresses(radios)
}

// RemoveRadio takes a record that was made by mistake off the roster. A radio
// with a history stays, and can be retired.
func RemoveRadio(env base.Env, o message.Officer, name string) error {
	radio, err := records.View(env.Book, func(tx *store.Tx) (store.Radio, error) { return removable(tx, name) })
	if err != nil {
		return err
	}
	if err := message.Confirm(o, message.Erases, "Remove radio %q from the roster", radio.Name); err != nil {
		return err
	}
	return env.Change("remove radio", func(tx *store.Tx, entry *store.Entry) error {
		radio, err := removable(tx, name)
		if err != nil {
			return err
		}
		entry.Radio = radio.Name
		for _, kind := range radio.PasswordsDue {
			none := records.Password{Radio: radio.Ref, Kind: kind}
			if err := none.Save(tx); err != nil {
				return err
			}
		}
		if err := records.RemoveMarksOf(tx, radio.Ref); err != nil {
			return err
		}
		return tx.RemoveRadio(radio.Ref)
	})
}

func removable(tx *store.Tx, name string) (store.Radio, error) {
	radio, err := records.Named(tx, name)
	if err != nil {
		return store.Radio{}, err
	}
	spans, err := tx.Custody(radio.Ref)
	if err != nil {
		return store.Radio{}, err
	}
	audits, err := tx.Audits(radio.Ref)
	if err != nil {
		return store.Radio{}, err
	}
	ring, err := records.Ring(tx)
	if err != nil {
		return store.Radio{}, err
	}
	if kit := ring.KitOf(radio.Ref); kit != "" {
		return store.Radio{}, fmt.Errorf("radio %q is in kit %s, so its record stays until that is back", radio.Name, kit)
	}
	wasKeyed, err := auth.HasAuthKeys(tx, radio.Ref)
	if err != nil {
		return store.Radio{}, err
	}
	events := len(radio.Holdings) + len(spans) + len(audits) + len(radio.Losses) + len(ring.Own(radio.Ref))
	if radio.Identity != "" || radio.Status == store.Lost || events > 0 || wasKeyed {
		return store.Radio{}, fmt.Errorf("radio %q has a history that audits rest on, so its record stays; "+
			"set its status to retired", radio.Name)
	}
	return radio.Radio, nil
}
