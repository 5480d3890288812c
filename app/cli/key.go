package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

func (a *app) keyCommands() *cobra.Command {
	return group("key", "Make, import, load and retire keys",
		a.newKey("generate", "Generate a random key", false), a.newKey("add", "Type in a key, at a hidden prompt or on standard input", true),
		a.importKeys(), a.exportKeys(), a.transferKeys(), a.listKeys(), a.loadKeys(), a.editKey(), a.rotateKeys(), a.rollout(), a.holders(),
		a.endKeys("retire", "Take keys out of use", store.Retired),
		a.endKeys("compromise", "Mark keys as compromised, so that they are not loaded again", store.Compromised),
		a.endKeys("destroy", "Erase keys' bytes from the vault for good, and keep their history", store.Destroyed))
}

const keyHeaders = "NAME|KEYSET|SLN|KEY ID|ALGORITHM|TYPE|CHECK|GROUPS|STATUS|PERIOD ENDS"

func keyRow(k store.Key) []any {
	ends, _, _ := strings.Cut(when(k.Expires), " ")
	return []any{k.Name, k.KeysetIn(p25.ActiveKeyset), k.SLN, k.KeyID, k.Algorithm, map[bool]string{true: "KEK", false: "TEK"}[k.KEK],
		k.CheckValue, strings.Join(k.Groups, ", "), k.Status, ends}
}

func (a *app) showKey(key store.Key, err error) error {
	if err != nil {
		return err
	}
	return a.show(key, func() { printTable(&a.console, keyHeaders, []store.Key{key}, keyRow) })
}

func (a *app) newKey(use, short string, typed bool) *cobra.Command {
	key, period, fixParity := keyloader.Key{KeyInfo: p25.KeyInfo{Algorithm: p25.AES256}}, station.DefaultPeriod, false
	c := a.vaultCommand(use, short, func(s *station.Station, _ []string) error {
		if typed {
			line, err := a.secretLine("Key, in hex")
			defer line.Wipe()
			if err == nil {
				key.Material, err = keyloader.ParseHex(line.Reveal())
			}
			if err != nil {
				return err
			}
			defer key.Material.Wipe()
			if fixParity && key.Algorithm.HasParity() {
				p25.FixParity(key.Material)
			}
		}
		return a.showKey(s.AddKey(a.officer(), key, period))
	})
	c.Flags().StringVar(&key.Name, "name", "", "the key's `NAME`")
	slnFlag.flag(c, &key.SLN, "sln", "its storage location number; from 61440 it is a KEK")
	number[p25.KeyID](0, 0xFFFF).flag(c, &key.KeyID, "key-id", "its key ID")
	parser[p25.Algorithm]{"NAME", p25.ParseAlgorithm}.flag(c, &key.Algorithm, "algorithm", "its algorithm, by name or number")
	keysetFlag.flag(c, &key.Keyset, "keyset", "its keyset (default: whichever is active)")
	c.Flags().StringArrayVar(&key.Groups, "group", nil, "a `GROUP` to put it in; may be repeated")
	daysFlag.flag(c, &period, "days", "its crypto period, or 0 for none")
	if typed {
		c.Flags().BoolVar(&fixParity, "fix-parity", false, "set a DES key's parity bits instead of refusing it")
	}
	return require(c, "name", "sln", "key-id")
}

func (a *app) listKeys() *cobra.Command {
	var destroyed bool
	var groups []string
	c := a.vaultCommand("list", "List the vault's keys", func(s *station.Station, _ []string) error {
		keys, err := s.Keys()
		keys = slices.DeleteFunc(keys, func(k store.Key) bool {
			return k.Status == store.Destroyed && !destroyed || len(groups) > 0 && !station.InGroups(k, groups)
		})
		for _, key := range keys {
			if warning := station.ExpiryWarning(key); warning != "" {
				a.warn("note: %s", warning)
			}
		}
		return showTable(&a.console, keys, err, keyHeaders, keyRow)
	})
	c.Flags().BoolVar(&destroyed, "destroyed", false, "list destroyed keys too")
	c.Flags().StringArrayVar(&groups, "group", nil, "only the keys of a `GROUP`")
	return c
}

