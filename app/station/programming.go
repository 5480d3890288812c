package station

import (
	"context"

	"keywright/app/station/internal/ops/programming"
	"keywright/firmware"
	"keywright/personality"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// SignRelease is SignFirmware for an officer.
func (s *Station) SignRelease(o Officer, release firmware.Release) (*firmware.Package, error) {
	if err := s.Allow(MayProgramRadios); err != nil {
		return nil, err
	}
	return programming.SignRelease(s.env(), o, release)
}

// VerifyFirmware checks a package against the fleet's seed.
func (s *Station) VerifyFirmware(p *firmware.Package) error {
	if err := s.Allow(MayKeyRadios); err != nil {
		return err
	}
	return programming.VerifyFirmware(s.env(), p)
}

// AddFirmware verifies a package, and keeps it in the library.
func (s *Station) AddFirmware(p *firmware.Package) error {
	if err := s.Allow(MayPlanFleet); err != nil {
		return err
	}
	return programming.AddFirmware(s.env(), p)
}

// Library lists the vault's packages, oldest first.
func (s *Station) Library() ([]store.PackageInfo, error) { return programming.Library(s.env()) }

// Firmware returns the library's newest package of a version for a profile, or that whose hash starts with the
// given text.
func (s *Station) Firmware(versionOrHash string, kind profile.Name) (*firmware.Package, error) {
	return programming.Firmware(s.env(), versionOrHash, kind)
}

// RemoveFirmware takes a package out of the library.
func (s *Station) RemoveFirmware(o Officer, p *firmware.Package) error {
	if err := s.Allow(MayPlanFleet); err != nil {
		return err
	}
	return programming.RemoveFirmware(s.env(), o, p)
}

// Login presents a password over the cable, and keeps it in the vault if it is right.
func (s *Station) Login(ctx context.Context, t Target, kind native.Password, value p25.Secret) error {
	if err := s.Allow(MayKeyRadios); err != nil {
		return err
	}
	return programming.Login(ctx, s.env(), t, kind, value)
}

// SetPassword changes a radio's password now, and keeps it in the vault.
func (s *Station) SetPassword(ctx context.Context, t Target, kind native.Password, value p25.Secret) error {
	if err := s.Allow(MayProgramRadios); err != nil {
		return err
	}
	return programming.SetPassword(ctx, s.env(), t, kind, value)
}

// PlanPassword keeps a user or zone password for the radio's next personality write, which a sync then makes.
func (s *Station) PlanPassword(name string, kind native.Password, value p25.Secret) error {
	if err := s.Allow(MayProgramRadios); err != nil {
		return err
	}
	return programming.PlanPassword(s.env(), name, kind, value)
}

// RevealPassword returns the password that a radio has, and any other that it will get, to hand to its user.
func (s *Station) RevealPassword(name string, kind native.Password) (held, pending p25.Secret, err error) {
	return programming.RevealPassword(s.env(), name, kind)
}

// ReadPersonality reads a radio's personality.
func (s *Station) ReadPersonality(ctx context.Context, t Target) (*model.Personality, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return nil, err
	}
	return programming.ReadPersonality(ctx, s.env(), t)
}

// WritePersonality shows the officer what would change, then writes the personality with the radio's own unit ID,
// alias and passwords, and reads it back.
func (s *Station) WritePersonality(ctx context.Context, t Target, d *personality.Document) (Written, error) {
	if err := s.Allow(MayProgramRadios); err != nil {
		return Written{}, err
	}
	return programming.WritePersonality(ctx, s.env(), t, d)
}

// PushFirmware installs a package, and returns only when the new firmware has confirmed its trial boot.
func (s *Station) PushFirmware(ctx context.Context, t Target, p *firmware.Package) (Pushed, error) {
	if err := s.Allow(MayProgramRadios); err != nil {
		return Pushed{}, err
	}
	return programming.PushFirmware(ctx, s.env(), t, p)
}

// Recover has a radio that is switched off start its factory image, in update-only, when it is switched on.
func (s *Station) Recover(ctx context.Context, t Target) (Info, error) {
	if err := s.Allow(MayProgramRadios); err != nil {
		return Info{}, err
	}
	return programming.Recover(ctx, s.env(), t)
}

// Revisions lists a personality's revisions, or with "" those of all, oldest first.
func (s *Station) Revisions(name string) ([]store.Revision, error) {
	return programming.Revisions(s.env(), name)
}

// Personality opens a revision, or with number 0 the latest.
func (s *Station) Personality(name string, number int) (*personality.Document, error) {
	return programming.Personality(s.env(), name, number)
}

// CheckPersonality reports every fault, and warns of keys that the vault lacks, has retired, or that are unwise.
func (s *Station) CheckPersonality(d *personality.Document) (model.Findings, error) {
	return programming.CheckPersonality(s.env(), d)
}

