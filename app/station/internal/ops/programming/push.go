package programming

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/builds"
	"keywright/app/station/internal/visit"
	"keywright/firmware"
	"keywright/internal/remedy"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/port"
	"keywright/store"
)

// trialPatience allows a slow board a failed trial, and the restart after it.
const trialPatience = 4 * time.Minute

// ErrRolledBack means that the radio went back to the firmware that it had.
var ErrRolledBack = errors.New("failed its trial boot")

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
// It asks first if the radio's security counter would make a large jump.
func PushFirmware(ctx context.Context, env base.Env, t visit.Target, p *firmware.Package) (Pushed, error) {
	if err := VerifyFirmware(env, p); err != nil {
		return Pushed{}, err
	}
	library, err := Library(env)
	if err != nil {
		return Pushed{}, err
	}
	return visit.Get(ctx, env, t, visit.AsOwner, func(v *visit.Visit) (Pushed, error) {
		if jump := builds.Library(library).Jump(counterOf(v), p.Manifest); jump != "" {
			action := fmt.Sprintf("Install firmware %s in %s", p.Manifest.Version, v.Name())
			if err := v.Ask(ctx, message.Question{Kind: message.Programs, Action: action, Items: message.Items(message.Warning,
				jump)}); err != nil {
				return Pushed{}, err
			}
		}
		return PushPackage(ctx, v, p)
	})
}

func counterOf(v *visit.Visit) firmware.Counter { return firmware.Counter(v.Status.Counter) }

// sendingOf describes the push of a package under its own name.
func sendingOf(v *visit.Visit, p *firmware.Package) store.Sending {
	return store.Sending{
		Build:   store.Build{Version: p.Manifest.Version, Package: p.Signed.Hash()},
		As:      p.Signed.Hash(),
		Counter: p.Manifest.Counter,
		Before:  counterOf(v),
	}
}

// PushPackage installs a package in the attached radio, and asks nothing.
func PushPackage(ctx context.Context, v *visit.Visit, p *firmware.Package) (Pushed, error) {
	return install(ctx, v, "push firmware", p, sendingOf(v, p))
}

// install records what is being sent before it sends it, so that the radio's
// next status settles a push that was cut short.
func install(ctx context.Context, v *visit.Visit, action string, p *firmware.Package,
	sent store.Sending) (Pushed, error) {
	if err := readyForUpdate(ctx, v); err != nil {
		return Pushed{}, err
	}
	intent := visit.Intent{Action: action, Detail: describePackage(p), Secrets: &visit.Secrets{}}
	intent.Prepare = func(r *records.Record, _ *visit.Operation) error {
		builds.Settle(r.Radio, v.Status)
		r.Updates.Sent = &sent
		r.Seen.StatusAt = time.Time{}
		return nil
	}
	op, err := v.Begin(ctx, intent)
	if err != nil {
		return Pushed{}, err
	}
	resumed, failure := sendPackage(ctx, v, p)
	isDeclined := visit.Declined(failure)
	isTried := false
	if failure == nil {
		failure = awaitTrial(ctx, v)
		isTried = failure == nil
	}
	if isTried {
		failure = checkTrial(ctx, v, p)
	}
	pushed := Pushed{Radio: v.Record.Name, Version: v.Status.Version, Resumed: resumed}
	return pushed, op.End(failure, intent.Detail, func(r *records.Record) error {
		if isDeclined {
			r.Updates.Sent = nil
		}
		if !isDeclined && !isTried {
			return nil
		}
		return v.NoteStatus(r)
	})
}

func readyForUpdate(ctx context.Context, v *visit.Visit) error {
	limits, _ := profile.Lookup(v.Record.Profile) // an unknown profile needs no login
	if limits.UpdateNeedsLogin {
		if err := v.LogIn(ctx); err != nil {
			return err
		}
	}
	return renewSeed(ctx, v)
}

