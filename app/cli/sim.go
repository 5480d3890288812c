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
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

func (a *app) simCommands() *cobra.Command {
	kind := profile.Standard
	run := func(args []string) error {
		_, err := a.desk().Sim(args[0], kind)
		return a.done(err, "The radio is on port %s%s.", station.SimPrefix, args[0])
	}
	create := a.command("new NAME", "Make a simulated radio of some profile, as port sim:NAME", run)
	profileFlag.flag(create, &kind, "profile", "the kind of radio")

	var recordings string
	work := func(steps []string) error {
		desk := a.desk()
		if err := a.runPanels(desk, steps); err != nil || recordings == "" {
			return err
		}
		count, err := desk.Air.WriteRecordings(recordings)
		a.note(fmt.Sprintf("wrote %s in %s", text.Count(count, "recording"), recordings))
		return err
	}
	panel := a.command("panel STEP...", "Work the front panels of simulated radios that share the air", work)
	panel.Flags().StringVar(&recordings, "record", "", "write each spoken call into this `FOLDER`, as SDRTrunk would")
	panel.Long = panel.Short + `.

Each STEP is one argument: a radio's name, a control, and what that takes. The radios are switched on first.

  show                    select SYSTEM/NAME        turn POSITION ZONE     dial UNIT
  talk WORDS              message TEXT              data TEXT              position TEXT
  private                 side NUMBER               key INDEX              hold BUTTON
  login user|zone|module  power on|off              tamper                 backup-loss
  self-test               version                   retune RX [TX]         call-back
  default-password        low-supply                speak

login reads the password from a hidden prompt or standard input. hold holds Clear and emergency or option for two
seconds. retune takes MHz. default-password erases the keys, and restores the module's first password.
speak makes a call for --record alone, with frames that pass for speech.`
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

const panelHeaders = "STEP|RADIO|ENTRY|PADLOCK|DISPLAY|SOUND"

func panelRow(r panelReport) []any {
	var sounds []string
	for _, e := range r.Events {
		sounds = append(sounds, e.String())
	}
	if r.State == native.Off {
		r.Message = "(off)"
	}
	return []any{r.Step, r.Radio, r.Entry, r.Padlock, r.Message, strings.Join(sounds, "; ")}
}

// openPanels switches on each radio that a step names.
func openPanels(desk *station.Desk, steps []string) (map[string]*sim.Panel, error) {
	panels := map[string]*sim.Panel{}
	for _, step := range steps {
		name, _, _ := strings.Cut(step, " ")
		if !slices.Contains(desk.Sims(), name) {
			return nil, fmt.Errorf("there is no simulated radio %q; see `kwctl ports`", name)
		}
		radio, err := desk.Sim(name, "")
		if err != nil {
			return nil, err
		}
		panels[name] = radio.Panel
	}
	return panels, nil
}

func (a *app) runPanels(desk *station.Desk, steps []string) error {
	panels, err := openPanels(desk, steps)
	if err != nil {
		return err
	}
	var reports []panelReport
	var firstRefusal error
	for _, step := range steps {
		name, rest, _ := strings.Cut(step, " ")
		control, argument, _ := strings.Cut(rest, " ")
		err := a.operate(panels[name], control, argument)
		if _, misused := errors.AsType[usageError](err); misused {
			return err
		}
		if err != nil && firstRefusal == nil {
			firstRefusal = fmt.Errorf("%s: %w", step, err)
		}
		for _, other := range slices.Sorted(maps.Keys(panels)) {
			r := panelReport{Step: step, Radio: other, Display: panels[other].Display()}
			r.Events = append([]sim.Event{}, panels[other].Events()...)
			if other == name && err != nil {
				r.Refused = err.Error()
			}
			received := r.Light == sim.Receiving && transmitKinds[control] != ""
			if other == name || len(r.Events) > 0 || received {
				reports = append(reports, r)
			}
		}
	}
	return showTable(&a.console, reports, firstRefusal, panelHeaders, panelRow)
}

var transmitKinds = map[string]devicefw.Kind{
	"talk":     devicefw.Voice,
	"message":  devicefw.ShortMessage,
	"data":     devicefw.PacketData,
	"position": devicefw.Position,
}

// buttons are the controls that take nothing.
var buttons = map[string]func(*sim.Panel) error{
	"show":             func(*sim.Panel) error { return nil },
	"speak":            (*sim.Panel).Speak,
	"private":          (*sim.Panel).PressPrivate,
	"tamper":           (*sim.Panel).Tamper,
	"backup-loss":      (*sim.Panel).LoseBackupPower,
	"low-supply":       (*sim.Panel).LowSupply,
	"self-test":        (*sim.Panel).SelfTest,
	"version":          (*sim.Panel).ShowVersion,
	"call-back":        (*sim.Panel).CallBack,
	"default-password": (*sim.Panel).RestoreDefaultPassword,
}

func (a *app) operate(p *sim.Panel, control, argument string) error {
	if kind, ok := transmitKinds[control]; ok {
		return p.Transmit(kind, argument)
	}
	if press, ok := buttons[control]; ok {
		return press(p)
	}
	digits, rest, _ := strings.Cut(argument, " ")
	n, notNumber := number(1, int(model.MaxUnitID)).parse(digits)
	switch {
	case control == "select":
		return p.Select(model.Ref(argument))
	case control == "hold":
		return p.HoldWithClear(argument, 2*time.Second)
	case control == "power" && (argument == "on" || argument == "off"):
		return p.Power(argument == "on")
	case control == "retune":
		return retune(p, argument)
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

// retune makes a channel simplex when it is given one frequency.
func retune(p *sim.Panel, frequencies string) error {
	first, second, _ := strings.Cut(frequencies, " ")
	rx, err := model.ParseMHz(first)
	if err != nil {
		return usage("retune cannot take %q: %v", first, err)
	}
	tx, err := model.ParseMHz(cmp.Or(second, first))
	if err != nil {
		return usage("retune cannot take %q: %v", second, err)
	}
	return p.Retune(rx, tx)
}
