package programming

import (
	"context"
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/visit"
	"keywright/devicefw/drbg"
	"keywright/firmware"
	"keywright/internal/secret"
	"keywright/serialproto/p25"
	"keywright/store"
)

// SetNewSeed gives a new vault its firmware seed.
func SetNewSeed(tx *store.Tx) error {
	seed := secret.Random(drbg.SeedSize)
	defer seed.Wipe()
	return tx.SetSecret(records.SeedSecret, seed)
}

// ReplaceSeed gives the fleet a new firmware seed, and signs the library
// again. Each radio gets the seed at its next sync or push.
func ReplaceSeed(env base.Env, o message.Officer) error {
	err := message.Confirm(o, message.Warning,
		"Replace the fleet's firmware signing key, so that package files signed until now are refused")
	if err != nil {
		return err
	}
	return env.Change("replace firmware seed", func(tx *store.Tx, entry *store.Entry) error {
		old, err := records.SeedName(tx)
		if err != nil {
			return err
		}
		seed := secret.Random(drbg.SeedSize)
		defer seed.Wipe()
		entry.Detail = fmt.Sprintf("seed %s to %s", old, firmware.SeedName(seed))
		return ChangeSeed(tx, seed)
	})
}

// ChangeSeed also signs the library with the new seed, and notes the old one as replaced.
func ChangeSeed(tx *store.Tx, seed p25.Secret) error {
	old, err := records.FleetSecret(tx, records.SeedSecret)
	if err != nil {
		return err
	}
	defer old.Wipe()
	former, err := store.FormerSeeds.Get(tx)
	if err != nil {
		return err
	}
	if err := store.FormerSeeds.Set(tx, append(former, firmware.SeedName(old))); err != nil {
		return err
	}
	library, err := tx.Packages()
	if err != nil {
		return err
	}
	for _, info := range library {
		p, err := tx.Package(info.Hash)
		if err != nil {
			return err
		}
		if err := p.Resign(old, seed); err != nil {
			return err
		}
		if err := tx.AddPackage(p); err != nil {
			return err
		}
	}
	if err := tx.SetSecret(records.SeedSecret, seed); err != nil {
		return err
	}
	return records.PublishSeedName(tx)
}

// GiveSeed gives a radio the fleet's present firmware seed.
func GiveSeed(ctx context.Context, env base.Env, t visit.Target) error {
	return visit.Do(ctx, env, t, visit.AsOwner, func(v *visit.Visit) error { return SendSeed(ctx, v) })
}

// SendSeed gives the attached radio the fleet's firmware seed.
func SendSeed(ctx context.Context, v *visit.Visit) error {
	name, err := records.View(v.Env.Book, records.SeedName)
	if err != nil {
		return err
	}
	intent := visit.Intent{Action: "give firmware seed", Detail: "seed " + name, Secrets: &visit.Secrets{Seed: true}}
	give := func(op *visit.Operation) error {
		name = firmware.SeedName(op.Seed)
		return v.Module(ctx).SetSeed(ctx, op.Seed)
	}
	return v.PerformAndNote(ctx, intent, give, func(r *records.Record) error {
		r.Seed = name
		return nil
	})
}

// renewSeed replaces an old seed. It leaves alone a radio whose seed was erased.
func renewSeed(ctx context.Context, v *visit.Visit) error {
	name, err := records.View(v.Env.Book, records.SeedName)
	if err != nil {
		return err
	}
	has := v.Record.Seed
	if v.Status.Security != nil {
		has = v.Status.Security.Seed
	}
	if has == name || !v.Status.HasSeed {
		return nil
	}
	return SendSeed(ctx, v)
}

// EraseSeed makes a radio refuse all updates, in the maintenance role.
func EraseSeed(ctx context.Context, env base.Env, t visit.Target) error {
	return visit.Do(ctx, env, t, visit.AsOwner, func(v *visit.Visit) error {
		if err := v.Confirm(ctx, message.Erases, "Erase the firmware signing key of %s, so that it refuses updates",
			v.Name()); err != nil {
			return err
		}
		erase := func(*visit.Operation) error {
			if err := v.Conn.Client.EnterMaintenance(ctx); err != nil {
				return err
			}
			return v.Conn.Client.EraseSeed(ctx)
		}
		return v.Perform(ctx, visit.Intent{Action: "erase firmware seed"}, erase, func(r *records.Record) error {
			r.Seed = audit.SeedErased
			return nil
		})
	})
}
