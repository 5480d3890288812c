package station

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Days is the length of a crypto period. 0 is none.
type Days int

// DefaultPeriod is the crypto period that the fronts offer for a new key.
const DefaultPeriod Days = 365

func (d Days) from(start time.Time) (time.Time, error) {
	const day = 24 * time.Hour
	switch {
	case d < 0 || d > 36500:
		return time.Time{}, errors.New("a crypto period is from 1 to 36500 days, or 0 for none")
	case d == 0:
		return time.Time{}, nil
	}
	return start.Add(time.Duration(d) * day), nil
}

// ExpiryWarning words an active key's crypto period if it has ended or soon
// will, and is otherwise empty.
func ExpiryWarning(key store.Key) string { return keyring.ExpiryWarning(key, now()) }

// Keys lists all keys, oldest first and without their material.
func (s *Station) Keys() ([]store.Key, error) { return view(s, (*store.Tx).Keys) }

// Clashes words how a key would get in the way of the active ones.
func Clashes(key keyloader.Key, others []store.Key) []string { return keyring.Clashes(key, others) }

// NextFree returns the lowest traffic SLN that no active key has, and a key
// ID that no key has ever had.
func NextFree(keys []store.Key) (p25.SLN, p25.KeyID) {
	ring := keyring.New(keys, nil)
	return ring.FreeSLN(), ring.Mint(nil, now()).KeyID()
}

// AddKey stores a typed key, or generates one where its material is empty.
// An SLN from 61440 makes a KEK.
func (s *Station) AddKey(o Officer, key keyloader.Key, period Days) (store.Key, error) {
	return s.AddIssuedKey(o, key, period, "")
}

// AddIssuedKey is AddKey, for a key that another agency may have issued.
func (s *Station) AddIssuedKey(o Officer, key keyloader.Key, period Days, issuer string) (_ store.Key, err error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return store.Key{}, err
	}
	action := "add key"
	isTyped := key.Material.Len() > 0
	if !isTyped {
		action = "generate key"
		key.Material, err = keyloader.Generate(key.Algorithm)
		if err != nil {
			return store.Key{}, err
		}
		defer key.Material.Wipe()
	}
	key.KEK = key.KEK || key.SLN.IsKEK()
	added := store.Key{Key: key, Issuer: issuer}
	warnings, err := key.Check()
	if err != nil {
		return store.Key{}, err
	}
	added.Expires, err = period.from(now())
	if err != nil {
		return store.Key{}, err
	}
	err = s.change(action, func(tx *store.Tx, entry *store.Entry) error {
		notes, err := addKey(tx, &added, isTyped)
		warnings = append(warnings, notes...)
		entry.Detail = describeKey(added)
		return err
	})
	if err != nil {
		return store.Key{}, err
	}
	message.TellAll(o, warnings)
	added.Material = p25.Secret{}
	return added, nil
}

func addKey(tx *store.Tx, key *store.Key, isTyped bool) (notes []string, err error) {
	in, err := newKeyAdder(tx)
	if err != nil {
		return nil, err
	}
	radios, err := tx.Radios()
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(radios, func(r store.Radio) bool { return slices.Contains(r.ForeignIDs, key.KeyID) })
	if i >= 0 && !isTyped {
		in.note("radio %q has held a key with ID %d that this vault did not load, "+
			"so a receiver may pick the wrong one", radios[i].Name, key.KeyID)
	}
	key.Tag = tx.Tag(key.Material)
	if err := in.store(key, in.keys, isTyped); err != nil {
		return nil, err
	}
	return in.notes, nil
}

func describeKey(key store.Key) string {
	return fmt.Sprintf("%q: %v, %v, key ID %d, check value %s",
		key.Name, key.Slot(), key.Algorithm, key.KeyID, cmp.Or(key.CheckValue, "none"))
}

// KeyEdit changes a key's record. What is nil stays as it is.
type KeyEdit struct {
	Name   *string
	Groups *[]string
	// Keyset ties a traffic key to a keyset, or with 0 to whichever is active.
	Keyset *p25.Keyset
	// Period counts from the key's creation.
	Period *Days
	// Issuer is the agency that issued the key, or empty for this one.
	Issuer *string
}

