package state

import (
	"bytes"
	"maps"
	"slices"

	"keywright/devicefw/drbg"
	"keywright/devicefw/keywrap"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// Key is a stored key.
type Key struct {
	p25.KeyInfo
	KEK bool `json:"kek,omitempty"`
	// Unique marks the radio's own KEK: the first that was loaded.
	Unique    bool   `json:"unique,omitempty"`
	Temporary bool   `json:"-"`
	Name      []byte `json:"name,omitempty"`
	// Wrapped holds the key's identity too, so it is good in no other record.
	Wrapped []byte `json:"wrapped"`
}

// KeyName returns the algorithm and key ID, by which calls and messages name the key.
func (k Key) KeyName() kmm.KeyName { return kmm.KeyName{Algorithm: k.Algorithm, KeyID: k.KeyID} }

func (k Key) identity() []byte {
	kind := byte('T')
	if k.KEK {
		kind = 'K'
	}
	return append(kmm.AppendKeyInfo(nil, k.KeyInfo), kind, 0)
}

func (s *State) storageKey() p25.Secret {
	return drbg.DeriveKey(p25.NewSecret(s.StorageSeed), "keywright key storage 1")
}

func (s *State) search(slot p25.Slot) (int, bool) {
	return slices.BinarySearchFunc(s.Keys, slot, func(k Key, slot p25.Slot) int { return k.Slot().Compare(slot) })
}

// Key returns the key in a slot.
func (s *State) Key(slot p25.Slot) (Key, bool) {
	if i, found := s.search(slot); found {
		return s.Keys[i], true
	}
	return Key{}, false
}

// Holds reports whether a key is still in its slot, unchanged.
func (s *State) Holds(k Key) bool {
	now, found := s.Key(k.Slot())
	return found && bytes.Equal(now.Wrapped, k.Wrapped)
}

// HasSameKEK reports whether two states have the same KEK of the radio's own, or none.
func (s *State) HasSameKEK(other *State) bool {
	a, _ := s.WarmStartKEK()
	b, _ := other.WarmStartKEK()
	return bytes.Equal(a.Wrapped, b.Wrapped)
}

// HasSameRekeyingKeys is HasSameKEK, and the same for the TEK in a slot.
func (s *State) HasSameRekeyingKeys(other *State, tek p25.Slot) bool {
	a, _ := s.Key(tek)
	b, _ := other.Key(tek)
	return s.HasSameKEK(other) && bytes.Equal(a.Wrapped, b.Wrapped)
}

// Find returns the first key that matches.
func (s *State) Find(match func(Key) bool) (Key, bool) {
	if i := slices.IndexFunc(s.Keys, match); i >= 0 {
		return s.Keys[i], true
	}
	return Key{}, false
}

// WarmStartKEK is the radio's own KEK. Until a KMF is set it has none: its
// first KEK may be one that a whole fleet shares.
func (s *State) WarmStartKEK() (Key, bool) {
	return s.Find(func(k Key) bool { return k.Unique && s.KMFSet })
}

// Count counts the keys that match.
func (s *State) Count(match func(Key) bool) (n int) {
	for _, k := range s.Keys {
		if match(k) {
			n++
		}
	}
	return n
}

// PutKey wraps a key into its slot, in place of any other.
func (s *State) PutKey(k Key, material p25.Secret) (err error) {
	storageKey := s.storageKey()
	defer storageKey.Wipe()
	plain := p25.NewSecret(slices.Concat(k.identity(), material.Reveal()))
	defer plain.Wipe()
	k.Wrapped, err = keywrap.Wrap(storageKey, plain)
	if err != nil {
		return err
	}
	// Loading a shared KEK again never makes it the radio's own.
	old, replaces := s.Key(k.Slot())
	_, hasOwn := s.Find(func(other Key) bool { return other.Unique })
	k.Unique = old.Unique || k.KEK && !replaces && !hasOwn
	s.DeleteKeys(func(old Key) bool { return old.Slot() == k.Slot() })
	i, _ := s.search(k.Slot())
	s.Keys = slices.Insert(s.Keys, i, k)
	return nil
}

// Unwrap returns a key's material, if its record is intact.
func (s *State) Unwrap(k Key) (p25.Secret, error) {
	storageKey := s.storageKey()
	defer storageKey.Wipe()
	plain, err := keywrap.Unwrap(storageKey, k.Wrapped)
	material, intact := bytes.CutPrefix(plain.Reveal(), k.identity())
	if err != nil || !intact {
		plain.Wipe()
		return p25.Secret{}, keywrap.ErrIntegrity
	}
	return p25.NewSecret(material), nil
}

// DeleteKeys reports Done if any key matched.
func (s *State) DeleteKeys(match func(Key) bool) kmm.Status {
	before := len(s.Keys)
	s.Keys = slices.DeleteFunc(s.Keys, match)
	if len(s.Keys) == before {
		return kmm.NoSuchItem
	}
	return kmm.Done
}

// DeleteKeyset removes a keyset's keys and its name.
func (s *State) DeleteKeyset(keyset p25.Keyset) kmm.Status {
	_, named := s.KeysetNames[keyset]
	delete(s.KeysetNames, keyset)
	delete(s.KeysetAlgorithms, keyset)
	status := s.DeleteKeys(func(k Key) bool { return k.Keyset == keyset })
	if !named {
		return status
	}
	return kmm.Done
}

// maxKeysets lets a list of them all, with their names, fit in one message.
const maxKeysets = 27

// Keysets lists the active keyset, and those with keys or a name.
func (s *State) Keysets() []kmm.KeysetInfo { return s.keysets(s.Active) }

// OfferedKeysets has both of the usual keysets, since a key loader uses only those that a radio lists.
func (s *State) OfferedKeysets() []kmm.KeysetInfo {
	if len(s.Keysets())+2 > maxKeysets {
		return s.Keysets()
	}
	return s.keysets(s.Active, 1, 2)
}

func (s *State) keysets(always ...p25.Keyset) (list []kmm.KeysetInfo) {
	present := map[p25.Keyset]bool{}
	for _, keyset := range always {
		present[keyset] = true
	}
	for _, k := range s.Keys {
		present[k.Keyset] = true
	}
	for keyset := range s.KeysetNames {
		present[keyset] = true
	}
	for _, keyset := range slices.Sorted(maps.Keys(present)) {
		list = append(list, kmm.KeysetInfo{
			Keyset: keyset,
			KEK:    keyset == p25.KEKKeyset,
			Name:   string(s.KeysetNames[keyset]),
		})
	}
	return list
}

// HasRoomFor reports whether a keyset exists, or another can.
func (s *State) HasRoomFor(keyset p25.Keyset) bool {
	list := s.Keysets()
	return len(list) < maxKeysets || slices.ContainsFunc(list, func(k kmm.KeysetInfo) bool {
		return k.Keyset == keyset
	})
}

// NameKeyset names a keyset, which need hold no key yet.
func (s *State) NameKeyset(keyset p25.Keyset, name string) kmm.Status {
	if keyset == p25.ActiveKeyset || len(name) > kmm.MaxKeysetName {
		return kmm.NotDone
	} else if !s.HasRoomFor(keyset) {
		return kmm.OutOfMemory
	}
	s.KeysetNames[keyset] = []byte(name)
	return kmm.Done
}

// Changeover makes another keyset active.
func (s *State) Changeover(change kmm.KeysetChange) kmm.Status {
	holdsTraffic := change.New != p25.ActiveKeyset && change.New != p25.KEKKeyset
	namesActive := change.Old == s.Active || change.New == s.Active
	if !holdsTraffic || !namesActive {
		return kmm.NotDone
	} else if !s.HasRoomFor(change.New) {
		return kmm.OutOfMemory
	}
	s.Active = change.New
	return kmm.Done
}

// Assign ties a talkgroup or an individual to an SLN, or with SLN 0 unties it.
func (s *State) Assign(a kmm.Assignment) kmm.Status {
	const maxAssignments = 512
	s.Assignments = slices.DeleteFunc(s.Assignments, func(old kmm.Assignment) bool {
		return old.Individual == a.Individual && old.ID == a.ID
	})
	if a.SLN == 0 {
		return kmm.Done
	} else if len(s.Assignments) >= maxAssignments {
		return kmm.OutOfMemory
	}
	s.Assignments = append(s.Assignments, a)
	return kmm.Done
}
