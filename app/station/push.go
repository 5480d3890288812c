package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"keywright/app/station/internal/records"
	"keywright/app/station/internal/visit"
	"keywright/firmware"
	"keywright/serialproto/native"
	"keywright/serialproto/port"
)

// trialPatience allows a slow board a failed trial, and the restart after it.
const trialPatience = 4 * time.Minute

var errRolledBack = errors.New("failed its trial boot")

// Pushed is the result of a firmware update.
type Pushed struct {
	Radio string `json:"radio"`
	// Version is what the radio says that it now runs.
	Version string `json:"firmware_version"`
	// Resumed counts the blocks that an earlier push had delivered.
	Resumed int `json:"resumed_blocks"`
}

// PushFirmware installs a package, and returns only when the new firmware
// has confirmed its trial boot. An interrupted push resumes where it stopped.
func (s *Station) PushFirmware(ctx context.Context, t Target, p *firmware.Package) (Pushed, error) {
	if err := s.VerifyFirmware(p); err != nil {
		return Pushed{}, err
	}
	return visiting(ctx, s, t, asOwner, func(v *attached) (Pushed, error) { return v.push(ctx, p) })
}

func (v *attached) push(ctx context.Context, p *firmware.Package) (Pushed, error) {
	if err := v.renewSeed(ctx); err != nil {
		return Pushed{}, err
	}
	intent := visit.Intent{Action: "push firmware", Detail: describePackage(p), Cargo: &visit.Cargo{}}
	intent.Prepare = func(r *records.Record, _ *visit.Operation) error {
		r.Seen.StatusAt = time.Time{}
		return nil
	}
	op, err := v.Begin(ctx, intent)
	if err != nil {
		return Pushed{}, err
	}
	resumed, failure := v.sendPackage(ctx, p)
	isAnswered := visit.Declined(failure)
	if failure == nil {
		failure = v.awaitTrial(ctx)
		isAnswered = failure == nil
	}
	if failure == nil {
		failure = v.checkTrial(p)
	}
	pushed := Pushed{Radio: v.Record.Name, Version: v.Status.Version, Resumed: resumed}
	return pushed, op.End(failure, intent.Detail, func(r *records.Record) error {
		if failure == nil {
			r.Pushed = firmware.Version(v.Status.Version)
			r.PushedPackage = p.Signed.Hash()
		}
		if !isAnswered {
			return nil
		}
		return v.NoteStatus(r)
	})
}

func (v *attached) checkTrial(p *firmware.Package) error {
	if v.Status.RolledBack || v.Status.Package != string(p.Signed.Hash()) {
		return fmt.Errorf("firmware %s %w, and the radio went back to %s; check the image",
			p.Manifest.Version, errRolledBack, v.Status.Version)
	}
	if v.Status.Version != string(p.Manifest.Version) {
		v.Tell("the package was signed as %s, but its code calls itself %s", p.Manifest.Version, v.Status.Version)
	}
	return nil
}

func (v *attached) sendPackage(ctx context.Context, p *firmware.Package) (first int, err error) {
	v.EndFill(ctx)
	if first, err = v.Client.BeginUpdate(ctx, p.Signed); err != nil {
		return 0, err
	} else if first < 0 || first > len(p.Blocks) {
		return 0, fmt.Errorf("the radio asked for block %d, which the package does not have", first)
	}
	blocks := func(yield func([]byte) bool) {
		for _, block := range p.Blocks[first:] {
			if !yield(block.Append(nil)) {
				return
			}
		}
	}
	progress, start := Progress{Step: "Sending firmware", Done: first, Total: len(p.Blocks)}, time.Now()
	v.Report(progress)
	err = v.Client.SendBlocks(ctx, blocks, func() {
		progress.Done++
		progress.Left = time.Since(start) / time.Duration(progress.Done-first) * time.Duration(progress.Total-progress.Done)
		v.Report(progress)
	})
	if err != nil && !visit.Declined(err) {
		return first, fmt.Errorf("%w; pushing again resumes from block %d of %d", err, progress.Done, progress.Total)
	} else if err != nil {
		return first, err
	}
	return first, v.Client.FinishUpdate(ctx)
}

// awaitTrial reconnects until the radio has given its verdict.
func (v *attached) awaitTrial(ctx context.Context) error {
	v.Step("Waiting for the trial boot")
	radio := v.Record
	defer func() { v.Record = radio }()
	for deadline := time.Now().Add(trialPatience); ; {
		err := v.Client.Redial(ctx)
		if err == nil {
			err = v.Authenticate(ctx)
		}
		switch {
		case err == nil && v.Stranger == nil && v.Record.Ref == radio.Ref && !v.Status.Trial && v.Status.State != native.SelfTest:
			return nil
		case ctx.Err() != nil, errors.Is(err, port.ErrUnplugged), time.Now().After(deadline):
			return fmt.Errorf("the radio has the new firmware, but its trial boot was not seen; audit it (%w)", cmp.Or(err, v.Stranger, native.ErrLost))
		}
		time.Sleep(20 * time.Millisecond)
	}
}
