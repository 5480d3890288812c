package programming

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/visit"
	"keywright/personality/model"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// SelfTest has a radio run its power-up tests, and fails if any does.
func SelfTest(ctx context.Context, env base.Env, t visit.Target) ([]native.TestResult, error) {
	return visit.Get(ctx, env, t, visit.AsOwner, func(v *visit.Visit) ([]native.TestResult, error) {
		op, err := v.Begin(ctx, visit.Intent{Action: "self-test"})
		if err != nil {
			return nil, err
		}
		v.Step("Testing")
		results, err := v.Conn.Client.SelfTest(ctx)
		if err == nil {
			err = v.Refresh(ctx)
		}
		if err == nil && slices.ContainsFunc(results, func(r native.TestResult) bool { return !r.Passed }) {
			err = visit.WithFaults(v.Status.Faults, "%s failed its self-test", v.Name())
		}
		return results, op.End(err, "", v.NoteStatus)
	})
}

// ErrorLog reads a Keywright radio's error log, whoever owns it.
func ErrorLog(ctx context.Context, env base.Env, t visit.Target) ([]native.LoggedFault, error) {
	return visit.Get(ctx, env, t, visit.AsAnyone, func(v *visit.Visit) ([]native.LoggedFault, error) {
		if v.Conn.Client == nil {
			return nil, visit.NeedsNative(t.Port)
		}
		return v.Conn.Client.ErrorLog(ctx)
	})
}

// ClearErrorLog empties a radio's error log, and keeps a copy in the audit log.
func ClearErrorLog(ctx context.Context, env base.Env, t visit.Target) error {
	return visit.Do(ctx, env, t, visit.AsOwner, func(v *visit.Visit) error {
		entries, err := v.Conn.Client.ErrorLog(ctx)
		if err != nil {
			return err
		}
		if err := v.Confirm(ctx, message.Erases, "Clear the error log of %s", v.Name()); err != nil {
			return err
		}
		var kept []string
		for _, entry := range entries {
			kept = append(kept, entry.Display()+" "+entry.Detail)
		}
		intent := visit.Intent{Action: "clear error log", Detail: strings.Join(kept, "; ")}
		return v.Perform(ctx, intent, func(*visit.Operation) error { return v.Conn.Client.ClearErrorLog(ctx) }, nil)
	})
}

// AcknowledgeAlarms clears a tamper or backup power alarm, and logs which it was.
func AcknowledgeAlarms(ctx context.Context, v *visit.Visit) error {
	alarms := v.Status.Security.Alarms
	detail := fmt.Sprintf("tampered with: %t; backup power lost: %t", alarms.Tampered, alarms.BackupPowerLost)
	acknowledge := func(*visit.Operation) error { return v.Module(ctx).AcknowledgeAlarms(ctx) }
	return v.Perform(ctx, visit.Intent{Action: "acknowledge alarms", Detail: detail}, acknowledge, nil)
}

// ConfigChange edits a module's settings. What is empty stays as it is.
type ConfigChange struct {
	FillPort                 native.FillPolicy
	Tamper, SingleKey, Rekey model.Switch
}

func applyConfig(c ConfigChange, radio *native.Details) (next native.Config, erases bool) {
	old := radio.Config
	next = native.Config{
		FillPort:  cmp.Or(c.FillPort, old.FillPort),
		Tamper:    c.Tamper.Or(old.Tamper),
		SingleKey: c.SingleKey.Or(old.SingleKey),
		Rekey:     c.Rekey.Or(old.Rekey),
	}
	if radio.Security != nil && !radio.Security.TamperInput {
		next.Tamper = old.Tamper
	}
	return next, next.Tamper != old.Tamper || next.SingleKey != old.SingleKey
}

func slotsIf(erases bool) func(p25.Slot) bool {
	if erases {
		return ledger.Everywhere
	}
	return ledger.Nowhere
}

// Configure applies any change, and returns the settings as they then are.
func Configure(ctx context.Context, env base.Env, t visit.Target, change ConfigChange) (native.Config, error) {
	return visit.Get(ctx, env, t, visit.AsOwner, func(v *visit.Visit) (native.Config, error) {
		next, erases := applyConfig(change, v.Status.Details)
		if change.Tamper.Or(next.Tamper) != next.Tamper {
			v.Tell(message.Warning, "%s has no tamper input, so tamper stays off", v.Name())
		}
		if next == v.Status.Config {
			return next, nil
		}
		if erases {
			err := v.Confirm(ctx, message.Erases, "Change the tamper or single-key mode of %s, which erases all its keys",
				v.Name())
			if err != nil {
				return native.Config{}, err
			}
		}
		return next, v.Erase(ctx, visit.Erasing{
			Action: "configure",
			Detail: next.String(),
			Slots:  slotsIf(erases),
			Work:   func() error { return v.Conn.Client.Configure(ctx, next) },
			Also: func(r *records.Record) error {
				r.Seen.Config = next
				r.Seen.SingleKey = next.SingleKey
				return nil
			},
		})
	})
}

// SetOptions replaces a radio's licensed options, in the maintenance role.
func SetOptions(ctx context.Context, env base.Env, t visit.Target, options []native.Option) error {
	return visit.Do(ctx, env, t, visit.AsOwner, func(v *visit.Visit) error {
		for _, option := range v.Status.Options {
			if slices.Contains(options, option) {
				continue
			}
			const question = "Take the %s option from %s, so that it refuses those keys and channels"
			if err := v.Confirm(ctx, message.Erases, question, option, v.Name()); err != nil {
				return err
			}
		}
		intent := visit.Intent{Action: "set options", Detail: fmt.Sprint(options)}
		return v.Perform(ctx, intent, func(*visit.Operation) error {
			if err := v.Conn.Client.EnterMaintenance(ctx); err != nil {
				return err
			}
			return v.Conn.Client.SetOptions(ctx, options)
		}, nil)
	})
}
