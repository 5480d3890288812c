package kits

import (
	"cmp"
	"fmt"
	"slices"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/jobs"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/merge"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/text"
	"keywright/store"
)

// This file merges what a return says beyond its radios' keys: marks, losses and compromises.

func (m *kitMerger) mergeMarks(numbers merge.Numbers) error {
	ours, err := m.tx.Marks()
	if err != nil || m.leavesClaims {
		return err
	}
	for _, mark := range merge.NewMarks(ours, numbers.Marks(m.back.Marks)) {
		radio, err := m.tx.RadioByRef(mark.Radio)
		where := fmt.Sprintf("radio %q", radio.Name)
		if mark.Radio == 0 {
			where = "every radio"
		} else if err != nil {
			return err
		}
		m.claim(message.Weakens, "the keys in SLN/CKR %d to %d of %s are those of %q, so no audit or keying here will "+
			"question them", mark.FirstSLN, mark.LastSLN, where, mark.Owner)
		if err := m.tx.AddMark(&mark); err != nil {
			return err
		}
	}
	return nil
}

// mergeLoss also weighs again a radio that was reported lost here, with what it is now known to have got.
func (m *kitMerger) mergeLoss(theirs store.RadioHistory) error {
	isClaim := !m.isTrusted && theirs.Status == store.Lost
	if isClaim && m.leavesClaims {
		theirs = store.RadioHistory{Radio: store.Radio{Ref: theirs.Ref}}
	}
	ours, err := m.tx.RadioByRef(theirs.Ref)
	if err != nil || theirs.Status != store.Lost && ours.Status != store.Lost {
		return err
	}
	c, err := jobs.ReadCase(m.tx, jobs.LossReport{Radio: ours.Name})
	if err != nil {
		return err
	}
	reported := cmp.Or(roster.OpenLoss(&theirs.Radio), &store.Loss{})
	known := cmp.Or(roster.OpenLoss(&ours), reported)
	c.Elsewhere = reported.Keys
	c.Since = known.Since
	report := jobs.LossReport{Case: cmp.Or(known.Case, reported.Case)}
	loss, isNews, err := jobs.LoseRadio(m.env, m.tx, &records.Census{}, c, report)
	if err != nil || !isNews {
		return err
	}
	if isClaim {
		m.claim(message.Compromises, "radio %q is lost, which compromises %s: %s",
			ours.Name, text.Count(len(loss.Exposed), "key"), cmp.Or(text.Some(loss.ExposedLabels), "none"))
	}
	m.Losses = append(m.Losses, loss)
	_, err = m.tx.Log(store.Entry{Action: jobs.LossAction, Radio: ours.Name, Detail: jobs.DescribeLoss(loss)})
	return err
}

func (m *kitMerger) mergeCompromises(exposed []store.KeyRef) error {
	d, err := records.ReadKeyState(m.tx, m.env.Watch)
	if err != nil {
		return err
	}
	lent := keyring.Lent(m.record)
	isClaim := func(ref store.KeyRef) bool { return !m.isTrusted || !slices.Contains(lent, ref) }
	exposed = slices.DeleteFunc(exposed, func(ref store.KeyRef) bool {
		return d.Ring.Key(ref).Exposed || isClaim(ref) && m.leavesClaims
	})
	for _, ref := range exposed {
		if isClaim(ref) {
			m.claim(message.Compromises, "key %q is compromised", d.Ring.Key(ref).Label())
		}
	}
	change, err := d.Ring.End(exposed, store.Compromised, d.Allocator)
	if err != nil {
		return err
	}
	for _, key := range change.Edited {
		m.Notes = append(m.Notes, fmt.Sprintf("key %q was found compromised there, and is now here too", key.Label()))
	}
	m.Notes = append(m.Notes, change.Notes...)
	return records.Apply(m.tx, &change)
}
