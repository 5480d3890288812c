package programming

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/rules/builds"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/visit"
	"keywright/firmware"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/serialproto/native"
)

// CablePush says what to install, and where.
type CablePush struct {
	// Ports may have patterns.
	Ports []string
	// Version is empty for the one in each radio's plan.
	Version firmware.Version
}

// CablePushed is the outcome on one cable.
type CablePushed struct {
	Pushed
	Port string
	// Unchanged is set for a radio that ran that firmware already.
	Unchanged bool
	Err       error

	firmware *firmware.Package
	items    []message.Item
}

// PushToCables finds the radio on each port, asks once, and then pushes to all of them at the same time.
// One that fails does not stop the others, so each result has its own error.
func PushToCables(ctx context.Context, env base.Env, o message.Officer, push CablePush) ([]CablePushed, error) {
	var results []CablePushed
	for _, port := range env.Sims.MatchPorts(push.Ports) {
		results = append(results, CablePushed{Port: port})
	}
	if len(results) == 0 {
		return nil, fmt.Errorf("no port matches; %w", remedy.ListPorts)
	}
	visitAll := func(progress func(int) func(message.Progress), work func(*visit.Visit, *CablePushed) error) {
		var visits sync.WaitGroup
		for i := range results {
			r := &results[i]
			if r.Err != nil || r.Unchanged {
				continue
			}
			t := visit.Target{Port: r.Port, Link: visit.Native, Officer: message.Unattended(o)}
			t.Progress = progress(i)
			visits.Go(func() {
				_, r.Err = visit.Get(ctx, env, t, visit.AsOwner, func(v *visit.Visit) (struct{}, error) {
					return struct{}{}, work(v, r)
				})
			})
		}
		visits.Wait()
	}

	message.Step(o, "Finding the radios")
	silent := func(int) func(message.Progress) { return nil }
	visitAll(silent, func(v *visit.Visit, r *CablePushed) error { return r.prepare(v, push.Version) })
	q, count := pushQuestion(results)
	if count == 0 || ctx.Err() != nil {
		return results, ctx.Err()
	}
	if err := message.Ask(o, q); err != nil {
		return nil, err
	}
	visitAll(sumProgress(o, len(results)), func(v *visit.Visit, r *CablePushed) error {
		if v.Record.Name != r.Radio {
			return fmt.Errorf("%s has taken the place of radio %q, and was left alone", v.Name(), r.Radio)
		}
		pushed, err := PushPackage(ctx, v, r.firmware)
		r.Version = cmp.Or(pushed.Version, r.Version)
		r.Resumed = pushed.Resumed
		return err
	})
	return results, nil
}

// prepare chooses the package for the radio on a cable, and words its part of the question.
func (r *CablePushed) prepare(v *visit.Visit, version firmware.Version) (err error) {
	radio := v.Record
	r.Radio = radio.Name
	r.Version = v.Status.Version
	if keyring.IsGone(radio) {
		return fmt.Errorf("%s is marked %s", v.Name(), radio.Status)
	}
	version = cmp.Or(version, radio.Plan.Firmware)
	if version == "" {
		return errors.New("its plan names no firmware; plan a version, or choose one")
	}
	r.firmware, err = Firmware(v.Env, string(version), radio.Profile)
	if err != nil {
		return err
	}
	if v.Status.Package == string(r.firmware.Signed.Hash()) && v.Status.State != native.UpdateOnly {
		r.Unchanged = true
		return nil
	}
	library, err := Library(v.Env)
	if err != nil {
		return err
	}
	concerns := builds.Library(library).Concerns(radio, packageInfo(r.firmware))
	if planned := radio.Plan.Firmware; planned != "" && planned != version {
		concerns = append(concerns, fmt.Sprint("its plan names firmware ", planned))
	}
	change := message.Itemf(message.Programs, "radio %s on %s: %s → %s", r.Radio, r.Port, r.Version, version)
	r.items = []message.Item{change}
	for _, item := range message.Items(message.Warning, concerns...) {
		item.Nested = true
		r.items = append(r.items, item)
	}
	return VerifyFirmware(v.Env, r.firmware)
}

func pushQuestion(results []CablePushed) (q message.Question, count int) {
	for _, r := range results {
		switch {
		case r.Err != nil:
			message.Add(&q, message.Warning, "%s is left out: %v", r.Port, r.Err)
		case r.Unchanged:
			message.Add(&q, message.Note, "radio %s on %s runs %s already", r.Radio, r.Port, r.Version)
		default:
			count++
			q.Items = append(q.Items, r.items...)
		}
	}
	q.Kind = message.Programs
	q.Action = "Install firmware in " + text.Count(count, "radio")
	return q, count
}

// sumProgress returns a reporter for each cable. The officer gets the sum of their blocks.
func sumProgress(o message.Officer, cables int) func(cable int) func(message.Progress) {
	var mu sync.Mutex
	each := make([]message.Progress, cables)
	return func(cable int) func(message.Progress) {
		return func(p message.Progress) {
			mu.Lock()
			defer mu.Unlock()
			if p.Total > 0 {
				each[cable] = p
			}
			sum := message.Progress{Step: "Sending firmware"}
			for _, p := range each {
				sum.Done += p.Done
				sum.Total += p.Total
				sum.Left = max(sum.Left, p.Left)
			}
			if sum.Done == sum.Total {
				sum = message.Progress{Step: p.Step}
			}
			message.Report(o, sum)
		}
	}
}
