package devicefw

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"keywright/devicefw/internal/state"
	"keywright/devicefw/otar"
	"keywright/devicefw/selftest"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// Key is a key on its way into the module.
type Key struct {
	// KeyInfo's keyset may be p25.ActiveKeyset.
	p25.KeyInfo
	KEK bool
	// Temporary keeps the key in RAM only.
	Temporary bool
	Name      string
	Material  p25.Secret
}

// Keys is the key services, for a host that acts as the crypto officer. A
// refusal of a key or keyset is a kmm.Refusal.
type Keys struct{ m *Module }

// Keys returns the key services.
func (m *Module) Keys() Keys { return Keys{m: m} }

func (k Keys) change(id kmm.ID, edit func(*state.State) kmm.Status) error {
	return k.m.serve(manageKeys, officer, func() error {
		next := k.m.state.Clone()
		if status := edit(next); status != kmm.Done {
			return kmm.Refusal{Refused: id, Status: status}
		}
		return k.m.commit(next)
	})
}

// Set stores a key, in place of any other in its slot.
func (k Keys) Set(key Key) error {
	return k.change(kmm.ModifyKeyID, func(next *state.State) kmm.Status { return k.m.setKey(next, key.placedIn(next)) })
}

// SetWrapped is Set for a key whose Material is wrapped under a KEK that the module holds.
func (k Keys) SetWrapped(key Key, kekName kmm.KeyName) error {
	return k.change(kmm.ModifyKeyID, func(next *state.State) kmm.Status {
		kek, found := k.m.kek(kekName)
		if !found {
			return kmm.CannotDecrypt
		}
		defer kek.Wipe()
		return k.m.setWrappedKey(next, key.placedIn(next), kek)
	})
}

func (k Key) placedIn(s *state.State) Key {
	if k.KEK {
		k.Keyset = cmp.Or(k.Keyset, p25.KEKKeyset)
	}
	k.Keyset = cmp.Or(k.Keyset, s.Active)
	return k
}

// KeyChoice picks a key by its SLN in the active keyset or, where Name is
// set, by algorithm and key ID in any.
type KeyChoice struct {
	SLN  p25.SLN
	Name kmm.KeyName
}

func (c KeyChoice) matches(s *state.State, key state.Key) bool {
	if c.Name != (kmm.KeyName{}) {
		return key.KeyName() == c.Name
	}
	return key.SLN == c.SLN && (key.Keyset == s.Active || key.KEK)
}

// Delete erases every key that a choice matches.
func (k Keys) Delete(choice KeyChoice) error {
	return k.change(kmm.DeleteKeyID, func(next *state.State) kmm.Status {
		return next.DeleteKeys(func(key state.Key) bool { return choice.matches(next, key) })
	})
}

// Validate checks that a key is there, intact and licensed.
func (k Keys) Validate(choice KeyChoice) error {
	return k.m.serve(manageKeys, officer, func() error {
		key, found := k.m.state.Find(func(key state.Key) bool { return choice.matches(k.m.state, key) })
		if !found {
			return ErrNoKey
		}
		material, err := k.m.unwrap(key)
		material.Wipe()
		return err
	})
}

// DeleteKeyset erases a keyset's keys and its name.
func (k Keys) DeleteKeyset(keyset p25.Keyset) error {
	return k.change(kmm.DeleteKeysetID, func(next *state.State) kmm.Status { return next.DeleteKeyset(keyset) })
}

// NameKeyset names a keyset.
func (k Keys) NameKeyset(keyset p25.Keyset, name string) error {
	return k.change(kmm.NameKeysetID, func(next *state.State) kmm.Status { return next.NameKeyset(keyset, name) })
}

// DescribeKeyset names a keyset, and notes the algorithm that it is meant for.
func (k Keys) DescribeKeyset(keyset p25.Keyset, name string, algorithm p25.Algorithm) error {
	return k.change(kmm.NameKeysetID, func(next *state.State) kmm.Status {
		if !k.m.isLicensed(algorithm) {
			return kmm.BadAlgorithm
		}
		next.KeysetAlgorithms[keyset] = algorithm
		return next.NameKeyset(keyset, name)
	})
}

// Changeover makes a keyset the active one.
func (k Keys) Changeover(to p25.Keyset) error {
	return k.change(kmm.ChangeoverID, func(next *state.State) kmm.Status {
		return next.Changeover(kmm.KeysetChange{Old: next.Active, New: to})
	})
}

// Assign gives a talkgroup or an individual another SLN than its entry names.
func (k Keys) Assign(a kmm.Assignment) error {
	return k.change(kmm.KeyAssignmentID, func(next *state.State) kmm.Status { return next.Assign(a) })
}

// ChangeRSI adds, replaces or deletes an RSI.
func (k Keys) ChangeRSI(change kmm.RSIChange) error {
	return k.change(kmm.ChangeRSIID, func(next *state.State) kmm.Status { return next.ChangeRSI(change) })
}

// SetKMF sets the KMF's RSI and the message number period.
func (k Keys) SetKMF(config kmm.Config) error {
	return k.change(kmm.LoadConfigID, func(next *state.State) kmm.Status { return next.SetKMF(config) })
}

// Listing is all that the module tells of its keys.
type Listing struct {
	Algorithms  []p25.Algorithm
	Keys        []ListedKey
	Keysets     []kmm.KeysetInfo
	Active      p25.Keyset
	Assignments []kmm.Assignment
	RSIs        []kmm.RSIItem
	KMF         kmm.Config
	// KeysetAlgorithms has the keysets that were described with one.
	KeysetAlgorithms map[p25.Keyset]p25.Algorithm
}

