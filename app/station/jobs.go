package station

import (
	"time"

	"keywright/app/station/internal/ops/jobs"
	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

type (
	// Job is one rotation, loss or compromise, for the whole fleet. The officer
	// advances it, and each sync then does what its radio still needs.
	Job = keyring.Job
	// Stage is what a job's syncs are doing, or what it needs of the officer.
	Stage = keyring.Stage
)

// JobDone is the stage of a job that has ended.
const JobDone = keyring.Done

type (
	// Succession is a key, and the one that follows it.
	Succession = keyring.Succession
	// Rollout is how far one key's successor has got.
	Rollout = keyring.Rollout
)

// EndKeys retires keys, marks them compromised, or destroys them.
func (s *Station) EndKeys(o Officer, names []string, status store.KeyStatus) error {
	return jobs.EndKeys(s.env(), o, names, status)
}

// Jobs lists every job, oldest first.
func (s *Station) Jobs() ([]Job, error) { return jobs.List(s.env()) }

// Job finds one by its ID, or with "" the only one that is open.
func (s *Station) Job(id string) (Job, error) { return jobs.Find(s.env(), id) }

// AdvanceJob takes a job a stage on, and returns it as it then is.
func (s *Station) AdvanceJob(o Officer, id string) (Job, error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return Job{}, err
	}
	return jobs.AdvanceJob(s.env(), o, id)
}

// ReportLoss starts a job.
func (s *Station) ReportLoss(o Officer, report LossReport) (Loss, error) {
	if err := s.Allow(MayReportLoss); err != nil {
		return Loss{}, err
	}
	if !jobs.IsUsual(report) {
		if err := s.Allow(MayManageKeys); err != nil {
			return Loss{}, err
		}
	}
	return jobs.ReportLoss(s.env(), o, report)
}

// StartRotation shows the officer what a rotation will cost, and starts its job.
func (s *Station) StartRotation(o Officer, request Rotation) (Rotated, error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return Rotated{}, err
	}
	return jobs.StartRotation(s.env(), o, request)
}

// CloseJob ends a job without some radios, which catch up at their next visit.
func (s *Station) CloseJob(o Officer, id string, exceptions []string) (Job, error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return Job{}, err
	}
	return jobs.CloseJob(s.env(), o, id, exceptions)
}

// CallOffJob ends a rotation before its changeover. The fleet stays on its old keys.
func (s *Station) CallOffJob(o Officer, id string) (Job, error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return Job{}, err
	}
	return jobs.CallOffJob(s.env(), o, id)
}

// SetJobDue changes when a job should be done.
func (s *Station) SetJobDue(id string, due time.Time) (Job, error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return Job{}, err
	}
	return jobs.SetDue(s.env(), id, due)
}

// TickJob notes that an item of a loss's checklist was done at a time, which defaults to now.
func (s *Station) TickJob(id, item string, at time.Time) (Job, error) {
	if err := s.Allow(MayReportLoss); err != nil {
		return Job{}, err
	}
	return jobs.Tick(s.env(), id, item, at)
}

// Rollouts lists the successions whose old key is still active, or whose new key has yet to reach a radio in
// service.
func (s *Station) Rollouts() ([]Rollout, error) { return jobs.Rollouts(s.env()) }

// Loss is what a lost radio exposes, and what to do about it.
type Loss = jobs.Loss

// LossReport says which radio is lost.
type LossReport = jobs.LossReport

type (
	// LossPlan stages a loss, or keeps some of its keys in use.
	LossPlan = jobs.LossPlan
	// Staging is how a rotation or a loss takes the fleet to its new keys.
	Staging = jobs.Staging
	// Rotation says which keys are to be followed by new ones, and how.
	Rotation = jobs.Rotation
	// Rotated is a rotation as it starts.
	Rotated = jobs.Rotated
	// Advice is what an officer should do next in a job.
	Advice = keyring.Advice
)

// The kinds of advice.
const (
	DoNothing      = keyring.DoNothing
	KeyRadios      = keyring.KeyRadios
	AdvanceIt      = keyring.AdvanceIt
	ImportNextKeys = keyring.ImportKeys
	MergeKits      = keyring.MergeKits
	ReturnKit      = keyring.ReturnKit
	AwaitDate      = keyring.AwaitDate
	CloseIt        = keyring.CloseIt
)

// Methods lists the ways to change keys.
func Methods() []store.Method { return jobs.Methods() }

// Moment words a day and an hour, in the laptop's time zone.
func Moment(t time.Time) string { return keyring.Moment(t) }
