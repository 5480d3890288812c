package station

import (
	"context"

	"keywright/app/station/internal/ops/fleet"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
)

// This file is the taking over of a fleet that is in service, and its upkeep.

// Declared is the verdict on a key that is there only on an officer's word. It is no difference, and no check.
const Declared = audit.Declared

type (
	// Adoption says which radios hold their planned keys already, from another loader.
	Adoption = fleet.Adoption
	// Adopted is what an adoption changed.
	Adopted = fleet.Adopted
	// UnknownKey is a key that radios hold and the vault lacks, and what is decided about it.
	UnknownKey = keyring.Unknown
	// KeyDecision is what becomes of such a key, in the whole fleet.
	KeyDecision = fleet.KeyDecision
	// UnknownPolicy is what a sync does with one that is undecided. With none, it asks.
	UnknownPolicy = keyring.UnknownPolicy
	// Replacement takes a radio out of service, and may have a spare stand in.
	Replacement = fleet.Replacement
	// Replaced is the records after a replacement or a return.
	Replaced = fleet.Replaced
)

// The policies.
const (
	KeepUnknown  = keyring.KeepUnknown
	EraseUnknown = keyring.EraseUnknown
)

// Adopt records radios' planned keys as declared, for all of them or none.
func (s *Station) Adopt(adoption Adoption) (Adopted, error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return Adopted{}, err
	}
	return fleet.Adopt(s.env(), adoption)
}

// SignOff records the officer's word that a console, a recorder or a key loader has what is called for now.
func (s *Station) SignOff(o Officer, name string) (Audit, error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return Audit{}, err
	}
	return fleet.SignOff(s.env(), o, name)
}

// UnknownKeys lists the keys that radios hold and the vault lacks, by SLN.
func (s *Station) UnknownKeys() ([]UnknownKey, error) { return fleet.UnknownKeys(s.env()) }

// DecideKeys takes all the decisions or none.
func (s *Station) DecideKeys(o Officer, decisions ...KeyDecision) error {
	if err := s.Allow(MayPlanFleet); err != nil {
		return err
	}
	return fleet.DecideKeys(s.env(), o, decisions...)
}

// ReplaceRadio sends a radio for repair, and has a spare stand in.
func (s *Station) ReplaceRadio(ctx context.Context, order Replacement) (Replaced, error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return Replaced{}, err
	}
	return fleet.ReplaceRadio(ctx, s.env(), order)
}

// ReturnRadio puts a repaired radio back in service, and its spare back on the shelf.
func (s *Station) ReturnRadio(name string) (Replaced, error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return Replaced{}, err
	}
	return fleet.ReturnRadio(s.env(), name)
}
