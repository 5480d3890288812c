// Package profile describes the kinds of radio that the module can be. A
// profile is a row of data, which the module and the personality checker
// both read.
package profile

import (
	"fmt"
	"slices"

	"keywright/serialproto/p25"
)

// Name names a profile.
type Name string

// The profiles.
const (
	Standard   Name = "standard"
	Banked     Name = "banked"
	Zoned      Name = "zoned"
	Subscriber Name = "subscriber"
	Console    Name = "console"
)

// Need says whether a profile has a password.
type Need uint8

// The needs.
const (
	Absent Need = iota
	Optional
	Required
)

// ZoneSize is the most entries in a zone.
const ZoneSize = 16

// Profile is one row.
type Profile struct {
	Name Name
	// Purpose says in a line what it is for.
	Purpose string
	// Keys is how many it holds in all, and the next two how many of each.
	Keys, AESKeys, DESKeys int
	Keybanks, KeybankSize  int
	NameLength             int
	// Streams is how many channels of the module may be open at once.
	Streams int

	UserPassword, ZonePassword, ModulePassword Need

	// Personality is clear for a module that only encrypts for its host,
	// and so has no calls of its own and no bypass.
	Personality, Trunked, Rekey, Tamper, SingleKey bool
	// ClearOnCipherFault keeps clear channels working after a failed cipher test.
	ClearOnCipherFault bool
	// RetestsDES tests DES again at a change of system, and before a load.
	RetestsDES bool
	// FillSuspendsAll leaves only key messages, status and zeroize during key loading.
	FillSuspendsAll bool
	// UpdateNeedsLogin takes no firmware without the module password, but in update-only.
	UpdateNeedsLogin bool
	// StopsOnLowSupply wipes all RAM at a low main supply, and waits for a power-up.
	StopsOnLowSupply bool
	// ReceivesInBank decrypts only with keys of the selected system's keybank.
	ReceivesInBank bool
	// HearsDigitalWhenPrivate plays unencrypted digital calls on any private entry.
	HearsDigitalWhenPrivate bool
	// The panel's cues: the key's index after NO KEY, a tone before a zeroize,
	// and a beep or a message after a good power-up.
	NumbersNoKey, WarnsOfZeroize, BeepsAtPowerUp, ShowsTestPassed bool
	// ZeroizeButton is held with Clear to erase the keys.
	ZeroizeButton string
}

var profiles = []Profile{
	{
		Purpose: "For most radios: trunked and conventional, AES-256 or DES, and optional passwords.",
		Name:    Standard, Keys: 1024, AESKeys: 1024, DESKeys: 1024,
		Keybanks: 8, KeybankSize: 128, NameLength: 32, Streams: 8,
		UserPassword: Optional, ZonePassword: Optional,
		Personality: true, Trunked: true, Rekey: true, Tamper: true, ZeroizeButton: "emergency",
	},
	{
		Purpose: "For older trunked radios: DES only, in banks of 7 keys, with names of 8 characters.",
		Name:    Banked, Keys: 56, DESKeys: 56,
		Keybanks: 8, KeybankSize: 7, NameLength: 8, Streams: 8,
		Personality: true, Trunked: true, ZeroizeButton: "option",
		ClearOnCipherFault: true, RetestsDES: true, ReceivesInBank: true,
		NumbersNoKey: true, WarnsOfZeroize: true, BeepsAtPowerUp: true,
	},
	{
		Purpose: "For conventional radios whose user must give a password. It has no trunking.",
		Name:    Zoned, Keys: 96, AESKeys: 48, DESKeys: 48,
		Keybanks: 1, KeybankSize: 96, NameLength: 32, Streams: 8,
		UserPassword: Required, ZonePassword: Optional,
		Personality: true, ZeroizeButton: "emergency",
		FillSuspendsAll: true, HearsDigitalWhenPrivate: true, ShowsTestPassed: true,
	},
	{
		Purpose: "For radios like the standard one whose keys wait for a module password.",
		Name:    Subscriber, Keys: 1024, AESKeys: 1024, DESKeys: 1024,
		Keybanks: 8, KeybankSize: 128, NameLength: 32, Streams: 8,
		ModulePassword: Required,
		Personality:    true, Trunked: true, Rekey: true, Tamper: true, SingleKey: true, ZeroizeButton: "emergency",
		FillSuspendsAll: true,
	},
	{
		Purpose: "For a dispatch console's encryption module, which takes no personality.",
		Name:    Console, Keys: 1024, AESKeys: 1024, DESKeys: 1024,
		NameLength: 32, Streams: 60,
		ModulePassword: Required,
		Rekey:          true, Tamper: true, SingleKey: true, ZeroizeButton: "emergency",
		FillSuspendsAll: true, UpdateNeedsLogin: true, StopsOnLowSupply: true,
	},
}

// Names lists the profiles, the default first.
func Names() (names []Name) {
	for _, p := range profiles {
		names = append(names, p.Name)
	}
	return names
}

// Lookup returns a profile's row.
func Lookup(name Name) (Profile, error) {
	i := slices.Index(Names(), name)
	if i < 0 {
		return Profile{}, fmt.Errorf("there is no profile %q; choose one of %v", string(name), Names())
	}
	return profiles[i], nil
}

// Capacity is how many keys of an algorithm the profile holds.
func (p Profile) Capacity(algorithm p25.Algorithm) int {
	switch algorithm {
	case p25.AES256:
		return p.AESKeys
	case p25.DES:
		return p.DESKeys
	}
	return 0
}
