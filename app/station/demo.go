package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"keywright/assets"
	"keywright/devicefw"
	"keywright/devicefw/sim"
	"keywright/firmware"
	"keywright/internal/secret"
	"keywright/keyloader"
	"keywright/personality"
	"keywright/serialproto/p25"
)

// Demo is a scratch vault with simulated radios. Closing it removes it.
type Demo struct {
	*Station
	folder string
}

// NewDemo makes the vault, with keys and a firmware package and no radio yet.
func NewDemo() (d *Demo, err error) {
	d = &Demo{}
	if d.folder, err = os.MkdirTemp("", "keywright-demo-"); err != nil {
		return nil, err
	}
	if d.Station, err = Create(filepath.Join(d.folder, "demo.db"), secret.Random(32), "demo"); err != nil {
		return nil, errors.Join(err, removeTree(d.folder))
	}
	for i, key := range []struct {
		name, group string
		algorithm   p25.Algorithm
		period      Days
	}{{"Patrol", "Police", p25.AES256, DefaultPeriod}, {"Tactical", "Police", p25.AES256, 21}, {"Fireground", "Mutual aid", p25.DES, DefaultPeriod}} {
		info := p25.KeyInfo{SLN: p25.SLN(i + 1), KeyID: p25.KeyID(i + 4097), Algorithm: key.algorithm}
		_, addErr := d.AddKey(Officer{}, keyloader.Key{Name: key.name, KeyInfo: info, Groups: []string{key.group}}, key.period)
		err = cmp.Or(err, addErr)
	}
	_, signErr := d.SignFirmware(firmware.Release{Version: demoVersion, Control: secret.Random(200 << 10).Reveal()})
	if err = cmp.Or(err, signErr); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

const demoVersion = "1.1.0"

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
	return Target{Port: SimPrefix + name, Officer: Officer{Confirm: func(Question) bool { return true }}}
}

// script runs steps until one fails.
type script struct{ err error }

func (s *script) do(step func() error) {
	if s.err == nil {
		s.err = step()
	}
}

func only[T any](_ T, err error) error { return err }

// Populate makes a small fleet: most radios as planned, and some with work to do.
func (d *Demo) Populate(ctx context.Context) error {
	document, err := personality.Parse(assets.DemoPersonality)
	s := script{err}
	s.do(func() error { return only(d.SavePersonality(document, "the demo's")) })
	s.do(func() error { return only(d.ImportRoster(assets.DemoRoster, false)) })
	for _, name := range []string{"patrol-1", "patrol-2", "patrol-3", "patrol-4"} {
		s.do(func() error { return only(d.Enroll(ctx, demoTarget(name), name)) })
		s.do(func() error { return only(d.Sync(ctx, demoTarget(name), false)) })
	}
	s.do(func() error {
		_, _, err := d.Erase(ctx, demoTarget("patrol-4"), p25.Slot{SLN: 2})
		return err
	})
	s.do(func() error { return only(d.Sim("spare-1", "")) })
	engine := demoTarget("engine-7")
	engine.Link, engine.Radio = KFDshield, "engine-7"
	s.do(func() error { return only(d.Sync(ctx, engine, false)) })
	return s.err
}

// Run does the whole job on two radios, and tells each thing that it saw.
func (d *Demo) Run(ctx context.Context, tell func(string)) error {
	say := func(format string, args ...any) { tell(fmt.Sprintf(format, args...)) }
	document, err := personality.Parse(assets.DemoPersonality)
	s := script{err}
	say("Made a scratch vault, generated its keys, and signed firmware %s.", demoVersion)
	for _, name := range []string{"alpha", "bravo"} {
		s.do(func() error { return d.prepare(ctx, name, document, say) })
	}
	s.do(func() error { return d.call(true, say) })
	s.do(func() error { return d.Zeroize(ctx, demoTarget("bravo")) })
	s.do(func() error {
		a, err := d.AuditRadio(ctx, demoTarget("bravo"))
		say("bravo: zeroized; the audit finds %s.", a.Summary())
		return err
	})
	s.do(func() error { return d.call(false, say) })
	return s.err
}

func (d *Demo) prepare(ctx context.Context, name string, document *personality.Document, say func(string, ...any)) error {
	t := demoTarget(name)
	radio, err := d.Enroll(ctx, t, name)
	if err != nil {
		return err
	}
	say("%s: enrolled, serial number %s.", name, radio.Serial)
	if _, err := d.WritePersonality(ctx, t, document); err != nil {
		return err
	}
	say("%s: personality %q written, and read back equal.", name, document.Name)
	results, err := d.LoadKeys(ctx, t, Load{Selection: Selection{All: true}})
	if err != nil {
		return err
	}
	say("%s: %s.", name, summarize(results))
	p, err := d.Firmware(demoVersion, "")
	if err != nil {
		return err
	}
	pushed, err := d.PushFirmware(ctx, t, p)
	if err != nil {
		return err
	}
	say("%s: firmware %s installed and confirmed.", name, pushed.Version)
	a, err := d.AuditRadio(ctx, t)
	if err == nil && !a.OK {
		err = fmt.Errorf("the audit of %s found a difference: %s", name, a.Summary())
	}
	say("%s: audit: %s.", name, a.Summary())
	return err
}

// call fails unless bravo hears alpha exactly when it should.
func (d *Demo) call(shouldHear bool, say func(string, ...any)) error {
	const words = "Meet at the north gate"
	alpha, alphaErr := d.Sim("alpha", "")
	bravo, err := d.Sim("bravo", "")
	if err = cmp.Or(alphaErr, err); err != nil {
		return err
	}
	bravo.Panel.Events()
	if err := alpha.Panel.Transmit(devicefw.Voice, words); err != nil {
		return err
	}
	bursts := d.Air.Overheard()
	say("alpha says %q, privately, on %s. A scanner gets %X...", words, alpha.Panel.Display().Entry, bursts[len(bursts)-1].Data[:8])
	events := bravo.Panel.Events()
	heard := slices.IndexFunc(events, func(e sim.Event) bool { return e.Text == words })
	if heard >= 0 {
		say("bravo hears %q, with padlock %s.", events[heard].Text, events[heard].Padlock)
	} else {
		say("bravo hears nothing, and shows %s.", bravo.Panel.Display().Message)
	}
	if heard >= 0 != shouldHear {
		return errors.New("bravo did not hear as it should")
	}
	return nil
}
