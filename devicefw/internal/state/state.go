// Package state is all that the module keeps in its main flash record, which
// is saved whole so that any change to it is atomic.
package state

import (
	"maps"
	"slices"

	"keywright/firmware"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// State's byte slices are replaced and never changed, so clones share them.
type State struct {
	Identity     []byte             `json:"identity"`
	Owner        native.Fingerprint `json:"owner"`
	FirmwareSeed []byte             `json:"firmware_seed"`
	// Counter is a second copy of the boot record's security counter.
	Counter firmware.Counter `json:"counter,omitempty"`
	// Options is nil in a radio that has them all.
	Options *Options      `json:"options"`
	Config  native.Config `json:"config"`

	// StorageSeed makes the key under which Keys are wrapped.
	StorageSeed []byte                `json:"storage_seed"`
	Keys        []Key                 `json:"keys"`
	Active      p25.Keyset            `json:"active"`
	KeysetNames map[p25.Keyset][]byte `json:"keyset_names"`
	Assignments []kmm.Assignment      `json:"assignments"`

	RSIs   []kmm.RSIItem `json:"rsis"`
	KMF    kmm.Config    `json:"kmf"`
	KMFSet bool          `json:"kmf_set"`

	Passwords   map[native.Password]Password `json:"passwords"`
	Personality Personality                  `json:"personality"`
}

// Options is the licensed options, with checks that bind them to one radio.
type Options struct {
	Record []byte `json:"record"`
	CRC    uint32 `json:"crc"`
	MAC    []byte `json:"mac"`
}

// Password is a salted hash, or none, and its count of wrong tries in a row.
type Password struct {
	Salt       []byte `json:"salt"`
	Hash       []byte `json:"hash"`
	Iterations int    `json:"iterations"`
	Wrong      int    `json:"wrong"`
}

// Personality says which of two areas holds the image.
type Personality struct {
	Area int         `json:"area"`
	Size int         `json:"size"`
	Unit native.Unit `json:"unit"`
	// Protected is kept here so that damage to the image lifts no protection.
	Protected bool `json:"protected"`
}

// Blank is the state of a new radio.
func Blank(config native.Config) *State {
	s := &State{Config: config, Active: 1, KeysetNames: map[p25.Keyset][]byte{}, Passwords: map[native.Password]Password{}}
	s.ResetRekeying()
	return s
}

// ResetRekeying forgets RSIs, message numbers and the KMF.
func (s *State) ResetRekeying() {
	s.RSIs, s.KMF = []kmm.RSIItem{{RSI: p25.FirstIndividualRSI}}, kmm.Config{KMF: p25.DefaultKMFRSI, MNP: 1000}
	s.KMFSet = false
}

// Clone returns a draft that can be changed freely.
func (s *State) Clone() *State {
	c := *s
	c.Keys, c.Assignments, c.RSIs = slices.Clone(s.Keys), slices.Clone(s.Assignments), slices.Clone(s.RSIs)
	c.KeysetNames, c.Passwords = map[p25.Keyset][]byte{}, map[native.Password]Password{}
	maps.Copy(c.KeysetNames, s.KeysetNames)
	maps.Copy(c.Passwords, s.Passwords)
	return &c
}

// Durable returns the state without what is held in RAM only.
func (s *State) Durable() *State {
	c := s.Clone()
	c.DeleteKeys(func(k Key) bool { return k.Temporary })
	return c
}

// WipeReplaced overwrites the secrets that next no longer shares.
func (s *State) WipeReplaced(next *State) {
	for _, pair := range [][2][]byte{{s.Identity, next.Identity}, {s.FirmwareSeed, next.FirmwareSeed}, {s.StorageSeed, next.StorageSeed}} {
		if old, kept := pair[0], pair[1]; len(old) > 0 && (len(kept) == 0 || &old[0] != &kept[0]) {
			clear(old)
		}
	}
}

// IndividualRSI is the radio's own address, or 0.
func (s *State) IndividualRSI() p25.RSI {
	for _, item := range s.RSIs {
		if item.RSI.IsIndividual() {
			return item.RSI
		}
	}
	return 0
}

// ChangeRSI keeps one individual RSI, and a few group RSIs.
func (s *State) ChangeRSI(change kmm.RSIChange) kmm.Status {
	const maxRSIs = 17
	index := func(rsi p25.RSI) int {
		return slices.IndexFunc(s.RSIs, func(item kmm.RSIItem) bool { return item.RSI == rsi })
	}
	switch {
	case change.Check() != nil:
		return kmm.NotDone
	case change.Old != 0 && index(change.Old) < 0:
		return kmm.NoSuchItem
	case change.Old == 0 && change.New.IsGroup() && len(s.RSIs) >= maxRSIs:
		return kmm.OutOfMemory
	}
	s.RSIs = slices.DeleteFunc(s.RSIs, func(item kmm.RSIItem) bool {
		return item.RSI == change.Old || item.RSI == change.New || item.RSI.IsIndividual() && change.New.IsIndividual()
	})
	if change.New != 0 {
		s.RSIs = append(s.RSIs, kmm.RSIItem{RSI: change.New, Number: change.Number})
	}
	return kmm.Done
}

// SetKMF sets who may rekey the radio.
func (s *State) SetKMF(config kmm.Config) kmm.Status {
	if config.KMF == 0 || config.KMF > p25.DefaultKMFRSI {
		return kmm.NotDone
	}
	s.KMF, s.KMFSet = config, true
	return kmm.Done
}
