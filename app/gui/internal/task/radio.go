package task

import (
	"slices"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/firmware"
	"keywright/personality"
	"keywright/store"
)

// This file is the work on a radio that more than one screen starts.

// Sync brings the job's radio to its plan, and returns its last audit. It keeps any unknown
// key, and then asks what is to become of that in the whole fleet.
func Sync(j *Job) (station.Audit, error) {
	options := station.SyncOptions{UnknownKeys: station.KeepUnknown}
	synced, err := j.SyncWith(j.Ctx, j.Target, options)
	last := LastAudit(synced)
	isDecided := false
	if err == nil && slices.ContainsFunc(last.Keys, station.KeyFinding.IsUndecided) {
		isDecided, err = j.decideFor(last.Radio)
	}
	if err == nil && isDecided {
		j.Target.Radio = last.Radio
		synced, err = j.SyncWith(j.Ctx, j.Target, options)
		last = LastAudit(synced)
	}
	for _, note := range synced.Notes {
		j.Officer.Notice(note)
	}
	j.SayAudit(last)
	return last, err
}

// LastAudit is the one after a sync, or the one before it if it got no further.
func LastAudit(synced station.Synced) station.Audit {
	if synced.After != nil {
		return *synced.After
	}
	return synced.Before
}

// SayAudit makes an audit the job's outcome.
func (j *Job) SayAudit(a station.Audit) {
	j.Say(wording.Status(a.Standing()).Mood, "Radio %s: %s (%s)", a.Radio, a.Standing(), a.Summary())
}

// WritePersonality writes one to the job's radio.
func WritePersonality(j *Job, d *personality.Document) error {
	written, err := j.WritePersonality(j.Ctx, j.Target, d)
	j.Say(ui.Good, "Wrote %s, revision %d, to %s, and verified it",
		written.Personality, written.Revision, written.Radio)
	j.ThenIdentify()
	return err
}

// Pushing is a task that installs a package of the library in the attached radio.
func Pushing(info store.PackageInfo) Task {
	return OnRadio("Pushing firmware "+string(info.Version), func(j *Job) error {
		p, err := j.Firmware(string(info.Hash), "")
		if err != nil {
			return err
		}
		pushed, err := j.PushFirmware(j.Ctx, j.Target, p)
		j.Say(ui.Good, "Radio %s runs firmware %s", pushed.Radio, pushed.Version)
		j.ThenIdentify()
		return err
	})
}

// RollingBack is a task that puts the attached radio back on a package of the
// library, or with no hash on its last good firmware.
func RollingBack(hash firmware.Hash) Task {
	return OnRadio("Rolling the firmware back", func(j *Job) (err error) {
		var p *firmware.Package
		if hash != "" {
			p, err = j.Firmware(string(hash), "")
			if err != nil {
				return err
			}
		}
		pushed, err := j.RollBackFirmware(j.Ctx, j.Target, p)
		j.Say(ui.Good, "Radio %s runs firmware %s", pushed.Radio, pushed.Version)
		j.ThenIdentify()
		return err
	})
}
