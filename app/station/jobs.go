package station

import (
	"keywright/app/station/internal/ops/jobs"
	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/p25"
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
	return jobs.ReportLoss(s.env(), o, report)
}

// Rotate starts a job.
func (s *Station) Rotate(o Officer, sel Selection, to p25.Keyset) ([]Succession, error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return nil, err
	}
	return jobs.Rotate(s.env(), o, sel, to)
}

// PreviewRotation says and returns what [Station.Rotate] would, and changes nothing.
func (s *Station) PreviewRotation(o Officer, sel Selection, to p25.Keyset) ([]Succession, error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return nil, err
	}
	return jobs.PreviewRotation(s.env(), o, sel, to)
}

// Rollouts lists the successions whose old key is still active, or whose new key has yet to reach a radio in
// service.
func (s *Station) Rollouts() ([]Rollout, error) { return jobs.Rollouts(s.env()) }

// Loss is what a lost radio exposes, and what to do about it.
type Loss = jobs.Loss

// LossReport says which radio is lost.
type LossReport = jobs.LossReport
