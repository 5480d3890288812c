package station

import (
	"cmp"
	"fmt"
	"slices"

	"keywright/app/station/internal/officer"
	"keywright/internal/text"
	"keywright/store"
)

// Loss is what a lost radio exposes, and what to do about it.
type Loss struct {
	Radio        string       `json:"radio"`
	Exposed      []string     `json:"exposed"`
	Replacements []Succession `json:"replacements"`
	// Visit names the other radios that hold an exposed key.
	Visit []string `json:"visit"`
	Notes []string `json:"notes"`
}

// ReportLost marks a radio lost and every key that it may hold compromised,
// and generates their replacements in the same slots and groups.
func (s *Station) ReportLost(o Officer, name string, dryRun bool) (Loss, error) {
	loss, err := s.recordLoss(name, true)
	if err != nil || dryRun {
		return loss, err
	}
	err = officer.Ask(o, Question{
		Action: fmt.Sprintf("Mark radio %q lost, and %s compromised for good", loss.Radio, text.Count(len(loss.Exposed), "key")),
		Details: append([]string{
			"exposed: " + cmp.Or(text.Some(loss.Exposed), "none"), text.Count(len(loss.Visit), "other radio") + " will need new keys",
		}, loss.Notes...),
	})
	if err != nil {
		return Loss{}, err
	}
	return s.recordLoss(name, false)
}

func (s *Station) recordLoss(name string, dryRun bool) (loss Loss, err error) {
	err = s.change("report radio lost", func(tx *store.Tx, entry *store.Entry) error {
		radio, err := tx.Radio(name)
		if err != nil {
			return err
		}
		loss = Loss{radio.Name, []string{}, []Succession{}, []string{}, []string{}}
		exposed, err := loss.compromise(tx, radio)
		if radio.Status = store.Lost; err != nil {
			return err
		}
		err = eachRadio(tx, func(other store.Radio, holdings []store.Holding) {
			holds := slices.ContainsFunc(holdings, func(h store.Holding) bool { return exposed[h.Key] && h.MayBeThere() })
			if holds && other.Ref != radio.Ref && other.Status != store.Lost {
				loss.Visit = append(loss.Visit, other.Name)
			}
		})
		if radio.Identity != "" && radio.Seed != seedErased {
			loss.Notes = append(loss.Notes, "it also holds the fleet's firmware seed; replace that with `kwctl firmware new-seed`")
		}
		if err := cmp.Or(err, tx.SaveRadio(&radio)); err != nil || dryRun {
			return cmp.Or(err, errDryRun)
		}
		entry.Radio, entry.Detail = radio.Name, fmt.Sprintf("compromised %q; %s", loss.Exposed, describeSuccessions(loss.Replacements))
		return nil
	})
	return loss, err
}

// exposure errs on the safe side. It counts keys whose outcome is unknown,
// those in stored rekey messages and, for a radio never checked, its plan's.
func (loss *Loss) exposure(tx *store.Tx, radio store.Radio, all []store.Key) (exposed map[store.KeyRef]bool, err error) {
	holdings, holdingsErr := tx.Holdings(radio.Ref)
	entries, err := tx.Entries()
	if err != nil || holdingsErr != nil {
		return nil, cmp.Or(err, holdingsErr)
	}
	exposed = map[store.KeyRef]bool{}
	for _, message := range radio.Rekey.Pending {
		for _, key := range message.Keys {
			exposed[key.Key] = key.Key != 0
		}
	}
	if radio.Seen.At.IsZero() {
		loss.Notes = append(loss.Notes, "its keys were never checked, so those of its key groups count as exposed, and it may hold others")
		for _, key := range all {
			exposed[key.Ref] = exposed[key.Ref] || key.Status == store.Active && InGroups(key, radio.Plan.Groups)
		}
	}
	if slices.ContainsFunc(entries, func(e store.Entry) bool {
		return e.Action == loadAction && e.Radio == unnamedRadio && !e.Time.Before(radio.Seen.At)
	}) {
		loss.Notes = append(loss.Notes, "keys have gone into an unnamed radio, which may be this one; see `kwctl audit log --radio '"+unnamedRadio+"'`")
	}
	for _, h := range holdings {
		if h.Key != 0 && h.MayBeThere() {
			exposed[h.Key] = true
		} else if h.Evidence != store.Missing {
			loss.Notes = append(loss.Notes, fmt.Sprintf("it also holds a key that is not this vault's: ID %d in %v", h.KeyID, h.Slot()))
		}
	}
	return exposed, nil
}

func (loss *Loss) compromise(tx *store.Tx, radio store.Radio) (exposed map[store.KeyRef]bool, err error) {
	all, err := tx.Keys()
	if err == nil {
		exposed, err = loss.exposure(tx, radio, all)
	}
	if err != nil {
		return nil, err
	}
	for _, key := range slices.Clone(all) {
		if !exposed[key.Ref] {
			continue
		}
		inUse := key.Status == store.Active && key.Radio == 0
		if loss.Exposed, key.Exposed = append(loss.Exposed, key.Name), true; key.Status != store.Destroyed {
			key.Status = store.Compromised
		}
		if err := tx.SaveKey(&key); err != nil {
			return nil, err
		}
		if inUse && key.Algorithm.KeySize() == 0 {
			loss.Notes = append(loss.Notes, fmt.Sprintf("a key for %v cannot be generated; type in a replacement for %q", key.Algorithm, key.Name))
		} else if inUse {
			next, err := succeed(tx, &all, key, key.Keyset)
			if loss.Replacements = append(loss.Replacements, next); err != nil {
				return nil, err
			}
		}
	}
	return exposed, nil
}
