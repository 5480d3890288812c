package fleet

import (
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

// ReportMissing marks a radio as mislaid. It gets no secret, and none of its keys is compromised yet.
func ReportMissing(env base.Env, name string) (store.Radio, error) {
	return changeStatus(env, "report radio missing", name, store.MissingRadio, func(radio store.Radio) error {
		switch {
		case radio.Status == store.MissingRadio:
			return records.ErrNoChange
		case keyring.IsGone(radio):
			return fmt.Errorf("radio %q is marked %s already, so it gets no secrets; leave it so", radio.Name, radio.Status)
		}
		return nil
	})
}

// ReportFound puts a missing radio back in service. A lost one comes back too, and its keys stay compromised.
func ReportFound(env base.Env, name string) (store.Radio, error) {
	return changeStatus(env, "report radio found", name, store.InService, func(radio store.Radio) error {
		if radio.Status != store.MissingRadio && radio.Status != store.Lost {
			return fmt.Errorf("radio %q is %s, and neither missing nor lost; check its name", radio.Name, radio.Status)
		}
		return nil
	})
}

func changeStatus(env base.Env, action, name string, status store.RadioStatus, check func(store.Radio) error,
) (radio store.Radio, err error) {
	err = env.Change(action, func(tx *store.Tx, entry *store.Entry) error {
		radio, err = tx.Radio(name)
		if err != nil {
			return err
		}
		if err := check(radio); err != nil {
			return err
		}
		entry.Radio = radio.Name
		entry.Detail = "it was " + string(radio.Status)
		if radio.Status == store.MissingRadio {
			entry.Detail += " for " + audit.HoursMissing(radio, records.Now())
		}
		if _, err := applyEdit(RadioEdit{Status: &status}, &radio); err != nil {
			return err
		}
		if err := tx.SaveRadio(&radio); err != nil || status != store.InService {
			return err
		}
		return checkAddresses(tx)
	})
	return radio, err
}
