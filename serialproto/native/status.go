package native

import (
	"bytes"
	"fmt"

	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// Serial is a radio's serial number, which outlasts a reset.
type Serial string

// State is what a module is doing.
type State string

// The states.
const (
	Off         State = "off"
	SelfTest    State = "self-test"
	Locked      State = "locked"
	Operational State = "operational"
	KeyLoading  State = "key-loading"
	Error       State = "error"
	UpdateOnly  State = "update-only"
)

// Status is what a radio says of itself. Outside TLS it is only a claim.
type Status struct {
	Serial   Serial      `json:"serial"`
	Profile  string      `json:"profile"`
	State    State       `json:"state"`
	Identity Fingerprint `json:"identity,omitempty"`
	// Owner is empty in a blank radio.
	Owner Fingerprint `json:"owner,omitempty"`
	Firmware
	Keys   int     `json:"keys"`
	Faults []Fault `json:"faults,omitempty"`
	// Details are for the owner alone.
	*Details
}

// Firmware describes the code that a radio runs.
type Firmware struct {
	Version string `json:"firmware_version"`
	// Package is the hash of its manifest, and empty for the factory image.
	Package string `json:"firmware_package,omitempty"`
	Counter uint64 `json:"security_counter"`
	// Trial is set from an update's end until the new code confirms or fails.
	Trial bool `json:"firmware_on_trial,omitempty"`
	// RolledBack is set if the last update failed its trial boot.
	RolledBack bool `json:"firmware_rolled_back,omitempty"`
}

// Details is the part of a status that strangers do not get.
type Details struct {
	ActiveKeyset p25.Keyset `json:"active_keyset"`
	// Personality is the digest of the personality, or empty with none.
	Personality string `json:"personality_digest,omitempty"`
	Unit
	Config
	Options []Option `json:"options"`
	HasSeed bool     `json:"has_firmware_seed"`
	// Passwords lists those that are set; the module's, once it is not the default.
	Passwords     []Password `json:"passwords,omitempty"`
	ZoneProtected bool       `json:"zone_protected,omitempty"`
	// Assignments counts the groups and individuals whose key overrides the personality's.
	Assignments int `json:"key_assignments,omitempty"`
	// NeedsModuleLogin is set while key services wait for the module password.
	NeedsModuleLogin bool `json:"needs_module_login,omitempty"`
	// Security is nil from a radio of release 0.1.0, which cannot report it.
	Security *Security `json:"security,omitempty"`
}

// Security is what an owner compares with its own records of a radio.
type Security struct {
	// Seed is the firmware seed's name, and empty with no seed.
	Seed string        `json:"firmware_seed_name"`
	RSIs []kmm.RSIItem `json:"rsis"`
	KMF  p25.RSI       `json:"kmf_rsi"`
	Alarms
	// TamperInput is clear where nothing would notice a tamper. Config.Tamper
	// is then off, and cannot be changed.
	TamperInput bool `json:"has_tamper_input"`
	// Sealed says that a copy of the flash gives up no secret.
	Sealed bool `json:"flash_sealed"`
	// Partial is set in update-only where the firmware cannot read the saved
	// state. Only the identity, owner, seed and security counter are then known.
	Partial bool `json:"state_unreadable,omitempty"`
	// Edition is the latest of the personality model's that the firmware knows.
	Edition int `json:"personality_edition,omitempty"`
}

// Alarms are what has happened to a radio since its owner last acknowledged them.
type Alarms struct {
	Tampered        bool `json:"tampered"`
	BackupPowerLost bool `json:"backup_power_lost"`
}

// Unit is what sets one radio apart from others with its personality.
type Unit struct {
	ID    p25.UnitID `json:"unit_id,omitempty"`
	Alias string     `json:"alias,omitempty"`
}

// FillPolicy says what a radio's standard key fill port accepts.
type FillPolicy string

// The policies.
const (
	FillOpen        FillPolicy = "open"
	FillWrappedOnly FillPolicy = "wrapped-only"
	FillOff         FillPolicy = "off"
)

// Config is a module's settings. Changing Tamper or SingleKey erases all keys.
type Config struct {
	FillPort  FillPolicy `json:"fill_port"`
	Tamper    bool       `json:"tamper"`
	SingleKey bool       `json:"single_key"`
	Rekey     bool       `json:"rekey"`
}

func (c Config) String() string {
	return fmt.Sprintf("fill port %s, tamper %s, single key %s, rekeying %s",
		c.FillPort, onOrOff(c.Tamper), onOrOff(c.SingleKey), onOrOff(c.Rekey))
}

func onOrOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

// Option is a licensed option.
type Option string

// The options.
const (
	OptionAES Option = "aes"
	OptionDES Option = "des"
)

// Password is a kind of password.
type Password string

// The kinds.
const (
	UserPassword   Password = "user"
	ZonePassword   Password = "zone"
	ModulePassword Password = "module"
)

// DefaultModulePassword is the module password until it is changed.
const DefaultModulePassword = "0000000000"

// Form is the password's length, and the characters that it may hold.
func (p Password) Form() (length int, alphabet string) {
	const digits = "0123456789"
	switch p {
	case UserPassword:
		return 8, digits
	case ZonePassword:
		return 5, digits
	case ModulePassword:
		return 10, digits + "ABCDEF"
	}
	return 0, ""
}

// Normalize checks a password's form, and returns a copy in upper case.
func (p Password) Normalize(value p25.Secret) (p25.Secret, error) {
	length, alphabet := p.Form()
	if length == 0 {
		return p25.Secret{}, Refuse(Invalid, "there is no %q password; the kinds are user, zone and module", string(p))
	}
	upper := p25.NewSecret(bytes.ToUpper(value.Reveal()))
	if upper.Len() != length || len(bytes.Trim(upper.Reveal(), alphabet)) > 0 {
		upper.Wipe()
		return p25.Secret{}, Refuse(Invalid, "a %s password is %d characters from %s", p, length, alphabet)
	}
	return upper, nil
}

// Programming is one atomic write of a personality.
type Programming struct {
	Image []byte
	Unit  Unit
	// CurrentZone is needed while the radio has a protected zone.
	CurrentZone p25.Secret
	// User and Zone, unless empty, replace the radio's passwords.
	User, Zone p25.Secret
}
