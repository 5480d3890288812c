package station

import (
	"context"

	"keywright/app/station/internal/ops/keying"
	"keywright/app/station/internal/ops/programming"
	"keywright/app/station/internal/visit"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// AuditRadio checks an attached radio, and keeps the result.
func (s *Station) AuditRadio(ctx context.Context, t Target) (Audit, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return Audit{}, err
	}
	return keying.AuditRadio(ctx, s.env(), t)
}

// Enroll makes a radio this vault's, under a name.
func (s *Station) Enroll(ctx context.Context, t Target, name string) (store.Radio, error) {
	if err := s.Allow(MayProgramRadios); err != nil {
		return store.Radio{}, err
	}
	return keying.Enroll(ctx, s.env(), t, name)
}

// EraseKeys empties slots in one exchange.
func (s *Station) EraseKeys(ctx context.Context, t Target, slots ...p25.Slot) ([]keyloader.Erasure, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return nil, err
	}
	return keying.EraseKeys(ctx, s.env(), t, slots...)
}

// Zeroize erases all of a radio's keys.
func (s *Station) Zeroize(ctx context.Context, t Target) error {
	if err := s.Allow(MayKeyRadios); err != nil {
		return err
	}
	return keying.Zeroize(ctx, s.env(), t)
}

// ZeroizeFully also erases the rekey settings and the module password.
func (s *Station) ZeroizeFully(ctx context.Context, t Target) error {
	if err := s.Allow(MayProgramRadios); err != nil {
		return err
	}
	return keying.ZeroizeFully(ctx, s.env(), t)
}

// Reset makes a Keywright radio blank, whoever owns it.
func (s *Station) Reset(ctx context.Context, t Target) error {
	if err := s.Allow(MayProgramRadios); err != nil {
		return err
	}
	return keying.Reset(ctx, s.env(), t)
}

// Info reads a radio's status, and changes nothing.
func (s *Station) Info(ctx context.Context, t Target) (Info, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return Info{}, err
	}
	return programming.ReadInfo(ctx, s.env(), t)
}

// Inventory lists the keys in a radio, and brings its record up to date.
func (s *Station) Inventory(ctx context.Context, t Target) ([]p25.KeyInfo, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return nil, err
	}
	return keying.Inventory(ctx, s.env(), t)
}

// Keysets lists a radio's keysets.
func (s *Station) Keysets(ctx context.Context, t Target) ([]Keyset, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return nil, err
	}
	return keying.Keysets(ctx, s.env(), t)
}

// Changeover makes another keyset active, and brings along the planned keys that were not rotated.
func (s *Station) Changeover(ctx context.Context, t Target, to p25.Keyset) error {
	if err := s.Allow(MayKeyRadios); err != nil {
		return err
	}
	return keying.Changeover(ctx, s.env(), t, to)
}

// LoadKeys loads keys in one exchange, and checks them.
func (s *Station) LoadKeys(ctx context.Context, t Target, load Load) ([]KeyResult, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return nil, err
	}
	return keying.LoadKeys(ctx, s.env(), t, load)
}

// Sync shows the officer a radio's distance from its plan, closes it, and audits the result.
func (s *Station) Sync(ctx context.Context, t Target, dryRun bool) (Synced, error) {
	return s.SyncWith(ctx, t, SyncOptions{DryRun: dryRun})
}

// SyncOptions shape one radio's sync.
type SyncOptions = keying.SyncOptions

// SyncWith is Sync, with all of its options.
func (s *Station) SyncWith(ctx context.Context, t Target, options SyncOptions) (Synced, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return Synced{}, err
	}
	return keying.Sync(ctx, s.env(), t, options)
}

// ErrKeyFillLink means that an operation needs the native link, and the port has another.
var ErrKeyFillLink = visit.ErrKeyFillLink

// ErrUnknownRadio means that an operation needs a radio's record, and the radio was not recognised.
var ErrUnknownRadio = visit.ErrUnknown

// CheckResult is how one link of the chain stands.
type CheckResult = keying.CheckResult

// The results.
const (
	CheckPassed  = keying.CheckPassed
	CheckLimited = keying.CheckLimited
	CheckFailed  = keying.CheckFailed
)

// Check is one link of the chain from the laptop to a radio's keys.
type Check = keying.Check

// Checkup is the doctor's report.
type Checkup = keying.Checkup

// Keyset describes one of a radio's keysets.
type Keyset = keying.Keyset

// Load says which keys go into a radio, and how.
type Load = keying.Load

// Unchanged is the result of a key that Load.Changed skipped.
const Unchanged = keying.Unchanged

// KeyResult is what became of one key.
type KeyResult = keying.KeyResult

// Synced is a radio's distance from its plan, before a sync and after.
type Synced = keying.Synced