// ListedKey is a key without its material.
type ListedKey struct {
	p25.KeyInfo
	KEK, Temporary bool
	Name           string
	Status         KeyStatus
}

// KeyStatus says whether a stored key can be used.
type KeyStatus uint8

// The statuses.
const (
	KeyUsable KeyStatus = iota
	KeyDamaged
	KeyNotLicensed
)

func (m *Module) listed(key state.Key) ListedKey {
	listed := ListedKey{KeyInfo: key.KeyInfo, KEK: key.KEK, Temporary: key.Temporary, Name: string(key.Name)}
	if !m.isIntact(m.state, key) {
		listed.Status = KeyDamaged
	} else if !m.isLicensed(key.Algorithm) {
		listed.Status = KeyNotLicensed
	}
	return listed
}

// List describes the keys and the rekey settings.
func (k Keys) List() (l Listing, err error) {
	err = k.m.serve(manageKeys, officer, func() error {
		s := k.m.state.Clone()
		l = Listing{
			Algorithms:       k.m.algorithms(),
			Keysets:          s.Keysets(),
			Active:           s.Active,
			Assignments:      s.Assignments,
			RSIs:             s.RSIs,
			KMF:              s.KMF,
			KeysetAlgorithms: s.KeysetAlgorithms,
		}
		for _, key := range s.Keys {
			l.Keys = append(l.Keys, k.m.listed(key))
		}
		return nil
	})
	return l, err
}

// CheckKey describes one key, or fails with ErrNoKey. It needs no login.
func (m *Module) CheckKey(choice KeyChoice) (listed ListedKey, err error) {
	err = m.serve(checkKeys, user, func() error {
		key, found := m.state.Find(func(key state.Key) bool { return choice.matches(m.state, key) })
		if !found {
			return ErrNoKey
		}
		listed = m.listed(key)
		return nil
	})
	return listed, err
}

// Algorithms lists those that the module can use now. It needs no login.
func (m *Module) Algorithms() []p25.Algorithm {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.permit(checkKeys, user) != nil {
		return nil
	}
	return m.algorithms()
}

// isTraffic is false for a KEK, and for the TEK of rekey messages.
func (k Key) isTraffic() bool { return !k.KEK && k.Slot() != otar.TEKSlot }

func (k Key) isWellFormed() bool {
	switch {
	case k.Keyset == p25.ActiveKeyset, k.isTraffic() == (k.Keyset == p25.KEKKeyset), k.KEK != k.SLN.IsKEK():
		return false
	case k.Material.Len() != k.Algorithm.KeySize(), len(k.Name) > kmm.MaxKeyName:
		return false
	}
	return !k.Algorithm.HasParity() || p25.EvenParityByte(k.Material) < 0
}

func (m *Module) hasRoomFor(s *state.State, key Key) bool {
	others := func(match keyFilter) int {
		return s.Count(func(k state.Key) bool { return k.Slot() != key.Slot() && match(k) })
	}
	sameAlgorithm := others(func(k state.Key) bool { return k.Algorithm == key.Algorithm })
	sameKeyset := others(func(k state.Key) bool { return k.Keyset == key.Keyset })
	if s.Config.SingleKey && key.isTraffic() && sameKeyset > 0 {
		return false
	}
	fits := others(anyKey) < m.limits.Keys && sameAlgorithm < m.limits.Capacity(key.Algorithm)
	return fits && s.HasRoomFor(key.Keyset)
}

func (m *Module) setKey(next *state.State, key Key) kmm.Status {
	switch {
	case !m.isLicensed(key.Algorithm), !key.isTraffic() && key.Algorithm != p25.AES256:
		return kmm.BadAlgorithm
	case !key.isWellFormed():
		return kmm.NotDone
	case !m.hasRoomFor(next, key):
		return kmm.OutOfMemory
	case next.StorageSeed == nil, !m.retestDES():
		return kmm.ModuleFailure
	}
	stored := state.Key{KeyInfo: key.KeyInfo, KEK: key.KEK, Temporary: key.Temporary, Name: []byte(key.Name)}
	if next.PutKey(stored, key.Material) != nil {
		return kmm.ModuleFailure
	}
	m.clearFault(native.Tampered, native.PasswordErasure, native.DamagedKeys)
	return kmm.Done
}

// ErrNoKey means that there is no usable key, so nothing is sent or heard.
var ErrNoKey = errors.New("NO KEY")

// unwrap is the key integrity test, on each use.
func (m *Module) unwrap(key state.Key) (p25.Secret, error) {
	if !m.isLicensed(key.Algorithm) {
		fault := m.note(native.NotLicensed, key.Algorithm.String()+" is not licensed")
		return p25.Secret{}, fmt.Errorf("%w: %w", ErrNoKey, fault)
	}
	material, err := m.state.Unwrap(m.probed(key))
	if err != nil {
		return material, fmt.Errorf("%w: %w", ErrNoKey, m.raise(native.DamagedKeys, damagedKey))
	}
	return material, nil
}

const damagedKey = "a stored key is damaged"

func (m *Module) probed(key state.Key) state.Key {
	key.Wrapped = m.hw.Probe.Touch(selftest.WrappedKey, bytes.Clone(key.Wrapped))
	return key
}

// isIntact tests a stored key, and logs nothing.
func (m *Module) isIntact(s *state.State, key state.Key) bool {
	material, err := s.Unwrap(m.probed(key))
	material.Wipe()
	return err == nil
}
