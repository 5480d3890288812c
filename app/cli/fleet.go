package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

func (a *app) fleetCommands() *cobra.Command {
	list := a.vaultCommand("list", "List the roster", func(s *station.Station, _ []string) error {
		radios, err := s.Radios()
		return showTable(&a.console, radios, err, radioHeaders, radioRow)
	})
	show := a.vaultCommand("show RADIO", "Show a radio against its plan, from the records", func(s *station.Station, args []string) error {
		r, err := s.AuditRecord(args[0])
		if err != nil {
			return err
		}
		return a.show(r, func() { a.printAudit(r) })
	})
	remove := a.vaultCommand("remove RADIO", "Remove a radio that was added by mistake, and has no history", func(s *station.Station, args []string) error {
		return a.done(s.RemoveRadio(a.officer(), args[0]), "Removed %q from the roster.", args[0])
	})
	return group("fleet", "Keep the roster of radios and their plans", a.importRoster(), list, show,
		a.editRadio("add RADIO", "Add a radio to the roster", true), a.editRadio("edit RADIO", "Change a radio's record or plan", false),
		remove, a.lost(), a.plannedPassword())
}

const radioHeaders = "RADIO|SERIAL|UNIT ID|PROFILE|HOLDER|STATUS|KEY GROUPS|PERSONALITY|FIRMWARE"

func radioRow(r store.Radio) []any {
	return []any{r.Name, r.Serial, text.NonZero(r.ID), r.Profile, r.Holder, r.Status, strings.Join(r.Plan.Groups, ", "), r.Plan.Personality, r.Plan.Firmware}
}

func (a *app) editRadio(use, short string, create bool) *cobra.Command {
	var edit station.RadioEdit
	var resetOn string
	c := a.vaultCommand(use, short, func(s *station.Station, args []string) error {
		if resetOn != "" {
			if err := s.Reset(a.ctx, station.Target{Port: resetOn, Radio: args[0], Officer: a.officer()}); err != nil {
				return err
			}
		}
		radio, err := s.EditRadio(args[0], create, edit)
		if err != nil {
			return err
		}
		warnings, err := s.PlanWarnings(radio)
		for _, warning := range warnings {
			a.warn("note: %s", warning)
		}
		if err != nil {
			return err
		}
		if resetOn == "" && edit.Status != nil && radio.Status == store.InRepair {
			a.warn("note: it leaves your hands with its keys; to reset it first, attach it and add --reset-on PORT, or zeroize another maker's")
		} else if edit.Status != nil && radio.Status == store.Lost {
			a.warn("note: its keys are still in use; `kwctl fleet lost` replaces them")
		}
		return a.show(radio, func() { printTable(&a.console, radioHeaders, []store.Radio{radio}, radioRow) })
	})
	if !create {
		words[string]().optional(c, &edit.Name, "name", "its new name")
		c.Flags().StringVar(&resetOn, "reset-on", "", "also reset it to blank on this `PORT`, as before a repair")
	}
	words[native.Serial]().optional(c, &edit.Serial, "serial", "its serial number")
	profileFlag.optional(c, &edit.Profile, "profile", "its kind, if it is a Keywright radio")
	number(0, model.MaxUnitID).optional(c, &edit.UnitID, "unit-id", "its address in calls")
	words[string]().optional(c, &edit.Alias, "alias", "what other radios show for it (default: its name)")
	number(0, p25.LastIndividualRSI).optional(c, &edit.RSI, "rsi", "its individual RSI, by which a third-party radio is recognised")
	words[string]().optional(c, &edit.Holder, "holder", "who has it")
	choice(station.RadioStatuses()...).optional(c, &edit.Status, "status", "where it is")
	listFlag(c, &edit.Groups, "groups", "the key groups that it should hold")
	words[string]().optional(c, &edit.Personality, "personality", "the vault's personality that it should have")
	versionFlag.optional(c, &edit.Firmware, "firmware", "the firmware that it should run")
	return c
}

func (a *app) lost() *cobra.Command {
	var dryRun bool
	c := a.vaultCommand("lost RADIO", "Mark a radio lost, replace the keys that it exposes, and list the radios to visit", func(s *station.Station, args []string) error {
		loss, err := s.ReportLost(a.officer(), args[0], dryRun)
		if err != nil {
			return err
		}
		return a.show(loss, func() {
			a.fields("Exposed keys", cmp.Or(strings.Join(loss.Exposed, ", "), "none"))
			if !dryRun && len(loss.Replacements) > 0 {
				printTable(&a.console, successionHeaders, loss.Replacements, successionRow)
			}
			a.fields("Radios to visit", cmp.Or(strings.Join(loss.Visit, ", "), "none"))
			a.bullets("note", loss.Notes)
		})
	})
	c.Flags().BoolVar(&dryRun, "dry-run", false, "say what it exposes, and change nothing")
	return c
}

