package station

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/officer"
	"keywright/devicefw/otar"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Days is the length of a crypto period. 0 is none.
type Days int

// DefaultPeriod is the crypto period that the fronts offer for a new key.
const DefaultPeriod Days = 365

// expiryWarning is how long before a crypto period ends the warnings start.
const expiryWarning = 30 * day

const day = 24 * time.Hour

func (d Days) from(start time.Time) (time.Time, error) {
	if d < 0 || d > 36500 {
		return time.Time{}, errors.New("a crypto period is from 1 to 36500 days, or 0 for none")
	} else if d == 0 {
		return time.Time{}, nil
	}
	return start.Add(time.Duration(d) * day), nil
}

func expired(key store.Key) bool { return !key.Expires.IsZero() && !now().Before(key.Expires) }

// ExpiryWarning words an active key's crypto period if it has ended or soon
// will, and is otherwise empty.
func ExpiryWarning(key store.Key) string {
	if key.Status != store.Active || key.Expires.IsZero() || time.Until(key.Expires) > expiryWarning {
		return ""
	}
	verb := "ends"
	if expired(key) {
		verb = "ended"
	}
	return fmt.Sprintf("the crypto period of key %q %s on %s; rotate it", key.Name, verb, key.Expires.Local().Format(time.DateOnly))
}

// Keys lists all keys, oldest first and without their material.
func (s *Station) Keys() ([]store.Key, error) { return view(s, (*store.Tx).Keys) }

// Clashes words how a key would get in the way of the active ones.
func Clashes(key keyloader.Key, others []store.Key) (warnings []string) {
	for _, other := range others {
		switch {
		case other.Status != store.Active || other.Radio != 0:
		case other.SLN == key.SLN && other.KeysetIn(p25.ActiveKeyset) == key.KeysetIn(p25.ActiveKeyset):
			warnings = append(warnings, fmt.Sprintf("key %q has the same slot as %q, so no radio can hold both", key.Name, other.Name))
		case other.Algorithm == key.Algorithm && other.KeyID == key.KeyID && other.KEK == key.KEK:
			warnings = append(warnings, fmt.Sprintf("key %q has the same key ID as %q, so a receiver may pick the wrong one", key.Name, other.Name))
		}
	}
	return warnings
}

// NextFree returns the lowest traffic SLN that no active key has, and a key
// ID that no key has ever had.
func NextFree(keys []store.Key) (p25.SLN, p25.KeyID) {
	slns, ids := map[p25.SLN]bool{}, map[p25.KeyID]bool{}
	sln, id := p25.FirstTEKSLN, p25.KeyID(1)
	for _, key := range keys {
		if ids[key.KeyID] = true; key.Status == store.Active {
			slns[key.SLN] = true
		}
		if !key.KEK && key.Radio == 0 {
			id = key.KeyID
		}
	}
	for slns[sln] && sln < p25.LastTEKSLN {
		sln++
	}
	for tries := 0; tries <= 0xFFFF && (ids[id] || id == 0 || id >= otar.WarmStartKeyID); tries++ {
		id++
	}
	return sln, id
}

// AddKey stores a typed key, or generates one where its material is empty.
// An SLN from 61440 makes a KEK.
func (s *Station) AddKey(o Officer, key keyloader.Key, period Days) (added store.Key, err error) {
	action := "add key"
	if key.KEK = key.KEK || key.SLN.IsKEK(); key.Material.Len() == 0 {
		if key.Material, err = keyloader.Generate(key.Algorithm); err != nil {
			return added, err
		}
		defer key.Material.Wipe()
		action = "generate key"
	}
	warnings, err := key.Check()
	if added.Key = key; err == nil {
		added.Expires, err = period.from(now())
	}
	if err != nil {
		return store.Key{}, err
	}
	err = s.change(action, func(tx *store.Tx, entry *store.Entry) error {
		others, err := tx.Keys()
		if err == nil {
			err = refuseSpent(tx, key, others)
		}
		if err != nil {
			return err
		}
		warnings = append(warnings, Clashes(key, others)...)
		err = tx.AddKey(&added)
		entry.Detail = describeKey(added)
		return err
	})
	if err != nil {
		return store.Key{}, err
	}
	for _, warning := range warnings {
		officer.Tell(o, "%s", warning)
	}
	added.Material = p25.Secret{}
	return added, nil
}

func describeKey(key store.Key) string {
	return fmt.Sprintf("%q: %v, %v, key ID %d, check value %s", key.Name, key.Slot(), key.Algorithm, key.KeyID, cmp.Or(key.CheckValue, "none"))
}

