package store

import (
	"cmp"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/internal/remedy"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// KeyRef is a key's number in its vault. 0 is none.
type KeyRef int64

// KeyStatus is where a key is in its life.
type KeyStatus string

// The statuses. Only an active key is part of any plan.
const (
	Active      KeyStatus = "active"
	Retired     KeyStatus = "retired"
	Compromised KeyStatus = "compromised"
	Destroyed   KeyStatus = "destroyed"
)

// Key is a key's record. Its material is filled in only by Tx.Unseal.
type Key struct {
	Ref KeyRef `json:"ref"`
	keyloader.Key
	CheckValue keyloader.CheckValue `json:"check_value"`
	// Tag is empty only for a key that was destroyed under format 1.
	Tag    Tag       `json:"-"`
	Status KeyStatus `json:"status"`
	// Exposed outlasts the Compromised status, when such a key is destroyed.
	Exposed bool      `json:"exposed,omitempty"`
	Created time.Time `json:"created"`
	// Expires ends the key's crypto period, if it has one.
	Expires time.Time `json:"expires,omitzero"`
	// InUse is when its rotation changed over, and Ended when it stopped being active. Format 3 kept neither.
	InUse time.Time `json:"in_use,omitzero"`
	Ended time.Time `json:"ended,omitzero"`
	// Radio is set for a key that is one radio's alone.
	Radio RadioRef `json:"radio,omitempty"`

	// Replaces is the key that this one follows. InPlace says that it stands in
	// for that one, which was compromised, and is not the next generation.
	Replaces KeyRef   `json:"replaces,omitempty"`
	InPlace  bool     `json:"in_place,omitempty"`
	Rotation Rotation `json:"rotation,omitzero"`
	// Generation counts the keys that have followed one another in its SLN, from 1.
	Generation int `json:"generation,omitempty"`
	// Compromise numbers the job that began when an officer marked the key compromised.
	Compromise int `json:"compromise,omitempty"`
	// Risks are the losses in spite of which the key was kept in use.
	Risks []AcceptedRisk `json:"accepted_risks,omitempty"`
	// Issuer is the agency that issued the key, and alone can replace it.
	Issuer string `json:"issuer,omitempty"`
	// Awaits is set while the issuer's next key has yet to be imported.
	Awaits *Awaited `json:"awaits,omitempty"`
	// Handouts are where the key went that no radio's record shows.
	Handouts []Handout `json:"handouts,omitempty"`
	// Destruction is zero for a key that is not destroyed, or was under format 3 or earlier.
	Destruction Destruction `json:"destruction,omitzero"`
	// Loan is set for a key that another vault's kit brought.
	Loan *Loan `json:"loan,omitempty"`
	// Damaged is set in a list, for a record that does not verify. It is never stored.
	Damaged bool `json:"damaged,omitempty"`
}

// Destruction is who destroyed a key, and when. Witness is the second officer, if there was one.
type Destruction struct {
	At      time.Time `json:"at"`
	By      string    `json:"by"`
	Witness string    `json:"witness,omitempty"`
}

// RotationID is shared by the keys that one rotation brings.
type RotationID string

// Rotation is how far the officer has taken the rotation that brought a key.
type Rotation struct {
	ID RotationID `json:"id"`
	// ChangedOver is set once radios are to talk with the key.
	ChangedOver bool `json:"changed_over,omitempty"`
	// Closed is set once it had reached every radio, or the officer closed it.
	Closed bool `json:"closed,omitempty"`
	// OldRetired is set, in a staged loss, once the compromised key that it follows may be erased.
	OldRetired bool `json:"old_retired,omitempty"`
	// CalledOff is set if the officer called the rotation off.
	CalledOff bool `json:"called_off,omitempty"`
	Schedule
}

// Awaited is the place that an issuer's next key will take.
type Awaited struct {
	Keyset p25.Keyset `json:"keyset"`
	// Rotation is empty for the stand-in of a compromised key.
	Rotation RotationID `json:"rotation,omitempty"`
	Since    time.Time  `json:"since"`
	Schedule
}

// Handout is the last time that a key went somewhere.
type Handout struct {
	To string    `json:"to"`
	At time.Time `json:"at"`
}

// keyRow is a key as it is stored, with the tag that no listing shows.
type keyRow struct {
	Key
	StoredTag Tag `json:"tag,omitempty"`
}

func (k *keyRow) setID(id int64) { k.Ref = KeyRef(id) }

func (tx *Tx) keysOf(rows []keyRow, err error) ([]Key, error) {
	keys := make([]Key, len(rows))
	for i, row := range rows {
		keys[i] = row.Key
		keys[i].Tag = tx.unmask(row.StoredTag)
	}
	return keys, err
}

// binding leaves out the keyset, which a rotation may pin.
func (k *Key) binding() string {
	return fmt.Sprintf("key %d (SLN %d, key ID %d, algorithm %d, KEK %t)",
		k.Ref, k.SLN, k.KeyID, uint8(k.Algorithm), k.KEK)
}

// Keys lists all keys, oldest first.
func (tx *Tx) Keys() ([]Key, error) {
	keys, err := tx.keysOf(tallied[keyRow](tx, keysTable))
	numberGenerations(keys)
	return keys, err
}

// numberGenerations fills in those of first keys, and of successors from format 3 or earlier.
func numberGenerations(keys []Key) {
	lengths := make(map[KeyRef]*int, len(keys))
	for i := range keys {
		key := &keys[i]
		length := cmp.Or(lengths[key.Replaces], new(int))
		*length++
		lengths[key.Ref] = length
		key.Generation = cmp.Or(key.Generation, *length)
	}
}

// Key finds a key by its name, or else by its label, in any case.
func (tx *Tx) Key(name string) (Key, error) {
	key, err := first(tx.keysOf(list[keyRow](tx, keysTable, `WHERE name = ?`, lookupName(name))))
	if err != nil {
		all, _ := tx.Keys() // the first error stands
		hasLabel := func(k Key) bool { return k.Generation > 1 && strings.EqualFold(k.Label(), name) }
		if i := slices.IndexFunc(all, hasLabel); i >= 0 {
			return all[i], all[i].Readable()
		}
	}
	return key, missing(err, "key", name, remedy.ListKeys)
}

// AddKey stores a new, active key with its material.
func (tx *Tx) AddKey(key *Key) error {
	key.Ref = 0
	key.Status = Active
	key.Generation = cmp.Or(key.Generation, 1)
	key.CheckValue = key.Key.CheckValue()
	key.Tag = tx.Tag(key.Material)
	key.Created = now()
	return tx.PutKey(key)
}

// PutKey stores a record as it is, and the key's material if it has any.
func (tx *Tx) PutKey(key *Key) error {
	if err := tx.SaveKey(key); err != nil {
		return err
	}
	if key.Material.Len() == 0 || key.Status == Destroyed {
		return nil
	}
	return tx.saveMaterial(key)
}

func (tx *Tx) saveMaterial(key *Key) error {
	sealed, err := tx.seal(key.Material, key.binding())
	if err != nil {
		return err
	}
	return tx.write(materialTable, sealed, `id = ?`, `REPLACE INTO key_material VALUES (?, ?)`, key.Ref, sealed)
}

// SaveKey stores a key's changed name, keyset, groups, period or status.
// Saving it as Destroyed overwrites its material in the file.
func (tx *Tx) SaveKey(key *Key) error {
	if err := key.Readable(); err != nil {
		return err
	}
	key.Groups = append([]string{}, key.Groups...)
	id, err := putJSON(tx, keysTable, int64(key.Ref), key.Name, keyRow{Key: *key, StoredTag: tx.mask(key.Tag)})
	if err != nil {
		return fmt.Errorf("key %q: %w", key.Name, err)
	}
	key.Ref = KeyRef(id)
	tx.head.Statuses.noteKey(key)
	tx.touchLoan(key)
	if key.Status == Destroyed {
		return tx.remove(materialTable, id)
	}
	return nil
}

// RemoveKey removes a lent key's record and material. Its number is never used again.
func (tx *Tx) RemoveKey(key KeyRef) error {
	if err := tx.remove(materialTable, int64(key)); err != nil {
		return err
	}
	return tx.remove(keysTable, int64(key))
}

// Unseal returns a key's material, for the caller to wipe.
func (tx *Tx) Unseal(key Key) (p25.Secret, error) {
	if err := key.Readable(); err != nil {
		return p25.Secret{}, err
	}
	if key.Status == Destroyed {
		return p25.Secret{}, fmt.Errorf("key %q was destroyed; use another", key.Name)
	}
	if key.IsWithheld() {
		return p25.Secret{}, fmt.Errorf("key %q stayed with the vault that issued kit %s; load it there",
			key.Name, key.Loan.Kit)
	}
	tx.touchLoan(&key)
	return tx.material(key)
}

func (k *Key) hasMaterial() bool { return k.Status != Destroyed && !k.IsWithheld() }

func (tx *Tx) material(key Key) (p25.Secret, error) {
	var sealed []byte
	err := tx.queryRow(`SELECT sealed FROM key_material WHERE id = ?`, key.Ref).Scan(&sealed)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return p25.Secret{}, err
	}
	material, err := tx.unseal(sealed, key.binding())
	if errors.Is(err, ErrTampered) {
		err = fmt.Errorf("%s, %w", key.binding(), damaged(PartKeyBytes, key.Name))
	}
	return material, err
}

func now() time.Time { return time.Now().UTC().Truncate(time.Second) }
