package devicefw

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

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
func (m *Module) Keys() Keys { return Keys{m} }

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
	return k.change(kmm.ModifyKeyID, func(next *state.State) kmm.Status {
		if key.KEK {
			key.Keyset = cmp.Or(key.Keyset, p25.KEKKeyset)
		}
		key.Keyset = cmp.Or(key.Keyset, next.Active)
		return k.m.setKey(next, key)
	})
}

// KeyChoice picks a key by its SLN in the active keyset or, where Name is
// set, by algorithm and key ID in any.
type KeyChoice struct {
	SLN  p25.SLN
	Name kmm.KeyName
}

func (c KeyChoice) matches(s *state.State, key state.Key) bool {
	if c.Name != (kmm.KeyName{}) {
		return key.Called() == c.Name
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
}

// ListedKey is a key without its material.
type ListedKey struct {
	p25.KeyInfo
	KEK, Temporary bool
	Name           string
}

// List describes the keys and the rekey settings.
func (k Keys) List() (l Listing, err error) {
	err = k.m.serve(manageKeys, officer, func() error {
		s := k.m.state.Clone()
		l = Listing{k.m.algorithms(), nil, s.Keysets(), s.Active, s.Assignments, s.RSIs, s.KMF}
		for _, key := range s.Keys {
			l.Keys = append(l.Keys, ListedKey{key.KeyInfo, key.KEK, key.Temporary, string(key.Name)})
		}
		return nil
	})
	return l, err
}

func (m *Module) setKey(next *state.State, key Key) kmm.Status {
	others := func(match func(state.Key) bool) int {
		return next.Count(func(k state.Key) bool { return k.Slot() != key.Slot() && match(k) })
	}
	traffic := key.Slot() != otar.TEKSlot && !key.KEK
	switch {
	case !slices.Contains(m.algorithms(), key.Algorithm), !traffic && key.Algorithm != p25.AES256:
		return kmm.BadAlgorithm
	case key.Keyset == p25.ActiveKeyset, key.KEK != key.SLN.IsKEK(), traffic == (key.Keyset == p25.KEKKeyset),
		key.Material.Len() != key.Algorithm.KeySize(), len(key.Name) > kmm.MaxKeyName,
		key.Algorithm.HasParity() && p25.EvenParityByte(key.Material) >= 0:
		return kmm.NotDone
	case !next.HasRoomFor(key.Keyset), others(func(state.Key) bool { return true }) >= m.limits.Keys,
		others(func(k state.Key) bool { return k.Algorithm == key.Algorithm }) >= m.limits.Capacity(key.Algorithm),
		next.Config.SingleKey && traffic && others(func(k state.Key) bool { return k.Keyset == key.Keyset }) > 0:
		return kmm.OutOfMemory
	}
	stored := state.Key{KeyInfo: key.KeyInfo, KEK: key.KEK, Temporary: key.Temporary, Name: []byte(key.Name)}
	if next.StorageSeed == nil || next.PutKey(stored, key.Material) != nil {
		return kmm.ModuleFailure
	}
	m.mended(native.Tampered, native.PasswordErasure, native.DamagedKeys)
	return kmm.Done
}

// ErrNoKey means that there is no usable key, so nothing is sent or heard.
var ErrNoKey = errors.New("NO KEY")

// unwrap is the key integrity test, on each use.
func (m *Module) unwrap(key state.Key) (p25.Secret, error) {
	if !slices.Contains(m.algorithms(), key.Algorithm) {
		return p25.Secret{}, fmt.Errorf("%w: %w", ErrNoKey, m.note(native.NotLicensed, key.Algorithm.String()+" is not licensed"))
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