func sendPackage(ctx context.Context, v *visit.Visit, p *firmware.Package) (first int, err error) {
	first, err = v.Module(ctx).BeginUpdate(ctx, p.Signed)
	if native.Refused(err, native.Invalid) && v.Status.HasSeed && p.Manifest.Counter < counterOf(v) {
		return 0, fmt.Errorf("%w, or %w", err, remedy.RollBackTo)
	}
	if err != nil {
		return 0, err
	}
	if first < 0 || first > len(p.Blocks) {
		return 0, fmt.Errorf("the radio asked for block %d, which the package does not have", first)
	}
	if err := sendBlocks(ctx, v, p.Blocks, first); err != nil {
		return first, err
	}
	return first, v.Conn.Client.FinishUpdate(ctx)
}

func sendBlocks(ctx context.Context, v *visit.Visit, blocks []firmware.Block, first int) error {
	encoded := func(yield func([]byte) bool) {
		for _, block := range blocks[first:] {
			if !yield(block.Append(nil)) {
				return
			}
		}
	}
	progress := message.Progress{Step: "Sending firmware", Done: first, Total: len(blocks)}
	v.Report(progress)
	start := time.Now()
	err := v.Conn.Client.SendBlocks(ctx, encoded, func() {
		progress.Done++
		perBlock := time.Since(start) / time.Duration(progress.Done-first)
		progress.Left = perBlock * time.Duration(progress.Total-progress.Done)
		v.Report(progress)
	})
	if err != nil && !visit.Declined(err) {
		return fmt.Errorf("%w; pushing again resumes from block %d of %d", err, progress.Done, progress.Total)
	}
	return err
}

// awaitTrial reconnects until the radio has given its verdict.
func awaitTrial(ctx context.Context, v *visit.Visit) error {
	v.Step("Waiting for the trial boot")
	radio := v.Record
	defer func() { v.Record = radio }()
	deadline := time.Now().Add(trialPatience)
	for {
		err := v.Conn.Client.Redial(ctx)
		if err == nil {
			err = v.Authenticate(ctx)
		}
		isBack := err == nil && v.Stranger == nil && v.Record.Ref == radio.Ref
		if isBack && !v.Status.Trial && v.Status.State != native.SelfTest {
			return nil
		}
		if ctx.Err() != nil || errors.Is(err, port.ErrUnplugged) || time.Now().After(deadline) {
			cause := cmp.Or(err, v.Stranger, native.ErrLost)
			return fmt.Errorf("the radio has the new firmware, but its trial boot was not seen; audit it (%w)", cause)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

func checkTrial(ctx context.Context, v *visit.Visit, p *firmware.Package) error {
	version := p.Manifest.Version
	switch {
	case builds.HasSetAside(v.Status) && !v.Status.RolledBack:
		return fmt.Errorf("firmware %s started, and then kept stopping, so the radio runs its factory image; %w",
			version, remedy.RollBack)
	case v.Status.RolledBack, v.Status.Package != string(p.Signed.Hash()):
		return fmt.Errorf("firmware %s %w%s, and the radio went back to %s; check the image",
			version, ErrRolledBack, whyTrialFailed(ctx, v), v.Status.Version)
	case v.Status.Version != string(version):
		v.Tell(message.Warning, "the package was signed as %s, but its code calls itself %s", version, v.Status.Version)
	}
	return nil
}

// whyTrialFailed is empty unless the radio's log says. Firmware that crashes logs nothing.
func whyTrialFailed(ctx context.Context, v *visit.Visit) string {
	entries, _ := v.Conn.Client.ErrorLog(ctx) // the failure stands without its reason
	if len(entries) == 0 {
		return ""
	}
	reason, found := strings.CutPrefix(entries[len(entries)-1].Detail, native.TrialFailed)
	if !found {
		return ""
	}
	return fmt.Sprintf(" (the last reason in its log: %s)", reason)
}