// sameBytes goes by the check value alone for a destroyed key.
func sameBytes(tx *store.Tx, key keyloader.Key, check keyloader.CheckValue, other store.Key) (bool, error) {
	if other.Algorithm != key.Algorithm || other.CheckValue != check {
		return false, nil
	} else if other.Status == store.Destroyed {
		return other.KeyID == key.KeyID && other.SLN == key.SLN, nil
	}
	material, err := tx.Unseal(other)
	defer material.Wipe()
	return material.Equal(key.Material), err
}

// refuseSpent keeps a compromised key from coming back under another name.
func refuseSpent(tx *store.Tx, key keyloader.Key, others []store.Key) error {
	for _, other := range others {
		if !other.Exposed {
			continue
		}
		check := key.CheckValue()
		same, err := sameBytes(tx, key, check, other)
		if err != nil || same || other.Status == store.Destroyed && check != "" && check == other.CheckValue {
			return cmp.Or(err, fmt.Errorf("key %q has the bytes of compromised key %q; use a new key", key.Name, other.Name))
		}
	}
	return nil
}

// KeyEdit changes a key's record. What is nil stays as it is.
type KeyEdit struct {
	Name   *string
	Groups *[]string
	// Keyset ties a traffic key to a keyset, or with 0 to whichever is active.
	Keyset *p25.Keyset
	// Period counts from the key's creation.
	Period *Days
}

// EditKey changes a key's name, groups, keyset or crypto period.
func (s *Station) EditKey(name string, edit KeyEdit) (key store.Key, err error) {
	err = s.change("edit key", func(tx *store.Tx, entry *store.Entry) error {
		if key, err = tx.Key(name); err != nil {
			return err
		}
		was := key.Name
		key.Name, key.Groups = *cmp.Or(edit.Name, &key.Name), *cmp.Or(edit.Groups, &key.Groups)
		if edit.Keyset != nil && *edit.Keyset != key.Keyset {
			if key.KEK || key.Radio != 0 {
				return fmt.Errorf("key %q is always in keyset %d; leave the keyset out", was, p25.KEKKeyset)
			} else if err := checkTrafficKeyset(cmp.Or(*edit.Keyset, 1)); err != nil {
				return err
			}
			key.Keyset = *edit.Keyset
		}
		if edit.Period != nil {
			key.Expires, err = edit.Period.from(key.Created)
		}
		if err := cmp.Or(err, key.CheckNames()); err != nil {
			return err
		}
		entry.Detail = fmt.Sprintf("%q: name %q, groups %q, %v, expires %s", was, key.Name, key.Groups, key.Slot(), dateOrNever(key.Expires))
		return tx.SaveKey(&key)
	})
	return key, err
}

func dateOrNever(t time.Time) string {
	if t.IsZero() {
		return "never"
	}
	return t.Format(time.DateOnly)
}

// keyLife is the order of statuses. A key never goes back.
var keyLife = []store.KeyStatus{store.Active, store.Retired, store.Compromised, store.Destroyed}

// EndKeys retires keys, marks them compromised, or destroys them.
func (s *Station) EndKeys(o Officer, names []string, status store.KeyStatus) error {
	verb, known := map[store.KeyStatus]string{
		store.Retired: "Retire", store.Compromised: "Mark as compromised", store.Destroyed: "Destroy for good",
	}[status]
	if !known {
		return errors.New("a key can be retired, compromised or destroyed")
	}
	q := Question{Action: fmt.Sprintf("%s %s: %s", verb, text.Count(len(names), "key"), text.Some(names)), Routine: status != store.Destroyed}
	for _, name := range names {
		holders, err := s.Holders(name)
		if err != nil {
			return err
		}
		if now := slices.DeleteFunc(holders, func(h Holder) bool { return h.Now == "" }); len(now) > 0 {
			q.Details = append(q.Details, fmt.Sprintf("key %q is still in %s; sync them to erase it", name, text.Count(len(now), "radio")))
		}
	}
	if err := officer.Ask(o, q); err != nil {
		return err
	}
	return s.change("mark keys "+string(status), func(tx *store.Tx, entry *store.Entry) error {
		var described []string
		for _, name := range names {
			key, err := tx.Key(name)
			if err != nil {
				return err
			}
			if slices.Index(keyLife, key.Status) > slices.Index(keyLife, status) {
				return fmt.Errorf("key %q is already %s, and cannot go back", key.Name, key.Status)
			}
			key.Status, key.Exposed, described = status, key.Exposed || status == store.Compromised, append(described, describeKey(key))
			if err := tx.SaveKey(&key); err != nil {
				return err
			}
		}
		entry.Detail = strings.Join(described, "; ")
		return nil
	})
}
