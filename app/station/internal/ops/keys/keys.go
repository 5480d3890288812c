package keys

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"keywright/app/station/internal/base"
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
const DefaultPeriod Days = keyring.DefaultPeriod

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
func ExpiryWarning(key store.Key) string { return keyring.ExpiryWarning(key, records.Now()) }

// ListKeys lists all keys, oldest first and without their material.
func ListKeys(env base.Env) ([]store.Key, error) { return records.View(env.Book, (*store.Tx).Keys) }

// Clashes words how a key would get in the way of the active ones.
func Clashes(key keyloader.Key, others []store.Key) []string { return keyring.Clashes(key, others) }

// NextFree returns the lowest traffic SLN that no active key has, and a key
// ID that no key has ever had, or else 0.
func NextFree(keys []store.Key) (p25.SLN, p25.KeyID) {
	ring := keyring.New(keys, nil)
	id, _ := ring.Allocator(nil, records.Now()).KeyID() // 0 says that there is none
	return ring.FreeSLN(), id
}

// AddIssuedKey is AddKey, for a key that another agency may have issued.
func AddIssuedKey(env base.Env, o message.Officer, key keyloader.Key, period Days, issuer string,
) (_ store.Key, err error) {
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
	added.Expires, err = period.from(records.Now())
	if err != nil {
		return store.Key{}, err
	}
	err = env.Change(action, func(tx *store.Tx, entry *store.Entry) error {
		notes, err := addKey(tx, &added, isTyped)
		warnings = append(warnings, notes...)
		entry.Detail = DescribeKey(added)
		return err
	})
	if err != nil {
		return store.Key{}, err
	}
	message.TellAll(o, message.Warning, warnings)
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
	if !isTyped && !key.KEK {
		if err := in.ring.CheckOwnID(key.KeyID); err != nil {
			return nil, err
		}
	}
	if warning := keyring.InteropWarning(key.Key); warning != "" && !isTyped {
		in.note("%s", warning)
	}
	key.Tag = tx.Tag(key.Material)
	if err := in.store(key, in.keys, isTyped); err != nil {
		return nil, err
	}
	return in.notes, nil
}

// DescribeKey words a key for the log.
func DescribeKey(key store.Key) string {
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
func EditKey(env base.Env, name string, edit KeyEdit) (key store.Key, err error) {
	err = env.Change("edit key", func(tx *store.Tx, entry *store.Entry) error {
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
			was, key.Name, key.Groups, key.Slot(), message.Day(key.Expires))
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
			return fmt.Errorf("key %q is always in keyset %d; leave the keyset out", key.Label(), p25.KEKKeyset)
		}
		if err := CheckTrafficKeyset(cmp.Or(*edit.Keyset, 1)); err != nil {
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

// CheckTrafficKeyset refuses a keyset that cannot hold traffic keys.
func CheckTrafficKeyset(keyset p25.Keyset) error {
	if keyset == p25.ActiveKeyset || keyset == p25.KEKKeyset {
		return errors.New("traffic keys are in keysets 1 to 254; choose one of those")
	}
	return nil
}
