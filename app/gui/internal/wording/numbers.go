package wording

import (
	"cmp"
	"fmt"

	"keywright/app/gui/internal/ui"
	"keywright/serialproto/p25"
)

// The labels of numbers that go by more than one name.
const (
	// SLNLabel has the standard's name for a key's place in a radio, and Motorola's.
	SLNLabel = "SLN/CKR"
	// RadioIDLabel is what the standard calls a unit ID.
	RadioIDLabel = "Radio ID"
)

// SLN is such as "SLN/CKR 17", for a sentence.
func SLN(sln p25.SLN) string { return fmt.Sprint(SLNLabel, " ", sln) }

// KeyID is such as "6673 (0x1A11)", since radios' software shows hex.
func KeyID(id p25.KeyID) string { return fmt.Sprintf("%d (0x%04X)", id, uint16(id)) }

// KeyIDCol is a list's column of key IDs. It needs about twice the width of a plain number.
func KeyIDCol[T any](share float32, id func(T) p25.KeyID) ui.Field[T] {
	field := ui.Col("Key ID", share, func(item T) string { return KeyID(id(item)) })
	field.Order = func(a, b T) int { return cmp.Compare(id(a), id(b)) }
	return field
}
