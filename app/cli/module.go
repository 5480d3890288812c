package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/serialproto/native"
)

const selfTestHeaders = "TEST|RESULT"

func selfTestRow(r native.TestResult) []any {
	if r.Passed {
		return []any{r.Name, "passed"}
	}
	return []any{r.Name, "FAILED"}
}

func (a *app) selfTest() *cobra.Command {
	run := func(s *station.Station, t station.Target, _ []string) error {
		results, err := s.SelfTest(a.ctx, t)
		return showTable(&a.console, results, err, selfTestHeaders, selfTestRow)
	}
	return a.radioCommand("self-test", "Have a Keywright radio run its power-up tests", run)
}

const faultHeaders = "NO.|CODE|WHAT HAPPENED|WHAT TO DO"

func faultRow(e native.LoggedFault) []any {
	return []any{e.Number, e.Display(), e.Detail, wording.Reword(e.Remedy(), e.Fault)}
}

func (a *app) errorLog() *cobra.Command {
	var erase bool
	run := func(s *station.Station, t station.Target, _ []string) error {
		if erase {
			return a.done(s.ClearErrorLog(a.ctx, t), "Cleared the error log.")
		}
		entries, err := s.ErrorLog(a.ctx, t)
		return showTable(&a.console, entries, err, faultHeaders, faultRow)
	}
	c := a.radioCommand("error-log", "Read a Keywright radio's error log", run)
	c.Flags().BoolVar(&erase, "clear", false, "empty it instead")
	return c
}

func (a *app) config() *cobra.Command {
	var change station.ConfigChange
	run := func(s *station.Station, t station.Target, _ []string) error {
		config, err := s.Configure(a.ctx, t, change)
		if err != nil {
			return err
		}
		return a.showLine(config, "%v", config)
	}
	c := a.radioCommand("config", "View or change a module's settings", run)
	policy := choice(native.FillOpen, native.FillWrappedOnly, native.FillOff)
	policy.flag(c, &change.FillPort, "fill-port", "the fill port's policy, where no personality sets it")
	switchFlag.flag(c, &change.Tamper, "tamper", "erase keys on tamper; a change erases all keys")
	switchFlag.flag(c, &change.SingleKey, "single-key", "use one traffic key; a change erases all keys")
	switchFlag.flag(c, &change.Rekey, "rekey", "accept rekeying over the air")
	return c
}

const optionHeaders = "OPTION"

func optionRow(o native.Option) []any { return []any{o} }

func (a *app) options() *cobra.Command {
	var wanted *[]string
	run := func(s *station.Station, t station.Target, _ []string) error {
		if wanted != nil {
			if err := s.SetOptions(a.ctx, t, parseOptions(*wanted)); err != nil {
				return err
			}
		}
		info, err := s.Info(a.ctx, t)
		if err != nil {
			return err
		}
		if !info.Owned {
			return errors.New(info.Stranger)
		}
		return showTable(&a.console, info.Options, nil, optionHeaders, optionRow)
	}
	c := a.radioCommand("options", "View a radio's licensed options, or set them as maintenance", run)
	listFlag(c, &wanted, "set", "all the options that it is to have, of aes and des")
	return c
}

func parseOptions(names []string) []native.Option {
	options := []native.Option{}
	for _, name := range names {
		option := native.Option(strings.ToLower(name))
		if !slices.Contains(options, option) {
			options = append(options, option)
		}
	}
	return options
}

func (a *app) seed() *cobra.Command {
	var erase bool
	run := func(s *station.Station, t station.Target, _ []string) error {
		if erase {
			return a.done(s.EraseSeed(a.ctx, t), "Erased the firmware signing key. The radio now refuses updates.")
		}
		return a.done(s.GiveSeed(a.ctx, t), "The radio has the fleet's firmware signing key.")
	}
	c := a.radioCommand("seed", "Give a radio the fleet's firmware signing key", run)
	c.Flags().BoolVar(&erase, "erase", false, "erase it instead, as maintenance")
	return c
}
