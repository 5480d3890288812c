package station

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"keywright/app/station/internal/rules/roster"
	"keywright/assets"
	"keywright/firmware"
	"keywright/internal/secret"
	"keywright/keyloader"
	"keywright/personality"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Demo is a scratch vault with simulated radios. Closing it removes it.
//
// Most of its radios stand in for other makers'. They are reached only through
// the simulator's fill port, so they show no more than an RSI and a list of keys.
type Demo struct {
	*Station
	folder string
}

const demoVersion = "1.1.0"

// NewDemo makes the vault, with keys and a firmware package and no radio yet.
func NewDemo() (*Demo, error) {
	folder, err := os.MkdirTemp("", "keywright-demo-")
	if err != nil {
		return nil, err
	}
	s, err := Create(filepath.Join(folder, "demo.db"), secret.Random(32), "demo")
	if err != nil {
		return nil, errors.Join(err, removeTree(folder))
	}
	d := &Demo{Station: s, folder: folder}
	if err := d.stock(); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

var demoKeys = []struct {
	name, group string
	sln         p25.SLN
	id          p25.KeyID
	algorithm   p25.Algorithm
	period      Days
}{
	{name: "Patrol", group: "Police", sln: 1, id: 4097, algorithm: p25.AES256, period: DefaultPeriod},
	{name: "Tactical", group: "Police", sln: 2, id: 4098, algorithm: p25.AES256, period: 21},
	{name: "Fireground", group: "Mutual aid", sln: 3, id: 4099, algorithm: p25.DES, period: DefaultPeriod},
}

func (d *Demo) stock() error {
	for _, k := range demoKeys {
		info := p25.KeyInfo{SLN: k.sln, KeyID: k.id, Algorithm: k.algorithm}
		key := keyloader.Key{Name: k.name, KeyInfo: info, Groups: []string{k.group}}
		if _, err := d.AddKey(Officer{}, key, k.period); err != nil {
			return err
		}
	}
	image := secret.Random(200 << 10).Reveal()
	_, err := d.SignFirmware(firmware.Release{Version: demoVersion, Control: image})
	return err
}

// Close removes the vault and its radios.
func (d *Demo) Close() error { return errors.Join(d.Station.Close(), removeTree(d.folder)) }

// removeTree is os.RemoveAll, which needs a call that Wine lacks.
func removeTree(path string) error {
	entries, err := os.ReadDir(path)
	for _, entry := range entries {
		remove := os.Remove
		if entry.IsDir() {
			remove = removeTree
		}
		err = errors.Join(err, remove(filepath.Join(path, entry.Name())))
	}
	return errors.Join(err, os.Remove(path))
}

func demoTarget(name string) Target {
	agreeing := Officer{Confirm: func(Question) bool { return true }}
	return Target{Port: SimPrefix + name, Officer: agreeing}
}

func demoFillTarget(name string) Target {
	t := demoTarget(name)
	t.Link = KFDshield
	return t
}

// Populate makes a small fleet: most radios as planned, and some with work to do.
func (d *Demo) Populate(ctx context.Context) error {
	document, err := personality.Parse(assets.DemoPersonality)
	if err != nil {
		return err
	}
	if _, err := d.SavePersonality(document, "the demo's"); err != nil {
		return err
	}
	if _, err := d.ImportRoster(assets.DemoRoster, false); err != nil {
		return err
	}
	if err := d.populateOtherMakers(ctx); err != nil {
		return err
	}
	return d.populateOwn(ctx)
}

// populateOtherMakers leaves unit-3 to unit-6 for the keying line. The last has no RSI.
func (d *Demo) populateOtherMakers(ctx context.Context) error {
	radios, err := d.Radios()
	if err != nil {
		return err
	}
	for _, radio := range radios {
		if radio.Profile != "" {
			continue
		}
		if err := d.deliver(ctx, radio); err != nil {
			return err
		}
	}
	if err := d.lendToState(ctx, "unit-2"); err != nil {
		return err
	}
	for _, name := range []string{"engine-7", "engine-8", "engine-9", "unit-1", "unit-2"} {
		if _, err := d.Sync(ctx, demoFillTarget(name), false); err != nil {
			return err
		}
	}
	return nil
}

// populateOwn leaves patrol-4 short of a key, and spare-1 blank.
func (d *Demo) populateOwn(ctx context.Context) error {
	for _, name := range []string{"patrol-1", "patrol-2", "patrol-3", "patrol-4"} {
		if _, err := d.Enroll(ctx, demoTarget(name), name); err != nil {
			return err
		}
		if _, err := d.Sync(ctx, demoTarget(name), false); err != nil {
			return err
		}
	}
	if _, _, err := d.Erase(ctx, demoTarget("patrol-4"), p25.Slot{SLN: 2}); err != nil {
		return err
	}
	_, err := d.Sim("spare-1", "")
	return err
}

// asAnotherLoader works on a radio's fill port, and the vault learns nothing of it.
func (d *Demo) asAnotherLoader(ctx context.Context, name string, work func(*keyloader.Session) error) error {
	conn, err := d.dial(ctx, demoFillTarget(name))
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
func (d *Demo) deliver(ctx context.Context, radio store.Radio) error {
	return d.asAnotherLoader(ctx, radio.Name, func(session *keyloader.Session) error {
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
func (d *Demo) lendToState(ctx context.Context, name string) error {
	material, err := keyloader.Generate(p25.AES256)
	if err != nil {
		return err
	}
	defer material.Wipe()
	info := p25.KeyInfo{Keyset: 1, SLN: demoAgencySLN, KeyID: 8212, Algorithm: p25.AES256}
	theirs := []keyloader.Key{{Name: demoAgency, KeyInfo: info, Material: material}}
	err = d.asAnotherLoader(ctx, name, func(session *keyloader.Session) error {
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
	_, err = d.AddMarks(Mark{Mark: mark, RadioName: name})
	return err
}
