package demo

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/ops/fleet"
	"keywright/app/station/internal/ops/keying"
	"keywright/app/station/internal/ops/keys"
	"keywright/app/station/internal/ops/line"
	"keywright/app/station/internal/ops/programming"
	"keywright/app/station/internal/visit"
	"keywright/assets"
	"keywright/devicefw"
	"keywright/devicefw/sim"
	"keywright/personality"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// RunTour keys three radios that stand in for other makers', and then does the
// whole job on two of our own. It tells each thing that it saw.
func RunTour(ctx context.Context, env base.Env, tell func(string)) error {
	t := tour{env: env, tell: tell}
	t.say("Made a scratch vault, generated its keys, and signed firmware %s.", demoVersion)
	if err := t.keyingLine(ctx); err != nil {
		return err
	}
	return t.ownRadios(ctx)
}

// tour is the demo as it runs in a terminal.
type tour struct {
	env  base.Env
	tell func(string)
}

func (t tour) say(format string, args ...any) { t.tell(fmt.Sprintf(format, args...)) }

// lineRadio is one of the keying line's.
type lineRadio struct {
	name   string
	serial native.Serial
	rsi    p25.RSI
	id     p25.UnitID
}

var lineRadios = []lineRadio{
	{name: "medic-1", serial: "SIM-0301", rsi: 6301, id: 6301},
	{name: "medic-2", serial: "SIM-0302", rsi: 6302, id: 6302},
	{name: "medic-3", serial: "SIM-0303", id: 6303},
}

func (t tour) keyingLine(ctx context.Context) error {
	for _, r := range lineRadios {
		edit := fleet.RadioEdit{Serial: &r.serial, RSI: &r.rsi, UnitID: &r.id, Groups: &[]string{"Police", "Mutual aid"}}
		record, err := fleet.EditRadio(t.env, r.name, true, edit)
		if err != nil {
			return err
		}
		if err := deliver(ctx, t.env, record); err != nil {
			return err
		}
	}
	if err := lendToState(ctx, t.env, "medic-2"); err != nil {
		return err
	}
	t.say("A keying line: %d simulated radios stand in for other makers', on a key fill adapter.", len(lineRadios))
	t.say("medic-2 already holds a key of the %s in SLN/CKR %d, which is marked as theirs.", demoAgency, demoAgencySLN)
	for _, r := range lineRadios {
		if err := t.plugIn(ctx, r); err != nil {
			return err
		}
	}
	return nil
}

// plugIn runs the line until one radio has had its turn, and scans it if the line asks.
func (t tour) plugIn(ctx context.Context, radio lineRadio) error {
	turn, takeOff := context.WithCancel(ctx)
	defer takeOff()
	scans := make(chan string, 1)
	var results []line.BenchResult
	line.RunBench(turn, t.env, line.Bench{
		Ports:  []string{visit.SimPrefix + radio.name},
		Watch:  true,
		Target: func(string) visit.Target { return demoFillTarget(radio.name) },
		Scans:  scans,
		Finished: func(r line.BenchResult) {
			results = append(results, r)
			if r.Outcome == line.Unrecognised && len(results) == 1 {
				scans <- string(radio.serial)
			} else {
				takeOff()
			}
		},
	})
	if err := ctx.Err(); err != nil {
		return err
	}
	r := results[len(results)-1]
	if r.Outcome != line.Keyed {
		return fmt.Errorf("%s was not keyed (%s): %s", radio.name, r.Outcome, r.Error)
	}
	known := fmt.Sprint("known by RSI ", radio.rsi)
	if r.Scanned {
		known = fmt.Sprint("not recognized, so scanned as ", radio.serial)
	}
	t.say("%s: %s, and keyed: %s. %v done.", r.Radio, known, r.After.Summary(), r.Tally)
	return nil
}

func (t tour) ownRadios(ctx context.Context) error {
	document, err := personality.Parse(assets.DemoPersonality)
	if err != nil {
		return err
	}
	t.say("Two simulated Keywright radios, on their own link, which also takes personalities and firmware.")
	for i, name := range []string{"alpha", "bravo"} {
		if _, err := fleet.EditRadio(t.env, name, true, fleet.RadioEdit{UnitID: new(p25.UnitID(7001 + i))}); err != nil {
			return err
		}
		if err := t.prepare(ctx, name, document); err != nil {
			return err
		}
	}
	if err := t.call(true); err != nil {
		return err
	}
	if err := t.onTheAir(ctx); err != nil {
		return err
	}
	if err := keying.Zeroize(ctx, t.env, demoTarget("bravo")); err != nil {
		return err
	}
	found, err := keying.AuditRadio(ctx, t.env, demoTarget("bravo"))
	if err != nil {
		return err
	}
	t.say("bravo: zeroized; the audit finds %s.", found.Summary())
	return t.call(false)
}

func (t tour) prepare(ctx context.Context, name string, document *personality.Document) error {
	target := demoTarget(name)
	radio, err := keying.Enroll(ctx, t.env, target, name)
	if err != nil {
		return err
	}
	t.say("%s: enrolled, serial number %s.", name, radio.Serial)

	if _, err := programming.WritePersonality(ctx, t.env, target, document); err != nil {
		return err
	}
	t.say("%s: personality %q written, and verified.", name, document.Name)

	results, err := keying.LoadKeys(ctx, t.env, target, keying.Load{Selection: keys.Selection{All: true}})
	if err != nil {
		return err
	}
	t.say("%s: %s.", name, keying.Summarize(results))

	p, err := programming.Firmware(t.env, demoVersion, "")
	if err != nil {
		return err
	}
	pushed, err := programming.PushFirmware(ctx, t.env, target, p)
	if err != nil {
		return err
	}
	t.say("%s: firmware %s installed and confirmed.", name, pushed.Version)

	found, err := keying.AuditRadio(ctx, t.env, target)
	if err != nil {
		return err
	}
	t.say("%s: audit: %s.", name, found.Summary())
	if !found.OK {
		return fmt.Errorf("the audit of %s found a difference: %s", name, found.Summary())
	}
	return nil
}

// call fails unless bravo hears alpha exactly when it should.
func (t tour) call(shouldHear bool) error {
	const words = "Meet at the north gate"
	alpha, err := t.env.Sims.Any("alpha")
	if err != nil {
		return err
	}
	bravo, err := t.env.Sims.Any("bravo")
	if err != nil {
		return err
	}
	bravo.Panel.Events() // what it heard before is no part of this call
	if err := alpha.Panel.Transmit(devicefw.Voice, words); err != nil {
		return err
	}
	bursts := t.env.Sims.Air().Overheard()
	overheard := bursts[len(bursts)-1].Data[:8]
	t.say("alpha says %q, privately, on %s. A scanner gets %X...", words, alpha.Panel.Display().Entry, overheard)

	events := bravo.Panel.Events()
	i := slices.IndexFunc(events, func(e sim.Event) bool { return e.Text == words })
	hasHeard := i >= 0
	if hasHeard {
		t.say("bravo hears %q, with padlock %s.", events[i].Text, events[i].Padlock)
	} else {
		t.say("bravo hears nothing, and shows %s.", bravo.Panel.Display().Message)
	}
	if hasHeard != shouldHear {
		return errors.New("bravo did not hear as it should")
	}
	return nil
}
