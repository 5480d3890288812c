package keying

import (
	"context"
	"errors"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/programming"
	"keywright/app/station/internal/rules/steps"
	"keywright/firmware"
	"keywright/personality"
	"keywright/serialproto/native"
	"keywright/store"
)

// moduleWork is what the steps of a Keywright radio's sync need, beside keys.
type moduleWork struct {
	firmware *firmware.Package
	write    programming.PendingWrite
}

// changesKeys reports whether the keys must be looked at again after those steps.
func (w moduleWork) changesKeys(module steps.Module) bool {
	return module.Firmware || module.Personality && w.write.ErasesKeys
}

func (run *syncRun) planModule(ctx context.Context, planner *steps.Planner) (work moduleWork, err error) {
	needs := run.last.Needs
	if version := needs.Firmware.Version; version != "" {
		work.firmware, err = programming.Firmware(run.visit.Env, string(version), run.visit.Record.Profile)
		if errors.Is(err, store.ErrNotFound) {
			run.visit.Tell(message.Warning, "%s", run.visit.Env.Wording.Explain(err))
		} else if err != nil {
			return work, err
		}
	}
	if needs.Personality == nil || usesNoKeys(run.visit) {
		planner.PlanModule(work.firmware != nil, nil)
		return work, nil
	}
	d, err := personality.Parse([]byte(needs.Personality.YAML))
	if err != nil {
		return work, err
	}
	work.write, err = programming.PrepareWrite(ctx, run.visit, d)
	planner.PlanModule(work.firmware != nil, &work.write.Write)
	return work, err
}

// mendModule reports whether to go on to the keys.
func (run *syncRun) mendModule(ctx context.Context, module steps.Module, work moduleWork) bool {
	if module.Seed && !run.goesOn(programming.SendSeed(ctx, run.visit)) {
		return false
	}
	if module.Firmware && !run.mendFirmware(ctx, work.firmware) {
		return false
	}
	// Keys must not go in under the default password.
	if module.ModulePassword {
		if err := run.restoreModulePassword(ctx); err != nil {
			run.goesOn(err)
			return false
		}
	}
	if !module.Personality {
		return true
	}
	_, err := programming.SendPersonality(ctx, run.visit, work.write)
	return run.goesOn(err)
}

func (run *syncRun) mendFirmware(ctx context.Context, p *firmware.Package) bool {
	_, err := programming.PushPackage(ctx, run.visit, p)
	if !run.goesOn(err) && !errors.Is(err, programming.ErrRolledBack) {
		return false
	}
	return run.goesOn(run.visit.Reconnect(ctx))
}

func (run *syncRun) restoreModulePassword(ctx context.Context) error {
	p, err := run.visit.Env.Password(run.visit.Record.Ref, native.ModulePassword)
	if err != nil {
		return err
	}
	defer p.Wipe()
	if err := programming.SendPassword(ctx, run.visit, p, p.Held); err != nil {
		return err
	}
	return run.visit.LogIn(ctx)
}

// finishModule leaves an alarm standing until all that it caused is mended.
func (run *syncRun) finishModule(ctx context.Context, module steps.Module) bool {
	if module.Alarms && len(run.failures) == 0 && !run.goesOn(programming.AcknowledgeAlarms(ctx, run.visit)) {
		return false
	}
	return run.goesOn(run.visit.Refresh(ctx))
}
