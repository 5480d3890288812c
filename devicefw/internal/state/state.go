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

	// KeysetAlgorithms is what a host has declared its keysets to hold.
	KeysetAlgorithms map[p25.Keyset]p25.Algorithm `json:"keyset_algorithms,omitempty"`
	// Alarms are those that the owner has not acknowledged.
	Alarms native.Alarms `json:"alarms,omitzero"`
	// BeforeUpdate is what new firmware must match in its trial.
	BeforeUpdate *Fitness `json:"before_update,omitempty"`

	Passwords   map[native.Password]Password `json:"passwords"`
	Personality Personality                  `json:"personality"`
}

// Fitness counts what the firmware can use of the saved state. New firmware passes its trial boot only
// if it can use as much as the old.
type Fitness struct {
	// Package is the update whose trial boot this is for.
	Package     firmware.Hash `json:"package"`
	Keys        int           `json:"keys"`
	Passwords   int           `json:"passwords"`
	Owner       bool          `json:"owner"`
	Seed        bool          `json:"seed"`
	Personality bool          `json:"personality"`
	Options     bool          `json:"options"`
}

// Lacks names the first thing that could be used before and cannot now, if any.
func (f Fitness) Lacks(before Fitness) string {
	switch {
	case f.Keys < before.Keys:
		return "keys"
	case f.Passwords < before.Passwords:
		return "passwords"
	case before.Owner && !f.Owner:
		return "identity and owner"
	case before.Seed && !f.Seed:
		return "firmware seed"
	case before.Personality && !f.Personality:
		return "personality"
	case before.Options && !f.Options:
		return "licensed options"
	}
	return ""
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
	s := &State{Config: config, Active: 1}
	s.ResetRekeying()
	return s.Clone()
}

// ResetRekeying forgets RSIs, message numbers and the KMF.
func (s *State) ResetRekeying() {
	s.RSIs = []kmm.RSIItem{{RSI: p25.FirstIndividualRSI}}
	s.KMF = kmm.Config{KMF: p25.DefaultKMFRSI, MNP: 1000}
	s.KMFSet = false
}

// Clone returns a draft that can be changed freely.
func (s *State) Clone() *State {
	c := *s
	c.Keys = slices.Clone(s.Keys)
	c.Assignments = slices.Clone(s.Assignments)
	c.RSIs = slices.Clone(s.RSIs)
	// Collect, unlike Clone, never returns a nil map.
	c.KeysetNames = maps.Collect(maps.All(s.KeysetNames))
	c.KeysetAlgorithms = maps.Collect(maps.All(s.KeysetAlgorithms))
	c.Passwords = maps.Collect(maps.All(s.Passwords))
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
	wipeUnlessShared(s.Identity, next.Identity)
	wipeUnlessShared(s.FirmwareSeed, next.FirmwareSeed)
	wipeUnlessShared(s.StorageSeed, next.StorageSeed)
}

func wipeUnlessShared(old, kept []byte) {
	shared := len(old) > 0 && len(kept) > 0 && &old[0] == &kept[0]
	if !shared {
		clear(old)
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
		bothIndividual := item.RSI.IsIndividual() && change.New.IsIndividual()
		return item.RSI == change.Old || item.RSI == change.New || bothIndividual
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
	s.KMF = config
	s.KMFSet = true
	return kmm.Done
}
