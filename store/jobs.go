package store

import (
	"time"

	"keywright/serialproto/p25"
)

// Method is how a fleet goes from its present keys to their successors.
type Method string

// The methods.
const (
	// ByCable loads the idle keyset at one visit, and changes over at a second.
	ByCable Method = "cable"
	// ByDate loads the idle keyset, which users then choose on a date.
	ByDate Method = "date"
	// AtOnce replaces each key in its place.
	AtOnce Method = "at-once"
)

// Schedule is what the officer chose at the start of a rotation. It is zero
// for one that began under format 3 or earlier, which goes by cable.
type Schedule struct {
	// Number counts the vault's rotations from 1. It is 0 with ForLoss, which is part of the loss's job.
	Number  int    `json:"number,omitempty"`
	ForLoss bool   `json:"for_loss,omitempty"`
	Method  Method `json:"method,omitempty"`
	// On is when users are to choose keyset Choose, for the method ByDate.
	On     time.Time  `json:"on,omitzero"`
	Choose p25.Keyset `json:"choose_keyset,omitzero"`
}

// AcceptedRisk is an officer's decision to keep using a key that a lost radio held.
type AcceptedRisk struct {
	// Loss is the loss's number, and Radio the radio's name at the time.
	Loss   int       `json:"loss"`
	Radio  string    `json:"radio"`
	Reason string    `json:"reason"`
	By     string    `json:"by"`
	At     time.Time `json:"at"`
}

// JobNote is what an officer has added to a job. The job itself follows from the keys and radios.
type JobNote struct {
	Due time.Time `json:"due,omitzero"`
	// Closed is when the officer closed it, and Exceptions the radios that it had not reached.
	Closed     time.Time `json:"closed,omitzero"`
	Exceptions []string  `json:"exceptions,omitempty"`
	// Ticked has the items of its checklist that are done, by their IDs.
	Ticked map[string]Tick `json:"ticked,omitempty"`
}

// Tick is when an item of a checklist was done, and who said so.
type Tick struct {
	At time.Time `json:"at"`
	By string    `json:"by"`
}

// JobNotes has each job's note, by the job's ID.
const JobNotes Setting[map[string]JobNote] = "job notes"

// KeyIDRange is the key IDs that a vault may generate. The zero value is all.
type KeyIDRange struct {
	Low  p25.KeyID `json:"low"`
	High p25.KeyID `json:"high"`
}

// OwnKeyIDs is the vault's range.
const OwnKeyIDs Setting[KeyIDRange] = "key ID range"
