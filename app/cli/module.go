package cli

import (
	"cmp"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

func (a *app) selfTest() *cobra.Command {
	return a.radioCommand("self-test", "Have a Keywright radio run its power-up tests", func(s *station.Station, t station.Target, _ []string) error {
		results, err := s.SelfTest(a.ctx, t)
		return showTable(&a.console, results, err, "TEST|RESULT", func(r native.TestResult) []any {
			return []any{r.Name, map[bool]string{true: "passed", false: "FAILED"}[r.Passed]}
		})
	})
}

func (a *app) errorLog() *cobra.Command {
	var erase bool
	c := a.radioCommand("error-log", "Read a Keywright radio's error log", func(s *station.Station, t station.Target, _ []string) error {
		if erase {
			return a.done(s.ClearErrorLog(a.ctx, t), "Cleared the error log.")
		}
		entries, err := s.ErrorLog(a.ctx, t)
		return showTable(&a.console, entries, err, "NO.|CODE|WHAT HAPPENED|WHAT TO DO", func(e native.LoggedFault) []any {
			return []any{e.Number, e.Display(), e.Detail, e.Remedy()}
		})
	})
	c.Flags().BoolVar(&erase, "clear", false, "empty it instead")
	return c
}

func (a *app) login() *cobra.Command {
	var kind native.Password
	var stored bool
	c := a.radioCommand("login", "Present a password, from a hidden prompt or standard input", func(s *station.Station, t station.Target, _ []string) (err error) {
		var value p25.Secret
		if !stored {
			if value, err = a.secretLine("The " + string(kind) + " password"); err != nil {
				return err
			}
		}
		defer value.Wipe()
		return a.done(s.Login(a.ctx, t, kind, value), "The radio accepted the %s password.", kind)
	})
	passwordFlag.flag(c, &kind, "kind", "which password")
	c.Flags().BoolVar(&stored, "from-vault", false, "present the one that the vault holds")
	return require(c, "kind")
}

func (a *app) newPassword(kind native.Password, generate bool) (p25.Secret, error) {
	if generate {
		return station.GeneratePassword(kind), nil
	}
	value, err := a.secretLine("The new " + string(kind) + " password")
	if err != nil {
		return value, err
	}
	defer value.Wipe()
	return kind.Normalize(value)
}

func (a *app) password() *cobra.Command {
	var kind native.Password
	var generate, remove bool
	c := a.radioCommand("password", "Change a radio's password now, and keep it in the vault", func(s *station.Station, t station.Target, _ []string) error {
		if remove {
			return a.done(s.SetPassword(a.ctx, t, kind, p25.Secret{}), "Removed the %s password.", kind)
		}
		value, err := a.newPassword(kind, generate)
		if err != nil {
			return err
		}
		defer value.Wipe()
		return a.done(s.SetPassword(a.ctx, t, kind, value), "Set the %s password. `kwctl fleet password --show` reveals it.", kind)
	})
	passwordFlag.flag(c, &kind, "kind", "which password")
	c.Flags().BoolVar(&generate, "generate", false, "make a random one instead of asking")
	c.Flags().BoolVar(&remove, "remove", false, "remove it; the module password returns to its default")
	c.MarkFlagsMutuallyExclusive("generate", "remove")
	return require(c, "kind")
}

func (a *app) config() *cobra.Command {
	var change station.ConfigChange
	c := a.radioCommand("config", "View or change a module's settings", func(s *station.Station, t station.Target, _ []string) error {
		config, err := s.Configure(a.ctx, t, change)
		if err != nil {
			return err
		}
		return a.show(config, func() { a.say("%v", config) })
	})
	choice(native.FillOpen, native.FillWrappedOnly, native.FillOff).flag(c, &change.FillPort, "fill-port", "the fill port's policy, where no personality sets it")
	switchFlag.flag(c, &change.Tamper, "tamper", "erase keys on tamper; a change erases all keys")
	switchFlag.flag(c, &change.SingleKey, "single-key", "use one traffic key; a change erases all keys")
	switchFlag.flag(c, &change.Rekey, "rekey", "accept rekeying over the air")
	return c
}

func (a *app) options() *cobra.Command {
	var wanted *[]string
	c := a.radioCommand("options", "View a radio's licensed options, or set them as maintenance", func(s *station.Station, t station.Target, _ []string) error {
		if wanted != nil {
			options := []native.Option{}
			for _, name := range *wanted {
				options = append(options, native.Option(strings.ToLower(name)))
			}
			if err := s.SetOptions(a.ctx, t, options); err != nil {
				return err
			}
		}
		info, err := s.Info(a.ctx, t)
		if err != nil || !info.Owned {
			return cmp.Or(err, errors.New(info.Stranger))
		}
		return showTable(&a.console, info.Options, nil, "OPTION", func(o native.Option) []any { return []any{o} })
	})
	listFlag(c, &wanted, "set", "all the options that it is to have, of aes and des")
	return c
}

func (a *app) seed() *cobra.Command {
	var erase bool
	c := a.radioCommand("seed", "Give a radio the fleet's firmware seed", func(s *station.Station, t station.Target, _ []string) error {
		if erase {
			return a.done(s.EraseSeed(a.ctx, t), "Erased the firmware seed. The radio now refuses updates.")
		}
		return a.done(s.GiveSeed(a.ctx, t), "The radio has the fleet's firmware seed.")
	})
	c.Flags().BoolVar(&erase, "erase", false, "erase it instead, as maintenance")
	return c
}
