package station

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/officer"
	"keywright/personality/model"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// SelfTest has a radio run its power-up tests, and fails if any does.
func (s *Station) SelfTest(ctx context.Context, t Target) ([]native.TestResult, error) {
	return visiting(ctx, s, t, asOwner, func(v *attached) ([]native.TestResult, error) {
		op, err := v.begin("self-test", "", nil)
		if err != nil {
			return nil, err
		}
		v.Step("Testing")
		results, err := v.Client.SelfTest(ctx)
		if err = cmp.Or(err, v.refresh(ctx)); err == nil && slices.ContainsFunc(results, func(r native.TestResult) bool { return !r.Passed }) {
			err = fmt.Errorf("%s failed its self-test%s", v.name(), faultList(v.status.Faults))
		}
		return results, op.end(err, "", v.noteStatus)
	})
}

// ErrorLog reads a Keywright radio's error log, whoever owns it.
func (s *Station) ErrorLog(ctx context.Context, t Target) ([]native.LoggedFault, error) {
	return visiting(ctx, s, t, asAnyone, func(v *attached) ([]native.LoggedFault, error) {
		if v.Client == nil {
			return nil, errNeedsNative(t.Port)
		}
		return v.Client.ErrorLog(ctx)
	})
}

// ClearErrorLog empties a radio's error log, and keeps a copy in the audit log.
func (s *Station) ClearErrorLog(ctx context.Context, t Target) error {
	return s.visit(ctx, t, asOwner, func(v *attached) error {
		entries, err := v.Client.ErrorLog(ctx)
		if err == nil {
			err = officer.Confirm(t.Officer, "Clear the error log of %s", v.name())
		}
		if err != nil {
			return err
		}
		var kept []string
		for _, entry := range entries {
			kept = append(kept, entry.Display()+" "+entry.Detail)
		}
		return v.perform("clear error log", strings.Join(kept, "; "), func() error { return v.Client.ClearErrorLog(ctx) }, nil)
	})
}

// ConfigChange edits a module's settings. What is empty stays as it is.
type ConfigChange struct {
	FillPort                 native.FillPolicy
	Tamper, SingleKey, Rekey model.Switch
}

func (c ConfigChange) apply(old native.Config) (next native.Config, erases bool) {
	next = native.Config{
		FillPort: cmp.Or(c.FillPort, old.FillPort),
		Tamper:   c.Tamper.Or(old.Tamper), SingleKey: c.SingleKey.Or(old.SingleKey), Rekey: c.Rekey.Or(old.Rekey),
	}
	return next, next.Tamper != old.Tamper || next.SingleKey != old.SingleKey
}

func slotsIf(erases bool) func(p25.Slot) bool { return func(p25.Slot) bool { return erases } }

// Configure applies any change, and returns the settings as they then are.
func (s *Station) Configure(ctx context.Context, t Target, change ConfigChange) (native.Config, error) {
	return visiting(ctx, s, t, asOwner, func(v *attached) (native.Config, error) {
		next, erases := change.apply(v.status.Config)
		if next == v.status.Config {
			return next, nil
		}
		if erases {
			if err := officer.Confirm(t.Officer, "Change the tamper or single-key mode of %s, which erases all its keys", v.name()); err != nil {
				return native.Config{}, err
			}
		}
		return next, v.erasing("configure", next.String(), slotsIf(erases), func() error { return v.Client.Configure(ctx, next) }, nil)
	})
}

// SetOptions replaces a radio's licensed options, in the maintenance role.
func (s *Station) SetOptions(ctx context.Context, t Target, options []native.Option) error {
	return s.visit(ctx, t, asOwner, func(v *attached) error {
		for _, option := range v.status.Options {
			if !slices.Contains(options, option) {
				if err := officer.Confirm(t.Officer, "Take the %s option from %s, so that it refuses those keys and channels", option, v.name()); err != nil {
					return err
				}
			}
		}
		return v.perform("set options", fmt.Sprint(options), func() error {
			return cmp.Or(v.Client.EnterMaintenance(ctx), v.Client.SetOptions(ctx, options))
		}, nil)
	})
}
