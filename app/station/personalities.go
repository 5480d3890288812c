package station

import (
	"context"

	"keywright/app/station/internal/ops/programming"
	"keywright/app/station/internal/ops/reporting"
	"keywright/personality"
	"keywright/personality/model"
	"keywright/store"
)

// SavePersonalityWith keeps a valid personality as its latest revision, unless it is that already. Where that
// changes a shared system, it shows what changes in each personality, and saves all of them or none.
func (s *Station) SavePersonalityWith(o Officer, d *personality.Document, options SaveOptions) (Saved, error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return Saved{}, err
	}
	return programming.SavePersonality(s.env(), o, d, options)
}

// DuplicatePersonality saves a copy under another name. It shares the systems that the original shares.
func (s *Station) DuplicatePersonality(name, copyName string) (store.Revision, error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return store.Revision{}, err
	}
	return programming.DuplicatePersonality(s.env(), name, copyName)
}

// RenamePersonality also changes the plans that name it.
func (s *Station) RenamePersonality(o Officer, name, newName string) (store.Revision, error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return store.Revision{}, err
	}
	return programming.RenamePersonality(s.env(), o, name, newName)
}

// DeletePersonality ends one that no radio in use has in its plan. Its revisions stay.
func (s *Station) DeletePersonality(o Officer, name string) error {
	if err := s.Allow(MayPlanFleet); err != nil {
		return err
	}
	return programming.DeletePersonality(s.env(), o, name)
}

// SecureEntries lists a personality's private entries, with their keys and the radios whose plan lacks those.
func (s *Station) SecureEntries(p *model.Personality) ([]SecureEntry, error) {
	return programming.SecureEntries(s.env(), p)
}

// ComparePersonality reads a radio's personality, and says what writing another would change.
func (s *Station) ComparePersonality(ctx context.Context, t Target, d *personality.Document) (Comparison, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return Comparison{}, err
	}
	return programming.ComparePersonality(ctx, s.env(), t, d)
}

// HasRevision reports whether a radio was last seen with all of a revision that its firmware takes.
func HasRevision(radio store.Radio, r store.Revision) bool { return programming.HasRevision(radio, r) }

// SharedSystems lists those of a vault's revisions, by name.
func SharedSystems(revisions []store.Revision) []SharedSystem {
	return programming.SharedSystems(revisions)
}

// ExportProgrammingSheet lays a whole personality out in PDF or xlsx, for a technician to enter in CPS.
func ExportProgrammingSheet(p *model.Personality, sheet ProgrammingSheet) ([]byte, error) {
	return reporting.ExportProgrammingSheet(p, sheet)
}

// ProgrammingSheet says how to make one.
type ProgrammingSheet = reporting.ProgrammingSheet

// SaveOptions shape the saving of a personality.
type SaveOptions = programming.SaveOptions

// Saved is a personality's latest revision, after a save.
type Saved = programming.Saved

// SharedSystem is a system, and the personalities that share it.
type SharedSystem = programming.SharedSystem

// SecureEntry is a private entry, and what it depends on.
type SecureEntry = programming.SecureEntry

// Comparison is how a radio differs from a personality.
type Comparison = programming.Comparison
