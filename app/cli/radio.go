package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

func (a *app) radioCommands() *cobra.Command {
	return group("radio", "Work on the attached radio",
		a.enroll(), a.info(), a.inventory(), a.erase(), a.zeroize(), a.reset(), a.recover(), a.keysets(), a.changeover(), a.rsi(), a.kmf(),
		a.selfTest(), a.errorLog(), a.login(), a.password(), a.config(), a.options(), a.seed())
}

func (a *app) enroll() *cobra.Command {
	var name string
	c := a.radioCommand("enroll", "Make a blank Keywright radio this vault's", func(s *station.Station, t station.Target, _ []string) error {
		radio, err := s.Enroll(a.ctx, t, name)
		if err != nil {
			return err
		}
		return a.show(radio, func() { a.say("Enrolled %q, serial number %s.", radio.Name, radio.Serial) })
	})
	c.Aliases = []string{"enrol"}
	c.Flags().StringVar(&name, "name", "", "the radio's `NAME` in the vault")
	return require(c, "name")
}

func (a *app) info() *cobra.Command {
	c := a.radioCommand("info", "Show a Keywright radio's status", func(s *station.Station, t station.Target, _ []string) error {
		info, err := s.Info(a.ctx, t)
		if err != nil {
			return err
		}
		return a.show(info, func() {
			for _, fact := range info.Facts() {
				a.fields(fact.Label, fact.Value)
			}
		})
	})
	c.Aliases = []string{"status"}
	return c
}

func (a *app) inventory() *cobra.Command {
	return a.radioCommand("inventory", "List the keys in a radio", func(s *station.Station, t station.Target, _ []string) error {
		keys, err := s.Inventory(a.ctx, t)
		return showTable(&a.console, keys, err, "KEYSET|SLN|KEY ID|ALGORITHM", func(k p25.KeyInfo) []any { return []any{k.Keyset, k.SLN, k.KeyID, k.Algorithm} })
	})
}

func (a *app) erase() *cobra.Command {
	var slot p25.Slot
	c := a.radioCommand("erase", "Erase one key from a radio", func(s *station.Station, t station.Target, _ []string) error {
		erased, held, err := s.Erase(a.ctx, t, slot)
		if !held {
			return a.done(err, "The radio had no key in %v.", erased)
		}
		return a.done(err, "Erased %v.", erased)
	})
	slnFlag.flag(c, &slot.SLN, "sln", "the key's storage location number")
	keysetFlag.flag(c, &slot.Keyset, "keyset", "its keyset (default: the active one, or 255 for a KEK)")
	return require(c, "sln")
}

func (a *app) zeroize() *cobra.Command {
	var full bool
	c := a.radioCommand("zeroize", "Erase all keys in a radio", func(s *station.Station, t station.Target, _ []string) error {
		if full {
			return a.done(s.ZeroizeFully(a.ctx, t), "Erased all keys, the rekey settings and the module password.")
		}
		return a.done(s.Zeroize(a.ctx, t), "Erased all keys.")
	})
	c.Flags().BoolVar(&full, "full", false, "also erase the rekey settings and the module password")
	return c
}

func (a *app) reset() *cobra.Command {
	return a.radioCommand("reset", "Reset a Keywright radio to blank", func(s *station.Station, t station.Target, _ []string) error {
		return a.done(s.Reset(a.ctx, t), "The radio is blank, and can be enrolled.")
	})
}

func (a *app) recover() *cobra.Command {
	return a.radioCommand("recover", "Have a board that is off start its factory image when you switch it on", func(s *station.Station, t station.Target, _ []string) error {
		info, err := s.Recover(a.ctx, t)
		if err != nil {
			return err
		}
		return a.show(info, func() { a.say("The radio runs its factory image until it restarts. Reset it, or push firmware to it.") })
	})
}

func (a *app) keysets() *cobra.Command {
	return a.radioCommand("keysets", "List a radio's keysets", func(s *station.Station, t station.Target, _ []string) error {
		keysets, err := s.Keysets(a.ctx, t)
		return showTable(&a.console, keysets, err, "KEYSET|NAME|HOLDS|ACTIVE", func(k station.Keyset) []any {
			return []any{k.Keyset, k.Name, map[bool]string{true: "KEKs", false: "TEKs"}[k.KEK], map[bool]string{true: "yes"}[k.Active]}
		})
	})
}

func (a *app) changeover() *cobra.Command {
	var to p25.Keyset
	c := a.radioCommand("changeover", "Make another keyset the active one", func(s *station.Station, t station.Target, _ []string) error {
		return a.done(s.Changeover(a.ctx, t, to), "Keyset %d is active.", to)
	})
	number[p25.Keyset](1, p25.KEKKeyset-1).flag(c, &to, "to", "the keyset")
	return require(c, "to")
}

func (a *app) showRekeySettings(settings station.RekeySettings, err error) error {
	if err != nil {
		return err
	}
	return a.show(settings, func() {
		for _, item := range settings.RSIs {
			a.fields(map[bool]string{true: "Group RSI", false: "Individual RSI"}[item.RSI.IsGroup()], fmt.Sprintf("%d, message number %d", item.RSI, item.Number))
		}
		a.fields("KMF RSI", settings.KMF, "MNP", settings.MNP)
	})
}

func (a *app) rsi() *cobra.Command {
	var change kmm.RSIChange
	c := a.radioCommand("rsi", "View a radio's RSIs, or add, replace or delete one", func(s *station.Station, t station.Target, _ []string) error {
		if change == (kmm.RSIChange{}) {
			return a.showRekeySettings(s.RekeySettings(a.ctx, t, station.RekeyChange{}))
		}
		return a.showRekeySettings(s.RekeySettings(a.ctx, t, station.RekeyChange{RSI: &change}))
	})
	number(0, p25.LastGroupRSI).flag(c, &change.Old, "old", "the RSI to replace, or alone to delete")
	number(0, p25.LastGroupRSI).flag(c, &change.New, "new", "its replacement, or alone an RSI to add")
	number[p25.MessageNumber](0, 0xFFFF).flag(c, &change.Number, "message-number", "the new RSI's last message number")
	return c
}

func (a *app) kmf() *cobra.Command {
	var change station.RekeyChange
	c := a.radioCommand("kmf", "View or change the KMF's RSI and the message number period", func(s *station.Station, t station.Target, _ []string) error {
		return a.showRekeySettings(s.RekeySettings(a.ctx, t, change))
	})
	number(1, p25.DefaultKMFRSI).optional(c, &change.KMF, "rsi", "the KMF's RSI")
	number[p25.MNP](0, 0xFFFF).optional(c, &change.MNP, "mnp", "the message number period")
	return c
}

func (a *app) adapterCommands() *cobra.Command {
	adapter := func(use, short string, test bool) *cobra.Command {
		var flags targetFlags
		c := a.command(use, short, func([]string) error {
			t, err := a.target(flags)
			if err != nil {
				return err
			}
			d, err := a.desk().Adapter(a.ctx, t, test)
			if err != nil || test {
				return a.done(err, "The %s passed its self-test.", d.Model)
			}
			return a.show(d, func() {
				a.fields("Model", d.Model, "Link", d.Family, "Protocol", d.Protocol, "Firmware", d.Firmware, "Hardware", d.Hardware, "Unique ID", d.UniqueID, "Serial", d.Serial)
			})
		})
		flags.add(c, false)
		return require(c, "port")
	}
	return group("adapter", "Check a key fill adapter",
		adapter("info", "Show an adapter's model and versions", false), adapter("test", "Test an adapter's wiring, with the radio detached", true))
}
