package fleet

import (
	"fmt"
	"strings"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/auth"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/roster"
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
type RadioEdit = roster.Edit

// applyEdit changes a record, and refuses one that could not then be kept.
func applyEdit(e RadioEdit, r *store.Radio) ([]roster.Change, error) {
	was := *r
	changes := roster.Apply(e, r)
	if r.Ref != 0 && r.Name != was.Name {
		r.Renamed = append(r.Renamed, store.FormerName{Name: was.Name, Until: records.Now().Add(time.Second)})
	}
	if r.Identity != "" && (r.Serial != was.Serial || r.Profile != was.Profile) {
		return nil, fmt.Errorf("radio %q is enrolled as %s with the %s profile, and those are the radio's own; "+
			"leave them as they are", was.Name, was.Serial, was.Profile)
	}
	roster.Remember(r, was)
	if r.Status != store.InRepair {
		r.Repair = store.ShopVisit{}
	} else if was.Status != store.InRepair {
		r.Repair.Since = records.Now()
	}
	if r.Status != store.MissingRadio {
		r.MissingSince = time.Time{}
	} else if was.Status != store.MissingRadio {
		r.MissingSince = records.Now()
	}
	return changes, roster.Check(*r)
}

// changeWords are the log's for an edit.
func changeWords(changes []roster.Change) string {
	var words []string
	for _, change := range changes {
		words = append(words, change.String())
	}
	return strings.Join(words, ", ")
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
		wasInRepair := radio.Status == store.InRepair
		changes, err := applyEdit(edit, &radio)
		if err != nil {
			return err
		}
		if len(changes) == 0 && !create {
			return records.ErrNoChange
		}
		entry.Detail = changeWords(changes)
		if err := saveEdited(tx, &radio); err != nil {
			return err
		}
		if wasInRepair && radio.Status == store.InService && radio.Swap.ID != "" && !radio.Swap.IsSpare {
			returned, err := giveBack(tx, radio)
			radio = returned.Radio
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
	radio, err := tx.Radio(name)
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
	hasHistory, err := hasHistory(tx, radio)
	if err != nil {
		return store.Radio{}, err
	}
	if hasHistory {
		return store.Radio{}, fmt.Errorf("radio %q has a history that audits rest on, so its record stays; "+
			"set its status to retired", radio.Name)
	}
	return radio, nil
}

// hasHistory reports whether a radio has been enrolled, keyed, audited or lost, or may be keyed from a kit.
func hasHistory(tx *store.Tx, radio store.Radio) (bool, error) {
	holdings, err := tx.Holdings(radio.Ref)
	if err != nil {
		return false, err
	}
	spans, err := tx.Custody(radio.Ref)
	if err != nil {
		return false, err
	}
	audits, err := tx.Audits(radio.Ref)
	if err != nil {
		return false, err
	}
	ring, err := records.Ring(tx)
	if err != nil {
		return false, err
	}
	wasKeyed, err := auth.HasAuthKeys(tx, radio.Ref)
	if err != nil {
		return false, err
	}
	events := len(holdings) + len(spans) + len(audits) + len(radio.Losses) + len(ring.Own(radio.Ref))
	isLent := ring.KitOf(radio.Ref) != ""
	return radio.Identity != "" || radio.Status == store.Lost || events > 0 || wasKeyed || isLent, nil
}