func (a *app) plannedPassword() *cobra.Command {
	var kind native.Password
	var generate, reveal bool
	c := a.vaultCommand("password RADIO", "Keep a password for a radio's next sync or personality write, or reveal one", func(s *station.Station, args []string) error {
		if reveal {
			return a.revealPassword(s, args[0], kind)
		}
		value, err := a.newPassword(kind, generate)
		if err != nil {
			return err
		}
		defer value.Wipe()
		return a.done(s.PlanPassword(args[0], kind, value), "The radio gets this %s password at its next sync or personality write.", kind)
	})
	passwordFlag.flag(c, &kind, "kind", "which password")
	c.Flags().BoolVar(&generate, "generate", false, "make a random one instead of asking")
	c.Flags().BoolVar(&reveal, "show", false, "print it, to hand to the radio's user; this is logged")
	c.MarkFlagsMutuallyExclusive("generate", "show")
	return require(c, "kind")
}

func (a *app) revealPassword(s *station.Station, radio string, kind native.Password) error {
	held, pending, err := s.RevealPassword(radio, kind)
	if err != nil {
		return err
	}
	defer held.Wipe()
	defer pending.Wipe()
	shown := struct {
		Password string `json:"password"`
		Pending  string `json:"pending"`
	}{string(held.Reveal()), string(pending.Reveal())}
	return a.show(shown, func() {
		if shown.Pending == "" {
			a.say("%s", shown.Password)
		} else {
			a.fields("Now", cmp.Or(shown.Password, "none"), "After its next sync", shown.Pending)
		}
	})
}

func (a *app) syncCommand() *cobra.Command {
	var flags targetFlags
	var bench station.Bench
	c := a.vaultCommand("sync", "Show radios' distance from their plans, close it, and prove it", func(s *station.Station, _ []string) error {
		t, err := a.target(flags)
		if err != nil {
			return err
		}
		if len(bench.Ports) > 1 || bench.Watch || strings.ContainsAny(bench.Ports[0], "*?") {
			return a.runBench(s, bench, t)
		}
		t.Port = bench.Ports[0]
		synced, err := s.Sync(a.ctx, t, bench.DryRun)
		if synced.Before.Radio == "" {
			return err
		}
		last := cmp.Or(synced.After, &synced.Before)
		return cmp.Or(err, a.show(synced, func() {
			if a.printAudit(*last); bench.DryRun {
				a.bullets("would", synced.Steps)
			}
		}), difference(last.OK))
	})
	c.Flags().StringArrayVar(&bench.Ports, "port", nil, "a `PORT`, or a pattern such as '/dev/ttyUSB*'; may be repeated")
	flags.addLink(c, true)
	c.Flags().BoolVar(&bench.Watch, "bench", false, "keep going until Ctrl-C, and sync each Keywright radio as it is plugged in")
	c.Flags().BoolVar(&bench.DryRun, "dry-run", false, "audit, and only say what would be done")
	return require(c, "port")
}

func (a *app) runBench(s *station.Station, bench station.Bench, t station.Target) error {
	if t.Radio != "" {
		return usage("--radio names one radio, so it goes with one --port")
	}
	bench.Target = func(port string) station.Target {
		own := t
		own.Port, own.Progress, own.Notice = port, nil, func(notice string) { a.warn("%s: note: %s", port, notice) }
		return own
	}
	results, failed, ok := []station.BenchResult{}, 0, true
	bench.Finished = func(r station.BenchResult) {
		results, ok = append(results, r), ok && r.OK()
		if last := cmp.Or(r.After, &r.Before); r.Error != "" {
			failed++
			a.warn("%s: FAILED: %s", r.Port, r.Error)
		} else if !a.json {
			a.say("%s: %s: %s (%s)", r.Port, last.Radio, last.Standing(), last.Summary())
		}
	}
	if s.RunBench(a.ctx, bench); len(results) == 0 && !bench.Watch {
		return errors.New("no port matches; see `kwctl ports`")
	}
	err := a.show(results, func() {})
	if failed > 0 {
		return fmt.Errorf("%d of %s failed; run the sync again to finish them", failed, text.Count(len(results), "radio"))
	}
	return cmp.Or(err, difference(ok))
}
