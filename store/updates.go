package store

import "keywright/firmware"

// Build is a firmware package, as a radio's record names it.
type Build struct {
	Version firmware.Version `json:"version"`
	// Package is empty for what release 0.1.0 pushed.
	Package firmware.Hash `json:"package,omitempty"`
}

// Updates is what a radio's record keeps of its firmware, beside the last
// package that it confirmed.
type Updates struct {
	// Sent is set from the start of a push until the radio shows its outcome.
	Sent *Sending `json:"sent,omitempty"`
	// Copy is the hash that the radio reports for that last package, where a
	// rollback signed it again.
	Copy firmware.Hash `json:"copy,omitempty"`
	// Former is the last good build before it.
	Former Build `json:"former,omitzero"`
	// SetAside failed their trial, kept stopping, or were left on purpose.
	SetAside []Build `json:"set_aside,omitempty"`
}

// Sending is a push whose outcome is not known yet.
type Sending struct {
	Build
	// As is the hash that the radio will report.
	As firmware.Hash `json:"as"`
	// Counter is what the radio's will be, and Before what it was.
	Counter firmware.Counter `json:"security_counter"`
	Before  firmware.Counter `json:"security_counter_before"`
	// Abandons is set where what it replaces is to be set aside.
	Abandons bool `json:"abandons,omitempty"`
}
