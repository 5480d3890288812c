package air

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/air"
	"keywright/internal/text"
	"keywright/store"
)

// Findings lists all that the vault keeps, the most urgent first.
func Findings(env base.Env) ([]air.Finding, error) {
	return records.View(env.Book, func(tx *store.Tx) ([]air.Finding, error) {
		ring, err := records.Ring(tx)
		if err != nil {
			return nil, err
		}
		findings, err := records.Strangers(tx)
		if err != nil {
			return nil, err
		}
		fleet := env.Watch.Fleet(tx)
		for radio := range fleet.Roster {
			findings = append(findings, air.Findings(ring, &radio)...)
		}
		air.Sort(findings)
		return findings, fleet.Err()
	})
}

// Network is our WACN and system in hex, or is empty until an import gives them.
func Network(env base.Env) (wacn, system string, err error) {
	network, err := records.View(env.Book, ourNetwork.Get)
	if network.IsKnown() {
		wacn, system, _ = strings.Cut(network.String(), ".")
	}
	return wacn, system, err
}

// Dismissal says which findings to set aside, and why.
type Dismissal struct {
	// Radio is as a finding names it.
	Radio string
	// Kind is empty for all of the radio's differences.
	Kind store.AirKind
	// Time is zero, or picks only the finding whose latest call was then.
	Time   time.Time
	Reason string
}

func (d Dismissal) picks(f air.Finding) bool {
	isOfKind := f.Kind == d.Kind || d.Kind == "" && f.IsDifference()
	return f.Stands() && isOfKind && (d.Time.IsZero() || d.Time.Equal(f.Time))
}

const longestReason = 200

// Dismiss sets findings aside until a later call, and returns them.
func Dismiss(env base.Env, order Dismissal) (dismissed []air.Finding, err error) {
	reason := text.Tidy(order.Reason)
	if reason == "" {
		return nil, errors.New("give the reason, which goes in the log and the report")
	}
	if err := text.CheckName(reason, longestReason); err != nil {
		return nil, fmt.Errorf("the reason: %w", err)
	}
	if text.HoldsKey(reason) {
		return nil, errors.New("the reason looks as if it holds a key, and anyone who reads the log would see it")
	}
	err = env.Change("air dismiss", func(tx *store.Tx, entry *store.Entry) error {
		by := &store.Dismissal{By: env.Vault.Operator(), At: records.Now(), Reason: reason}
		dismiss := func(f air.Finding, h *store.Heard) {
			if order.picks(f) {
				h.Dismissed = by
				f.Dismissed = by
				dismissed = append(dismissed, f)
				entry.Radio = f.Radio
				entry.Detail += f.Describe() + "; "
			}
		}
		if err := editStranger(tx, order.Radio, dismiss); err != nil {
			return err
		}
		if len(dismissed) == 0 {
			if err := editRadio(tx, order.Radio, dismiss); err != nil {
				return err
			}
		}
		if len(dismissed) == 0 {
			return fmt.Errorf("no such finding stands for %q", order.Radio)
		}
		entry.Detail += "reason: " + reason
		return nil
	})
	return dismissed, err
}

func editStranger(tx *store.Tx, name string, edit func(air.Finding, *store.Heard)) error {
	strangers, err := store.Strangers.Get(tx)
	isNamed := func(s store.Stranger) bool { return strings.EqualFold(air.OfStranger(s).Radio, name) }
	if err != nil || !slices.ContainsFunc(strangers, isNamed) {
		return err
	}
	for i, stranger := range strangers {
		if isNamed(stranger) {
			edit(air.OfStranger(stranger), &strangers[i].Heard)
		}
	}
	return store.Strangers.Set(tx, strangers)
}

func editRadio(tx *store.Tx, name string, edit func(air.Finding, *store.Heard)) error {
	radio, err := tx.Radio(name)
	if err != nil {
		return err
	}
	ring, err := records.Ring(tx)
	if err != nil {
		return err
	}
	for i := range radio.Heard {
		edit(air.OfRadio(ring, &radio, &radio.Heard[i]), &radio.Heard[i])
	}
	return tx.SaveRadio(&radio)
}
