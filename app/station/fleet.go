package station

import (
	"keywright/app/station/internal/ops/fleet"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/roster"
	"keywright/store"
)

type (
	// Audit compares a radio with its plan or, in whatever is not planned, with
	// what this vault last put in it.
	Audit = audit.Audit
	// KeyFinding is the verdict on one key.
	KeyFinding = audit.KeyFinding
	// Verdict is what an audit says of one key.
	Verdict = audit.Verdict
)

// The verdicts. The first six are as planned.
const (
	// Proven is a proof of the key's bytes, Listed only its ID in an
	// inventory, and Acknowledged only the radio's word that it took it.
	Proven       = audit.Proven
	Listed       = audit.Listed
	Acknowledged = audit.Acknowledged
	// Confirmed is a listed or acknowledged key under which a recorded call of the radio decrypts.
	Confirmed = audit.Confirmed
	// OtherOwner is a key that the officer has marked as someone else's.
	OtherOwner = audit.OtherOwner
	// Idle is a key that a finished change has left in an idle keyset.
	Idle = audit.Idle

	Missing    = audit.Missing
	Unexpected = audit.Unexpected
	// Stale is a key that has been replaced, retired, compromised or destroyed.
	Stale      = audit.Stale
	OtherBytes = audit.OtherBytes
	// Unknown is a slot on which an operation has no outcome.
	Unknown = audit.Unknown
)

type (
	// FleetSummary is the fleet's audit in totals, and by cause.
	FleetSummary = audit.Summary
	// Cause is the radios that need attention for one reason.
	Cause = audit.Cause
	// CauseKind is such a reason. It words itself, and what to do about it.
	CauseKind = audit.CauseKind
)

// Agency is the name that heads the reports.
func (s *Station) Agency() (string, error) { return fleet.Agency(s.env()) }

// SetAgency changes that name, or with "" takes it away.
func (s *Station) SetAgency(name string) error {
	if err := s.Allow(MayPlanFleet); err != nil {
		return err
	}
	return fleet.SetAgency(s.env(), name)
}

// AuditRecord judges one radio from the records.
func (s *Station) AuditRecord(name string) (Audit, error) { return fleet.AuditRecord(s.env(), name) }

// AuditHistory returns a radio's kept audits, oldest first.
func (s *Station) AuditHistory(name string) ([]Audit, error) {
	return fleet.AuditHistory(s.env(), name)
}

// PlanWarnings names what the radios' plans call for and the vault lacks, which is most often a slip in a name.
func (s *Station) PlanWarnings(radios ...store.Radio) ([]string, error) {
	return fleet.PlanWarnings(s.env(), radios...)
}

// SummarizeFleet judges every radio from the records.
func (s *Station) SummarizeFleet(use func(Audit)) (FleetSummary, error) {
	return fleet.SummarizeFleet(s.env(), use)
}

// Marks lists them all, oldest first.
func (s *Station) Marks() ([]Mark, error) { return fleet.Marks(s.env()) }

// AddMarks numbers and keeps marks, all or none.
func (s *Station) AddMarks(marks ...Mark) ([]Mark, error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return nil, err
	}
	return fleet.AddMarks(s.env(), marks...)
}

// RemoveMark makes those keys unknown ones again.
func (s *Station) RemoveMark(number store.MarkRef) error {
	if err := s.Allow(MayPlanFleet); err != nil {
		return err
	}
	return fleet.RemoveMark(s.env(), number)
}

// PlannedKeys names the keys that a radio's plan and the open jobs call for, and none for a radio with no plan.
func (s *Station) PlannedKeys(radio string) ([]string, error) {
	return fleet.PlannedKeys(s.env(), radio)
}

// Radios lists all radios by name.
func (s *Station) Radios() ([]store.Radio, error) { return fleet.Radios(s.env()) }

// Radio returns one radio's record.
func (s *Station) Radio(name string) (store.Radio, error) { return fleet.Radio(s.env(), name) }

// EditRadio changes a radio's record, or with create makes a new one.
func (s *Station) EditRadio(name string, create bool, edit RadioEdit) (radio store.Radio, err error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return store.Radio{}, err
	}
	return fleet.EditRadio(s.env(), name, create, edit)
}

// RemoveRadio takes a record that was made by mistake off the roster.
func (s *Station) RemoveRadio(o Officer, name string) error {
	if err := s.Allow(MayPlanFleet); err != nil {
		return err
	}
	return fleet.RemoveRadio(s.env(), o, name)
}

// ReportMissing marks a radio as mislaid. It gets no secret, and none of its keys is compromised yet.
func (s *Station) ReportMissing(name string) (store.Radio, error) {
	if err := s.Allow(MayReportLoss); err != nil {
		return store.Radio{}, err
	}
	return fleet.ReportMissing(s.env(), name)
}

// ReportFound puts a missing or lost radio back in service.
func (s *Station) ReportFound(name string) (store.Radio, error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return store.Radio{}, err
	}
	return fleet.ReportFound(s.env(), name)
}

// HoursMissing words how long it is since a radio was reported missing.
func HoursMissing(radio store.Radio) string { return audit.HoursMissing(radio, records.Now()) }

// ImportRadios adds and updates radios, which it knows by serial number first.
func (s *Station) ImportRadios(data []byte, options RosterImport) (result Imported, err error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return Imported{}, err
	}
	return fleet.ImportRadios(s.env(), data, options)
}

// EditRadios changes all the radios or none.
func (s *Station) EditRadios(o Officer, names []string, edit SharedEdit) (Edited, error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return Edited{}, err
	}
	return fleet.EditRadios(s.env(), o, names, edit)
}

// UndoEdit puts back what each radio had, unless one has been edited since.
func (s *Station) UndoEdit(o Officer, edited Edited) error {
	if err := s.Allow(MayPlanFleet); err != nil {
		return err
	}
	return fleet.UndoEdit(s.env(), o, edited)
}

// Mark says that the keys in some slots, or of one ID, are another owner's.
type Mark = fleet.Mark

// RadioStatuses lists where a radio can be.
func RadioStatuses() []store.RadioStatus { return fleet.RadioStatuses() }

// RadioEdit changes a radio's record.
type RadioEdit = fleet.RadioEdit

type (
	// RadioField is one thing that an officer can edit of a radio.
	RadioField = roster.Field
	// RadioFieldKind is what such a field takes.
	RadioFieldKind = roster.FieldKind
)

// The kinds of field.
const (
	TextField        = roster.TextField
	NumberField      = roster.NumberField
	ChoiceField      = roster.ChoiceField
	StatusField      = roster.StatusField
	GroupsField      = roster.GroupsField
	PersonalityField = roster.PersonalityField
	FirmwareField    = roster.FirmwareField
)

// RadioFields lists them in the order of a form. The fronts make their forms and flags from it.
func RadioFields() []RadioField { return roster.Fields() }

// RosterImport shapes an import of radios.
type RosterImport = fleet.RosterImport

// SharedEdit changes what many radios can have in common.
type SharedEdit = fleet.SharedEdit

// Edited is an edit of many radios, which can be undone.
type Edited = fleet.Edited
