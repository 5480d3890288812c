package demo

import (
	"context"
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/fleet"
	"keywright/app/station/internal/ops/keying"
	"keywright/app/station/internal/ops/keys"
	"keywright/app/station/internal/ops/programming"
	"keywright/app/station/internal/rules/roster"
	"keywright/app/station/internal/visit"
	"keywright/assets"
	"keywright/firmware"
	"keywright/internal/secret"
	"keywright/keyloader"
	"keywright/personality"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

const demoVersion = "1.1.0"

var demoKeys = []struct {
	name, group string
	sln         p25.SLN
	id          p25.KeyID
	algorithm   p25.Algorithm
	period      keys.Days
}{
	{name: "Patrol", group: "Police", sln: 21, id: 4097, algorithm: p25.AES256, period: keys.DefaultPeriod},
	{name: "Tactical", group: "Police", sln: 22, id: 4098, algorithm: p25.AES256, period: 21},
	{name: "Fireground", group: "Mutual aid", sln: 23, id: 4099, algorithm: p25.DES, period: keys.DefaultPeriod},
}

// Stock gives a new vault its keys and a firmware package.
func Stock(env base.Env) error {
	for _, k := range demoKeys {
		info := p25.KeyInfo{SLN: k.sln, KeyID: k.id, Algorithm: k.algorithm}
		key := keyloader.Key{Name: k.name, KeyInfo: info, Groups: []string{k.group}}
		if _, err := keys.AddIssuedKey(env, message.Officer{}, key, k.period, ""); err != nil {
			return err
		}
	}
	image := secret.Random(200 << 10).Reveal()
	_, err := programming.SignFirmware(env, firmware.Release{Version: demoVersion, Control: image})
	return err
}

func demoTarget(name string) visit.Target {
	agreeing := message.Officer{Confirm: func(message.Question) bool { return true }}
	return visit.Target{Port: visit.SimPrefix + name, Officer: agreeing}
}

func demoFillTarget(name string) visit.Target {
	t := demoTarget(name)
	t.Link = visit.KFDshield
	return t
}

// Populate makes a small fleet: most radios as planned, and some with work to do.
func Populate(ctx context.Context, env base.Env) error {
	document, err := personality.Parse(assets.DemoPersonality)
	if err != nil {
		return err
	}
	note := programming.SaveOptions{Note: "the demo's"}
	if _, err := programming.SavePersonality(env, message.Officer{}, document, note); err != nil {
		return err
	}
	if _, err := fleet.ImportRadios(env, assets.DemoRoster, fleet.RosterImport{}); err != nil {
		return err
	}
	if err := populateOtherMakers(ctx, env); err != nil {
		return err
	}
	if err := populateOwn(ctx, env); err != nil {
		return err
	}
	const unit3 p25.UnitID = 6103
	_, err = listen(ctx, env, "patrol-1", unit3)
	return err
}

// populateOtherMakers leaves unit-3 to unit-6 for the keying line. The last has no RSI.
func populateOtherMakers(ctx context.Context, env base.Env) error {
	radios, err := fleet.Radios(env)
	if err != nil {
		return err
	}
	for _, radio := range radios {
		if radio.Profile != "" {
			continue
		}
		if err := deliver(ctx, env, radio); err != nil {
			return err
		}
	}
	if err := lendToState(ctx, env, "unit-2"); err != nil {
		return err
	}
	for _, name := range []string{"engine-7", "engine-8", "engine-9", "unit-1", "unit-2"} {
		if _, err := keying.Sync(ctx, env, demoFillTarget(name), keying.SyncOptions{}); err != nil {
			return err
		}
	}
	return nil
}

// populateOwn leaves patrol-4 short of a key, and spare-1 blank.
func populateOwn(ctx context.Context, env base.Env) error {
	for _, name := range []string{"patrol-1", "patrol-2", "patrol-3", "patrol-4"} {
		if _, err := keying.Enroll(ctx, env, demoTarget(name), name); err != nil {
			return err
		}
		if _, err := keying.Sync(ctx, env, demoTarget(name), keying.SyncOptions{}); err != nil {
			return err
		}
	}
	if _, err := keying.EraseKeys(ctx, env, demoTarget("patrol-4"), p25.Slot{SLN: 22}); err != nil {
		return err
	}
	_, err := env.Sims.Any("spare-1")
	return err
}

// asAnotherLoader works on a radio's fill port, and the vault learns nothing of it.
func asAnotherLoader(ctx context.Context, env base.Env, name string, work func(*keyloader.Session) error) error {
	conn, err := visit.Dial(ctx, demoFillTarget(name), env.Sims.Any)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	if err := conn.BeginFill(ctx); err != nil {
		return err
	}
	return work(conn.Session)
}

// deliver makes a record's radio as its dealer would: with no key, and with any RSI that the record has.
func deliver(ctx context.Context, env base.Env, radio store.Radio) error {
	return asAnotherLoader(ctx, env, radio.Name, func(session *keyloader.Session) error {
		if !roster.HasRSI(radio) {
			return nil
		}
		return session.ChangeRSI(ctx, kmm.RSIChange{Old: roster.FactoryRSI, New: radio.RSI})
	})
}

const (
	demoAgency            = "State police"
	demoAgencySLN p25.SLN = 20
)

// lendToState has another agency load a key of its own, which the officer then marks.
func lendToState(ctx context.Context, env base.Env, name string) error {
	material, err := keyloader.Generate(p25.AES256)
	if err != nil {
		return err
	}
	defer material.Wipe()
	info := p25.KeyInfo{Keyset: 1, SLN: demoAgencySLN, KeyID: 8212, Algorithm: p25.AES256}
	theirs := []keyloader.Key{{Name: demoAgency, KeyInfo: info, Material: material}}
	err = asAnotherLoader(ctx, env, name, func(session *keyloader.Session) error {
		outcomes, err := session.Load(ctx, theirs, keyloader.LoadOptions{})
		if err == nil && outcomes[0].Result != keyloader.Loaded {
			return fmt.Errorf("%s did not take the other agency's key: %s", name, outcomes[0].Reason)
		}
		return err
	})
	if err != nil {
		return err
	}
	mark := store.Mark{Owner: demoAgency, FirstSLN: demoAgencySLN, LastSLN: demoAgencySLN}
	_, err = fleet.AddMarks(env, fleet.Mark{Mark: mark, RadioName: name})
	return err
}