// EditKey changes a key's name, groups, keyset, crypto period or issuer.
func (s *Station) EditKey(name string, edit KeyEdit) (key store.Key, err error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return store.Key{}, err
	}
	err = s.change("edit key", func(tx *store.Tx, entry *store.Entry) error {
		key, err = tx.Key(name)
		if err != nil {
			return err
		}
		if err := keyring.MayChange(key); err != nil {
			return err
		}
		was := key.Name
		if err := edit.apply(&key); err != nil {
			return err
		}
		entry.Detail = fmt.Sprintf("%q: name %q, groups %q, %v, expires %s",
			was, key.Name, key.Groups, key.Slot(), dateOrNever(key.Expires))
		if edit.Issuer != nil {
			entry.Detail += fmt.Sprintf(", issuer %q", key.Issuer)
		}
		return tx.SaveKey(&key)
	})
	return key, err
}

func (edit KeyEdit) apply(key *store.Key) (err error) {
	if edit.Keyset != nil && *edit.Keyset != key.Keyset {
		if key.KEK || key.Radio != 0 {
			return fmt.Errorf("key %q is always in keyset %d; leave the keyset out", key.Name, p25.KEKKeyset)
		}
		if err := checkTrafficKeyset(cmp.Or(*edit.Keyset, 1)); err != nil {
			return err
		}
		key.Keyset = *edit.Keyset
	}
	if edit.Period != nil {
		key.Expires, err = edit.Period.from(key.Created)
		if err != nil {
			return err
		}
	}
	if edit.Issuer != nil && *edit.Issuer == "" {
		key.Awaits = nil
	}
	key.Issuer = *cmp.Or(edit.Issuer, &key.Issuer)
	key.Name = *cmp.Or(edit.Name, &key.Name)
	key.Groups = *cmp.Or(edit.Groups, &key.Groups)
	if err := checkIssuer(key.Issuer); err != nil {
		return err
	}
	return key.CheckNames()
}

func checkIssuer(issuer string) error {
	if issuer == "" {
		return nil
	}
	if err := text.CheckName(issuer, roster.MaxName); err != nil {
		return fmt.Errorf("the issuer: %w; correct it", err)
	}
	return nil
}

func dateOrNever(t time.Time) string {
	if t.IsZero() {
		return "never"
	}
	return t.Format(time.DateOnly)
}

var endings = map[store.KeyStatus]string{
	store.Retired:     "Retire",
	store.Compromised: "Mark as compromised",
	store.Destroyed:   "Destroy for good",
}

// EndKeys retires keys, marks them compromised, or destroys them. A compromise
// reaches every key of the same bytes.
func (s *Station) EndKeys(o Officer, names []string, status store.KeyStatus) error {
	if endings[status] == "" {
		return errors.New("a key can be retired, compromised or destroyed")
	}
	right := MayManageKeys
	if status == store.Destroyed {
		right = MayDestroyKeys
	}
	s, err := s.seconded(right, "destroy "+countedKeys(names))
	if err != nil {
		return err
	}
	q := Question{Action: endings[status] + " " + countedKeys(names)}
	q.Routine = status != store.Destroyed
	for _, name := range names {
		holders, err := s.Holders(name)
		if err != nil {
			return err
		}
		holders = slices.DeleteFunc(holders, func(h Holder) bool { return h.Now == "" })
		if len(holders) > 0 {
			radios := text.Count(len(holders), "radio")
			const advice = "key them again to erase it, or zeroize any that is lost or retired"
			q.Details = append(q.Details, fmt.Sprintf("key %q is still in %s; %s", name, radios, advice))
		}
	}
	if err := message.Ask(o, q); err != nil {
		return err
	}
	var notes []string
	err = s.change("mark keys "+string(status), func(tx *store.Tx, entry *store.Entry) (err error) {
		entry.Detail, notes, err = s.endKeys(tx, names, status)
		return err
	})
	if err == nil {
		message.TellAll(o, notes)
	}
	return err
}

func (s *Station) endKeys(
	tx *store.Tx, names []string, status store.KeyStatus,
) (detail string, notes []string, err error) {
	var refs []store.KeyRef
	for _, name := range names {
		key, err := tx.Key(name)
		if err != nil {
			return "", nil, err
		}
		if err := keyring.MayChange(key); err != nil && status == store.Retired {
			return "", nil, err
		}
		refs = append(refs, key.Ref)
	}
	d, err := readKeyState(tx, s.watch)
	if err != nil {
		return "", nil, err
	}
	change, err := d.ring.End(refs, status, d.mint)
	if err != nil {
		return "", nil, err
	}
	if status == store.Compromised {
		change.Notes = append(change.Notes, d.recalls()...)
	}
	if status != store.Compromised {
		change.Notes = append(change.Notes, d.ring.KitsWith(refs)...)
	}
	return describeEdited(change), change.Notes, records.Apply(tx, &change)
}
