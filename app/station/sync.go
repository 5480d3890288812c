package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"keywright/app/station/internal/officer"
	"keywright/firmware"
	"keywright/personality"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Synced is a radio's distance from its plan, before a sync and after.
type Synced struct {
	Before Audit `json:"before"`
	// Steps are what the sync set out to do.
	Steps []string    `json:"steps"`
	Keys  []KeyResult `json:"keys"`
	// After is nil after a dry run, or a failure that left no last audit.
	After *Audit `json:"after"`
}

// Sync shows the officer a radio's distance from its plan, closes it, and
// audits the result. It does only what is still needed, so running it again
// resumes it.
func (s *Station) Sync(ctx context.Context, t Target, dryRun bool) (Synced, error) {
	return visiting(ctx, s, t, asKeyLoader, func(v *attached) (result Synced, err error) {
		result = Synced{Steps: []string{}, Keys: []KeyResult{}}
		if result.Before, err = v.audit(ctx); err != nil {
			return result, err
		}
		if _, err := vet(v.radio, nil, false, t.Officer); err != nil {
			return result, err
		}
		work, err := v.planSync(ctx, result.Before)
		if result.Steps = append(result.Steps, work.question.Details...); err != nil || dryRun {
			return result, err
		}
		if len(result.Steps) == 0 {
			result.After = &result.Before
			return result, nil
		}
		if err := officer.Ask(t.Officer, work.question); err != nil {
			return result, err
		}
		err = v.sync(ctx, work, &result)
		return result, err
	})
}

// syncWork is what lies between a radio and its plan.
type syncWork struct {
	seed     bool
	firmware *firmware.Package
	write    *pendingWrite
	keyset   p25.Keyset
	question Question
}

func (v *attached) planSync(ctx context.Context, a Audit) (work syncWork, err error) {
	q := Question{Action: "Sync " + v.name(), Routine: true}
	step := func(format string, args ...any) { q.Details = append(q.Details, fmt.Sprintf(format, args...)) }
	if v.owned() {
		if work.seed = a.needsSeed; work.seed {
			step("give it the new firmware seed")
		}
		if a.needsFirmware {
			version := cmp.Or(v.radio.Plan.Firmware, v.radio.Pushed)
			// The keys matter more, so a package that is missing stops nothing.
			if work.firmware, err = v.s.Firmware(string(version), v.radio.Profile); errors.Is(err, store.ErrNotFound) {
				v.Tell("%v", err)
			} else if err != nil {
				return work, err
			} else {
				step("install firmware %s", version)
			}
		}
		if a.wantedPersonality != nil && v.status.State != native.UpdateOnly {
			d, err := personality.Parse([]byte(a.wantedPersonality.YAML))
			if err != nil {
				return work, err
			}
			write, err := v.prepareWrite(ctx, d)
			if err != nil {
				return work, err
			}
			step("write personality %s", revisionName(*a.wantedPersonality))
			work.write, q.Routine = &write, write.question.Routine
			for _, detail := range write.question.Details {
				step("  %s", detail)
			}
		}
	}
	load, erase := keyGaps(a)
	for _, f := range erase {
		step("erase %s key %s from %v", f.Verdict, cmp.Or(f.Name, fmt.Sprint("ID ", f.KeyID)), f.Slot())
	}
	for _, f := range load {
		step("load key %s into %v", f.Name, f.Slot())
	}
	if work.keyset = a.wantedKeyset; work.keyset != 0 {
		step("change over to keyset %d", work.keyset)
	}
	q.Routine = q.Routine && len(erase) == 0
	work.question = q
	return work, nil
}

// keyGaps returns the keys to load, and those to erase that no load replaces.
// With no key plan, nothing says that someone else's keys should go.
func keyGaps(a Audit) (load, erase []KeyFinding) {
	settled := map[p25.Slot]bool{}
	for _, f := range a.Keys {
		if f.wanted && !settled[f.Slot()] {
			if settled[f.Slot()] = true; !f.Verdict.OK() {
				load = append(load, f)
			}
		}
	}
	for _, f := range a.Keys {
		if !settled[f.Slot()] && (a.hasKeyPlan || f.Verdict != Unexpected) {
			settled[f.Slot()], erase = true, append(erase, f)
		}
	}
	return load, erase
}

// sync goes on past a step that the radio declines, and stops when the link fails.
func (v *attached) sync(ctx context.Context, work syncWork, result *Synced) error {
	var failures []error
	failed := func(err error) bool {
		failures = append(failures, err)
		return err != nil && !declined(err)
	}
	if work.seed && failed(v.giveSeed(ctx, false)) {
		return errors.Join(failures...)
	}
	if work.firmware != nil {
		_, err := v.push(ctx, work.firmware)
		if failed(err) && !errors.Is(err, errRolledBack) || failed(v.reconnect(ctx)) {
			return errors.Join(failures...)
		}
	}
	if work.write != nil {
		if _, err := v.write(ctx, *work.write); failed(err) {
			return errors.Join(failures...)
		}
	}
	current := result.Before
	if work.firmware != nil || work.write != nil && work.write.erases {
		var err error
		if current, err = v.audit(ctx); err != nil {
			return errors.Join(append(failures, err)...)
		}
	}
	load, erase := keyGaps(current)
	for _, f := range erase {
		if _, err := v.erase(ctx, f.Slot()); failed(err) {
			return errors.Join(failures...)
		}
	}
	if len(load) > 0 {
		keys, err := v.keysFor(load)
		if err == nil {
			result.Keys, err = v.load(ctx, keys, Load{})
		}
		failed(err)
	}
	if work.keyset != 0 && errors.Join(failures...) == nil {
		failed(v.changeover(ctx, current.ActiveKeyset, work.keyset))
	}
	if v.owned() {
		v.EndFill(ctx)
		if failed(v.refresh(ctx)) {
			return errors.Join(failures...)
		}
	}
	after, err := v.audit(ctx)
	if err == nil {
		result.After = &after
	}
	return errors.Join(append(failures, err)...)
}

// reconnect starts afresh after an update that may have left replies unread.
func (v *attached) reconnect(ctx context.Context) error {
	if err := v.Client.Redial(ctx); err != nil {
		return err
	}
	if err := v.authenticate(ctx); err != nil {
		return err
	} else if v.stranger != nil {
		return v.stranger
	}
	return v.moduleLogin(ctx)
}

// keysFor puts the radio's own keys first, so that its own KEK is its first.
func (v *attached) keysFor(findings []KeyFinding) (keys []store.Key, err error) {
	all, err := v.s.Keys()
	for _, f := range findings {
		if i := slices.IndexFunc(all, func(key store.Key) bool { return key.Ref == f.Key }); i >= 0 {
			key := all[i]
			key.Keyset = f.Keyset
			keys = append(keys, key)
		}
	}
	slices.SortStableFunc(keys, func(a, b store.Key) int { return cmp.Compare(b.Radio, a.Radio) })
	return keys, err
}
