package cli

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/devicefw"
	"keywright/devicefw/sim"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

func (a *app) simCommands() *cobra.Command {
	kind := profile.Standard
	create := a.command("new NAME", "Make a simulated radio of some profile, as port sim:NAME", func(args []string) error {
		_, err := a.desk().Sim(args[0], kind)
		return a.done(err, "The radio is on port %s%s.", station.SimPrefix, args[0])
	})
	profileFlag.flag(create, &kind, "profile", "the kind of radio")

	panel := a.command("panel STEP...", "Work the front panels of simulated radios that share the air", a.runPanels)
	panel.Long = panel.Short + `.

Each STEP is one argument: a radio's name, a control, and what that takes. The radios are switched on first.

  show                    select SYSTEM/NAME        turn POSITION ZONE     dial UNIT
  talk WORDS              message TEXT              data TEXT              position TEXT
  private                 side NUMBER               key INDEX              hold BUTTON
  login user|zone|module  power on|off              tamper                 backup-loss

login reads the password from a hidden prompt or standard input. hold holds Clear and emergency or option for two seconds.`
	panel.Example = `  kwctl sim panel 'a select County/Dispatch' 'b select County/Dispatch' 'a talk Radio check'`
	return group("sim", "Work with the built-in simulated radios", create, panel)
}

// panelReport is one radio after a step.
type panelReport struct {
	Step  string `json:"step"`
	Radio string `json:"radio"`
	sim.Display
	Events []sim.Event `json:"events"`
	// Refused says why the radio would not do the step.
	Refused string `json:"refused,omitempty"`
}

func (a *app) runPanels(steps []string) error {
	desk, panels := a.desk(), map[string]*sim.Panel{}
	for _, step := range steps {
		name, _, _ := strings.Cut(step, " ")
		if !slices.Contains(desk.Sims(), name) {
			return fmt.Errorf("there is no simulated radio %q; see `kwctl ports`", name)
		}
		radio, err := desk.Sim(name, "")
		if err != nil {
			return err
		}
		panels[name] = radio.Panel
	}
	var reports []panelReport
	var refused error
	for _, step := range steps {
		name, rest, _ := strings.Cut(step, " ")
		control, argument, _ := strings.Cut(rest, " ")
		err := a.operate(panels[name], control, argument)
		if _, misused := errors.AsType[usageError](err); misused {
			return err
		} else if err != nil {
			refused = cmp.Or(refused, fmt.Errorf("%s: %w", step, err))
		}
		for _, other := range slices.Sorted(maps.Keys(panels)) {
			r := panelReport{step, other, panels[other].Display(), append([]sim.Event{}, panels[other].Events()...), ""}
			if other == name && err != nil {
				r.Refused = err.Error()
			}
			if other == name || len(r.Events) > 0 || r.Light == sim.Receiving && transmitKinds[control] != "" {
				reports = append(reports, r)
			}
		}
	}
	return showTable(&a.console, reports, refused, "STEP|RADIO|ENTRY|PADLOCK|DISPLAY|SOUND", func(r panelReport) []any {
		var sounds []string
		for _, e := range r.Events {
			sounds = append(sounds, e.String())
		}
		return []any{r.Step, r.Radio, r.Entry, r.Padlock, cmp.Or(r.Message, map[bool]string{true: "(off)"}[r.State == native.Off]), strings.Join(sounds, "; ")}
	})
}

var transmitKinds = map[string]devicefw.Kind{
	"talk": devicefw.Voice, "message": devicefw.ShortMessage, "data": devicefw.PacketData, "position": devicefw.Position,
}

func (a *app) operate(p *sim.Panel, control, argument string) error {
	if kind, ok := transmitKinds[control]; ok {
		return p.Transmit(kind, argument)
	}
	digits, rest, _ := strings.Cut(argument, " ")
	n, notNumber := number(1, int(model.MaxUnitID)).parse(digits)
	switch {
	case control == "show":
		return nil
	case control == "select":
		return p.Select(model.Ref(argument))
	case control == "private":
		return p.PressPrivate()
	case control == "hold":
		return p.HoldWithClear(argument, 2*time.Second)
	case control == "tamper":
		return p.Tamper()
	case control == "backup-loss":
		return p.LoseBackupPower()
	case control == "power" && (argument == "on" || argument == "off"):
		return p.Power(argument == "on")
	case control == "login":
		password, err := a.secretLine("The " + argument + " password")
		defer password.Wipe()
		if err != nil {
			return err
		}
		return p.Enter(native.Password(argument), password)
	case notNumber != nil:
	case control == "turn":
		return p.Turn(rest, n)
	case control == "dial":
		return p.Dial(p25.UnitID(n))
	case control == "side":
		return p.PressSide(n)
	case control == "key":
		return p.SelectKey(model.KeyIndex(min(n, 0xFF)))
	}
	return usage("a panel has no control %q that takes %q", control, argument)
}
