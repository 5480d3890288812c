// Package p25 is the vocabulary that the laptop and the radio share: the
// numbers by which Project 25 names a key, its place and its holder.
//
// A key lives in a [Slot], which is a keyset and a storage location number.
// Calls name it by algorithm and [KeyID] instead, so a receiver finds it
// wherever it is stored.
package p25

import (
	"cmp"
	"fmt"
	"strconv"

	"keywright/internal/secret"
)

// Secret holds a key, seed or password, and prints as [secret].
type Secret = secret.Bytes

// NewSecret takes ownership of b, which Wipe will overwrite.
func NewSecret(b []byte) Secret { return secret.New(b) }

// SLN is a storage location number, also called a CKR.
type SLN uint16

// The ranges that every radio accepts. SLNs between them are valid but
// trouble some radios.
const (
	FirstTEKSLN SLN = 1
	LastTEKSLN  SLN = 4095
	FirstKEKSLN SLN = 61440
)

// IsKEK reports whether the SLN is in the crypto group of key encryption keys.
func (s SLN) IsKEK() bool { return s >= FirstKEKSLN }

// KeyID names a key on the air. It need not be unique.
type KeyID uint16

// Keyset numbers a set of keys, from 1 to 255.
type Keyset uint8

const (
	// ActiveKeyset stands for whichever keyset a radio has active. It is
	// null in JSON and never goes on the wire.
	ActiveKeyset Keyset = 0
	// KEKKeyset holds the key encryption keys.
	KEKKeyset Keyset = 255
)

func (k Keyset) String() string {
	if k == ActiveKeyset {
		return "active"
	}
	return strconv.Itoa(int(k))
}

// MarshalJSON writes ActiveKeyset as null.
func (k Keyset) MarshalJSON() ([]byte, error) {
	if k == ActiveKeyset {
		return []byte("null"), nil
	}
	return strconv.AppendUint(nil, uint64(k), 10), nil
}

// Slot is a key's place in a radio.
type Slot struct {
	Keyset Keyset `json:"keyset"`
	SLN    SLN    `json:"sln"`
}

func (s Slot) String() string {
	if s.Keyset == ActiveKeyset {
		return fmt.Sprintf("SLN/CKR %d of the active keyset", s.SLN)
	}
	return fmt.Sprintf("keyset %d SLN/CKR %d", s.Keyset, s.SLN)
}

// Compare orders slots by keyset, then SLN.
func (s Slot) Compare(other Slot) int {
	return cmp.Or(cmp.Compare(s.Keyset, other.Keyset), cmp.Compare(s.SLN, other.SLN))
}

// KeyInfo is all that an inventory tells of a key.
type KeyInfo struct {
	Keyset    Keyset    `json:"keyset"`
	SLN       SLN       `json:"sln"`
	KeyID     KeyID     `json:"key_id"`
	Algorithm Algorithm `json:"algid"`
}

// Slot is where the key is.
func (k KeyInfo) Slot() Slot { return Slot{Keyset: k.Keyset, SLN: k.SLN} }

// RSI is a radio set identifier: the 24-bit address of key management.
type RSI uint32

// The ranges of RSIs.
const (
	FirstIndividualRSI RSI = 1
	LastIndividualRSI  RSI = 9_999_998
	DefaultKMFRSI      RSI = 9_999_999
	FirstGroupRSI      RSI = 10_000_000
	LastGroupRSI       RSI = 16_777_214
	// AnyRSI is both source and destination in key fill.
	AnyRSI RSI = 0xFFFFFF
)

// IsIndividual reports whether the RSI names one radio.
func (r RSI) IsIndividual() bool { return r >= FirstIndividualRSI && r <= LastIndividualRSI }

// IsGroup reports whether the RSI names a group of radios.
func (r RSI) IsGroup() bool { return r >= FirstGroupRSI && r <= LastGroupRSI }

// MessageNumber counts rekey messages, modulo 65536, against replay.
type MessageNumber uint16

// MNP is the message number period: how far ahead of the last accepted
// number a rekey message may be.
type MNP uint16

// UnitID is a radio's 24-bit address in calls.
type UnitID uint32

// TalkgroupID is a group's address in calls.
type TalkgroupID uint16

// MI is a message indicator: eight bytes that seed the keystream, and a zero.
type MI [9]byte