func (a *app) editKey() *cobra.Command {
	var edit station.KeyEdit
	c := a.vaultCommand("edit NAME", "Change a key's name, groups, keyset or crypto period", func(s *station.Station, args []string) error {
		return a.showKey(s.EditKey(args[0], edit))
	})
	words[string]().optional(c, &edit.Name, "name", "its new name")
	listFlag(c, &edit.Groups, "groups", "all its groups")
	daysFlag.optional(c, &edit.Period, "days", "its crypto period from its creation, or 0 for none")
	number[p25.Keyset](0, p25.KEKKeyset-1).optional(c, &edit.Keyset, "keyset", "the keyset that it goes into, or 0 for whichever is active")
	c.MarkFlagsOneRequired("name", "groups", "keyset", "days")
	return c
}

func (a *app) endKeys(verb, short string, status store.KeyStatus) *cobra.Command {
	return a.vaultCommand(verb+" NAME...", short, func(s *station.Station, names []string) error {
		return a.done(s.EndKeys(a.officer(), names, status), "Marked %s %s.", text.Count(len(names), "key"), status)
	})
}

func (a *app) rotateKeys() *cobra.Command {
	var sel station.Selection
	var to p25.Keyset
	c := a.vaultCommand("rotate [NAME...]", "Generate the next keys into the inactive keyset", func(s *station.Station, _ []string) error {
		rotated, err := s.Rotate(a.officer(), sel, to)
		return showTable(&a.console, rotated, err, successionHeaders, successionRow)
	})
	addSelection(c, &sel)
	needSelection(c, &sel)
	keysetFlag.flag(c, &to, "to", "the keyset for the next keys (default: whichever of 1 and 2 each key is not in)")
	return c
}

const successionHeaders = "KEY|FOLLOWED BY|KEYSET|SLN|KEY ID|CHECK"

func successionRow(s station.Succession) []any {
	return []any{s.Old.Name, s.New.Name, s.New.KeysetIn(p25.ActiveKeyset), s.New.SLN, s.New.KeyID, s.New.CheckValue}
}

func (a *app) rollout() *cobra.Command {
	return a.vaultCommand("rollout", "Show which radios have the next keys", func(s *station.Station, _ []string) error {
		rollouts, err := s.Rollouts()
		return showTable(&a.console, rollouts, err, "KEY|FOLLOWED BY|HAVE IT|TALK WITH IT|STILL TO VISIT", func(r station.Rollout) []any {
			return []any{r.Old.Name, r.New.Name, len(r.Have), len(r.Using), text.Some(r.Lack)}
		})
	})
}

func (a *app) holders() *cobra.Command {
	var ever bool
	c := a.vaultCommand("holders NAME", "List the radios that hold a key", func(s *station.Station, args []string) error {
		holders, err := s.Holders(args[0])
		holders = slices.DeleteFunc(holders, func(h station.Holder) bool { return h.Now == "" && !ever })
		return showTable(&a.console, holders, err, "RADIO|HOLDER|STATUS|FROM|UNTIL|NOW", func(h station.Holder) []any {
			return []any{h.Radio, h.Holder, h.Status, when(h.From), when(h.Until), h.Standing()}
		})
	})
	c.Flags().BoolVar(&ever, "ever", false, "list those that ever did, too")
	return c
}

func addLoadFlags(c *cobra.Command, load *station.Load) {
	addSelection(c, &load.Selection)
	c.Flags().BoolVar(&load.AllowCompromised, "allow-compromised", false, "load a compromised key that is named; this is logged")
}

func (a *app) loadKeys() *cobra.Command {
	var load station.Load
	var from string
	c := a.radioCommand("load [NAME...]", "Load keys into a radio, and check them", func(s *station.Station, t station.Target, _ []string) error {
		if from != "" {
			d, err := a.openPersonality(from, s)
			if err != nil {
				return err
			}
			load.Personality = d.Personality
		}
		results, err := s.LoadKeys(a.ctx, t, load)
		return showTable(&a.console, results, err, "KEY|KEYSET|SLN|KEY ID|RESULT|DETAIL", func(r station.KeyResult) []any {
			return []any{r.Name, r.Keyset, r.SLN, r.KeyID, r.Result, cmp.Or(r.Reason, string(r.Checked))}
		})
	})
	addLoadFlags(c, &load)
	needSelection(c, &load.Selection)
	c.Flags().StringVar(&load.Bank, "bank", "", "the keys of a `KEYBANK`, by number or name, in the radio's personality")
	c.Flags().StringVar(&from, "personality", "", "take the keybank from this `FILE` or vault:NAME instead")
	c.Flags().StringVar(&load.WrapWith, "wrap-with", "", "wrap the keys under a `KEK` that the radio holds")
	c.Flags().BoolVar(&load.Changed, "changed", false, "skip keys that this vault loaded and the radio still has")
	return c
}