// SavePersonality is SavePersonalityWith with nobody to ask, so it declines to change a shared system.
func (s *Station) SavePersonality(d *personality.Document, note string) (saved store.Revision, err error) {
	result, err := s.SavePersonalityWith(Officer{}, d, SaveOptions{Note: note})
	return result.Revision, err
}

// RollBackFirmware installs a package that the radio's security counter may refuse, and keeps its keys.
func (s *Station) RollBackFirmware(ctx context.Context, t Target, p *firmware.Package) (Pushed, error) {
	if err := s.Allow(MayProgramRadios); err != nil {
		return Pushed{}, err
	}
	return programming.RollBackFirmware(ctx, s.env(), t, p)
}

// ReplaceSeed gives the fleet a new firmware seed, and signs the library again.
func (s *Station) ReplaceSeed(o Officer) error {
	if err := s.Allow(MayProgramRadios); err != nil {
		return err
	}
	return programming.ReplaceSeed(s.env(), o)
}

// GiveSeed gives a radio the fleet's present firmware seed.
func (s *Station) GiveSeed(ctx context.Context, t Target) error {
	if err := s.Allow(MayProgramRadios); err != nil {
		return err
	}
	return programming.GiveSeed(ctx, s.env(), t)
}

// EraseSeed makes a radio refuse all updates, in the maintenance role.
func (s *Station) EraseSeed(ctx context.Context, t Target) error {
	if err := s.Allow(MayProgramRadios); err != nil {
		return err
	}
	return programming.EraseSeed(ctx, s.env(), t)
}

// SelfTest has a radio run its power-up tests, and fails if any does.
func (s *Station) SelfTest(ctx context.Context, t Target) ([]native.TestResult, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return nil, err
	}
	return programming.SelfTest(ctx, s.env(), t)
}

// ErrorLog reads a Keywright radio's error log, whoever owns it.
func (s *Station) ErrorLog(ctx context.Context, t Target) ([]native.LoggedFault, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return nil, err
	}
	return programming.ErrorLog(ctx, s.env(), t)
}

// ClearErrorLog empties a radio's error log, and keeps a copy in the audit log.
func (s *Station) ClearErrorLog(ctx context.Context, t Target) error {
	if err := s.Allow(MayProgramRadios); err != nil {
		return err
	}
	return programming.ClearErrorLog(ctx, s.env(), t)
}

// Configure applies any change, and returns the settings as they then are.
func (s *Station) Configure(ctx context.Context, t Target, change ConfigChange) (native.Config, error) {
	if err := s.Allow(MayProgramRadios); err != nil {
		return native.Config{}, err
	}
	return programming.Configure(ctx, s.env(), t, change)
}

// SetOptions replaces a radio's licensed options, in the maintenance role.
func (s *Station) SetOptions(ctx context.Context, t Target, options []native.Option) error {
	if err := s.Allow(MayProgramRadios); err != nil {
		return err
	}
	return programming.SetOptions(ctx, s.env(), t, options)
}

// Info is a radio's status, and what the vault knows it as.
type Info = programming.Info

// Fact is a label and its value.
type Fact = programming.Fact

// GeneratePassword makes a random password of a kind.
func GeneratePassword(kind native.Password) p25.Secret { return programming.GeneratePassword(kind) }

// Written is the result of a personality write.
type Written = programming.Written

// Pushed is the result of a firmware update.
type Pushed = programming.Pushed

// TrafficKeys is what a personality's check needs to know of the vault.
func TrafficKeys(keys []store.Key) []personality.VaultKey { return programming.TrafficKeys(keys) }

// ConfigChange edits a module's settings.
type ConfigChange = programming.ConfigChange

// PushToCables finds the radio on each port, asks once, and then pushes to all of them at the same time.
func (s *Station) PushToCables(ctx context.Context, o Officer, push CablePush) ([]CablePushed, error) {
	if err := s.Allow(MayProgramRadios); err != nil {
		return nil, err
	}
	return programming.PushToCables(ctx, s.env(), o, push)
}

// CablePush says what to install, and where.
type CablePush = programming.CablePush

// CablePushed is the outcome on one cable.
type CablePushed = programming.CablePushed

// RadioFirmware is what a radio last ran, beside what it could.
type RadioFirmware = programming.RadioFirmware

// FirmwareStatus is how a radio's firmware compares with its plan and the library.
type FirmwareStatus = programming.FirmwareStatus

// The statuses. The first that holds is the radio's.
const (
	FirmwareUnknown = programming.FirmwareUnknown
	FirmwareOffPlan = programming.FirmwareOffPlan
	FirmwareBehind  = programming.FirmwareBehind
	FirmwareCurrent = programming.FirmwareCurrent
)

// FleetFirmware compares each Keywright radio in use with the library.
func FleetFirmware(radios []store.Radio, library []store.PackageInfo) []RadioFirmware {
	return programming.FleetFirmware(radios, library)
}
